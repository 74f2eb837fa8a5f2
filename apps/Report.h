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
#ifndef Report_h
#define Report_h

#include "StagedFile.h"
#include "detail/itkTNCRun.h"

#include <fstream>

namespace itk::tnc::detail
{
/** A text file that appears whole or not at all. A device or a pipe, such as /dev/stdout, is written directly. */
class TextFile
{
public:
  explicit TextFile(const std::string & path);

  std::ostream &
  Stream()
  {
    return m_Stream;
  }

  /** Makes sure that all is written. */
  void
  Finish();

  void
  Commit() const;

private:
  std::string               m_Path;
  std::optional<StagedFile> m_File;
  std::ofstream             m_Stream;
};

struct Report
{
  std::string              input;
  std::string              output;
  std::string              image; // what the input was understood to be
  std::vector<std::string> warnings;
  Settings                 settings;
  unsigned int             threads;
  std::vector<Model>       models{};
  Outcome                  outcome{};
  double                   seconds{ 0.0 };
  std::string              notice{};
};

void
WriteReport(std::ostream & out, const Report & report);

void
WriteHistoryHeader(std::ostream & out);

void
WriteHistoryRow(std::ostream & out, const Run & run);
} // namespace itk::tnc::detail

#endif
