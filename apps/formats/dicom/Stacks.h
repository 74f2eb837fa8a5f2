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
#ifndef Stacks_h
#define Stacks_h

#include "formats/dicom/Instance.h"

namespace itk::tnc::detail
{
/** Slices that make one image, in its order. */
struct DicomStack
{
  Header                          header;
  std::vector<const DicomSlice *> slices;
  std::string                     apartBy; // what keeps it from the largest stack, such as "size"
  double misplaced{ 0.0 };                 // how far the farthest slice lies from its place on the header's even grid
};

/** Sorts all slices of a series into images, the largest first. Slices that share their size and orientation make a
 * volume, in the order of their positions, and positions that repeat make several. */
std::vector<DicomStack>
StackSlices(const std::vector<DicomInstance> & files);
} // namespace itk::tnc::detail

#endif
