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
#include "formats/ItkGrid.h"

#include <algorithm>
#include <cmath>

namespace itk::tnc::detail
{
ItkGrid
GridOf(const Header & header)
{
  const size_t inSpace = header.AxesOf(Axis::Kind::Space).size();
  const Header flat = OnItkGrid(header);
  const size_t count = flat.axes.size() - flat.AxesOf(Axis::Kind::Channel).size();
  ItkGrid      grid;
  for (size_t i = 0; i < count; ++i)
  {
    const Axis &        axis = flat.axes[flat.axes.size() - count + i];
    std::vector<double> direction(count);
    direction[i] = 1;
    std::copy_n(axis.direction.begin(), i < inSpace ? inSpace : 0, direction.begin());
    grid.push_back({ axis.size, axis.spacing, i < inSpace ? flat.origin[i] : axis.start, direction });
  }
  return grid;
}

void
AddGrid(Header & header, const ItkGrid & grid)
{
  for (size_t i = 0; i < grid.size(); ++i)
  {
    Axis &  axis = header.AddAxis(Axis::Kind::Space, grid[i].size);
    Vector3 direction{};
    std::copy_n(grid[i].direction.begin(), std::min<size_t>(grid[i].direction.size(), 3), direction.begin());
    if (i < 3 && Length(direction) != 0)
    {
      axis.direction = direction;
    }
    axis.SetSpacing(grid[i].spacing);
    (i < 3 ? header.origin[i] : axis.start) = grid[i].origin;
  }
}

Header
OnItkGrid(const Header & header)
{
  Header       flat = header.Reordered("CSV");
  const size_t inSpace = header.AxesOf(Axis::Kind::Space).size();
  const size_t first = header.AxesOf(Axis::Kind::Channel).size();
  bool         leaves = false;
  for (size_t k = inSpace; k < 3; ++k)
  {
    flat.origin[k] = 0;
    for (size_t i = 0; i < inSpace; ++i)
    {
      leaves = leaves || std::abs(flat.axes[first + i].direction[k]) > 1e-6;
    }
  }
  for (size_t i = 0; leaves && i < inSpace; ++i)
  {
    flat.axes[first + i].direction = {};
    flat.axes[first + i].direction[i] = 1;
  }
  return flat;
}
} // namespace itk::tnc::detail
