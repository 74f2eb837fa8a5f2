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
#ifndef PageReader_h
#define PageReader_h

#include "formats/Palette.h"
#include "formats/tiff/Codec.h"
#include "image/itkTNCMemory.h"

namespace itk::tnc::detail
{
/** A page as the filter sees it: its samples, or the colours that they stand for. */
struct TiffPixels
{
  enum class Reading : uint8_t
  {
    Samples,
    Indexed,
    Rendered
  };

  /** `isMeasured` says that a colour map is only for display. */
  TiffPixels(const TiffDirectory & tags, bool isMeasured, bool converts);

  bool
  BecomesRGB() const;

  /** Has the axes of one page, and what the values mean. */
  Header
  Describe() const;

  Scalar
  Type() const
  {
    return reading == Reading::Samples ? page.encoding.stored : Scalar::UInt8;
  }

  Offset
  RowValues() const
  {
    return page.width * (reading == Reading::Samples ? page.Interleaved() : 3);
  }

  Offset
  Rows() const
  {
    return page.height * (reading == Reading::Samples ? page.Planes() : 1);
  }

  size_t
  BufferBytes() const;

  const TiffDirectory * directory;
  TiffPage              page;
  Reading               reading{ Reading::Samples };
};

/** Reads pages row by row, and keeps the last band that it decoded. */
class TiffPageReader
{
public:
  /** `absent` fills the chunks that a sparse file leaves out. */
  TiffPageReader(const fs::path & path, double absent);

  /** Rows count through the planes, and on through any raw slices that follow without a directory. */
  const char *
  Row(const TiffPixels & pixels, Offset row);

private:
  void
  LoadBand(const TiffPixels & pixels, Offset row);

  ByteReader           m_File;
  TiffDecoder          m_Decoder;
  double               m_Absent;
  const TiffPixels *   m_Pixels{ nullptr };
  Offset               m_First{ 0 };
  Offset               m_Rows{ 0 };
  Buffer<char>         m_Band;
  Palette              m_Palette;
  std::vector<uint8_t> m_Colours;
};
} // namespace itk::tnc::detail

#endif
