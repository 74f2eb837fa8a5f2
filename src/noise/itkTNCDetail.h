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
#ifndef itkTNCDetail_h
#define itkTNCDetail_h

#include "noise/itkTNCBlockSample.h"

namespace itk::tnc::detail
{
/** How far the image stands above its noise. Shares go from 0 for noise alone to 1, and noisy places count most. */
struct Detail
{
  double fine{ 0.1 };     // the share at periods of 2 to 4 pixels
  double middle{ 0.4 };   // at 4 to 12
  double coarse{ 0.8 };   // in the slopes of whole patches, apart from a tilt that they have in common
  double contrast{ 0.8 }; // the mean logarithm of the middle power over the noise's, in which a few strong spots show
  double trend{ 0.0 };    // from 0 to 1: whether much of the image slopes steadily
  double faces{ 0.0 };    // likewise, whether a few faces are smooth and so steep that they would pass for edges
  double layers{ 0.0 };   // likewise, whether the patches differ far more than their own slopes explain
  double straight{ 0.0 }; // the share of straight edges along the grid, which the other bands take for soft ones
  double slopes{ 1.0 };   // the blocks' mean slope, in sigmas for each pixel
  double bends{ 3.0 };    // the mean amplitude at middle frequencies, over the noise's
};

/** The noise's power in a block is its variance times `noise`, by bands. `slopeNoise` is that at the lowest
 * frequencies. */
Detail
MeasureDetail(const BlockSample & sample, const Block::Powers & noise, double slopeNoise);

/** A rough one, from the differences between neighbours in patches that are too small for blocks. */
Detail
MeasureDetail(const std::vector<Patch> & patches, double sigma);
} // namespace itk::tnc::detail

#endif
