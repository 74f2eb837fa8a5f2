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
#include "Messages.h"
#include "formats/Encoding.h"
#include "formats/Text.h"
#include "formats/dicom/Instance.h"

#include <gdcmImage.h>
#include <gdcmJPEG2000Codec.h>
#include <gdcmJPEGCodec.h>
#include <gdcmJPEGLSCodec.h>
#include <gdcmSequenceOfFragments.h>

#include <cmath>
#include <sstream>

namespace itk::tnc::detail
{
namespace
{
using namespace std::string_literals;

gdcm::TransferSyntax
SyntaxOf(const DicomInstance & instance)
{
  return gdcm::TransferSyntax::GetTSType(instance.outline.syntax.c_str());
}

/** Nothing for RLE, which has no header to read, and for what GDCM lacks. */
std::unique_ptr<gdcm::ImageCodec>
CodecFor(const gdcm::TransferSyntax & syntax)
{
  std::array<std::unique_ptr<gdcm::ImageCodec>, 3> codecs{ std::make_unique<gdcm::JPEGCodec>(),
                                                           std::make_unique<gdcm::JPEGLSCodec>(),
                                                           std::make_unique<gdcm::JPEG2000Codec>() };
  auto * const                                     found =
    std::find_if(codecs.begin(), codecs.end(), [&](auto & codec) { return codec->CanDecode(syntax); });
  return found == codecs.end() ? nullptr : std::move(*found);
}

/** Pairs of pixels then share their colour: Y, Y, Cb, Cr. */
bool
IsSubsampled(const DicomInstance & instance)
{
  return !instance.outline.isEncapsulated && instance.photometric == "YBR_FULL_422";
}

Offset
StoredValues(const DicomInstance & instance)
{
  return instance.columns * instance.rows * (IsSubsampled(instance) ? 2 : instance.samples);
}

/** Whole words, without a sign. */
std::vector<double>
ToValues(std::vector<char> & bytes, unsigned int bits, bool bigEndian)
{
  std::vector<double> values(bytes.size() * 8 / bits);
  const Encoding      encoding{ bits == 8 ? Scalar::UInt8 : (bits == 16 ? Scalar::UInt16 : Scalar::UInt32), bigEndian };
  encoding.Decode(bytes.data(), static_cast<Offset>(values.size()), values.data(), Scalar::Double);
  return values;
}

std::vector<double>
ReadNative(const DicomInstance & instance, ByteReader & file, Offset frame)
{
  const DicomOutline & outline = instance.outline;
  const uint64_t       length = StoredValues(instance) * instance.bitsAllocated / 8;
  // Bytes that were declared as words swap with their neighbours.
  const bool        swaps = outline.bigEndian && outline.inWords && instance.bitsAllocated == 8;
  const uint64_t    early = swaps ? frame * length % 2 : 0;
  std::vector<char> bytes(swaps ? (early + length + 1) / 2 * 2 : length);
  file.Read(outline.pixels[0].at + frame * length - early, bytes.size(), bytes.data());
  SwapBytes(bytes.data(), swaps ? bytes.size() / 2 : 0, 2);
  bytes.erase(bytes.begin(), bytes.begin() + static_cast<Offset>(early));
  bytes.resize(length);
  std::vector<double> stored(StoredValues(instance));
  if (outline.pixelTag == PixelDataTag)
  {
    stored = ToValues(bytes, instance.bitsAllocated, outline.bigEndian);
  }
  else
  {
    Encoding{ instance.bitsAllocated == 32 ? Scalar::Float : Scalar::Double, outline.bigEndian }.Decode(
      bytes.data(), StoredValues(instance), stored.data(), Scalar::Double);
  }
  if (!instance.planar && !IsSubsampled(instance))
  {
    return stored;
  }
  const Offset        pixels = instance.columns * instance.rows;
  std::vector<double> values(3 * pixels);
  for (Offset i = 0; i < 3 * pixels; ++i)
  {
    values[i] = stored[IsSubsampled(instance) ? i / 6 * 4 + (i % 3 ? 1 + i % 3 : i / 3 % 2) : i % 3 * pixels + i / 3];
  }
  return values;
}

std::vector<double>
Decompress(const DicomInstance &                   instance,
           const std::string &                     stream,
           const gdcm::PixelFormat &               format,
           gdcm::PhotometricInterpretation::PIType model)
{
  const gdcm::SmartPointer<gdcm::SequenceOfFragments> fragments = new gdcm::SequenceOfFragments;
  gdcm::Fragment                                      fragment;
  fragment.SetByteValue(stream.data(), static_cast<uint32_t>(stream.size()));
  fragments->AddFragment(fragment);
  gdcm::DataElement element(gdcm::Tag(0x7fe0, 0x0010));
  element.SetValue(*fragments);
  gdcm::Image image;
  image.SetNumberOfDimensions(2);
  image.SetColumns(static_cast<unsigned int>(instance.columns));
  image.SetRows(static_cast<unsigned int>(instance.rows));
  image.SetPixelFormat(format);
  image.SetPhotometricInterpretation(model);
  image.SetTransferSyntax(SyntaxOf(instance));
  image.SetDataElement(element);
  std::vector<char> bytes(image.GetBufferLength());
  if (!image.GetBuffer(bytes.data()))
  {
    ThrowTruncated("GDCM cannot decode its compressed pixels");
  }
  return ToValues(bytes, format.GetBitsAllocated(), HostIsBigEndian());
}

/** Each byte of each sample is a segment, the highest first. GDCM mixes up those of deep colours, so it is given one
 * at a time, as an image of bytes. */
std::vector<double>
DecodeRunLengths(const DicomInstance & instance, const std::string & stream)
{
  const size_t width = instance.bitsAllocated / 8;
  const size_t segments = Load<uint32_t>(stream, 0, false);
  if (segments != width * instance.samples)
  {
    ThrowTruncated("its run lengths have the wrong number of segments");
  }
  std::vector<double> values(StoredValues(instance));
  for (size_t k = 0; k < segments; ++k)
  {
    const size_t start = Load<uint32_t>(stream, 4 + 4 * k, false);
    const size_t end = k + 1 < segments ? Load<uint32_t>(stream, 8 + 4 * k, false) : stream.size();
    if (start >= end || end > stream.size())
    {
      ThrowTruncated("a segment of its run lengths lies beyond their end");
    }
    std::string single(64, '\0');
    Store<uint32_t>(single, 0, 1, false);
    Store<uint32_t>(single, 4, 64, false);
    single.append(stream, start, end - start).append((end - start) % 2, '\0');
    const auto bytes = Decompress(
      instance, single, gdcm::PixelFormat(gdcm::PixelFormat::UINT8), gdcm::PhotometricInterpretation::MONOCHROME2);
    for (size_t i = 0; i < bytes.size(); ++i)
    {
      double & value = values[i * instance.samples + k / width];
      value = 256 * value + bytes[i];
    }
  }
  return values;
}

/** Whether the decoded samples are luminance and colour differences. Where the stream itself says, it is believed. */
bool
HoldsYCbCr(const DicomInstance & instance, const std::string & stream)
{
  const bool declared = StartsWith(instance.photometric, "YBR_FULL");
  if (!StartsWith(stream, "\xff\xd8"))
  {
    // JPEG 2000 undoes its own transform of the colours.
    const size_t style = stream.find("\xff\x52");
    return declared && !(style != std::string::npos && style + 8 < stream.size() && stream[style + 8] != 0);
  }
  std::optional<bool> said;
  bool                isLossy = false;
  for (size_t at = 2; at + 4 <= stream.size() && stream[at] == '\xff' && stream[at + 1] != '\xda';
       at += 2 + Load<uint16_t>(stream, at + 2, true))
  {
    const std::string segment = stream.substr(at + 1, 18) + std::string(18, '\0');
    isLossy = isLossy || segment[0] == '\xc0' || segment[0] == '\xc1' || segment[0] == '\xc2';
    said = segment[0] == '\xe0' && segment.substr(3, 4) == "JFIF" && !said ? true : said;
    said = segment[0] == '\xee' && segment.substr(3, 5) == "Adobe" ? segment[2] >= 14 && segment[14] != 0 : said;
    said = segment[0] == '\xc0' && Lower({ &segment[9], 1 }) == "r" && Lower({ &segment[12], 1 }) == "g" ? false : said;
  }
  return isLossy ? said.value_or(declared) : declared;
}

std::vector<double>
DecodeStream(const DicomInstance & instance, const std::string & stream, unsigned int & precision)
{
  const auto codec = CodecFor(SyntaxOf(instance));
  const auto bits = static_cast<uint16_t>(instance.bitsAllocated);
  const auto stored = static_cast<uint16_t>(instance.bitsStored);
  codec->SetPixelFormat(gdcm::PixelFormat(static_cast<uint16_t>(instance.samples), bits, stored, stored - 1));
  std::istringstream   header(stream);
  gdcm::TransferSyntax found;
  if (!codec->GetHeaderInfo(header, found))
  {
    ThrowTruncated("GDCM cannot decode its compressed pixels");
  }
  gdcm::PixelFormat format = codec->GetPixelFormat();
  if (codec->GetDimensions()[0] != instance.columns || codec->GetDimensions()[1] != instance.rows ||
      format.GetSamplesPerPixel() != instance.samples)
  {
    ThrowTruncated("its compressed pixels have another size than its tags give");
  }
  // A decoder fills in what a JPEG stream lacks.
  if (stream.rfind("\xff\xd9") == std::string::npos)
  {
    ThrowTruncated("its compressed pixels have no end marker");
  }
  precision = format.GetBitsStored();
  format.SetBitsAllocated(format.GetBitsAllocated() <= 8 ? 8 : (format.GetBitsAllocated() <= 16 ? 16 : 32));
  format.SetBitsStored(static_cast<uint16_t>(precision));
  using Model = gdcm::PhotometricInterpretation;
  const bool          isJpeg = dynamic_cast<gdcm::JPEGCodec *>(codec.get()) != nullptr;
  const Model::PIType ofStream = isJpeg ? codec->GetPhotometricInterpretation().GetType() : Model::RGB;
  // Under the stream's own model, GDCM converts nothing.
  return Decompress(instance, stream, format, instance.samples == 1 ? Model::MONOCHROME2 : ofStream);
}

void
ToRGB(std::vector<double> & values, double most)
{
  const double middle = (most + 1) / 2;
  for (size_t i = 0; i < values.size(); i += 3)
  {
    const double  y = values[i];
    const double  blue = values[i + 1] - middle;
    const double  red = values[i + 2] - middle;
    const Vector3 rgb{ y + 1.402 * red, y - 0.344136 * blue - 0.714136 * red, y + 1.772 * blue };
    std::transform(
      rgb.begin(), rgb.end(), &values[i], [=](double value) { return std::clamp(std::round(value), 0.0, most); });
  }
}
} // namespace

void
LocateFrames(DicomInstance & instance)
{
  const DicomOutline & outline = instance.outline;
  const auto           frames = static_cast<size_t>(instance.frames);
  if (!outline.isEncapsulated)
  {
    const uint64_t each = StoredValues(instance) * instance.bitsAllocated / 8;
    if (outline.pixels[0].length / each < frames)
    {
      ThrowTruncated("its pixel data ends early");
    }
    // Files that were decompressed often keep the name of a subsampling that they no longer have.
    instance.photometric =
      IsSubsampled(instance) && outline.pixels[0].length / frames >= each / 2 * 3 ? "YBR_FULL" : instance.photometric;
    if (IsSubsampled(instance) && (instance.columns % 2 != 0 || instance.samples != 3))
    {
      ThrowTruncated("its subsampled colours need an even width");
    }
    return;
  }
  const bool isRunLengths = SyntaxOf(instance) == gdcm::TransferSyntax::RLELossless;
  if (outline.pixelTag != PixelDataTag || (!isRunLengths && !CodecFor(SyntaxOf(instance))))
  {
    throw std::runtime_error("its transfer syntax " + Quote(outline.syntax) +
                             " is unsupported by GDCM; decompress it first");
  }
  const auto        file = outline.Open();
  const std::string table = outline.pixels.empty() ? "" : file->Read(outline.pixels[0].at, outline.pixels[0].length);
  std::vector<size_t> & first = instance.firstFragments;
  first.clear();
  uint64_t bytes = 0;
  for (size_t i = 1; i < outline.pixels.size(); ++i)
  {
    const std::string start = file->Peek(outline.pixels[i].at, 3);
    const bool        starts = table.size() == 4 * frames
                                 ? first.size() < frames && Load<uint32_t>(table, 4 * first.size(), false) ==
                                                       outline.pixels[i].at - outline.pixels[1].at
                                 : start == "\xff\xd8\xff" || start == "\xff\x4f\xff" || start == "\0\0\0"s;
    if (i == 1 || outline.pixels.size() == frames + 1 || (frames > 1 && starts))
    {
      first.push_back(i);
    }
    bytes += outline.pixels[i].length;
  }
  // A run stands for at most 64 times its own bytes.
  if (first.size() != frames || (isRunLengths && bytes * 64 / frames < static_cast<uint64_t>(StoredValues(instance))))
  {
    ThrowTruncated("its compressed pixels do not make up its frames");
  }
  first.push_back(outline.pixels.size());
}

std::vector<double>
DicomInstance::Decode(ByteReader & bytes, Offset frame) const
{
  std::vector<double> values;
  unsigned int        bits = bitsStored;
  unsigned int        shift = lowBit;
  bool                isYCbCr = becomesRGB && samples == 3;
  if (outline.isEncapsulated)
  {
    std::string stream;
    for (size_t i = firstFragments[frame]; i < firstFragments[frame + 1]; ++i)
    {
      stream += bytes.Read(outline.pixels[i].at, outline.pixels[i].length);
    }
    const bool   isRunLengths = SyntaxOf(*this) == gdcm::TransferSyntax::RLELossless;
    unsigned int precision = bitsAllocated;
    values = isRunLengths ? DecodeRunLengths(*this, stream) : DecodeStream(*this, stream, precision);
    bits = std::min(bits, precision);
    shift = precision > bitsStored ? shift : 0;
    isYCbCr = samples == 3 && (isRunLengths ? isYCbCr : HoldsYCbCr(*this, stream));
  }
  else
  {
    values = ReadNative(*this, bytes, frame);
  }
  if (outline.pixelTag != PixelDataTag)
  {
    return values;
  }
  const uint64_t span = uint64_t{ 1 } << bits;
  for (double & value : values)
  {
    const uint64_t word = static_cast<uint64_t>(value) >> shift & (span - 1);
    value = static_cast<double>(word) - (isSigned && word >= span / 2 ? static_cast<double>(span) : 0);
  }
  if (isYCbCr)
  {
    ToRGB(values, static_cast<double>(span - 1));
  }
  if (palette.empty())
  {
    return values;
  }
  std::vector<double> colours;
  for (const double value : values)
  {
    const auto & colour =
      palette[static_cast<size_t>(std::clamp(value - firstIndex, 0.0, static_cast<double>(palette.size() - 1)))];
    colours.insert(colours.end(), colour.begin(), colour.end());
  }
  return colours;
}
} // namespace itk::tnc::detail
