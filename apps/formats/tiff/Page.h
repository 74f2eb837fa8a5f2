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
#ifndef Page_h
#define Page_h

#include "formats/Encoding.h"
#include "formats/tiff/Directory.h"

namespace itk::tnc::detail
{
/** How a directory's pixels are laid out. A chunk is a strip or a tile, and a band is a row of chunks. */
struct TiffPage
{
  /** Throws for a sample type or a size that cannot be read. */
  explicit TiffPage(const TiffDirectory & directory);

  /** Throws unless a file of this size holds every chunk. */
  void
  CheckComplete(uint64_t fileSize) const;

  /** Whether values come in the same number, order and type. */
  bool
  IsLike(const TiffPage & other) const;

  Offset
  Planes() const
  {
    return planar ? samples : 1;
  }

  /** Values for each pixel within a plane. */
  Offset
  Interleaved() const
  {
    return (planar ? 1 : samples) * (isComplex ? 2 : 1);
  }

  Offset
  Across() const
  {
    return (width + chunkWidth - 1) / chunkWidth;
  }

  Offset
  Down() const
  {
    return (height + chunkHeight - 1) / chunkHeight;
  }

  /** Of a row within a chunk. */
  Offset
  RowBytes() const
  {
    return (chunkWidth * this->Interleaved() * bits + 7) / 8;
  }

  /** The last strip is shorter, but tiles are padded. */
  Offset
  RowsOf(Offset band) const
  {
    return tiled ? chunkHeight : std::min(chunkHeight, height - band * chunkHeight);
  }

  /** Whether rows can be read and written one by one, without libtiff. */
  bool
  IsRaw() const;

  /** What a band of decoded values and its chunk take. */
  size_t
  BufferBytes() const;

  /** From the start of a chunk's row into values of the encoding's stored type. */
  void
  Unpack(const char * row, bool bigEndian, Offset count, void * into) const;

  void
  Pack(const void * values, Offset count, bool bigEndian, char * row) const;

  Offset                width;
  Offset                height;
  Offset                samples;
  Offset                bits; // of one value
  bool                  planar;
  bool                  tiled;
  bool                  isComplex;
  bool                  reversedBits;
  uint32_t              compression;
  uint32_t              photometric;
  Offset                chunkWidth;
  Offset                chunkHeight;
  Encoding              encoding;
  std::vector<uint64_t> offsets;
  std::vector<uint64_t> counts;
};

/** Makes the directory say that its samples have this type. */
void
SetSampleType(TiffDirectory & directory, Scalar type);
} // namespace itk::tnc::detail

#endif
