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
#ifndef Losses_h
#define Losses_h

#include "formats/Header.h"

namespace itk::tnc::detail
{
/** What a conversion loses of an image's geometry and calibration, such as "its origin". */
std::vector<std::string>
LossesOf(const Header & before, const Header & after);
} // namespace itk::tnc::detail

#endif
