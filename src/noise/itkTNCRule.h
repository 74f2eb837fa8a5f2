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
#ifndef itkTNCRule_h
#define itkTNCRule_h

#include "noise/itkTNCNoise.h"

// The automatic rule: the logarithm of each term is linear in the features. benchmark/fit_rule.py fits the table.
namespace itk::tnc::detail
{
using Features = std::array<double, 13>;

/** The logarithms of alpha, beta, the intensity scale, the width and the starting edge, in units of the noise. */
using Terms = std::array<double, 5>;

Features
FeaturesOf(const Noise & noise);

/** 0 for a plane and 1 for a volume. Thick slices lie between the two rules, and a line a little beyond the plane's. */
double
DepthOf(const Geometry & geometry);

double
LargestWidth(const Geometry & geometry);

Terms
TermsFor(const Settings & settings, const Geometry & geometry, const Noise & noise);

/** The weight that stands for this sigma on this intensity scale. Throws if the user's scale is far too small. */
double
UnitOfWeights(const Settings & settings, const Model & model, double sigma, double scale);

/** Sets the weights of a model whose sigma is known. */
void
ApplyTerms(const Terms & terms, const Settings & settings, const Geometry & geometry, Model & model);

/** The refinement's share, the logarithms of its two factors on the noise, and the pilot that it keeps. */
using RefinementTerms = std::array<double, 4>;

RefinementWeights
RefinementFor(const Settings & settings, const Geometry & geometry, const Noise & noise);

RefinementWeights
WeightsOf(const RefinementTerms & terms);
} // namespace itk::tnc::detail

#endif
