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
#include "formats/dicom/Derived.h"

#include "formats/Encoding.h"
#include "formats/Format.h"
#include "formats/Text.h"
#include "formats/dicom/Tags.h"

#include <gdcmWriter.h>

#include <cmath>
#include <sstream>

namespace itk::tnc::detail
{
namespace
{
using gdcm::DataSet;
using gdcm::VR;

constexpr uint32_t DerivationDescription = 0x00082111;
constexpr uint32_t SourceImages = 0x00082112;
constexpr uint32_t DerivationImages = 0x00089124;
constexpr uint32_t DerivationCodes = 0x00089215;
constexpr uint32_t Smallest = 0x00280106;
constexpr uint32_t Largest = 0x00280107;

DataSet
Code(const std::string & value, const std::string & meaning)
{
  DataSet code;
  SetText(code, 0x00080100, VR::SH, value);
  SetText(code, 0x00080102, VR::SH, "DCM");
  SetText(code, 0x00080104, VR::LO, meaning);
  return code;
}

void
EditItems(DataSet & tags, uint32_t sequence, const std::function<void(DataSet &)> & edit)
{
  std::vector<DataSet> items = ItemsOf(tags, sequence);
  std::for_each(items.begin(), items.end(), edit);
  if (!items.empty())
  {
    SetItems(tags, sequence, items);
  }
}

/** Edits those items of an enhanced file's functional groups that have this element. */
void
EditGroups(DataSet & tags, uint32_t element, const std::function<void(DataSet &)> & edit)
{
  for (const uint32_t sequence : { tag::SharedGroups, tag::PerFrameGroups })
  {
    EditItems(tags, sequence, [&](DataSet & groups) {
      for (const gdcm::DataElement & group : DataSet::DataElementSet(groups.GetDES()))
      {
        const uint32_t name = group.GetTag().GetElementTag();
        if (const auto items = group.GetTag().IsPublic() ? ItemsOf(groups, name) : std::vector<DataSet>();
            !items.empty() && Has(items[0], element))
        {
          EditItems(groups, name, edit);
        }
      }
    });
  }
}

void
MarkDerived(DataSet & tags, uint32_t type)
{
  const std::string before = TextOf(tags, type);
  SetText(tags,
          type,
          VR::CS,
          "DERIVED" + (before.find('\\') == std::string::npos ? "\\SECONDARY" : before.substr(before.find('\\'))));
}

DataSet
ReferenceTo(const DataSet & source)
{
  DataSet reference;
  SetText(reference, 0x00081150, VR::UI, TextOf(source, tag::SOPClass));
  SetText(reference, 0x00081155, VR::UI, TextOf(source, tag::SOPInstance));
  return reference;
}

/** Says how the image was made and from which, after anything that it said before. */
void
DescribeDerivation(DataSet & into, const DataSet & source, std::optional<size_t> frame)
{
  const std::string before = TextOf(into, DerivationDescription);
  const std::string words = "Denoised by total normal curvature (tnc-denoise)";
  SetText(into, DerivationDescription, VR::ST, before.empty() || before.size() > 900 ? words : before + "; " + words);
  std::vector<DataSet> codes = ItemsOf(into, DerivationCodes);
  codes.push_back(Code("113087", "Smoothing"));
  SetItems(into, DerivationCodes, codes);
  DataSet reference = ReferenceTo(source);
  if (frame)
  {
    SetText(reference, 0x00081160, VR::IS, std::to_string(*frame));
  }
  SetItems(reference, 0x0040a170, { Code("121322", "Source image for image processing operation") });
  SetText(reference, 0x0028135a, VR::CS, "YES"); // Every pixel stays in its place.
  if (!TextOf(source, tag::SOPInstance).empty())
  {
    SetItems(into, SourceImages, { reference });
  }
}

/** An enhanced file says this for each frame, and lists its sources once more by study and series. */
void
DescribeFrames(DataSet & tags)
{
  const DataSet source = tags;
  size_t        frame = 0;
  EditGroups(tags, tag::FrameType, [](DataSet & item) { MarkDerived(item, tag::FrameType); });
  EditItems(tags, tag::SharedGroups, [](DataSet & groups) { Remove(groups, DerivationImages); });
  EditItems(tags, tag::PerFrameGroups, [&](DataSet & groups) {
    DataSet derivation;
    DescribeDerivation(
      derivation, source, NumberOf(source, 0x00280008).value_or(1) > 1 ? std::optional(++frame) : std::nullopt);
    SetItems(groups, DerivationImages, { derivation });
  });
  DataSet series;
  DataSet study;
  SetText(series, tag::Series, VR::UI, TextOf(source, tag::Series));
  SetItems(series, 0x00081199, { ReferenceTo(source) });
  SetText(study, tag::Study, VR::UI, TextOf(source, tag::Study));
  SetItems(study, 0x00081115, { series });
  SetItems(tags, 0x00089154, { study });
}

std::string
UidFor(const DerivedDicom & derived, const std::string & old)
{
  return derived.uids.emplace(old, NewUid()).first->second;
}

void
Renew(DataSet & tags, const DerivedDicom & derived)
{
  const bool isEnhanced =
    Has(tags, tag::PerFrameGroups) && !StartsWith(TextOf(tags, tag::SOPClass), "1.2.840.10008.5.1.4.1.1.7.");
  if (isEnhanced)
  {
    DescribeFrames(tags);
  }
  else
  {
    DescribeDerivation(tags, DataSet(tags), std::nullopt);
  }
  MarkDerived(tags, tag::ImageType);
  SetText(tags, tag::SOPInstance, VR::UI, NewUid());
  SetText(tags, tag::Series, VR::UI, UidFor(derived, "series"));
  // These two tie together the files of an enhanced image that was cut into several.
  for (const uint32_t name : { 0x00209161, 0x00200242 })
  {
    if (Has(tags, name))
    {
      SetText(tags, name, VR::UI, UidFor(derived, TextOf(tags, name)));
    }
  }
  const std::string description = Trim(TextOf(tags, tag::SeriesDescription) + " denoised");
  if (description.size() <= 64)
  {
    SetText(tags, tag::SeriesDescription, VR::LO, description);
  }
  // Signatures, the series' extremes, the icon and the offsets of fragments are those of the old pixels.
  Remove(tags, 0x4ffe0001);
  Remove(tags, 0x00280108, 0x00280109);
  Remove(tags, 0x00880200);
  Remove(tags, 0x7fe00000, 0x7fe00003);
  for (const gdcm::DataElement & element : DataSet::DataElementSet(tags.GetDES()))
  {
    // The groups' lengths are retired, and would be wrong.
    if (element.GetTag().GetElement() == 0)
    {
      Remove(tags, element.GetTag().GetElementTag());
    }
  }
  const std::string & syntax = derived.source.outline.syntax;
  if (syntax == "1.2.840.10008.1.2.4.50" || syntax == "1.2.840.10008.1.2.4.51")
  {
    SetText(tags, 0x00282110, VR::CS, "01");
  } // It was once compressed with loss.
}

void
DescribePixels(DataSet & tags, const DerivedDicom & derived, unsigned int bits)
{
  const DicomInstance & source = derived.source;
  SetText(tags,
          tag::Photometric,
          VR::CS,
          source.becomesRGB ? "RGB" : (source.photometric.empty() ? "MONOCHROME2" : source.photometric));
  SetShort(tags, tag::BitsAllocated, static_cast<int>(bits));
  if (source.Channels() == 3 && (source.outline.isEncapsulated || !source.planar))
  {
    SetShort(tags, tag::PlanarConfiguration, 0);
  }
  if (!source.palette.empty())
  {
    SetShort(tags, tag::Samples, 3);
    Remove(tags, 0x00281100, 0x00281224);
  }
  if (derived.type || !source.palette.empty())
  {
    SetShort(tags, tag::BitsStored, static_cast<int>(bits));
    SetShort(tags, tag::HighBit, static_cast<int>(bits) - 1);
    SetShort(tags, tag::PixelRepresentation, derived.Range()[0] < 0);
    Remove(tags, Smallest, Largest);
    Remove(tags, tag::PaddingValue, tag::PaddingLimit);
    const auto dropRescale = [](DataSet & holder) {
      for (const uint32_t name : { tag::Slope, tag::DoseScaling, tag::Intercept })
      {
        if (Has(holder, name))
        {
          SetText(holder, name, VR::DS, name == tag::Intercept ? "0" : "1");
        }
      }
    };
    dropRescale(tags);
    EditGroups(tags, tag::Slope, dropRescale);
  }
}

std::string
Print(gdcm::File & file, const DicomOutline & outline)
{
  using Syntax = gdcm::TransferSyntax;
  gdcm::FileMetaInformation & meta = file.GetHeader();
  meta.Clear();
  meta.GetPreamble().Create();
  meta.SetDataSetTransferSyntax(
    outline.bigEndian ? Syntax::ExplicitVRBigEndian
                      : (outline.isExplicit ? Syntax::ExplicitVRLittleEndian : Syntax::ImplicitVRLittleEndian));
  std::ostringstream stream;
  gdcm::Writer       writer;
  writer.SetStream(stream);
  writer.SetFile(file);
  if (!writer.Write())
  {
    throw std::runtime_error("GDCM cannot write its tags; write another format");
  }
  return stream.str();
}

/** In the order in which the file stores them. */
std::vector<double>
Arranged(const std::vector<double> & values, const DicomInstance & source)
{
  const bool isNative = !source.outline.isEncapsulated && !source.becomesRGB;
  const bool subsampled = isNative && source.photometric == "YBR_FULL_422";
  if (!subsampled && !(!source.outline.isEncapsulated && source.planar))
  {
    return values;
  }
  const size_t        pixels = values.size() / 3;
  std::vector<double> stored(subsampled ? 2 * pixels : 3 * pixels);
  for (size_t i = 0; i < stored.size(); ++i)
  {
    const size_t pair = i / 4 * 6;
    stored[i] = !subsampled ? values[i % pixels * 3 + i / pixels]
                            : (i % 4 < 2 ? values[pair + i % 4 * 3]
                                         : std::round((values[pair + i % 4 - 1] + values[pair + i % 4 + 2]) / 2));
  }
  return stored;
}
} // namespace

void
DerivedDicom::RequireType(const Header & result)
{
  if (result.type >= Scalar::Float)
  {
    ThrowCannotHold(result, "leave out --output-type, or write .nii.gz or .nrrd");
  }
}

std::array<double, 2>
DerivedDicom::Range() const
{
  const double span = type ? std::ldexp(1, 8 * static_cast<int>(SizeOf(*type))) : 0;
  const double least = type >= Scalar::Int8 ? -span / 2 : 0;
  return type ? std::array{ least, least + span - 1 } : source.Range();
}

void
DerivedDicom::Write(const fs::path & path, const std::function<std::vector<double>(Offset)> & frame) const
{
  const DicomOutline & outline = source.outline;
  const bool           isReal = outline.pixelTag != PixelDataTag && !type;
  const unsigned int   bits = type ? 8 * SizeOf(*type) : (source.palette.empty() ? source.bitsAllocated : 8);
  const bool           isSigned = this->Range()[0] < 0;
  const auto           integer =
    static_cast<Scalar>(static_cast<int>(isSigned ? Scalar::Int8 : Scalar::UInt8) + (bits > 8) + (bits > 16));
  Encoding encoding{ isReal ? (bits == 32 ? Scalar::Float : Scalar::Double) : integer, outline.bigEndian };
  encoding.slope = type || !source.palette.empty() ? 1 : std::ldexp(1, -static_cast<int>(source.lowBit));

  const auto file = ReadTags(outline);
  DataSet &  tags = file->GetDataSet();
  // No archive takes a file without these. The last class is that of a secondary capture.
  for (const auto & [name, value] : { std::pair(tag::SOPInstance, TextOf(file->GetHeader(), 0x00020003)),
                                      std::pair(tag::Study, UidFor(*this, "study")),
                                      std::pair(tag::SOPClass, TextOf(file->GetHeader(), 0x00020002)),
                                      std::pair(tag::SOPClass, std::string("1.2.840.10008.5.1.4.1.1.7")) })
  {
    if (TextOf(tags, name).empty())
    {
      SetText(tags, name, VR::UI, value);
    }
  }
  Renew(tags, *this);
  DescribePixels(tags, *this, bits);
  std::array<double, 2> extremes{ HUGE_VAL, -HUGE_VAL };
  for (Offset i = 0; (Has(tags, Smallest) || Has(tags, Largest)) && i < source.frames; ++i)
  {
    for (const double value : frame(i))
    {
      extremes = { std::min(extremes[0], value), std::max(extremes[1], value) };
    }
  }
  for (const uint32_t name : { Smallest, Largest })
  {
    if (Has(tags, name) && bits <= 16)
    {
      SetShort(tags, name, static_cast<int>(extremes[name - Smallest]), isSigned);
    }
    else
    {
      Remove(tags, name);
    }
  }

  ByteWriter output(path);
  output.Write(Print(*file, outline));
  uint64_t length = 0;
  for (Offset i = 0; i < source.frames; ++i)
  {
    const std::vector<double> values = Arranged(frame(i), source);
    std::vector<char>         bytes(values.size() * bits / 8);
    encoding.Encode(values.data(), Scalar::Double, static_cast<Offset>(values.size()), bytes.data());
    if (i == 0)
    {
      length = bytes.size() * source.frames;
      std::string head;
      Append<uint16_t>(head, 0x7fe0, outline.bigEndian);
      Append(head, static_cast<uint16_t>((isReal ? outline.pixelTag : PixelDataTag) & 0xffffU), outline.bigEndian);
      head += outline.isExplicit
                ? std::string{ 'O', isReal ? (bits == 32 ? 'F' : 'D') : (bits == 8 ? 'B' : 'W'), '\0', '\0' }
                : "";
      Append(head, static_cast<uint32_t>(length + length % 2), outline.bigEndian);
      output.Write(head);
    }
    output.Write({ bytes.data(), bytes.size() });
  }
  output.Write(std::string(length % 2, '\0'));
  const auto input = outline.Open();
  for (const DicomOutline::Span & trailer : outline.trailers)
  {
    output.Copy(*input, trailer.at, trailer.length);
  }
  output.Close();
}
} // namespace itk::tnc::detail
