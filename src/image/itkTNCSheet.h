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
#ifndef itkTNCSheet_h
#define itkTNCSheet_h

#include "image/itkTNCField.h"

namespace itk::tnc::detail
{
inline bool
IsWithin(const std::array<Offset, 3> & at, const std::array<Offset, 3> & begin, const std::array<Offset, 3> & size)
{
  const auto along = [&](unsigned int k) { return at[k] >= begin[k] && at[k] < begin[k] + size[k]; };
  return along(0) && along(1) && along(2);
}

/** One channel of a tile in double precision, with what each pixel is, and a rim of absent pixels. A pixel is one
 * index, for work that follows irregular sets of them. The memory is someone else's. */
struct Sheet
{
  enum class State : uint8_t
  {
    Absent, // Its value is NaN.
    Known,
    Hole
  };

  static constexpr Offset Rim = 2;

  explicit Sheet(const Grid & sheetGrid)
    : grid(sheetGrid)
    , stride{ 1, grid.size[0] + 2 * Rim, (grid.size[0] + 2 * Rim) * (grid.size[1] + 2 * Rim) }
    , first(Rim * (1 + stride[1] + (grid.dimension == 3 ? stride[2] : 0)))
    , length(stride[2] * (grid.dimension == 3 ? grid.size[2] + 2 * Rim : 1))
  {}

  Offset
  IndexOf(const std::array<Offset, 3> & at) const
  {
    return first + at[0] + at[1] * stride[1] + at[2] * stride[2];
  }

  /** Outside the grid for an index in the rim. */
  std::array<Offset, 3>
  PointOf(Offset index) const
  {
    return { index % stride[1] - Rim,
             index % stride[2] / stride[1] - Rim,
             index / stride[2] - (grid.dimension == 3 ? Rim : 0) };
  }

  Grid                  grid;
  std::array<Offset, 3> stride;
  Offset                first;
  Offset                length;
  double *              values{ nullptr };
  State *               states{ nullptr };
};
} // namespace itk::tnc::detail

#endif
