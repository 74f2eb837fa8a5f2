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
    { -1.398, -0.558, 0.082, -1.259, 0.242, -0.092, -0.634, 0.382, 0.329, 0.893, -0.221, -0.597, 0.517 },  // alpha
    { -1.714, 1.490, -1.004, 0.850, 0.490, -0.855, 0.319, -0.629, -0.338, -1.442, 0.412, -0.809, 0.609 },  // beta
    { -0.286, -0.660, 0.947, -0.558, 0.219, 0.416, -0.689, 0.463, 0.559, 1.132, -0.895, 0.283, -0.863 },   // intensity
                                                                                                           // scale
    { 0.155, -0.135, -0.147, -0.118, -0.226, 0.010, -0.600, -0.145, 0.472, 0.165, -0.417, -0.120, 0.000 }, // width
    { 1.732, -0.643, 0.709, -0.123, -0.963, 1.894, -0.405, -0.124, 0.243, -0.230, -0.361, 0.226, -0.409 }, // starting
                                                                                                           // edge
  } },
  { {
    { -1.190, 0.074, -0.061, -0.023, 0.738, 0.235, -0.051, -0.036, -0.090, 0.021, -0.082, 0.089, -0.187 },  // alpha
    { -3.212, 1.569, -0.223, -0.012, 0.530, 0.339, -0.429, -0.535, 0.430, -0.385, 0.222, 0.029, -0.206 },   // beta
    { -0.436, -0.390, 0.275, -0.027, 1.081, 0.553, -0.118, -0.042, -0.094, -0.107, -0.351, 0.085, -0.043 }, // intensity
                                                                                                            // scale
    { -0.004, -0.087, -0.070, 0.011, 0.166, 0.116, 0.287, -0.122, -0.418, -0.218, -0.059, 0.043, 0.000 },   // width
    { 1.853, -0.488, 0.249, 0.018, 0.901, 0.713, -0.153, 0.002, -0.132, -0.891, 0.081, 0.093, 0.267 }, // starting edge
  } },
} };

/** What a run that reaches its steady state adds to the terms of alpha and beta. */
constexpr std::array<Features, 2> SettlingTable{ {
  { 0.152, -0.138, 0.003, 0.205, -0.010, -0.020, -0.033, 0.039, 0.043, -0.035, -0.021, 0.165, -0.114 }, // planes
  { 0.322, 0.018, 0.171, -0.002, 0.100, 0.075, 0.186, 0.035, -0.167, -0.101, 0.059, 0.031, -0.008 },    // volumes
} };
} // namespace itk::tnc::detail

#endif
