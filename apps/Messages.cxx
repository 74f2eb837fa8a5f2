#include "Messages.h"

#include "StagedFile.h"
#include "itkMacro.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <iostream>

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
  std::string line = commandName + ": " + message;
  std::replace_if(
    line.begin(), line.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return line.erase(line.find_last_not_of(' ') + 1) + '\n';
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

class Silence
{
public:
  explicit Silence(const std::string & context)
    : m_Output(dup(STDOUT_FILENO))
  {
    crashMessage =
      MakeLine(context + ": the format's library gave up; the file is damaged or unsupported, or the disk is full");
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
  const Silence silence(context);
  try
  {
    call();
  }
  catch (const std::exception & error)
  {
    throw std::runtime_error(context + ": " + CauseOf(error));
  }
  catch (...)
  {
    throw std::runtime_error(context + ": it is damaged or unsupported");
  }
}

ProgressBar::ProgressBar()
  : m_Visible(isatty(STDERR_FILENO) != 0)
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
