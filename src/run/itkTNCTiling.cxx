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
#include "run/itkTNCTiling.h"

#include <algorithm>

namespace itk::tnc::detail
{
Tiling::Tiling(const Index & imageSize, const Index & halo, bool periodic, const Index & regionSize)
  : m_ImageSize(imageSize)
  , m_Halo(halo)
  , m_Periodic(periodic)
  , m_RegionSize(regionSize)
{}

Tiling::Shape
Tiling::LargestTile() const
{
  Shape  shape{};
  double bestRatio = 0;
  for (unsigned int axis = 0; axis < 4; ++axis)
  {
    const Offset core = (m_RegionSize[axis] + m_Counts[axis] - 1) / m_Counts[axis];
    const bool   oneCutFace = !m_Periodic && m_Counts[axis] == 2 && m_RegionSize[axis] == m_ImageSize[axis];
    shape.core[axis] = core;
    shape.padded[axis] = std::min(m_ImageSize[axis], core + (oneCutFace ? 1 : 2) * m_Halo[axis]);
    // The halo costs least along the axis where it is the smallest share of the tile.
    const double ratio = m_Halo[axis] ? static_cast<double>(core) / static_cast<double>(m_Halo[axis]) : 0;
    if (ratio > 1 && ratio >= bestRatio)
    {
      shape.nextCut = axis;
      bestRatio = ratio;
    }
  }
  return shape;
}

void
Tiling::Economise()
{
  constexpr Offset smallTile = 2'300'000;
  constexpr double mostWork = 1.25;
  const auto       work = [this] {
    return static_cast<double>(Box{ {}, this->LargestTile().padded }.Pixels() * this->Tiles());
  };
  const double uncut = work();
  for (Shape shape = this->LargestTile(); shape.nextCut && Box{ {}, shape.padded }.Pixels() > smallTile;)
  {
    ++m_Counts[*shape.nextCut];
    if (work() > mostWork * uncut)
    {
      --m_Counts[*shape.nextCut];
      return;
    }
    shape = this->LargestTile();
  }
}

double
Tiling::Fit(const Cost & cost, double budget)
{
  for (;;)
  {
    const auto [core, padded, nextCut] = this->LargestTile();
    const double bytes = cost(padded, core);
    if (bytes <= budget || !nextCut)
    {
      return bytes;
    }
    ++m_Counts[*nextCut];
  }
}

Box
Tiling::Core(const Index & origin, Offset tile) const
{
  Box core;
  for (unsigned int axis = 0; axis < 4; tile /= m_Counts[axis++])
  {
    const Offset i = tile % m_Counts[axis];
    const Offset begin = i * m_RegionSize[axis] / m_Counts[axis];
    core.index[axis] = origin[axis] + begin;
    core.size[axis] = (i + 1) * m_RegionSize[axis] / m_Counts[axis] - begin;
  }
  return core;
}

Box
Tiling::Pad(const Box & core) const
{
  Box padded;
  for (unsigned int axis = 0; axis < 4; ++axis)
  {
    Offset begin = core.index[axis] - m_Halo[axis];
    Offset end = core.index[axis] + core.size[axis] + m_Halo[axis];
    if (!m_Periodic)
    {
      begin = std::max<Offset>(begin, 0);
      end = std::min(end, m_ImageSize[axis]);
    }
    else if (end - begin >= m_ImageSize[axis])
    {
      begin = 0;
      end = m_ImageSize[axis];
    }
    padded.index[axis] = begin;
    padded.size[axis] = end - begin;
  }
  return padded;
}
} // namespace itk::tnc::detail
