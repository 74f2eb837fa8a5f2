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
#include "Lettering.h"

#include <array>
#include <cctype>
#include <string_view>

namespace itk::tnc::detail
{
namespace
{
constexpr std::string_view Letters = "0123456789.-+ADEILMNOPRSTUV";

// clang-format off
constexpr std::array<std::string_view, LetterHeight> Dots{
  " ###    #    ###   ###     #  #####  ###  #####  ###   ###                     ###  ####  #####  ###  #     #   # #   #  ###  ####  ####   #### ##### #   # #   # ",
  "#   #  ##   #   # #   #   ##  #     #         # #   # #   #               #   #   # #   # #       #   #     ## ## ##  # #   # #   # #   # #       #   #   # #   # ",
  "#   #   #       #     #  # #  ####  #        #  #   # #   #               #   #   # #   # #       #   #     # # # ##  # #   # #   # #   # #       #   #   # #   # ",
  "#   #   #     ##    ##  #  #      # ####    #    ###   ####       ##### ##### ##### #   # ####    #   #     # # # # # # #   # ####  ####   ###    #   #   # #   # ",
  "#   #   #    #        # #####     # #   #   #   #   #     #               #   #   # #   # #       #   #     #   # #  ## #   # #     # #       #   #   #   #  # #  ",
  "#   #   #   #     #   #    #  #   # #   #   #   #   #     #  ##           #   #   # #   # #       #   #     #   # #  ## #   # #     #  #      #   #   #   #  # #  ",
  " ###   ###  #####  ###     #   ###   ###    #    ###   ###   ##               #   # ####  #####  ###  ##### #   # #   #  ###  #     #   # ####    #    ###    #   " };
// clang-format on
} // namespace

void
ForEachDot(const std::string & text, const std::function<void(int, int)> & dot)
{
  for (int i = 0; i < static_cast<int>(text.size()); ++i)
  {
    const size_t letter = Letters.find(static_cast<char>(std::toupper(static_cast<unsigned char>(text[i]))));
    for (int k = 0; letter != std::string_view::npos && k < LetterWidth * LetterHeight; ++k)
    {
      if (Dots[k / LetterWidth].at(letter * LetterWidth + k % LetterWidth) == '#')
      {
        dot(i * LetterWidth + k % LetterWidth, k / LetterWidth);
      }
    }
  }
}
} // namespace itk::tnc::detail
