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
#ifndef itkTNCGeometry_h
#define itkTNCGeometry_h

#include "detail/itkTNCSettings.h"
#include "image/itkTNCField.h"

namespace itk::tnc::detail
{
/** How an image falls into frames, which are filtered apart, and how a frame maps to a solver's grid. A frame is a
 * volume, or a slice in slicewise mode. Axes of one pixel are left out, so a single slice is a 2D problem. */
class Geometry
{
public:
  Geometry(const Settings & settings, const Layout & layout);

  /** The image axis behind each axis of the grid. Time, in which a frame is one pixel long, fills spare places. */
  const std::array<unsigned int, 3> &
  Axes() const
  {
    return m_Axes;
  }

  /** The grid for a box within one frame. */
  Grid
  GridOf(const Index & size) const;

  /** The grid of a whole frame. */
  Grid
  FrameGrid() const
  {
    return this->GridOf(m_FrameSize);
  }

  /** The grid's axes, of which the first two have room for a patch, and the finest spacing. */
  std::array<unsigned int, 3>
  FinestAxes() const;

  /** 1 for a line and 3 for cubic voxels; thick slices put a volume between 2 and 3. */
  double
  EffectiveDimension() const;

  const Index &
  ImageSize() const
  {
    return m_ImageSize;
  }

  Offset
  Frames() const;

  Box
  Frame(Offset frame) const;

private:
  Index                       m_ImageSize;
  Index                       m_FrameSize;
  std::array<unsigned int, 3> m_Axes{ 3, 3, 3 };
  Grid                        m_Grid;
};
} // namespace itk::tnc::detail

#endif
