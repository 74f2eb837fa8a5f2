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
#ifndef SliceFolder_h
#define SliceFolder_h

#include "formats/Format.h"

namespace itk::tnc::detail
{
/** A folder of numbered pictures as one image, or nothing if it holds none. The numbers count slices, unless a letter
 * before them says time or channel, as in "cell_t02_z10_c1.tif". */
std::unique_ptr<Container>
OpenSliceFolder(const fs::path & folder, const Request & request);
} // namespace itk::tnc::detail

#endif
