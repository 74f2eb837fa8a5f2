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
#ifndef itkTNCHoles_h
#define itkTNCHoles_h

#include "image/itkTNCSheet.h"

#include <vector>

namespace itk::tnc::detail
{
/** Gives a sheet's holes their first values, layer by layer from the known pixels. Holes that those do not reach
 * become absent. Returns the number of layers up to the deepest hole in the box, or the largest Offset if one there
 * was not reached. */
Offset
SeedHoles(const Sheet & sheet, const std::array<Offset, 3> & begin, const std::array<Offset, 3> & size);

/** Holes that bear on each other, with the pixels up to two steps around them. No two groups touch. */
struct HoleGroup
{
  std::vector<Offset> holes;
  std::vector<Offset> zone; // with the holes
};

std::vector<HoleGroup>
GroupHoles(const Sheet & sheet);
} // namespace itk::tnc::detail

#endif
