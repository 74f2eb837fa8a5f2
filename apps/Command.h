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
#ifndef Command_h
#define Command_h

#include "detail/itkTNCSettings.h"
#include "itkMultiThreaderBase.h"

#include <CLI/CLI.hpp>

#include <map>
#include <optional>

namespace itk::tnc::detail
{
/** What the two commands share: strict arguments, threads, and errors of one line. */
class Command
{
public:
  Command(const std::string & name, const std::string & description);

  CLI::App &
  GetApp()
  {
    return m_App;
  }

  /** `parameter` is the filter's name for it, which errors replace with the flag. */
  template <typename T>
  CLI::Option *
  AddNumber(const std::string & flag, const std::string & parameter, T & setting, const std::string & help)
  {
    m_Flags[parameter] = flag;
    return this->AddText(flag, help, [flag, &setting](const std::string & text) { Parse(flag, text, setting); })
      ->type_name("NUMBER");
  }

  template <typename T, typename TSetting>
  CLI::Option *
  AddChoice(const std::string &                            flag,
            const std::vector<std::pair<std::string, T>> & choices,
            TSetting &                                     setting,
            const std::string &                            help)
  {
    std::string names;
    for (const auto & choice : choices)
    {
      names += (names.empty() ? "" : "|") + choice.first;
    }
    const auto choose = [=, &setting](const std::string & text) {
      const auto found =
        std::find_if(choices.begin(), choices.end(), [&](auto & choice) { return choice.first == text; });
      if (found == choices.end())
      {
        Refuse(flag, "one of " + names, text);
      }
      setting = found->second;
    };
    return this->AddText(flag, help, choose)->type_name(names);
  }

  /** For one of the filters' enumerations. */
  template <typename T>
  CLI::Option *
  AddChoice(const std::string & flag, T & setting, const std::string & help)
  {
    std::vector<std::pair<std::string, T>> choices;
    for (const std::string & name : ChoicesOf(setting))
    {
      choices.emplace_back(name, static_cast<T>(choices.size()));
    }
    return this->AddChoice(flag, choices, setting, help);
  }

  CLI::Option *
  AddSwitch(const std::string & flag, const std::string & parameter, bool & setting, const std::string & help)
  {
    m_Flags[parameter] = flag;
    return m_App.add_flag(flag, setting, help);
  }

  /** Errors of this parameter name the flag. They are faults of a file, not of the arguments. */
  void
  NameFileParameter(const std::string & flag, const std::string & parameter)
  {
    m_FileFlags[parameter] = flag;
  }

  CLI::Option *
  AddPath(const std::string & name, std::string & path, const std::string & help);

  CLI::Option *
  AddThreads();

  /** With as many threads and work units as --threads asks for. */
  MultiThreaderBase::Pointer
  MakeThreader() const;

  /** Parses the arguments and does the work. Returns 0, or 1 for a failure, or 2 for a bad argument. */
  int
  Execute(int argc, char ** argv, const std::function<void()> & work);

  CLI::Option *
  AddText(const std::string & flag, const std::string & help, const std::function<void(const std::string &)> & take);

  [[noreturn]] static void
  Refuse(const std::string & flag, const std::string & expected, const std::string & text);

private:
  static void
  Parse(const std::string & flag, const std::string & text, double & value);

  static void
  Parse(const std::string & flag, const std::string & text, unsigned int & value);

  /** A size in bytes, such as 2G. */
  static void
  Parse(const std::string & flag, const std::string & text, uint64_t & value);

  /** Numbers between commas. */
  static void
  Parse(const std::string & flag, const std::string & text, std::vector<double> & values);

  template <typename T>
  static void
  Parse(const std::string & flag, const std::string & text, std::optional<T> & value)
  {
    Parse(flag, text, value.emplace());
  }

  CLI::App                           m_App;
  std::map<std::string, std::string> m_Flags;
  std::map<std::string, std::string> m_FileFlags;
  std::optional<unsigned int>        m_Threads;
};
} // namespace itk::tnc::detail

#endif
