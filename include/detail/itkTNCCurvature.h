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
#ifndef itkTNCCurvature_h
#define itkTNCCurvature_h

#include "detail/itkTNCPixels.h"
#include "itkTotalNormalCurvatureEnums.h"

namespace itk::tnc::detail
{
/** What a user can set on a curvature map, under the filter's names. */
struct CurvatureSettings
{
  TotalNormalCurvatureEnums::Measure Measure{ TotalNormalCurvatureEnums::Measure::TotalNormal };
  unsigned int                       NumberOfDirections{ 8 };
  bool                               UseImageSpacing{ true };
};

/** A pixel on a face borrows its neighbour's stencil, and so reads two pixels away. */
constexpr Offset CurvatureRadius = 2;

void
Validate(const CurvatureSettings & settings, const Layout & layout);

/** Maps a box of a 2D height field. The input covers the box and CurvatureRadius around it. */
void
MapCurvature(const CurvatureSettings & settings,
             const Layout &            layout,
             const View &              input,
             const View &              output,
             const Box &               box);
} // namespace itk::tnc::detail

#endif
