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
#ifndef itkTNCNoiseLevel_h
#define itkTNCNoiseLevel_h

#include "image/itkTNCTeam.h"
#include "noise/itkTNCPatch.h"

#include <vector>

namespace itk::tnc::detail
{
/** One level for all of a part, from its flattest patches. Sigma is 0 if no noise shows. */
struct NoiseLevel
{
  double sigma{ 0.0 };       // of one pixel
  double correlation{ 1.0 }; // the amplitude at middle frequencies over sigma, which is 1 for white noise
  double finest{ 0.0 };      // sigma by the finest differences alone, which spikes do not sway
  double offset{ 0.0 };      // a typical pixel value
};

/** For noise that is the same everywhere but for a clipped or Rayleigh background. */
NoiseLevel
EstimateLevel(const std::vector<Patch> & patches, const Team & team);

/** The same without the spectrum, from a few of the patches. */
NoiseLevel
GlanceAtLevel(const std::vector<Patch> & patches, const Team & team);

/** For noise that is known to be `scales` times the level in each patch. Those with a scale of 0 are left out. */
NoiseLevel
EstimateLevel(const std::vector<Patch> & patches, const std::vector<double> & scales, const Team & team);
} // namespace itk::tnc::detail

#endif
