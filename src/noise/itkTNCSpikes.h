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
#ifndef itkTNCSpikes_h
#define itkTNCSpikes_h

#include "noise/itkTNCPatch.h"

namespace itk::tnc::detail
{
/** Whether a pixel, alone or with one neighbour, lies above or below all that its surroundings predict: by more than
 * the noise, than a few photons, and than the predictions differ. It reads two steps along each of the two strides,
 * and NaN is missing. A camera's hot pixel is in every slice, so other slices have no say. */
bool
IsSpike(const double * pixel, Offset along, Offset across, double sigma, double photon);

/** Puts the neighbours' median in the place of the spikes that are plain without knowing the noise. */
void
RemoveSpikes(Patch & patch);
} // namespace itk::tnc::detail

#endif
