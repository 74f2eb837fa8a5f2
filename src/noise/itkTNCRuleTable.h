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
    // alpha
    { -1.395, -0.727, 0.076, -1.266, 0.233, 0.007, -0.664, 0.371, 0.363, 0.850, -0.309, -0.563, 0.520 },
    // beta
    { -1.690, 1.446, -0.905, 0.720, 0.069, -0.765, 0.180, -0.676, -0.189, -1.520, 0.468, -0.893, 0.629 },
    // intensity scale
    { -0.315, -0.360, 1.047, -0.822, -0.058, 0.432, -0.660, 0.404, 0.536, 1.095, -0.693, 0.039, -0.737 },
    // width
    { 0.176, -0.109, -0.224, -0.102, -0.238, -0.027, -0.576, -0.094, 0.409, 0.238, -0.321, -0.195, 0.000 },
    // starting edge
    { 1.694, -0.635, 0.838, 0.118, -0.765, 1.666, -0.507, -0.072, 0.318, -0.065, -0.442, -0.161, -0.420 },
  } },
  { {
    // alpha
    { -1.164, -0.046, -0.137, -0.026, 0.784, 0.271, -0.095, -0.021, -0.086, 0.075, -0.115, 0.084, -0.219 },
    // beta
    { -3.093, 1.568, -0.230, -0.005, 0.527, 0.282, -0.343, -0.524, 0.329, -0.333, 0.133, 0.031, -0.235 },
    // intensity scale
    { -0.497, -0.219, 0.280, -0.027, 1.002, 0.483, -0.240, -0.051, 0.070, -0.017, -0.282, 0.080, -0.028 },
    // width
    { -0.032, -0.114, -0.041, 0.009, 0.208, 0.120, 0.223, -0.111, -0.400, -0.231, -0.047, 0.046, 0.000 },
    // starting edge
    { 1.771, -0.418, 0.257, 0.021, 1.061, 0.790, -0.046, -0.033, -0.235, -0.899, 0.051, 0.111, 0.299 },
  } },
} };

/** What a run that reaches its steady state adds to the terms of alpha and beta. */
constexpr std::array<Features, 2> SettlingTable{ {
  // planes
  { 0.151, -0.177, -0.016, 0.253, -0.114, 0.008, -0.035, 0.061, 0.051, -0.006, -0.003, 0.112, -0.157 },
  // volumes
  { 0.325, 0.067, 0.177, -0.003, 0.117, 0.022, 0.245, 0.078, -0.208, -0.097, 0.066, 0.032, 0.003 },
} };
} // namespace itk::tnc::detail

#endif
