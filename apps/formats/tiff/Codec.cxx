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
#include "formats/tiff/Codec.h"

#include "image/itkTNCMemory.h"

#include <tiffio.h>

namespace itk::tnc::detail
{
namespace
{
/** Some decoders only warn of data that ends early, and fill in the rest. */
bool complained = false;

void
OnWarning(const char * module, const char *, va_list)
{
  complained = complained || (module && std::string_view(module) == "JPEGLib");
}

/** A file that keeps only the bytes written while `kept` is set. */
struct Recorder
{
  static TIFF *
  Open(Recorder & recorder, bool bigEndian)
  {
    return TIFFClientOpen(
      "chunk",
      bigEndian ? "wb8" : "wl8",
      &recorder,
      [](thandle_t, void *, tmsize_t) { return tmsize_t{ 0 }; },
      [](thandle_t handle, void * bytes, tmsize_t count) {
        auto & self = *static_cast<Recorder *>(handle);
        if (self.kept)
        {
          self.kept->append(static_cast<char *>(bytes), count);
        }
        self.size += count;
        return count;
      },
      [](thandle_t handle, toff_t offset, int from) {
        return from == SEEK_SET ? offset : static_cast<Recorder *>(handle)->size;
      },
      [](thandle_t) { return 0; },
      [](thandle_t handle) { return static_cast<Recorder *>(handle)->size; },
      nullptr,
      nullptr);
  }

  std::string * kept{ nullptr };
  toff_t        size{ 0 };
};
} // namespace

void
TiffDecoder::RequireCodec(const TiffPage & page)
{
  if (page.compression > UINT16_MAX || !TIFFIsCODECConfigured(static_cast<uint16_t>(page.compression)))
  {
    throw std::runtime_error("its compression, TIFF's number " + std::to_string(page.compression) +
                             ", is unsupported; save it with LZW or Deflate");
  }
}

tiff *
TiffDecoder::Select(const TiffDirectory & directory, const TiffPage & page)
{
  TIFFSetWarningHandler(OnWarning);
  if (!m_File)
  {
    // A mapped file would count as memory, and strips must stay as the directory has them.
    m_File.reset(TIFFOpen(m_Path.string().c_str(), "rmc"), [](TIFF * file) {
      if (file)
      {
        TIFFClose(file);
      }
    });
  }
  if (!m_File || (m_Selected != directory.offset && !TIFFSetSubDirectory(m_File.get(), directory.offset)))
  {
    ThrowTruncated("libtiff does not accept a page's tags");
  }
  if (m_Selected != directory.offset && page.compression == COMPRESSION_JPEG && page.photometric == PHOTOMETRIC_YCBCR)
  {
    TIFFSetField(m_File.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
  }
  m_Selected = directory.offset;
  complained = false;
  return m_File.get();
}

void
TiffDecoder::Decode(const TiffDirectory & directory, const TiffPage & page, Offset chunk, Offset bytes, char * into)
{
  TIFF * const file = this->Select(directory, page);
  const auto   read = page.tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
  if ((page.tiled ? TIFFTileRowSize(file) : TIFFScanlineSize(file)) != page.RowBytes() ||
      read(file, static_cast<uint32_t>(chunk), into, bytes) != bytes || complained)
  {
    ThrowTruncated("its compressed pixels do not unpack");
  }
}

void
TiffDecoder::Render(const TiffDirectory & directory, const TiffPage & page, char * into)
{
  const auto pixels = MakeBuffer<uint32_t>(page.width * page.height);
  // Asking for the file's own orientation leaves the pixels as they are stored.
  const uint32_t orientation = directory.Integer(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
  if (!TIFFReadRGBAImageOriented(this->Select(directory, page),
                                 static_cast<uint32_t>(page.width),
                                 static_cast<uint32_t>(page.height),
                                 pixels.get(),
                                 orientation >= 1 && orientation <= 8 ? static_cast<int>(orientation)
                                                                      : ORIENTATION_TOPLEFT,
                                 1))
  {
    throw std::runtime_error("it is damaged, or its colour model is unsupported; save it as RGB");
  }
  for (Offset i = 0; i < 3 * page.width * page.height; ++i)
  {
    into[i] = static_cast<char>(pixels[i / 3] >> (i % 3 * 8) & 255U);
  }
}

bool
IsLosslessAndWritable(const TiffPage & page)
{
  constexpr std::array<uint32_t, 7> lossless{ COMPRESSION_NONE,    COMPRESSION_LZW,      COMPRESSION_ADOBE_DEFLATE,
                                              COMPRESSION_DEFLATE, COMPRESSION_PACKBITS, COMPRESSION_LZMA,
                                              COMPRESSION_ZSTD };
  return std::count(lossless.begin(), lossless.end(), page.compression) > 0;
}

std::string
EncodeTiffChunk(const TiffDirectory & directory, const TiffPage & page, Offset rows, char * bytes)
{
  const uint32_t predictor = page.compression == COMPRESSION_PACKBITS ? 1 : directory.Integer(TIFFTAG_PREDICTOR, 1);
  // The predictor of floats has one byte order in every file, but libtiff 4.5 swaps its input for a foreign one.
  const bool  bigEndian = predictor == PREDICTOR_FLOATINGPOINT ? HostIsBigEndian() : directory.bigEndian;
  std::string packed;
  Recorder    recorder;
  const std::unique_ptr<TIFF, void (*)(TIFF *)> file(Recorder::Open(recorder, bigEndian), TIFFClose);
  const auto                                    set = [&](uint32_t tag, Offset value) {
    return TIFFSetField(file.get(), tag, static_cast<uint32_t>(value)) != 0;
  };
  const Offset parts = page.isComplex ? 2 : 1;

  const bool ready = file && set(TIFFTAG_IMAGEWIDTH, page.chunkWidth) && set(TIFFTAG_IMAGELENGTH, rows) &&
                     set(TIFFTAG_ROWSPERSTRIP, rows) && set(TIFFTAG_SAMPLESPERPIXEL, page.Interleaved() / parts) &&
                     set(TIFFTAG_BITSPERSAMPLE, page.bits * parts) &&
                     set(TIFFTAG_SAMPLEFORMAT, directory.Integer(TIFFTAG_SAMPLEFORMAT, 1)) &&
                     set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) && set(TIFFTAG_COMPRESSION, page.compression) &&
                     (predictor == 1 || set(TIFFTAG_PREDICTOR, predictor));
  recorder.kept = &packed;
  const bool written = ready && TIFFWriteEncodedStrip(file.get(), 0, bytes, rows * page.RowBytes()) >= 0;
  recorder.kept = nullptr;
  if (!written)
  {
    throw std::runtime_error("libtiff cannot compress such pixels; .nrrd and .mha hold any image");
  }
  return packed;
}
} // namespace itk::tnc::detail
