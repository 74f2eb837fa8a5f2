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
#include "Command.h"

#include "Messages.h"
#include "StagedFile.h"
#include "image/itkTNCLimits.h"
#include "image/itkTNCMemory.h"

namespace itk::tnc::detail
{
namespace
{
/** Reads a number from the start of the text in any locale, and returns the rest. */
template <typename T>
std::optional<std::string>
ReadNumber(const std::string & text, T & value)
{
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  return stream >> value ? std::optional(stream.eof() ? "" : text.substr(stream.tellg())) : std::nullopt;
}
} // namespace

Command::Command(const std::string & name, const std::string & description)
  : m_App(description, name)
{
  SetCommandName(name);
  m_App.set_version_flag("--version", name + ' ' + ITK_TNC_VERSION);
  m_App.get_formatter()->column_width(30);
}

CLI::Option *
Command::AddText(const std::string &                              flag,
                 const std::string &                              help,
                 const std::function<void(const std::string &)> & take)
{
  return m_App.add_option_function<std::string>(flag, take, help)
    ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
}

CLI::Option *
Command::AddPath(const std::string & name, std::string & path, const std::string & help)
{
  const auto take = [name, &path](const std::string & text) {
    (path = text).empty() ? Refuse(name, "a path", text) : void();
  };
  return m_App.add_option_function<std::string>(name, take, help)->type_name(name.front() == '-' ? "FILE" : "");
}

CLI::Option *
Command::AddThreads()
{
  return this->AddNumber("--threads", "Threads", m_Threads, "How many threads to use [one for each processor]");
}

MultiThreaderBase::Pointer
Command::MakeThreader() const
{
  // ITK's own default knows no container's quota, nor before 5.4 the processors that are allowed.
  const unsigned int threads = m_Threads.value_or(DefaultWorkers());
  Require(threads >= 1, "Threads", "at least 1", threads);
  MultiThreaderBase::SetGlobalDefaultNumberOfThreads(threads);
  auto threader = MultiThreaderBase::New();
  threader->SetNumberOfWorkUnits(MultiThreaderBase::GetGlobalDefaultNumberOfThreads());
  return threader;
}

int
Command::Execute(int argc, char ** argv, const std::function<void()> & work)
{
  try
  {
    m_App.parse(argc, argv);
    StagedFile::WatchSignals();
    work();
    return 0;
  }
  catch (const CLI::Success & request)
  {
    return m_App.exit(request);
  }
  catch (const CLI::ParseError & error)
  {
    Tell(error.what() + std::string(" (see --help)"));
    return 2;
  }
  catch (const InvalidParameter & error)
  {
    for (const auto * flags : { &m_Flags, &m_FileFlags })
    {
      if (const auto flag = flags->find(error.Parameter()); flag != flags->end())
      {
        Tell(flag->second + ' ' + error.Complaint());
        return flags == &m_Flags ? 2 : 1;
      }
    }
    Tell(error.what());
    return 1;
  }
  catch (const std::exception & error)
  {
    Tell(CauseOf(error));
    return 1;
  }
}

void
Command::Refuse(const std::string & flag, const std::string & expected, const std::string & text)
{
  throw CLI::ValidationError(flag + " must be " + expected + ", but is " + Quote(text));
}

void
Command::Parse(const std::string & flag, const std::string & text, double & value)
{
  if (ReadNumber(text, value) != "")
  {
    Refuse(flag, "a finite number such as 0.1", text);
  }
}

void
Command::Parse(const std::string & flag, const std::string & text, std::vector<double> & values)
{
  values.clear();
  for (size_t start = 0; start <= text.size();)
  {
    const size_t end = std::min(text.find(',', start), text.size());
    if (ReadNumber(text.substr(start, end - start), values.emplace_back()) != "")
    {
      Refuse(flag, "a finite number such as 0.1, or several between commas", text);
    }
    start = end + 1;
  }
}

void
Command::Parse(const std::string & flag, const std::string & text, unsigned int & value)
{
  if (text.find('-') != std::string::npos || ReadNumber(text, value) != "")
  {
    Refuse(flag, "a whole number from 1 to " + std::to_string(UINT32_MAX), text);
  }
}

void
Command::Parse(const std::string & flag, const std::string & text, uint64_t & value)
{
  const auto bytes = ParseBytes(text);
  if (!bytes)
  {
    Refuse(flag, "a size such as 500M or 2G", text);
  }
  value = *bytes;
}
} // namespace itk::tnc::detail
