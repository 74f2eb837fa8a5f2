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
// Written by benchmark/fit_refinement.py.
#ifndef itkTNCRefinementTable_h
#define itkTNCRefinementTable_h

#include "noise/itkTNCRule.h"

namespace itk::tnc::detail
{
/** For planes and for volumes: each term's coefficient of each feature. */
constexpr std::array<std::array<Features, 4>, 2> RefinementTable{ {
  { {
    // share
    { 1.060, -0.491, -0.273, 0.085, -1.544, -0.547, 0.773, 0.320, -0.460, -0.784, 0.036, -0.704, -0.114 },
    // noise in the mean
    { 0.946, 2.000, 0.623, -0.199, 0.242, 0.064, -0.882, 1.737, 0.297, 0.193, 0.204, -0.048, 0.551 },
    // noise in the deviations
    { -0.127, 0.050, -0.049, -0.236, 0.893, 0.874, -1.384, 1.138, 0.944, 0.198, -1.887, 0.319, -0.088 },
    // kept pilot
    { 1.990, 0.365, 0.114, -0.041, -0.403, 0.019, 0.157, -0.096, -0.630, 0.175, -0.432, -0.109, 0.280 },
  } },
  { {
    // share
    { 1.045, -0.344, -0.226, 0.021, -0.569, -0.121, 0.932, 0.023, -0.561, 0.015, -0.070, -0.051, 0.003 },
    // noise in the mean
    { 0.910, 0.019, 0.253, -0.009, 0.036, -0.030, 0.050, 0.120, -0.195, 0.161, -0.131, 0.025, 0.006 },
    // noise in the deviations
    { 0.518, -0.815, 0.252, 0.008, 1.240, 0.566, 0.782, 0.378, -0.917, -0.002, 0.810, 0.161, 0.397 },
    // kept pilot
    { 1.288, 0.136, -0.363, 0.010, -0.359, 0.254, 0.037, 0.326, -0.053, -0.074, -0.224, -0.022, -0.035 },
  } },
} };
} // namespace itk::tnc::detail

#endif
