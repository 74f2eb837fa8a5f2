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
// Written by benchmark/fit_deblurring.py.
#ifndef itkTNCDeblurringTable_h
#define itkTNCDeblurringTable_h

#include "noise/itkTNCDeblurringRule.h"

namespace itk::tnc::detail
{
/** Each term's coefficient of each feature. */
constexpr std::array<DeblurringFeatures, 5> DeblurringTable{ {
  // alpha
  { -2.858, 0.033, -0.463, 0.158, -0.159, -0.833, 0.793, -0.088, 0.633, 0.350, 0.206, -0.115 },
  // beta
  { -3.607, -0.115, -1.066, -0.611, -1.616, 1.440, 0.310, 0.055, 1.395, -0.522, 0.421, 0.191 },
  // intensity scale
  { 1.412, 0.757, -0.351, -0.210, 0.789, 0.153, -0.067, 0.071, 0.288, 1.577, 0.288, -0.179 },
  // penalty of slopes
  { -4.491, -0.356, -0.627, -0.251, -1.577, -0.050, 0.557, 0.136, -0.256, -0.655, 0.107, -0.233 },
  // penalty of bends
  { -3.935, 1.138, -2.382, -1.079, -1.446, -0.949, 1.818, 0.099, -0.941, -0.933, 0.158, 0.118 },
} };
} // namespace itk::tnc::detail

#endif
