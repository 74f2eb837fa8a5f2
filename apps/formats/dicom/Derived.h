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
#ifndef Derived_h
#define Derived_h

#include "formats/dicom/Instance.h"

#include <functional>

namespace itk::tnc::detail
{
/** A copy of a DICOM file with new pixels, as a derived image in a new series. */
struct DerivedDicom
{
  /** Throws for a type that DICOM cannot store. */
  static void
  RequireType(const Header & result);

  /** The lowest and the highest value that can be stored. */
  std::array<double, 2>
  Range() const;

  /** `frame` gives stored values as DicomInstance::Decode does. It is asked twice if the tags name the extremes. */
  void
  Write(const fs::path & path, const std::function<std::vector<double>(Offset)> & frame) const;

  const DicomInstance &                source;
  std::map<std::string, std::string> & uids; // the new ones by the old, which a series shares
  std::optional<Scalar>                type; // If it is given, values are stored as they are, without a rescale.
};
} // namespace itk::tnc::detail

#endif
