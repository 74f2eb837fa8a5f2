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
  { -2.881, -0.042, -0.814, -0.128, 0.010, -0.770, 0.426, 0.005, 0.605, 0.639 },
  // beta
  { -3.388, 0.234, -1.134, -0.818, -1.420, 1.607, 0.168, 0.224, 1.660, -0.151 },
  // intensity scale
  { 1.496, 0.658, -0.566, -0.212, 0.984, -0.177, 0.078, -0.037, 0.366, 0.565 },
  // penalty of slopes
  { -4.341, -0.082, -0.082, -0.029, -1.774, 0.093, 0.763, -0.150, 0.332, 0.163 },
  // penalty of bends
  { -4.057, 1.902, -0.998, -0.818, -1.269, -0.530, 1.683, 0.104, 0.862, 0.792 },
} };
} // namespace itk::tnc::detail

#endif
