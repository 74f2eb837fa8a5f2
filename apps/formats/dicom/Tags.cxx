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
#include "formats/dicom/Tags.h"

#include "formats/Text.h"

#include <gdcmDataSetHelper.h>
#include <gdcmReader.h>
#include <gdcmSequenceOfItems.h>
#include <gdcmStringFilter.h>
#include <gdcmUIDGenerator.h>

#include <cmath>
#include <sstream>

namespace itk::tnc::detail
{
namespace
{
gdcm::Tag
TagFor(uint32_t tag)
{
  return { static_cast<uint16_t>(tag >> 16U), static_cast<uint16_t>(tag & 0xffffU) };
}

/** GDCM parses a sequence of no known VR only when it is asked to, and has the same trust in its lengths. */
bool
LengthsFit(std::string_view bytes)
{
  for (size_t at = 0; at + 8 <= bytes.size();)
  {
    const bool isItem = Load<uint16_t>(bytes, at, false) == 0xfffe;
    const auto length = Load<uint32_t>(bytes, at + 4, false);
    at += 8;
    if (length != UINT32_MAX && length > bytes.size() - at)
    {
      return false;
    }
    at += isItem || length == UINT32_MAX ? 0 : length;
  }
  return true;
}
} // namespace

gdcm::SmartPointer<gdcm::File>
ReadTags(const DicomOutline & outline)
{
  std::istringstream stream(outline.Open()->Read(0, outline.tagsEnd));
  gdcm::Reader       reader;
  reader.SetStream(stream);
  if (!reader.Read())
  {
    ThrowTruncated("GDCM cannot parse its tags");
  }
  return &reader.GetFile();
}

bool
Has(const gdcm::DataSet & tags, uint32_t tag)
{
  return tags.FindDataElement(TagFor(tag));
}

std::string
BytesOf(const gdcm::DataSet & tags, uint32_t tag)
{
  const gdcm::ByteValue * const value = Has(tags, tag) ? tags.GetDataElement(TagFor(tag)).GetByteValue() : nullptr;
  return value && value->GetPointer() ? std::string(value->GetPointer(), value->GetLength()) : "";
}

std::string
TextOf(const gdcm::DataSet & tags, uint32_t tag)
{
  return Trim(BytesOf(tags, tag));
}

std::vector<double>
NumbersOf(const gdcm::DataSet & tags, uint32_t tag)
{
  std::string text = TextOf(tags, tag);
  // Values are parted by backslashes, so a comma can only be a decimal one.
  std::replace(text.begin(), text.end(), ',', '.');
  std::vector<double> numbers;
  for (const std::string & word : Split(text, '\\'))
  {
    numbers.push_back(ToNumber(word).value_or(NAN));
    if (!std::isfinite(numbers.back()))
    {
      return {};
    }
  }
  return numbers;
}

std::optional<double>
NumberOf(const gdcm::DataSet & tags, uint32_t tag)
{
  const std::vector<double> numbers = NumbersOf(tags, tag);
  return numbers.empty() ? std::nullopt : std::optional(numbers[0]);
}

unsigned int
ShortOf(const gdcm::DataSet & tags, uint32_t tag, unsigned int otherwise)
{
  const std::vector<double> values = ValuesOf<uint16_t>(tags, tag);
  return values.empty() ? otherwise : static_cast<unsigned int>(values[0]);
}

std::vector<gdcm::DataSet>
ItemsOf(const gdcm::DataSet & tags, uint32_t tag)
{
  if (!Has(tags, tag) || tags.GetDataElement(TagFor(tag)).IsEmpty())
  {
    return {};
  }
  const gdcm::DataElement & element = tags.GetDataElement(TagFor(tag));
  const std::string         bytes = BytesOf(tags, tag);
  if (!bytes.empty() && (!StartsWith(bytes, std::string_view("\xfe\xff\x00\xe0", 4)) ||
                         element.GetVR() == gdcm::VR::OB || element.GetVR() == gdcm::VR::OW))
  {
    return {};
  }
  if (!LengthsFit(bytes))
  {
    ThrowTruncated("an element runs past the end of its sequence");
  }
  const gdcm::SmartPointer<gdcm::SequenceOfItems> sequence = element.GetValueAsSQ();
  std::vector<gdcm::DataSet>                      items;
  for (size_t i = 1; sequence && i <= sequence->GetNumberOfItems(); ++i)
  {
    items.push_back(sequence->GetItem(i).GetNestedDataSet());
  }
  return items;
}

uint32_t
PrivateTagOf(const gdcm::DataSet & tags, uint16_t group, const std::string & creator, uint8_t element)
{
  const uint32_t base = static_cast<uint32_t>(group) << 16U;
  for (uint32_t block = 0x10; block <= 0x1f; ++block)
  {
    if (Lower(TextOf(tags, base + block)) == Lower(creator))
    {
      return base + (block << 8U) + element;
    }
  }
  return 0;
}

std::map<std::string, std::string>
NotesOf(const gdcm::File & file)
{
  gdcm::StringFilter filter;
  filter.SetFile(file);
  std::map<std::string, std::string> notes;
  for (const gdcm::DataElement & element : file.GetDataSet().GetDES())
  {
    const gdcm::Tag & name = element.GetTag();
    if (name.IsPublic() && name.GetElement() != 0 && (element.IsEmpty() || element.GetByteValue()))
    {
      const gdcm::VR vr = gdcm::DataSetHelper::ComputeVR(file, file.GetDataSet(), name);
      const bool     isNumbers =
        vr & (gdcm::VR::US | gdcm::VR::SS | gdcm::VR::UL | gdcm::VR::SL | gdcm::VR::FL | gdcm::VR::FD | gdcm::VR::AT) &&
        vr.IsVRFile() && !vr.IsDual();
      if (vr != gdcm::VR::INVALID &&
          (isNumbers ? element.GetVL() % vr.GetSize() == 0 : vr.IsVRFile() && !vr.IsDual() && gdcm::VR::IsASCII(vr)))
      {
        notes[name.PrintAsPipeSeparatedString()] =
          isNumbers ? filter.ToString(name) : TextOf(file.GetDataSet(), name.GetElementTag());
      }
    }
  }
  return notes;
}

void
SetText(gdcm::DataSet & tags, uint32_t tag, gdcm::VR::VRType vr, std::string text)
{
  text.append(text.size() % 2, vr == gdcm::VR::UI ? '\0' : ' ');
  gdcm::DataElement element(TagFor(tag), 0, vr);
  element.SetByteValue(text.data(), static_cast<uint32_t>(text.size()));
  tags.Replace(element);
}

void
SetShort(gdcm::DataSet & tags, uint32_t tag, int value, bool isSigned)
{
  std::string bytes;
  Append(bytes, static_cast<uint16_t>(value), HostIsBigEndian());
  SetText(tags, tag, isSigned ? gdcm::VR::SS : gdcm::VR::US, bytes);
}

void
SetItems(gdcm::DataSet & tags, uint32_t tag, const std::vector<gdcm::DataSet> & items)
{
  const gdcm::SmartPointer<gdcm::SequenceOfItems> sequence = new gdcm::SequenceOfItems;
  sequence->SetLengthToUndefined();
  for (const gdcm::DataSet & nested : items)
  {
    gdcm::Item item;
    item.SetVLToUndefined();
    item.SetNestedDataSet(nested);
    sequence->AddItem(item);
  }
  gdcm::DataElement element(TagFor(tag), 0, gdcm::VR::SQ);
  element.SetValue(*sequence);
  element.SetVLToUndefined();
  tags.Replace(element);
}

void
Remove(gdcm::DataSet & tags, uint32_t first, uint32_t last)
{
  auto & elements = tags.GetDES();
  elements.erase(elements.lower_bound(gdcm::DataElement(TagFor(first))),
                 elements.upper_bound(gdcm::DataElement(TagFor(std::max(first, last)))));
}

std::string
NewUid()
{
  return gdcm::UIDGenerator().Generate();
}
} // namespace itk::tnc::detail
