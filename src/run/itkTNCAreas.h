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
#ifndef itkTNCAreas_h
#define itkTNCAreas_h

#include "detail/itkTNCPixels.h"

#include <vector>

namespace itk::tnc::detail
{
/** The states of a slice's pixels. */
enum class Mark : uint8_t
{
  Other,
  Equal, // to a background's value
  Kept
};

/** Marks as kept the equal pixels that fill a square or a line of this area, and those that border on them. */
void
KeepAreas(std::vector<Mark> & marks, Offset width, Offset area);
} // namespace itk::tnc::detail

#endif
