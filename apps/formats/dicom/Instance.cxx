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
#include "formats/dicom/Instance.h"

#include "Messages.h"
#include "formats/Text.h"
#include "formats/dicom/Slices.h"

#include <gdcmMediaStorage.h>
#include <gdcmSegmentedPaletteColorLookupTable.h>

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
constexpr uint32_t Rows = 0x00280010;
constexpr uint32_t Columns = 0x00280011;

/** The three tables follow each other under the tags from (0028,1201) on, or in segments from (0028,1221) on. */
void
ReadPalette(const gdcm::DataSet & tags, DicomInstance & instance)
{
  const std::vector<double> descriptor = ValuesOf<uint16_t>(tags, 0x00281101);
  if (descriptor.size() != 3 || instance.samples != 1)
  {
    ThrowTruncated("its palette has no description");
  }
  Palette palette(descriptor[0] == 0 ? 65536 : static_cast<size_t>(descriptor[0]));
  for (uint32_t k = 0; k < 3; ++k)
  {
    const bool          inBytes = BytesOf(tags, 0x00281201 + k).size() < 2 * palette.size();
    std::vector<double> table =
      inBytes ? ValuesOf<uint8_t>(tags, 0x00281201 + k) : ValuesOf<uint16_t>(tags, 0x00281201 + k);
    if (const std::string segments = BytesOf(tags, 0x00281221 + k);
        table.empty() && !segments.empty() && descriptor[2] == 16)
    {
      const auto                             colour = static_cast<gdcm::LookupTable::LookupTableType>(k);
      std::vector<uint16_t>                  words(65536);
      unsigned int                           length = 0;
      gdcm::SegmentedPaletteColorLookupTable expanded;
      expanded.Allocate(16);
      expanded.InitializeLUT(colour, static_cast<uint16_t>(descriptor[0]), 0, 16);
      expanded.SetLUT(
        colour, reinterpret_cast<const unsigned char *>(segments.data()), static_cast<unsigned int>(segments.size()));
      expanded.GetLUT(colour, reinterpret_cast<unsigned char *>(words.data()), length);
      table.assign(words.begin(), words.begin() + length / 2);
    }
    if (table.size() < palette.size())
    {
      ThrowTruncated("its palette is too short");
    }
    const double unit = *std::max_element(table.begin(), table.end()) > 255 || descriptor[2] == 16 ? 256 : 1;
    for (size_t i = 0; i < palette.size(); ++i)
    {
      palette[i][k] = static_cast<uint8_t>(table[i] / unit);
    }
  }
  // Nuclear medicine's counts are measurements under any palette.
  if (IsColourScale(palette) || TextOf(tags, tag::Modality) == "NM")
  {
    instance.unportable.emplace_back("its lookup table");
    return;
  }
  instance.palette = palette;
  instance.firstIndex = static_cast<int>(descriptor[1]) - (instance.isSigned && descriptor[1] > INT16_MAX ? 65536 : 0);
  instance.becomesRGB = true;
}

void
ReadPixelFormat(const gdcm::DataSet & tags, DicomInstance & instance)
{
  const double frames =
    Has(tags, 0x00280008) && !TextOf(tags, 0x00280008).empty() ? NumberOf(tags, 0x00280008).value_or(-1) : 1;
  if (!(frames >= 0 && frames <= INT32_MAX))
  {
    ThrowTruncated("its number of frames is " + Quote(TextOf(tags, 0x00280008).substr(0, 20)));
  }
  instance.frames = std::max<Offset>(static_cast<Offset>(frames), 1);
  instance.columns = ShortOf(tags, Columns, 0);
  instance.rows = ShortOf(tags, Rows, 0);
  instance.samples = ShortOf(tags, tag::Samples, 1);
  instance.bitsAllocated = ShortOf(tags, tag::BitsAllocated, 0);
  instance.bitsStored = std::min(ShortOf(tags, tag::BitsStored, instance.bitsAllocated), instance.bitsAllocated);
  const unsigned int top = ShortOf(tags, tag::HighBit, 0) + 1;
  instance.lowBit = top > instance.bitsStored && top <= instance.bitsAllocated ? top - instance.bitsStored : 0;
  instance.isSigned = ShortOf(tags, tag::PixelRepresentation, 0) == 1;
  instance.planar = instance.samples > 1 && ShortOf(tags, tag::PlanarConfiguration, 0) == 1;
  instance.photometric = TextOf(tags, tag::Photometric);
  if (instance.outline.isEncapsulated && instance.bitsAllocated == 12)
  {
    instance.bitsAllocated = 16;
  }
  const unsigned int bits = instance.bitsAllocated;
  const bool         fitsTag = instance.outline.pixelTag == PixelDataTag
                                 ? bits == 8 || bits == 16 || bits == 32
                                 : bits == (instance.outline.pixelTag == FloatPixelDataTag ? 32 : 64);
  if (!fitsTag || instance.bitsStored == 0 || (instance.samples != 1 && instance.samples != 3) ||
      instance.columns * instance.rows == 0)
  {
    throw std::runtime_error("its pixels, " + std::to_string(instance.columns) + 'x' + std::to_string(instance.rows) +
                             " with " + std::to_string(instance.samples) + " samples of " + std::to_string(bits) +
                             " bits, are unsupported; convert it to 8 or 16 bits");
  }
  if (instance.samples == 3 && instance.photometric != "RGB" && !StartsWith(instance.photometric, "YBR_FULL") &&
      instance.photometric != "YBR_RCT" && instance.photometric != "YBR_ICT")
  {
    throw std::runtime_error("its colour model " + Quote(instance.photometric.substr(0, 20)) +
                             " is unsupported; convert it to RGB");
  }
}
} // namespace

