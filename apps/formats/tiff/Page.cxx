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
#include "formats/tiff/Page.h"

#include "formats/Text.h"

#include <tiff.h>

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
std::vector<uint64_t>
Places(const TiffDirectory & directory, uint16_t tag, uint16_t otherwise)
{
  std::vector<uint64_t> places;
  for (const double number : directory.Numbers(directory.Has(tag) ? tag : otherwise))
  {
    places.push_back(number >= 0 && number < 0x1p61 ? static_cast<uint64_t>(number) : uint64_t{ 1 } << 61U);
  }
  return places;
}

Encoding
EncodingOf(uint32_t format, Offset bits)
{
  const bool isReal = format == SAMPLEFORMAT_IEEEFP || format == SAMPLEFORMAT_COMPLEXIEEEFP;
  const bool isSigned = format == SAMPLEFORMAT_INT || format == SAMPLEFORMAT_COMPLEXINT;
  if (isReal ? bits != 16 && bits != 24 && bits != 32 && bits != 64 : bits < 1 || (bits > 32 && bits != 64))
  {
    throw std::runtime_error("its samples of " + std::to_string(bits) + " bits are unsupported; convert them to float");
  }
  const int  widening = (bits > 8) + (bits > 16) + (bits > 32);
  const auto integer = static_cast<Scalar>(static_cast<int>(isSigned ? Scalar::Int8 : Scalar::UInt8) + widening);
  return { isReal ? (bits == 64 ? Scalar::Double : Scalar::Float) : integer, false, isReal && bits == 16 };
}

/** Such a float has an exponent of 7 bits, biased by 63, and a fraction of 16. */
double
FromFloat24(uint64_t bits)
{
  const auto   exponent = static_cast<int>(bits >> 16U & 127U);
  const auto   fraction = static_cast<double>(bits & 0xffffU);
  const double finite = exponent ? std::ldexp(0x1p16 + fraction, exponent - 79) : std::ldexp(fraction, -78);
  return (bits >> 23U ? -1 : 1) * (exponent < 127 ? finite : (fraction > 0 ? NAN : HUGE_VAL));
}
} // namespace

TiffPage::TiffPage(const TiffDirectory & directory)
  : width(directory.Integer(TIFFTAG_IMAGEWIDTH, 0))
  , height(directory.Integer(TIFFTAG_IMAGELENGTH, 0))
  , samples(directory.Integer(TIFFTAG_SAMPLESPERPIXEL, 1))
  , bits(directory.Integer(TIFFTAG_BITSPERSAMPLE, 1))
  , planar(samples > 1 && directory.Integer(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) == PLANARCONFIG_SEPARATE)
  , tiled(directory.Has(TIFFTAG_TILEWIDTH))
  , isComplex(directory.Integer(TIFFTAG_SAMPLEFORMAT, 1) >= SAMPLEFORMAT_COMPLEXINT)
  , reversedBits(directory.Integer(TIFFTAG_FILLORDER, FILLORDER_MSB2LSB) == FILLORDER_LSB2MSB)
  , compression(directory.Integer(TIFFTAG_COMPRESSION, COMPRESSION_NONE))
  , photometric(directory.Integer(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK))
  , chunkWidth(tiled ? directory.Integer(TIFFTAG_TILEWIDTH, 0) : width)
  , chunkHeight(tiled ? directory.Integer(TIFFTAG_TILELENGTH, 0)
                      : std::min<Offset>(directory.Integer(TIFFTAG_ROWSPERSTRIP, UINT32_MAX), height))
  , offsets(Places(directory, TIFFTAG_TILEOFFSETS, TIFFTAG_STRIPOFFSETS))
  , counts(Places(directory, TIFFTAG_TILEBYTECOUNTS, TIFFTAG_STRIPBYTECOUNTS))
{
  for (const uint16_t tag : { TIFFTAG_BITSPERSAMPLE, TIFFTAG_SAMPLEFORMAT })
  {
    if (const auto each = directory.Numbers(tag);
        !each.empty() && !std::equal(each.begin() + 1, each.end(), each.begin()))
    {
      throw std::runtime_error("its bands differ in their type, which is unsupported; convert them to one");
    }
  }
  bits /= isComplex ? 2 : 1;
  encoding = EncodingOf(directory.Integer(TIFFTAG_SAMPLEFORMAT, 1), bits);
  if (std::min({ width, height, samples, chunkWidth, chunkHeight }) < 1 || samples > UINT16_MAX)
  {
    ThrowTruncated("a page has no size");
  }
  const double values = static_cast<double>(std::max(width, chunkWidth)) *
                        static_cast<double>(std::max(height, chunkHeight)) * static_cast<double>(samples);
  if (values > Header::MostValues)
  {
    throw std::runtime_error("a page claims a size of " + ToShortText(values) + " values, and the limit is 2^38");
  }
  if (directory.Integer(TIFFTAG_IMAGEDEPTH, 1) > 1)
  {
    throw std::runtime_error(
      "its pages are volumes, by the ImageDepth tag, which is unsupported; save it with a page for each slice");
  }
  if (photometric == PHOTOMETRIC_CFA)
  {
    throw std::runtime_error(
      "it holds a camera's raw mosaic, whose colours would be smoothed into each other; develop it first");
  }
}

