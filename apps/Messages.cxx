#include "Messages.h"

#include "StagedFile.h"
#include "formats/Text.h"
#include "itkMacro.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <iostream>
#include <optional>
#include <utility>

namespace itk::tnc::detail
{
namespace
{
constexpr std::array Crashes{ SIGABRT, SIGSEGV, SIGBUS, SIGFPE };

std::string commandName;
std::string crashMessage;
int         errorStream = STDERR_FILENO;

std::string
MakeLine(const std::string & message)
{
  return Trim(OnOneLine(commandName + ": " + message)) + '\n';
}

void
Write(const std::string & text)
{
  [[maybe_unused]] const auto written = write(errorStream, text.data(), text.size());
}

void
OnCrash(int)
{
  Write(crashMessage);
  StagedFile::DiscardAllAfterCrash();
  _exit(1);
}

/** libjpeg ends the program when it cannot write. */
void
OnExit()
{
  if (errorStream != STDERR_FILENO)
  {
    OnCrash(0);
  }
}

/** An error that has its context already. */
struct FileError : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

class Silence
{
public:
  Silence()
    : m_Output(dup(STDOUT_FILENO))
  {
    errorStream = dup(STDERR_FILENO);
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    close(nowhere);
    for (size_t i = 0; i < Crashes.size(); ++i)
    {
      struct sigaction action = {};
      action.sa_handler = OnCrash;
      sigaction(Crashes[i], &action, &m_Before[i]);
    }
  }

  ~Silence()
  {
    for (size_t i = 0; i < Crashes.size(); ++i)
    {
      sigaction(Crashes[i], &m_Before[i], nullptr);
    }
    std::cout.flush();
    std::fflush(stdout);
    dup2(m_Output, STDOUT_FILENO);
    dup2(errorStream, STDERR_FILENO);
    close(m_Output);
    close(errorStream);
    errorStream = STDERR_FILENO;
  }

private:
  int                                          m_Output;
  std::array<struct sigaction, Crashes.size()> m_Before{};
};
} // namespace

void
Tell(const std::string & message)
{
  Write(MakeLine(message));
}

void
TellWarnings(const std::string & path, const std::vector<std::string> & warnings)
{
  for (const std::string & warning : warnings)
  {
    Tell("warning: " + Quote(path) + ": " + warning);
  }
}

void
SetCommandName(const std::string & name)
{
  commandName = name;
  std::atexit(OnExit);
}

std::string
Quote(const std::string & text)
{
  return '\'' + text + '\'';
}

std::string
CauseOf(const std::exception & error)
{
  if (dynamic_cast<const std::bad_alloc *>(&error))
  {
    return "out of memory";
  }
  const auto * const own = dynamic_cast<const ExceptionObject *>(&error);
  std::string        cause = own ? own->GetDescription() : error.what();
  if (const size_t address = cause.find("(0x"); own && address != std::string::npos)
  {
    cause.erase(0, std::min(cause.find("): ", address), cause.size() - 3) + 3);
  }
  return cause;
}

void
CallFormatLibrary(const std::string & context, const std::function<void()> & call)
{
  // Calls nest, as for a folder's files, and the innermost context is the one that is told.
  std::optional<Silence> silence;
  if (errorStream == STDERR_FILENO)
  {
    silence.emplace();
  }
  const std::string outer = std::exchange(
    crashMessage,
    MakeLine(context + ": the format's library gave up; the file is damaged or unsupported, or the disk is full"));
  try
  {
    call();
    crashMessage = outer;
  }
  catch (const FileError &)
  {
    throw;
  }
  catch (const std::exception & error)
  {
    throw FileError(context + ": " + CauseOf(error));
  }
  catch (...)
  {
    throw FileError(context + ": it is damaged or unsupported");
  }
}

bool
OnTerminal()
{
  return isatty(errorStream) != 0;
}

ProgressBar::ProgressBar()
  : m_Visible(OnTerminal())
{
  this->Show(0);
}

ProgressBar::~ProgressBar()
{
  if (m_Visible)
  {
    Write("\n");
  }
}

void
ProgressBar::Show(double fraction)
{
  constexpr int width = 40;
  const auto    percent = static_cast<int>(100 * fraction);
  if (m_Visible && percent != m_Percent)
  {
    m_Percent = percent;
    const int done = percent * width / 100;
    Write("\r[" + std::string(done, '#') + std::string(width - done, ' ') + "] " + std::to_string(percent) + '%');
  }
}
} // namespace itk::tnc::detail