DicomInstance::DicomInstance(const fs::path & path)
  : outline(path)
{
  const auto            file = ReadTags(outline);
  const gdcm::DataSet & tags = file->GetDataSet();
  series = TextOf(tags, tag::Series);
  seriesNumber = TextOf(tags, 0x00200011);
  description = TextOf(tags, tag::SeriesDescription);
  uid = TextOf(tags, tag::SOPInstance);
  isLocalizer = TextOf(tags, tag::ImageType).find("LOCALIZER") != std::string::npos;
  const std::string kind =
    Has(tags, tag::SOPClass) ? TextOf(tags, tag::SOPClass) : TextOf(file->GetHeader(), 0x00020002);
  const gdcm::MediaStorage storage = gdcm::MediaStorage::GetMSType(kind.c_str());
  isDose = storage == gdcm::MediaStorage::RTDoseStorage;
  // An image that was cut off between two elements must not pass for a report.
  isImage =
    outline.pixelTag != 0 ||
    (kind.find("1.2.840.10008.5.1.4.1.1.") == 0 && !storage.IsUndefined() && gdcm::MediaStorage::IsImage(storage) &&
     !isDose && storage != gdcm::MediaStorage::MRSpectroscopyStorage && storage != gdcm::MediaStorage::RawDataStorage);
}

void
DicomInstance::ReadImage(bool converts)
{
  if (outline.pixelTag == 0)
  {
    if (isImage)
    {
      ThrowTruncated("it has no pixel data");
    }
    throw std::runtime_error("it is a DICOM file without an image, such as a report, a plan or a directory");
  }
  const auto            file = ReadTags(outline);
  const gdcm::DataSet & tags = file->GetDataSet();
  if (TextOf(tags, tag::Modality) == "SEG" || Has(tags, 0x00620002))
  {
    throw std::runtime_error(
      "it is a segmentation, whose labels must not be smoothed; filter the image that it belongs to");
  }
  ReadPixelFormat(tags, *this);
  LocateFrames(*this);
  if (photometric == "PALETTE COLOR")
  {
    ReadPalette(tags, *this);
  }
  // Uncompressed files of most kinds may only be RGB.
  becomesRGB = becomesRGB || (samples == 3 && photometric != "RGB" && (converts || outline.isEncapsulated));
  const auto stored = [&](uint32_t tag) {
    return isSigned ? ValuesOf<int16_t>(tags, tag) : ValuesOf<uint16_t>(tags, tag);
  };
  if (const auto value = stored(tag::PaddingValue), limit = stored(tag::PaddingLimit);
      !value.empty() && this->Channels() == 1 && outline.pixelTag == PixelDataTag)
  {
    padding = std::minmax(value[0], limit.empty() ? value[0] : limit[0]);
  }
  frameSeconds = NumberOf(tags, 0x00181063).value_or(0) / 1000;
  repetitionSeconds = NumberOf(tags, 0x00180080).value_or(0) / 1000;
  if (Has(tags, 0x00283000))
  {
    unportable.emplace_back("the table that turns its stored values into units");
  }
  slices = SlicesOf(tags, *this, converts);
}

std::array<double, 2>
DicomInstance::Range() const
{
  if (outline.pixelTag != PixelDataTag)
  {
    return { -HUGE_VAL, HUGE_VAL };
  }
  const double span = std::ldexp(1, palette.empty() ? static_cast<int>(bitsStored) : 8);
  const double least = isSigned && palette.empty() ? -span / 2 : 0;
  return { least, least + span - 1 };
}

Scalar
DicomInstance::TypeOf(const DicomSlice & slice) const
{
  const bool rescales = slice.slope != 1 || slice.intercept != 0;
  if (outline.pixelTag != PixelDataTag || slice.slope != std::floor(slice.slope) ||
      slice.intercept != std::floor(slice.intercept))
  {
    return outline.pixelTag == FloatPixelDataTag && !rescales ? Scalar::Float : Scalar::Double;
  }
  const auto [least, most] =
    std::minmax({ this->Range()[0] * slice.slope + slice.intercept, this->Range()[1] * slice.slope + slice.intercept });
  for (const Scalar type :
       { Scalar::UInt8, Scalar::Int8, Scalar::UInt16, Scalar::Int16, Scalar::UInt32, Scalar::Int32 })
  {
    const double span = std::ldexp(1, 8 * static_cast<int>(SizeOf(type)));
    const double lowest = type >= Scalar::Int8 ? -span / 2 : 0;
    if (least >= lowest && most < lowest + span && (rescales || !palette.empty() || 8 * SizeOf(type) >= bitsAllocated))
    {
      return type;
    }
  }
  return Scalar::Double;
}
} // namespace itk::tnc::detail
