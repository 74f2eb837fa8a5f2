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
#include "image/itkTNCGeometry.h"

#include <cmath>
#include <tuple>

namespace itk::tnc::detail
{
Geometry::Geometry(const Settings & settings, const Layout & layout)
  : m_ImageSize(layout.size)
  , m_FrameSize{ layout.size[0], layout.size[1], settings.Slicewise ? 1 : layout.size[2], 1 }
{
  if (*std::min_element(layout.size.begin(), layout.size.end()) < 1 || layout.channels < 1)
  {
    throw std::invalid_argument("The image has no pixels");
  }
  unsigned int count = 0;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    if (m_FrameSize[axis] > 1)
    {
      const double spacing = settings.UseImageSpacing ? std::abs(layout.spacing[axis]) : 1.0;
      RequireSpacing(spacing);
      m_Grid.step[count] = spacing;
      m_Axes[count++] = axis;
    }
  }
  // Beyond this ratio an axis is uncoupled to rounding, and its powers would leave single precision's range.
  constexpr double largestStep = 1e6;
  const double     smallest = *std::min_element(m_Grid.step.begin(), m_Grid.step.begin() + std::max(count, 1U));
  for (unsigned int k = 0; k < count; ++k)
  {
    m_Grid.step[k] = std::min(m_Grid.step[k] / smallest, largestStep);
  }
  m_Grid.dimension = std::max(count, 2U);
  m_Grid.periodic = settings.IsPeriodic();
}

Grid
Geometry::GridOf(const Index & size) const
{
  Grid grid = m_Grid;
  for (unsigned int k = 0; k < 3; ++k)
  {
    grid.size[k] = size[m_Axes[k]];
  }
  return grid;
}

std::array<unsigned int, 3>
Geometry::FinestAxes() const
{
  constexpr Offset            room = 16;
  const Grid                  grid = this->FrameGrid();
  std::array<unsigned int, 3> order{ 0, 1, 2 };
  const auto                  rank = [&](unsigned int k) {
    return std::make_tuple(-std::min(grid.size[k], room), std::round(2 * std::log2(grid.step[k])), k);
  };
  std::sort(order.begin(), order.end(), [&](unsigned int a, unsigned int b) { return rank(a) < rank(b); });
  return order;
}

double
Geometry::EffectiveDimension() const
{
  double dimension = 0;
  for (unsigned int k = 0; k < 3; ++k)
  {
    const auto size = static_cast<double>(m_FrameSize[m_Axes[k]]);
    dimension += (1 - 1 / (size * size)) / m_Grid.step[k];
  }
  return std::max(dimension, 1.0);
}

Offset
Geometry::Frames() const
{
  return m_ImageSize[2] / m_FrameSize[2] * m_ImageSize[3];
}

Box
Geometry::Frame(Offset frame) const
{
  const Offset perVolume = m_ImageSize[2] / m_FrameSize[2];
  return { { 0, 0, frame % perVolume, frame / perVolume }, m_FrameSize };
}
} // namespace itk::tnc::detail
