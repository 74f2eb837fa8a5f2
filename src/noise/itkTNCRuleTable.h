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
// Written by benchmark/fit_rule.py.
#ifndef itkTNCRuleTable_h
#define itkTNCRuleTable_h

#include "noise/itkTNCRule.h"

namespace itk::tnc::detail
{
/** For planes and for volumes: each term's coefficient of each feature. */
constexpr std::array<std::array<Features, 5>, 2> RuleTable{ {
  { {
    { -1.299, -0.575, 0.093, -0.331, -0.042, -0.369, -0.635, 0.375, 0.401, 0.808, -0.133, 0.023 },    // alpha
    { -1.641, 1.519, -1.150, 0.133, 0.089, -1.219, 0.140, -0.594, -0.105, -1.597, 0.488, -1.145 },    // beta
    { -0.377, -0.716, 0.780, -1.167, 0.411, 0.831, -0.700, 0.443, 0.486, 1.061, -1.044, -0.161 },     // intensity scale
    { 0.181, -0.137, -0.127, -0.013, -0.348, -0.266, -0.663, -0.072, 0.559, -0.108, -0.297, -0.127 }, // width
    { 1.591, -0.722, 0.648, -0.339, -0.700, 2.284, -0.360, -0.181, 0.111, -0.109, -0.391, 0.049 },    // starting edge
  } },
  { {
    { -1.200, 0.087, -0.044, -0.033, 0.752, 0.243, -0.051, -0.044, -0.088, 0.071, -0.091, 0.090 },  // alpha
    { -3.231, 1.534, -0.197, -0.016, 0.542, 0.367, -0.453, -0.524, 0.433, -0.414, 0.233, 0.028 },   // beta
    { -0.429, -0.384, 0.280, -0.029, 1.091, 0.558, -0.121, -0.059, -0.089, -0.128, -0.355, 0.086 }, // intensity scale
    { -0.001, -0.090, -0.059, 0.009, 0.134, 0.099, 0.297, -0.139, -0.418, -0.203, -0.052, 0.042 },  // width
    { 1.877, -0.475, 0.212, 0.021, 0.840, 0.693, -0.153, 0.018, -0.126, -0.895, 0.071, 0.087 },     // starting edge
  } },
} };

/** What a run that reaches its steady state adds to the terms of alpha and beta. */
constexpr std::array<Features, 2> SettlingTable{ {
  { 0.126, -0.122, 0.027, 0.160, 0.056, 0.038, -0.001, 0.018, 0.001, 0.017, -0.018, 0.092 }, // planes
  { 0.323, 0.017, 0.171, -0.004, 0.092, 0.072, 0.194, 0.026, -0.171, -0.098, 0.061, 0.031 }, // volumes
} };
} // namespace itk::tnc::detail

#endif
