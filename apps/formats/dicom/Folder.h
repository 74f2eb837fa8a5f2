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
#ifndef Folder_h
#define Folder_h

#include "formats/Format.h"

namespace itk::tnc::detail
{
/** One series from a folder and those within it, or nothing if they hold no DICOM image. */
std::unique_ptr<Container>
OpenDicomFolder(const fs::path & folder, const Request & request);

struct DicomInstance;

std::unique_ptr<Container>
OpenDicomSeries(std::vector<DicomInstance> files, const Request & request);
} // namespace itk::tnc::detail

#endif
