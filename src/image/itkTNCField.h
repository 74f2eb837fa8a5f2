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
#ifndef itkTNCField_h
#define itkTNCField_h

#include "detail/itkTNCPixels.h"
#include "image/itkTNCMemory.h"

#include <algorithm>
#include <limits>

namespace itk::tnc::detail
{
/** The most lanes that a vector target has. Rows are padded to it, so that no kernel needs a tail loop. */
constexpr Offset MaximumLanes = 16;

constexpr Offset
RoundUp(Offset value, Offset multiple)
{
  return (value + multiple - 1) / multiple * multiple;
}

constexpr Offset
Wrap(Offset index, Offset period)
{
  // A division takes as long as a short row.
  return index >= 0 && index < period ? index : (index % period + period) % period;
}

/** The 2D or 3D lattice that a solver works on. Steps are in units of the smallest one. */
struct Grid
{
  unsigned int          dimension{ 2 };
  std::array<Offset, 3> size{ 1, 1, 1 };
  std::array<double, 3> step{ 1.0, 1.0, 1.0 };
  bool                  periodic{ false };

  Offset
  Rows() const
  {
    return size[1] * size[2];
  }

  Offset
  PaddedWidth() const
  {
    return RoundUp(size[0], MaximumLanes);
  }

  /** A slice is what one index of the slowest axis selects: a plane in 3D, a row in 2D. */
  Offset
  Slices() const
  {
    return size[dimension - 1];
  }

  Offset
  RowsPerSlice() const
  {
    return dimension == 3 ? size[1] : 1;
  }

  /** Two axes and two diagonals for each pair of axes. */
  unsigned int
  Directions() const
  {
    return dimension * dimension;
  }
};

/** One value for each grid point, in aligned rows with a ghost value at either end.
 *
 * NaN marks what does not exist: missing pixels, and everything beyond a Neumann face. The kernels drop each
 * difference that is NaN, so masks and faces share one rule. */
template <typename T>
class Field
{
public:
  static constexpr T Missing = std::numeric_limits<T>::quiet_NaN();

  /** `sliceLength` reserves room for a slice's spectrum to take the slice's place. */
  explicit Field(const Grid & grid, Offset sliceLength = 0, Arena * arena = nullptr)
    : m_Grid(grid)
    , m_RowStride(RowStride(grid))
    , m_SliceStride(SliceStride(grid, sliceLength))
    , m_Values(MakeBuffer<T>(Bytes(grid, sliceLength) / sizeof(T), arena))
  {
    std::fill_n(m_Values.get(), m_RowStride + MaximumLanes, Missing);
  }

  static size_t
  Bytes(const Grid & grid, Offset sliceLength = 0)
  {
    return (RowStride(grid) + 2 * MaximumLanes + grid.Slices() * SliceStride(grid, sliceLength)) * sizeof(T);
  }

  const Grid &
  GetGrid() const
  {
    return m_Grid;
  }

  Offset
  GetSliceStride() const
  {
    return m_SliceStride;
  }

  T *
  Slice(Offset slice) const
  {
    return m_Values.get() + m_RowStride + 2 * MaximumLanes + slice * m_SliceStride;
  }

  T *
  Row(Offset y, Offset z) const
  {
    return m_Grid.dimension == 3 ? Slice(z) + y * m_RowStride : Slice(y);
  }

  /** The row at most one step outside the grid, or null where there is none. */
  T *
  FindRow(Offset y, Offset z) const
  {
    if (y >= 0 && y < m_Grid.size[1] && z >= 0 && z < m_Grid.size[2])
    {
      return Row(y, z);
    }
    return m_Grid.periodic ? Row(Wrap(y, m_Grid.size[1]), Wrap(z, m_Grid.size[2])) : nullptr;
  }

  /** As FindRow, with a row of NaN where there is none. */
  const T *
  ReadRow(Offset y, Offset z) const
  {
    const T * const row = FindRow(y, z);
    return row ? row : m_Values.get() + MaximumLanes;
  }

  /** Must follow each write to a row whose neighbours along x are read later. */
  void
  SetGhosts(T * row) const
  {
    const Offset width = m_Grid.size[0];
    row[-1] = m_Grid.periodic ? row[width - 1] : Missing;
    row[width] = m_Grid.periodic ? row[0] : Missing;
  }

private:
  static Offset
  RowStride(const Grid & grid)
  {
    return grid.PaddedWidth() + MaximumLanes;
  }

  /** An odd number of cache lines keeps the slices of one column in different cache sets. */
  static Offset
  SliceStride(const Grid & grid, Offset sliceLength)
  {
    return RoundUp(std::max(sliceLength, grid.RowsPerSlice() * RowStride(grid)), MaximumLanes) | MaximumLanes;
  }

  Grid      m_Grid;
  Offset    m_RowStride;
  Offset    m_SliceStride;
  Buffer<T> m_Values;
};
} // namespace itk::tnc::detail

#endif
