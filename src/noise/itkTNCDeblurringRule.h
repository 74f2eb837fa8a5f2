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
#ifndef itkTNCDeblurringRule_h
#define itkTNCDeblurringRule_h

#include "noise/itkTNCRule.h"

// The automatic rule of the deconvolution. benchmark/fit_deblurring.py fits its table. Its terms are the logarithms of
// alpha, beta and the intensity scale, in units of the noise, and of the solver's two penalties.
namespace itk::tnc::detail
{
using DeblurringFeatures = std::array<double, 12>;

/** An image without noise is taken to have a little, or the blur's weakest frequencies would amplify its rounding. */
Noise
WithLeastNoise(Noise noise, const Survey & survey);

DeblurringFeatures
DeblurringFeaturesOf(const Settings & settings, const Geometry & geometry, const Noise & noise);

Terms
DeblurringTermsFor(const Settings & settings, const Geometry & geometry, const Noise & noise);

/** Sets the weights of a model whose sigma is known. */
void
ApplyDeblurringTerms(const Terms & terms, const Settings & settings, Model & model);
} // namespace itk::tnc::detail

#endif
