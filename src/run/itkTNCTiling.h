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
#ifndef itkTNCTiling_h
#define itkTNCTiling_h

#include "detail/itkTNCPixels.h"

#include <functional>
#include <optional>

namespace itk::tnc::detail
{
/** Cuts a region of one frame into tiles of nearly equal size. */
class Tiling
{
public:
  /** The memory that a tile takes, from its size with and without the halo. */
  using Cost = std::function<double(const Index & padded, const Index & core)>;

  /** One tile. */
  Tiling(const Index & imageSize, const Index & halo, bool periodic, const Index & regionSize);

  /** Cuts a large region as far as the halos cost no more time than the fresh memory that this saves. */
  void
  Economise();

  /** Cuts until every tile is within the budget, or as small as makes sense. Returns the largest tile's cost. */
  double
  Fit(const Cost & cost, double budget);

  Offset
  Tiles() const
  {
    return Box{ {}, m_Counts }.Pixels();
  }

  /** A tile of the region that starts at `origin`. */
  Box
  Core(const Index & origin, Offset tile) const;

  /** The box with its halo. Between periodic faces it may reach outside the image. */
  Box
  Pad(const Box & core) const;

private:
  struct Shape
  {
    Index                       core;
    Index                       padded;
    std::optional<unsigned int> nextCut;
  };

  Shape
  LargestTile() const;

  Index m_ImageSize;
  Index m_Halo;
  bool  m_Periodic;
  Index m_RegionSize;
  Index m_Counts{ 1, 1, 1, 1 };
};
} // namespace itk::tnc::detail

#endif
