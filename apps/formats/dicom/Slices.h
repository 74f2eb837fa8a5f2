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
#ifndef Slices_h
#define Slices_h

#include "formats/dicom/Instance.h"
#include "formats/dicom/Tags.h"

namespace itk::tnc::detail
{
/** Where each picture of a file lies, and what tells it from others at that place. */
std::vector<DicomSlice>
SlicesOf(const gdcm::DataSet & tags, const DicomInstance & instance, bool converts);
} // namespace itk::tnc::detail

#endif
