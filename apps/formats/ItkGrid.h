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
#ifndef ItkGrid_h
#define ItkGrid_h

#include "formats/Header.h"

// ITK's geometry, which MetaImage and NRRD share: n axes with n coordinates each, and the channels within a pixel.
namespace itk::tnc::detail
{
struct GridAxis
{
  Offset              size;
  double              spacing;
  double              origin;
  std::vector<double> direction;
};

using ItkGrid = std::vector<GridAxis>;

/** The axes in space, and then those of the volumes. */
ItkGrid
GridOf(const Header & header);

/** Adds the axes, the first three in space, and sets the origin. */
void
AddGrid(Header & header, const ItkGrid & grid);

/** The header in the grid's order, without what a grid loses: a 2D image's place in the third dimension. */
Header
OnItkGrid(const Header & header);
} // namespace itk::tnc::detail

#endif
