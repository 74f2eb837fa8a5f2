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
#ifndef Instance_h
#define Instance_h

#include "formats/Header.h"
#include "formats/Palette.h"
#include "formats/dicom/Outline.h"

namespace itk::tnc::detail
{
/** A picture within a DICOM file: a frame, or a tile of a mosaic. */
struct DicomSlice
{
  size_t                 file{ 0 };
  Offset                 frame{ 0 };
  std::array<Offset, 2>  corner{};
  std::array<Offset, 2>  size{};
  std::array<double, 2>  spacing{}; // 0 where it is not given
  double                 thickness{ 0.0 };
  std::optional<Vector3> position;
  std::array<Vector3, 2> direction{ { { 1, 0, 0 }, { 0, 1, 0 } } };
  double                 slope{ 1.0 };
  double                 intercept{ 0.0 };
  bool                   isLocalizer{ false };
  std::string            contrast; // Differs between slices that must not meet: by echo, time, diffusion or stack.
  double                 acquisition{ 0.0 };
  std::vector<double>    order; // sorts the slices at one place
};

/** What is kept in memory of one DICOM file. */
struct DicomInstance
{
  /** Reads what names the file's series, and so takes reports and plans too. */
  explicit DicomInstance(const fs::path & path);

  /** Reads the rest, and throws for an image that cannot be filtered. */
  void
  ReadImage(bool converts);

  /** Of the values that Decode gives. */
  Offset
  Channels() const
  {
    return palette.empty() ? samples : 3;
  }

  /** The lowest and the highest of them. */
  std::array<double, 2>
  Range() const;

  /** The narrowest type for the slice's values after their rescale. */
  Scalar
  TypeOf(const DicomSlice & slice) const;

  /** A frame's values before the rescale, with the channels of each pixel together. */
  std::vector<double>
  Decode(ByteReader & bytes, Offset frame) const;

  DicomOutline outline;
  std::string  series;
  std::string  seriesNumber;
  std::string  description;
  std::string  uid;
  bool         isImage{ false };
  bool         isDose{ false };
  bool         isLocalizer{ false };

  Offset                                   columns{ 0 };
  Offset                                   rows{ 0 };
  Offset                                   frames{ 1 };
  Offset                                   samples{ 1 };
  unsigned int                             bitsAllocated{ 0 };
  unsigned int                             bitsStored{ 0 };
  unsigned int                             lowBit{ 0 };
  bool                                     isSigned{ false };
  bool                                     planar{ false };
  std::string                              photometric;
  bool                                     becomesRGB{ false };
  Palette                                  palette; // only if the values are indices of colours
  int                                      firstIndex{ 0 };
  std::optional<std::pair<double, double>> padding;
  double                                   frameSeconds{ 0.0 };
  double                                   repetitionSeconds{ 0.0 };
  std::vector<std::string>                 unportable;
  std::vector<size_t>                      firstFragments; // of each frame, and the end
  std::vector<DicomSlice>                  slices;
};

/** Finds each frame's fragments. Throws if the pixels are too few, or in a compression that GDCM lacks. */
void
LocateFrames(DicomInstance & instance);
} // namespace itk::tnc::detail

#endif
