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
#ifndef itkTNCFilling_h
#define itkTNCFilling_h

#include "image/itkTNCSheet.h"
#include "image/itkTNCTeam.h"

namespace itk::tnc::detail
{
enum class Fill : uint8_t
{
  Rough, // the least squares of the bends
  Sharp
};

/** Gives a sheet's holes, from the values that they have, those that bend least along the regulariser's directions.
 * A sharp fill reweights the bends in rounds: those that are large all around count less, which continues creases, and
 * so do those along steep slopes, as in the energy. `onStep` is called now and then on the caller's thread. */
void
FillHoles(const Sheet & sheet, Fill fill, const Team & team, const std::function<void()> & onStep);

/** The most that it takes, which is when all pixels are near a hole. */
size_t
FillingBytes(const Grid & grid);
} // namespace itk::tnc::detail

#endif
