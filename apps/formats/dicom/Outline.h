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
#ifndef Outline_h
#define Outline_h

#include "formats/Bytes.h"

#include <vector>

namespace itk::tnc::detail
{
/** Where the parts of a DICOM file lie. GDCM trusts every length: it allocates whatever one claims, pads pixels that
 * end early, and holds them all. So the lengths are checked here first, and GDCM is given only the tags. */
struct DicomOutline
{
  struct Span
  {
    uint64_t at;
    uint64_t length;
  };

  /** By the mark, or by the group of the first element, since old files lack the mark. */
  static bool
  Claims(std::string_view start);

  /** Throws for a length that runs past the end. */
  explicit DicomOutline(fs::path file);

  /** The bytes that the spans count in. They are unpacked, and of a deflated file they are its data set's alone. */
  std::unique_ptr<ByteReader>
  Open() const;

  fs::path          path;
  std::string       syntax; // The transfer syntax's UID, if the file names one.
  uint64_t          deflatedAt{ 0 };
  bool              bigEndian{ false };
  bool              isExplicit{ false };
  uint64_t          tagsEnd{ 0 };
  uint32_t          pixelTag{ 0 }; // 0 without pixels
  bool              inWords{ false };
  bool              isEncapsulated{ false };
  std::vector<Span> pixels;   // the value, or the table of offsets and then the fragments
  std::vector<Span> trailers; // whole elements after the pixels, without padding and signatures
};

constexpr uint32_t PixelDataTag = 0x7fe00010;
constexpr uint32_t FloatPixelDataTag = 0x7fe00008;
constexpr uint32_t DoublePixelDataTag = 0x7fe00009;
} // namespace itk::tnc::detail

#endif
