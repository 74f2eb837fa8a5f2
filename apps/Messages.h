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
#ifndef Messages_h
#define Messages_h

#include <exception>
#include <functional>
#include <string>
#include <vector>

namespace itk::tnc::detail
{
/** Writes one line, under the command's name, to standard error. */
void
Tell(const std::string & message);

/** One line for each, which starts with the file that it is about. */
void
TellWarnings(const std::string & path, const std::vector<std::string> & warnings);

void
SetCommandName(const std::string & name);

std::string
Quote(const std::string & text);

/** The cause alone, without the source file and the object's address that ITK adds. */
std::string
CauseOf(const std::exception & error);

/** Calls into a file format's library, and puts `context` before whatever error comes of it. Those libraries print
 * their own complaints, which are hidden, and some abort on a damaged file, which becomes one line too. */
void
CallFormatLibrary(const std::string & context, const std::function<void()> & call);

/** Shows on a terminal only. */
class ProgressBar
{
public:
  ProgressBar();
  ProgressBar(const ProgressBar &) = delete;
  ~ProgressBar();

  void
  Show(double fraction);

private:
  bool m_Visible;
  int  m_Percent{ -1 };
};
} // namespace itk::tnc::detail

#endif
