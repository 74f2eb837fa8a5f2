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
#ifndef itkTNCSchedule_h
#define itkTNCSchedule_h

#include "detail/itkTNCModel.h"
#include "image/itkTNCGeometry.h"

namespace itk::tnc::detail
{
/** How long a tile is iterated, and how far a pixel's influence spreads in that time. Pixel values have a
 * say in the halo only, through the model. */
struct Schedule
{
  Schedule(const Settings & settings, const Geometry & geometry, const Model & model);

  unsigned int          iterations;
  bool                  isComplete;    // The iterations are a whole fixed schedule.
  bool                  hasExactTiles; // Tiles give the whole image's result, so they may be used unasked.
  std::optional<double> tolerance;
  Index                 halo{};
};
} // namespace itk::tnc::detail

#endif