void
TiffPage::CheckComplete(uint64_t fileSize) const
{
  const auto chunks = static_cast<size_t>(this->Across() * this->Down() * this->Planes());
  if (compression == COMPRESSION_OJPEG)
  {
    return;
  } // It has pointers of its own.
  if (offsets.size() < chunks || (compression != COMPRESSION_NONE && counts.size() < chunks))
  {
    ThrowTruncated("a page lacks some of its strips or tiles");
  }
  for (size_t i = 0; i < chunks; ++i)
  {
    const Offset   rows = this->RowsOf(static_cast<Offset>(i) / this->Across() % this->Down());
    const uint64_t bytes = compression == COMPRESSION_NONE && photometric != PHOTOMETRIC_YCBCR
                             ? rows * this->RowBytes()
                             : (i < counts.size() ? counts[i] : 0);
    // GDAL leaves out chunks that have no data, and gives them the offset 0.
    if (offsets[i] == 0 ? i >= counts.size() || counts[i] != 0 : offsets[i] + bytes > fileSize)
    {
      ThrowTruncated("its pixels end early");
    }
  }
}

bool
TiffPage::IsLike(const TiffPage & other) const
{
  const auto shape = [](const TiffPage & page) {
    return std::tuple(page.width,
                      page.height,
                      page.samples,
                      page.bits,
                      page.planar,
                      page.isComplex,
                      page.encoding.stored,
                      page.photometric);
  };
  return shape(*this) == shape(other);
}

bool
TiffPage::IsRaw() const
{
  return compression == COMPRESSION_NONE && !reversedBits;
}

size_t
TiffPage::BufferBytes() const
{
  const Offset rows = this->IsRaw() && !tiled ? 1 : chunkHeight;
  return rows * (width * this->Interleaved() * SizeOf(encoding.stored) + 3 * this->RowBytes());
}

void
TiffPage::Unpack(const char * row, bool bigEndian, Offset count, void * into) const
{
  if (bits == 8 * static_cast<Offset>(encoding.Width()))
  {
    std::vector<char> bytes(row, row + count * bits / 8);
    Encoding{ encoding.stored, bigEndian, encoding.isHalf }.Decode(bytes.data(), count, into, encoding.stored);
    return;
  }
  std::vector<double> values(count);
  const auto          byte = [row](Offset i) { return static_cast<uint64_t>(static_cast<uint8_t>(row[i])); };
  const bool          isSigned = encoding.stored >= Scalar::Int8;
  for (Offset i = 0; i < count; ++i)
  {
    // Odd widths run from the highest bit down, but three whole bytes have the file's order.
    const Offset last = ((i + 1) * bits - 1) / 8;
    uint64_t     word = 0;
    for (Offset k = i * bits / 8; k <= last; ++k)
    {
      word = word << 8U | byte(bits == 24 && !bigEndian ? 6 * i + 2 - k : k);
    }
    word = word >> (8 * (last + 1) - (i + 1) * bits) & ((uint64_t{ 1 } << bits) - 1);
    values[i] =
      encoding.stored == Scalar::Float
        ? FromFloat24(word)
        : static_cast<double>(word) - (isSigned && word >> (bits - 1) ? std::ldexp(1, static_cast<int>(bits)) : 0);
  }
  ConvertValues(values.data(), Scalar::Double, count, into, encoding.stored);
}

void
TiffPage::Pack(const void * values, Offset count, bool bigEndian, char * row) const
{
  if (bits == 8 * static_cast<Offset>(encoding.Width()))
  {
    Encoding{ encoding.stored, bigEndian, encoding.isHalf }.Encode(values, encoding.stored, count, row);
    return;
  }
  std::vector<int64_t> integers(count);
  ConvertValues(values, encoding.stored, count, integers.data(), Scalar::Int64);
  const int64_t span = int64_t{ 1 } << bits;
  const int64_t least = encoding.stored >= Scalar::Int8 ? -span / 2 : 0;
  std::fill_n(row, (count * bits + 7) / 8, '\0');
  for (Offset i = 0; i < count; ++i)
  {
    const Offset last = ((i + 1) * bits - 1) / 8;
    uint64_t     word = static_cast<uint64_t>(std::clamp(integers[i], least, least + span - 1) & (span - 1))
                    << (8 * (last + 1) - (i + 1) * bits);
    for (Offset k = last; k >= i * bits / 8; --k, word >>= 8U)
    {
      char & byte = row[bits == 24 && !bigEndian ? 6 * i + 2 - k : k];
      byte = static_cast<char>(static_cast<uint8_t>(byte) | (word & 255U));
    }
  }
}

void
SetSampleType(TiffDirectory & directory, Scalar type)
{
  const size_t samples = directory.Integer(TIFFTAG_SAMPLESPERPIXEL, 1);
  const double format =
    type >= Scalar::Float ? SAMPLEFORMAT_IEEEFP : (type >= Scalar::Int8 ? SAMPLEFORMAT_INT : SAMPLEFORMAT_UINT);
  directory.Set(TIFFTAG_BITSPERSAMPLE, TIFF_SHORT, std::vector(samples, 8.0 * static_cast<double>(SizeOf(type))));
  directory.Set(TIFFTAG_SAMPLEFORMAT, TIFF_SHORT, std::vector(samples, format));
  directory.Erase({ TIFFTAG_PREDICTOR,
                    TIFFTAG_MINSAMPLEVALUE,
                    TIFFTAG_MAXSAMPLEVALUE,
                    TIFFTAG_SMINSAMPLEVALUE,
                    TIFFTAG_SMAXSAMPLEVALUE,
                    TIFFTAG_TRANSFERFUNCTION,
                    TIFFTAG_DATATYPE });
}
} // namespace itk::tnc::detail
