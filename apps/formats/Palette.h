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
#ifndef Palette_h
#define Palette_h

#include <array>
#include <cstdint>
#include <vector>

namespace itk::tnc::detail
{
/** Red, green and blue, from 0 to 255, for each index. */
using Palette = std::vector<std::array<uint8_t, 3>>;

/** Whether neighbouring entries are alike. Then the indices are measurements that are shown through a scale of
 * colours, and can be smoothed. Otherwise they only name colours, and the colours must be smoothed instead. */
bool
IsColourScale(const Palette & palette);
} // namespace itk::tnc::detail

#endif
