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
#ifndef itkTNCRefinementTable_h
#define itkTNCRefinementTable_h
#include "noise/itkTNCRule.h"
namespace itk::tnc::detail
{
constexpr std::array<std::array<Features, 4>, 2> RefinementTable{ { { { { 1 }, { 0 }, { 0.35 }, { 0.6 } } },
                                                                    { { { 1 }, { 0 }, { 0.7 }, { 1.2 } } } } };
}
#endif
