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
  { -2.809, 0.053, -0.688, -0.034, 0.235, -1.188, 0.761, 0.043, 0.815, 0.641 },
  // beta
  { -3.614, -0.311, -1.225, -0.826, -1.709, 1.553, 0.385, 0.146, 1.371, -0.479 },
  // intensity scale
  { 1.464, 0.652, -0.322, -0.145, 0.785, 0.080, 0.019, 0.025, 0.199, 0.778 },
  // penalty of slopes
  { -4.405, -0.567, -0.392, -0.267, -1.689, -0.036, 0.780, 0.060, -0.293, 0.268 },
  // penalty of bends
  { -3.698, 0.405, -1.233, -0.706, -0.903, -1.440, 1.678, 0.161, -0.775, 0.132 },
} };
} // namespace itk::tnc::detail

#endif
