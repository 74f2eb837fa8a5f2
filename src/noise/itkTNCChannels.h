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
#ifndef itkTNCChannels_h
#define itkTNCChannels_h

#include "noise/itkTNCNoise.h"

namespace itk::tnc::detail
{
/** A blend of channels that is filtered in the place of one of them. */
struct Blend
{
  std::vector<double> mix; // empty for a channel that stays alone
  std::vector<double> unmix;
  Noise               noise;
};

/** A blend for each channel. Channels that share structure become blends with uncorrelated noise, of which one holds
 * most of that structure, so that the others can be smoothed hard. */
std::vector<Blend>
BlendChannels(const Geometry &            geometry,
              const std::vector<Survey> & surveys,
              const std::vector<Noise> &  noises,
              bool                        levelsAreGiven,
              const Team &                team);
} // namespace itk::tnc::detail

#endif
