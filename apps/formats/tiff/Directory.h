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
#ifndef Directory_h
#define Directory_h

#include "formats/Bytes.h"

#include <map>
#include <vector>

// A TIFF file's tags, byte for byte. libtiff drops or rewrites those that it does not know, so it only codes pixels.
namespace itk::tnc::detail
{
/** The tags that libtiff has no name for. */
enum PrivateTiffTag : uint16_t
{
  TiffMetaMorphPlanes = 33629,
  TiffPixelScale = 33550,
  TiffTiePoints = 33922,
  TiffTransformation = 34264,
  TiffZeissInfo = 34412,
  TiffGeoKeys = 34735,
  TiffGdalMetadata = 42112,
  TiffGdalNoData = 42113,
  TiffImageJCounts = 50838,
  TiffImageJData = 50839
};

struct TiffDirectory
{
  struct Entry
  {
    uint16_t                   type;
    std::string                bytes;
    std::vector<TiffDirectory> children{}; // the directories that it points to, such as EXIF's
  };

  bool
  Has(uint16_t tag) const
  {
    return entries.count(tag) > 0;
  }

  /** Empty if the tag is missing. */
  std::vector<double>
  Numbers(uint16_t tag) const;

  /** The first number. Throws unless it is a whole one of 32 bits. */
  uint32_t
  Integer(uint16_t tag, uint32_t otherwise) const;

  /** Up to the first NUL. */
  std::string
  Text(uint16_t tag) const;

  /** The type is one of libtiff's: SHORT, LONG, LONG8 or RATIONAL. */
  void
  Set(uint16_t tag, uint16_t type, const std::vector<double> & numbers);

  void
  SetText(uint16_t tag, const std::string & text);

  void
  Erase(std::initializer_list<uint16_t> tags);

  /** The bytes of the directory, its values and its children, for this place in a file. */
  std::string
  Print(uint64_t at, uint64_t next, bool isBigTiff) const;

  bool                      bigEndian{ false };
  uint64_t                  offset{ 0 };
  std::map<uint16_t, Entry> entries{};
};

bool
IsTiff(std::string_view start);

struct TiffFile
{
  /** Throws if a directory or a value lies beyond the end. */
  static TiffFile
  Read(const fs::path & path, uint64_t start = 0, bool firstOnly = false);

  /** The file's first bytes, after which the first directory comes. */
  std::string
  Signature() const;

  bool                       bigEndian{ false };
  bool                       isBigTiff{ false };
  std::vector<TiffDirectory> pages{};
};
} // namespace itk::tnc::detail

#endif
