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
#include "formats/tiff/PageReader.h"

#include <tiff.h>

namespace itk::tnc::detail
{
namespace
{
Palette
PaletteOf(const TiffDirectory & directory)
{
  const std::vector<double> map = directory.Numbers(TIFFTAG_COLORMAP);
  // Some programs write bytes where 16 bits belong.
  const double unit = std::all_of(map.begin(), map.end(), [](double value) { return value < 256; }) ? 1 : 256;
  Palette      palette(map.size() / 3);
  for (size_t i = 0; i < 3 * palette.size(); ++i)
  {
    palette[i % palette.size()][i / palette.size()] =
      static_cast<uint8_t>(map[i] > 0 ? std::min(map[i] / unit, 255.0) : 0);
  }
  return palette;
}
} // namespace

TiffPixels::TiffPixels(const TiffDirectory & tags, bool isMeasured, bool converts)
  : directory(&tags)
  , page(tags)
{
  const uint32_t model = page.photometric;
  const bool     isSubsampled = tags.Numbers(TIFFTAG_YCBCRSUBSAMPLING) != std::vector<double>{ 1, 1 };
  const bool     isForeign = model == PHOTOMETRIC_YCBCR || (model == PHOTOMETRIC_SEPARATED && page.samples == 4) ||
                         (model == PHOTOMETRIC_CIELAB && page.samples == 3);
  const bool decodesToRGB = model == PHOTOMETRIC_YCBCR && page.compression == COMPRESSION_JPEG && !page.planar;
  // Lab's second and third sample have a sign that no tag declares.
  if (page.compression == COMPRESSION_OJPEG || model == PHOTOMETRIC_LOGL || model == PHOTOMETRIC_LOGLUV ||
      (isForeign && !decodesToRGB &&
       (model == PHOTOMETRIC_CIELAB || (converts && page.bits == 8) || (model == PHOTOMETRIC_YCBCR && isSubsampled))))
  {
    reading = Reading::Rendered;
  }
  else if (model == PHOTOMETRIC_PALETTE && page.samples == 1 && page.bits <= 16 && !isMeasured &&
           tags.Has(TIFFTAG_COLORMAP) && !IsColourScale(PaletteOf(tags)))
  {
    reading = Reading::Indexed;
  }
}

bool
TiffPixels::BecomesRGB() const
{
  return reading != Reading::Samples || (page.photometric == PHOTOMETRIC_YCBCR && page.compression == COMPRESSION_JPEG);
}

Header
TiffPixels::Describe() const
{
  Header header;
  header.type = this->Type();
  const bool asStored = reading == Reading::Samples;
  if (const Offset interleaved = this->RowValues() / page.width; interleaved > 1)
  {
    header.AddAxis(Axis::Kind::Channel, interleaved);
  }
  header.AddAxis(Axis::Kind::Space, page.width);
  header.AddAxis(Axis::Kind::Space, page.height);
  if (asStored && page.planar)
  {
    header.AddAxis(Axis::Kind::Channel, page.samples);
  }
  const bool                isRGB = page.photometric == PHOTOMETRIC_RGB;
  const std::vector<double> extra = directory->Numbers(TIFFTAG_EXTRASAMPLES);
  // ITK writes grey with alpha as RGB of two samples.
  header.lastChannelIsAlpha =
    asStored && page.samples > 1 && !page.isComplex &&
    (extra.empty() ? isRGB && (page.samples == 2 || page.samples == 4)
                   : extra.back() == EXTRASAMPLE_ASSOCALPHA || extra.back() == EXTRASAMPLE_UNASSALPHA);
  if (this->BecomesRGB() || (isRGB && page.samples == 3 + header.lastChannelIsAlpha))
  {
    header.channels = Header::Channels::Colour;
  }
  if (page.isComplex && page.samples == 1)
  {
    header.channels = Header::Channels::Complex;
  }
  header.zeroIsWhite = asStored && page.photometric == PHOTOMETRIC_MINISWHITE;
  if (asStored && (directory->Has(TIFFTAG_COLORMAP) ||
                   directory->Text(TIFFTAG_IMAGEDESCRIPTION).find("mode=composite") != std::string::npos))
  {
    header.unportable.emplace_back("its lookup table");
  }
  if (!this->BecomesRGB() && page.photometric >= PHOTOMETRIC_SEPARATED)
  {
    header.unportable.emplace_back("its colour model");
  }
  return header;
}

size_t
TiffPixels::BufferBytes() const
{
  return page.BufferBytes() + (reading == Reading::Rendered ? 7 * page.width * page.height : 0);
}

TiffPageReader::TiffPageReader(const fs::path & path, double absent)
  : m_File(path)
  , m_Decoder(path)
  , m_Absent(absent)
{}

const char *
TiffPageReader::Row(const TiffPixels & pixels, Offset row)
{
  const TiffPage & page = pixels.page;
  const bool       indexed = pixels.reading == TiffPixels::Reading::Indexed;
  if (m_Pixels != &pixels || row < m_First || row >= m_First + m_Rows)
  {
    m_Palette = m_Pixels == &pixels || !indexed ? std::move(m_Palette) : PaletteOf(*pixels.directory);
    m_Pixels = nullptr;
    this->LoadBand(pixels, row);
    m_Pixels = &pixels;
  }
  if (!indexed)
  {
    return m_Band.get() + (row - m_First) * pixels.RowValues() * SizeOf(pixels.Type());
  }
  std::vector<uint16_t> indices(page.width);
  ConvertValues(m_Band.get() + (row - m_First) * page.width * SizeOf(page.encoding.stored),
                page.encoding.stored,
                page.width,
                indices.data(),
                Scalar::UInt16);
  m_Colours.clear();
  for (const uint16_t index : indices)
  {
    if (index >= m_Palette.size())
    {
      ThrowTruncated("its colour map is too short");
    }
    m_Colours.insert(m_Colours.end(), m_Palette[index].begin(), m_Palette[index].end());
  }
  return reinterpret_cast<const char *>(m_Colours.data());
}

void
TiffPageReader::LoadBand(const TiffPixels & pixels, Offset row)
{
  const TiffPage & page = pixels.page;
  const auto       reserve = [this](size_t bytes) {
    if (!m_Band || m_Band.get_deleter().bytes < bytes)
    {
      m_Band.reset();
      m_Band = MakeBuffer<char>(bytes);
    }
  };
  if (pixels.reading == TiffPixels::Reading::Rendered)
  {
    reserve(pixels.RowValues() * page.height);
    m_Decoder.Render(*pixels.directory, page, m_Band.get());
    m_First = 0;
    m_Rows = page.height;
    return;
  }
  const bool   follows = row >= page.height * page.Planes();
  const Offset y = row % page.height;
  const Offset band = y / page.chunkHeight;
  const Offset firstChunk = follows ? 0 : (row / page.height * page.Down() + band) * page.Across();
  const bool   oneRow = page.IsRaw() && !page.tiled;
  const Offset skipped = follows ? row : (oneRow ? y % page.chunkHeight : 0);
  m_First = oneRow ? row : row - y % page.chunkHeight;
  m_Rows = oneRow ? 1 : std::min(page.chunkHeight, page.height - band * page.chunkHeight);
  const size_t pixelBytes = page.Interleaved() * SizeOf(page.encoding.stored);
  reserve(m_Rows * page.width * pixelBytes);
  const Offset bytes = (oneRow ? 1 : page.RowsOf(band)) * page.RowBytes();
  const auto   chunk = MakeBuffer<char>(bytes);
  for (Offset i = 0; i < page.Across(); ++i)
  {
    const uint64_t offset = page.offsets[firstChunk + i];
    const Offset   count = std::min(page.chunkWidth, page.width - i * page.chunkWidth) * page.Interleaved();
    if (offset != 0)
    {
      if (page.IsRaw())
      {
        m_File.Read(offset + skipped * page.RowBytes(), bytes, chunk.get());
      }
      else
      {
        m_Decoder.Decode(*pixels.directory, page, firstChunk + i, bytes, chunk.get());
      }
    }
    for (Offset r = 0; r < m_Rows; ++r)
    {
      char * const into = m_Band.get() + (r * page.width + i * page.chunkWidth) * pixelBytes;
      if (offset == 0)
      {
        ConvertValues(std::vector(count, m_Absent).data(), Scalar::Double, count, into, page.encoding.stored);
      }
      else
      {
        page.Unpack(chunk.get() + r * page.RowBytes(),
                    page.IsRaw() ? pixels.directory->bigEndian : HostIsBigEndian(),
                    count,
                    into);
      }
    }
  }
}
} // namespace itk::tnc::detail
