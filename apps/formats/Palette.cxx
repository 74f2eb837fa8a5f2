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
#include "formats/Palette.h"

#include <algorithm>
#include <cstdlib>

namespace itk::tnc::detail
{
bool
IsColourScale(const Palette & palette)
{
  // A scale may mark the lowest and the highest value, and one of few entries takes larger steps.
  constexpr int marks = 2;
  const int     largestStep = std::max(24, 256 / std::max(1, static_cast<int>(palette.size()) - 1));
  int           jumps = 0;
  size_t        changes = 0;
  for (size_t i = 1; i < palette.size(); ++i)
  {
    int step = 0;
    for (size_t k = 0; k < 3; ++k)
    {
      step = std::max(step, std::abs(palette[i][k] - palette[i - 1][k]));
    }
    jumps += step > largestStep;
    changes += step > 0;
  }
  // A picture's few colours are followed by unused, equal entries.
  return jumps <= (palette.size() > 16 ? marks : 0) && changes >= std::min<size_t>(palette.size(), 256) / 4;
}
} // namespace itk::tnc::detail
