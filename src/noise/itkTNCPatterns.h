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
#ifndef itkTNCPatterns_h
#define itkTNCPatterns_h

#include "detail/itkTNCModel.h"
#include "noise/itkTNCSurvey.h"

// What equal pixels mean: a background, the gaps between photons, or an enlargement.
namespace itk::tnc::detail
{
constexpr Offset LargestBackgroundSide = 13;

std::vector<Background>
FindBackgrounds(const Survey & survey);

/** Whether lone pixels are scattered over a constant level, as few photons are. */
bool
IsSpeckled(const std::vector<Patch> & patches);

/** An image that was enlarged by repeating its pixels. */
struct Enlargement
{
  double             area;    // of one pixel of the original
  double             sigma;   // of the noise in the quieter patches
  double             redness; // the power of their differences along the axes, over that of the noise
  std::vector<Patch> originals;
};

std::optional<Enlargement>
FindEnlargement(const std::vector<Patch> & patches);
} // namespace itk::tnc::detail

#endif
