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
#include "run/itkTNCAreas.h"

#include "noise/itkTNCPatterns.h"

#include <algorithm>
#include <cmath>

namespace itk::tnc::detail
{
namespace
{
/** Finds where rectangles of equal pixels end, and then walks back to fill them. */
void
KeepRectangles(std::vector<Mark> & marks, std::vector<uint8_t> & ends, Offset width, Offset across, Offset down)
{
  const auto          height = static_cast<Offset>(marks.size()) / width;
  std::vector<Offset> rows(width);
  for (Offset y = 0; y < height; ++y)
  {
    for (Offset x = 0, run = 0; x < width; ++x)
    {
      run = marks[y * width + x] == Mark::Other ? 0 : run + 1;
      rows[x] = run >= across ? rows[x] + 1 : 0;
      ends[y * width + x] = rows[x] >= down;
    }
  }
  std::fill(rows.begin(), rows.end(), 0);
  for (Offset y = height; y-- > 0;)
  {
    for (Offset x = width, run = 0; x-- > 0;)
    {
      rows[x] = ends[y * width + x] ? down : rows[x] - 1;
      run = rows[x] > 0 ? across : run - 1;
      marks[y * width + x] = run > 0 ? Mark::Kept : marks[y * width + x];
    }
  }
}
} // namespace

void
KeepAreas(std::vector<Mark> & marks, Offset width, Offset area)
{
  const auto           count = static_cast<Offset>(marks.size());
  const auto           side = static_cast<Offset>(std::ceil(std::sqrt(static_cast<double>(area))));
  std::vector<uint8_t> ends(count);
  KeepRectangles(marks, ends, width, side, side);
  // A longer line would reach beyond a tile's halo.
  if (area <= LargestBackgroundSide)
  {
    KeepRectangles(marks, ends, width, area, 1);
    KeepRectangles(marks, ends, width, 1, area);
  }

  // Rectangles leave out the tips of a ragged outline.
  for (int step = 0; step < 3; ++step)
  {
    std::vector<Offset> tips;
    const auto          kept = [&](Offset i) { return i >= 0 && i < count && marks[i] == Mark::Kept; };
    for (auto at = marks.begin(); (at = std::find(at, marks.end(), Mark::Equal)) != marks.end(); ++at)
    {
      const Offset i = at - marks.begin();
      if (kept(i - width) || kept(i + width) || (i % width > 0 && kept(i - 1)) || ((i + 1) % width > 0 && kept(i + 1)))
      {
        tips.push_back(i);
      }
    }
    for (const Offset i : tips)
    {
      marks[i] = Mark::Kept;
    }
  }
}
} // namespace itk::tnc::detail
