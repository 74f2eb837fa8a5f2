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
#include "solvers/itkTNCConvolver.h"

#include <cmath>
#include <cstring>

namespace itk::tnc::detail
{
namespace
{
/** So many are transformed together. */
constexpr Offset Columns = 8;

/** Of a worker's room for a transform's input, and of that for its output. */
Offset
HalfScratch(const Grid & grid)
{
  return 2 * std::max(grid.PaddedWidth() + MaximumLanes, Columns * std::max(grid.size[1], grid.size[2]));
}
} // namespace

template <typename T>
Offset
Convolver<T>::FriendlyLength(Offset length)
{
  for (length = length > 1 ? RoundUp(length, 4) : 1;; length += 4)
  {
    Offset rest = length;
    for (const Offset factor : { 2, 2, 3, 3, 5, 5 })
    {
      rest /= rest % factor == 0 ? factor : 1;
    }
    if ((rest & (rest - 1)) == 0)
    {
      return length;
    }
  }
}

template <typename T>
size_t
Convolver<T>::Bytes(const Grid & grid, unsigned int workers)
{
  return (grid.Rows() + HalfRows(grid)) * grid.PaddedWidth() * sizeof(Complex) +
         workers * 2 * HalfScratch(grid) * sizeof(T);
}

template <typename T>
Convolver<T>::Convolver(const Grid & grid, const Producer & kernel, const Team & team, Arena & arena)
  : m_Grid(grid)
  , m_Team(team)
  , m_Kernels(SelectKernels<T>(grid.dimension))
  , m_Values(MakeBuffer<Complex>(grid.Rows() * grid.PaddedWidth(), &arena))
  , m_Blur(MakeBuffer<Complex>(HalfRows(grid) * grid.size[0], &arena))
  , m_Scratch(team, 2 * HalfScratch(grid), &arena)
{
  using Shape = typename Transform<T>::Shape;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const Offset length = grid.size[axis];
    for (Offset k = 0; k < length; ++k)
    {
      const double angle = Pi * static_cast<double>(k) / static_cast<double>(length);
      m_Symbols[axis].push_back(static_cast<T>(std::pow(2 * std::sin(angle) / grid.step[axis], 2)));
    }
    const Shape shape = axis == 0 ? Shape{ length, 1, 1, 1, 1 } : Shape{ length, Columns, Columns, 1, 1, Columns };
    for (const bool inverse : { false, true })
    {
      m_Transforms[axis][inverse].emplace(
        team.GetExecutor(), shape, inverse, m_Scratch[0], m_Scratch[0] + HalfScratch(grid));
    }
  }
  this->Forward(kernel);
  team.ForEach(HalfRows(grid), [&](Offset row, unsigned int) {
    std::copy_n(this->Row(row), grid.size[0], m_Blur.get() + row * grid.size[0]);
  });
}

template <typename T>
void
Convolver<T>::TransformColumns(unsigned int axis, bool inverse, Offset first, Offset column, T * scratch) const
{
  const Offset stride = axis == 1 ? 1 : m_Grid.size[1];
  T * const    result = scratch + HalfScratch(m_Grid);
  const auto   piece = [&](Offset i) { return reinterpret_cast<T *>(this->Row(first + i * stride) + column); };
  for (Offset i = 0; i < m_Grid.size[axis]; ++i)
  {
    std::memcpy(scratch + 2 * Columns * i, piece(i), Columns * sizeof(Complex));
  }
  m_Transforms[axis][inverse]->Apply(scratch, result);
  for (Offset i = 0; i < m_Grid.size[axis]; ++i)
  {
    std::memcpy(piece(i), result + 2 * Columns * i, Columns * sizeof(Complex));
  }
}

template <typename T>
void
Convolver<T>::TransformAcross(unsigned int axis, bool inverse) const
{
  const Offset bundles = (m_Grid.size[0] + Columns - 1) / Columns;
  const Offset planes = m_Grid.size[axis] > 1 ? m_Grid.size[3 - axis] : 0;
  m_Team.ForEach(planes * bundles, [&](Offset i, unsigned int worker) {
    const Offset first = i / bundles * (axis == 1 ? m_Grid.size[1] : 1);
    this->TransformColumns(axis, inverse, first, i % bundles * Columns, m_Scratch[worker]);
  });
}

template <typename T>
void
Convolver<T>::TransformPlanes(bool inverse, const std::function<void(Offset, Offset, T *)> & transformRow) const
{
  // A volume's plane is still in the cache for its second pass. Either order gives the same bits.
  if (m_Grid.size[2] >= 4 * Offset{ m_Team.Workers() })
  {
    m_Team.ForEach(m_Grid.size[2], [&](Offset z, unsigned int worker) {
      for (const bool isAlongRows : { !inverse, inverse })
      {
        for (Offset i = 0; i < m_Grid.size[isAlongRows ? 1 : 0]; i += isAlongRows ? 1 : Columns)
        {
          isAlongRows ? transformRow(i, z, m_Scratch[worker])
                      : this->TransformColumns(1, inverse, z * m_Grid.size[1], i, m_Scratch[worker]);
        }
      }
    });
    return;
  }
  for (const bool isAlongRows : { !inverse, inverse })
  {
    const auto onRow = [&](Offset y, Offset z, unsigned int worker) { transformRow(y, z, m_Scratch[worker]); };
    isAlongRows ? m_Team.ForEachRow(m_Grid, onRow) : this->TransformAcross(1, inverse);
  }
}

template <typename T>
void
Convolver<T>::Forward(const Producer & produce) const
{
  this->TransformPlanes(false, [&](Offset y, Offset z, T * packed) {
    T * const real = packed + HalfScratch(m_Grid);
    T * const imaginary = real + m_Grid.PaddedWidth();
    std::fill_n(real, 2 * m_Grid.PaddedWidth(), T{});
    produce(y, z, real, imaginary);
    m_Kernels.Interleave(real, imaginary, packed, m_Grid.size[0]);
    m_Transforms[0][false]->Apply(packed, reinterpret_cast<T *>(this->Row(z * m_Grid.size[1] + y)));
  });
  this->TransformAcross(2, false);
}

template <typename T>
void
Convolver<T>::Inverse(const Consumer & consume) const
{
  this->TransformAcross(2, true);
  this->TransformPlanes(true, [&](Offset y, Offset z, T * packed) {
    T * const real = packed + HalfScratch(m_Grid);
    T * const imaginary = real + m_Grid.PaddedWidth();
    m_Transforms[0][true]->Apply(reinterpret_cast<T *>(this->Row(z * m_Grid.size[1] + y)), packed);
    m_Kernels.Deinterleave(packed, real, imaginary, m_Grid.size[0]);
    consume(y, z, real, imaginary);
  });
}

template class Convolver<float>;
template class Convolver<double>;
} // namespace itk::tnc::detail
