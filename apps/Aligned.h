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
#ifndef Aligned_h
#define Aligned_h

#include "Input.h"

namespace itk::tnc::detail
{
/** A mask or a noise map on the image's grid. Its voxels must coincide with the image's, but its axes may be flipped
 * or permuted, and it may reach further. With `mayBeBox` it may also cover less, and is 0 elsewhere. `what` names it in
 * the error. It needs `other`. */
std::unique_ptr<InputImage>
Align(const Input & other, const Header & image, const std::string & what, bool mayBeBox);

/** A mask that is 0 all over the image. */
std::unique_ptr<InputImage>
EmptyMask(const Header & image);
} // namespace itk::tnc::detail

#endif
