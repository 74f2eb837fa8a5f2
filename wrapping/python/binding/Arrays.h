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
#ifndef Arrays_h
#define Arrays_h

#include "detail/itkTNCPixels.h"

#include <pybind11/numpy.h>

namespace itk::tnc::detail
{
/** Views an aligned array in native byte order whose axes are time, z, y, x and channel. */
View
ViewOf(const pybind11::array & array, const Index & origin = {});
} // namespace itk::tnc::detail

#endif
