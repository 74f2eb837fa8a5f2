/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#include "Messages.h"

#include "StagedFile.h"
#include "System.h"
#include "formats/Text.h"
#include "itkMacro.h"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <utility>

namespace itk::tnc::detail
{
namespace
{
std::string commandName;
std::string crashMessage;

std::string
MakeLine(const std::string & message)
{
  return Trim(OnOneLine(commandName + ": " + message)) + '\n';
}

void
OnCrash(int)
{
  WriteToUser(crashMessage);
  StagedFile::DiscardAllAfterCrash();
  std::_Exit(1);
}

/** libjpeg ends the program when it cannot write. */
void
OnExit()
{
  if (Silenced::IsOn())
  {
    OnCrash(0);
  }
}

/** An error that has its context already. */
struct FileError : std::runtime_error
{
  using std::runtime_error::runtime_error;
};
} // namespace

void
Tell(const std::string & message)
{
  WriteToUser(MakeLine(message));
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
  std::optional<Silenced> silence;
  if (!Silenced::IsOn())
  {
    silence.emplace(OnCrash);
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

ProgressBar::ProgressBar()
  : m_Visible(UserHasTerminal())
{
  this->Show(0);
}

ProgressBar::~ProgressBar()
{
  if (m_Visible)
  {
    WriteToUser("\n");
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
    WriteToUser("\r[" + std::string(done, '#') + std::string(width - done, ' ') + "] " + std::to_string(percent) + '%');
  }
}
} // namespace itk::tnc::detail
