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
#ifndef Axes_h
#define Axes_h

#include "formats/Header.h"

namespace itk::tnc::detail
{
/** What a user says of a file's axes: letters such as "TZYX", the slowest first, or the fastest first if X comes before
 * Y. Sizes after the letters, as in "T5ZYX", cut the slowest axis into several. */
class AxisLetters
{
public:
  /** Nothing if the text is no such list. */
  static std::optional<AxisLetters>
  Parse(const std::string & text);

  /** The same values in the same order, along these axes. Throws if they do not fit. */
  Header
  ApplyTo(const Header & header) const;

private:
  struct Letter
  {
    char   name;
    Offset size; // 0 if it is not given
  };

  /** Gives the letters to the axes that `named` marks, and cuts the last of those if letters are left over. */
  std::optional<Header>
  Match(const Header & header, const std::vector<bool> & named, bool mayCut) const;

  std::string         m_Text;
  std::vector<Letter> m_Letters; // the fastest first
};
} // namespace itk::tnc::detail

#endif
