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
#ifndef Psf_h
#define Psf_h

#include "Input.h"
#include "detail/itkTNCSettings.h"

// The blur that --psf and --psf-fwhm describe, in the pixels of an image.
namespace itk::tnc::detail
{
/** Whether the two files give spacings that can be compared. */
bool
HaveSpacings(const Header & psf, const Header & image);

PointSpread
ReadPsf(const Input & psf, const Header & image);

/** One width serves every axis that is smoothed. */
PointSpread
GaussianPsf(const std::vector<double> & widths, const Settings & settings, const Header & image);
} // namespace itk::tnc::detail

#endif
