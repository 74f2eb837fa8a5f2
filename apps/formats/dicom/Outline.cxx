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
#include "formats/dicom/Outline.h"

#include "formats/Text.h"

#include <utility>

namespace itk::tnc::detail
{
namespace
{
constexpr uint32_t ItemTag = 0xfffee000;
constexpr uint32_t ItemEndTag = 0xfffee00d;
constexpr uint32_t SequenceEndTag = 0xfffee0dd;
constexpr uint32_t Undefined = UINT32_MAX;

bool
IsAmong(std::string_view vr, std::string_view names)
{
  const size_t at = names.find(vr);
  return vr.size() == 2 && vr.find(' ') == std::string_view::npos && at != std::string_view::npos;
}

bool
IsLongVR(std::string_view vr)
{
  return IsAmong(vr, "OB OD OF OL OV OW SQ SV UC UN UR UT UV");
}

bool
IsVR(std::string_view vr)
{
  return IsLongVR(vr) || IsAmong(vr, "AE AS AT CS DA DS DT FD FL IS LO LT PN SH SL SS ST TM UI UL US");
}

struct Element
{
  uint32_t    tag;
  std::string vr;
  uint32_t    length;
  uint64_t    value; // where it starts
};

struct Walker
{
  Element
  Head(uint64_t at, bool isExplicit) const
  {
    const std::string head = bytes.Read(at, 8);
    const auto        tag = static_cast<uint32_t>(Load<uint16_t>(head, 0, big)) << 16U | Load<uint16_t>(head, 2, big);
    const std::string vr = head.substr(4, 2);
    // Some writers slip implicit elements into an explicit file.
    if (!isExplicit || tag >= ItemTag || !IsVR(vr))
    {
      return this->Checked({ tag, "", Load<uint32_t>(head, 4, big), at + 8 });
    }
    return this->Checked(IsLongVR(vr) ? Element{ tag, vr, Load<uint32_t>(bytes.Read(at + 8, 4), 0, big), at + 12 }
                                      : Element{ tag, vr, Load<uint16_t>(head, 6, big), at + 8 });
  }

  Element
  Checked(Element element) const
  {
    if (element.length != Undefined && element.value + element.length > size)
    {
      ThrowTruncated(element.tag == PixelDataTag || element.tag == ItemTag ? "its pixel data or a sequence ends early"
                                                                           : "an element runs past its end");
    }
    return element;
  }

  /** Checks all that the element holds, and returns where it ends. `holds` is false for a fragment of pixels. */
  uint64_t
  Pass(const Element & element, bool isExplicit, int depth, bool holds = true) const
  {
    if (depth > 64)
    {
      ThrowTruncated("its sequences nest without end");
    }
    const bool     isOpen = element.length == Undefined;
    const uint64_t end = isOpen ? size + 1 : element.value + element.length;
    const bool     isItem = element.tag == ItemTag;
    if (!isOpen && !(isItem ? holds : element.vr == "SQ"))
    {
      return end;
    }
    for (uint64_t at = element.value; at < end;)
    {
      const Element inner = this->Head(at, isExplicit && element.vr != "UN");
      if (isOpen && (inner.tag == SequenceEndTag || inner.tag == (isItem ? ItemEndTag : 0)))
      {
        return inner.value;
      }
      at = this->Pass(inner, isExplicit && element.vr != "UN", depth + 1, element.tag != PixelDataTag);
    }
    return end;
  }

  ByteReader & bytes;
  uint64_t     size;
  bool         big;
};
} // namespace

bool
DicomOutline::Claims(std::string_view start)
{
  if (start.size() >= 132 && start.substr(128, 4) == "DICM")
  {
    return true;
  }
  const bool big = start.size() >= 8 && start[0] == 0;
  const auto word = [&](size_t at) { return Load<uint16_t>(start, at, big); };
  return start.size() >= 8 && (word(0) == 2 || word(0) == 8) && word(2) <= 0x18 &&
         (IsVR(start.substr(4, 2)) ||
          (Load<uint32_t>(start, 4, big) % 2 == 0 && word(4) > 0 && Load<uint32_t>(start, 4, big) < 256));
}

DicomOutline::DicomOutline(fs::path file)
  : path(std::move(file))
{
  auto              bytes = this->Open();
  const std::string start = bytes->Peek(0, 132);
  if (!Claims(start))
  {
    throw std::runtime_error("it is truncated, damaged or unsupported: it does not start as a DICOM file does");
  }
  uint64_t at = EndsWith(start, "DICM") && start.size() == 132 ? 132 : 0;
  while (bytes->Peek(at, 2) == std::string("\2\0", 2))
  {
    const Walker  walker{ *bytes, bytes->Size(), false };
    const Element element = walker.Head(at, true);
    syntax = element.tag == 0x00020010 ? Trim(bytes->Read(element.value, std::min(element.length, 64U))) : syntax;
    at = walker.Pass(element, true, 0);
  }
  if (syntax == "1.2.840.10008.1.2.1.99")
  {
    deflatedAt = std::exchange(at, 0);
    bytes = this->Open();
  }
  const std::string first = bytes->Read(at, 8);
  isExplicit = IsVR(first.substr(4, 2));
  bigEndian = syntax == "1.2.840.10008.1.2.2" || (syntax.empty() && first[0] == 0 && first[1] != 0);
  const Walker walker{ *bytes, bytes->Size(), bigEndian };
  while (pixelTag == 0 && at < walker.size)
  {
    const Element element = walker.Head(at, isExplicit);
    if (element.tag != PixelDataTag && element.tag != FloatPixelDataTag && element.tag != DoublePixelDataTag)
    {
      tagsEnd = at = walker.Pass(element, isExplicit, 0);
      continue;
    }
    pixelTag = element.tag;
    inWords = element.vr == "OW";
    isEncapsulated = element.length == Undefined;
    at = element.value;
    for (Element item = isEncapsulated ? walker.Head(at, false) : element; item.tag != SequenceEndTag;
         item = walker.Head(at, false))
    {
      if (isEncapsulated && (item.tag != ItemTag || item.length == Undefined))
      {
        ThrowTruncated("its compressed pixels are not in fragments");
      }
      pixels.push_back({ item.value, item.length });
      at = item.value + item.length;
      if (!isEncapsulated)
      {
        break;
      }
    }
    at += isEncapsulated ? 8 : 0;
  }
  try
  {
    for (uint32_t last = pixelTag; at + 8 <= walker.size;)
    {
      const Element element = walker.Head(at, isExplicit);
      if (element.tag <= std::exchange(last, element.tag) || element.tag >= 0xfffa0000)
      {
        break;
      }
      trailers.push_back({ at, walker.Pass(element, isExplicit, 0) - at });
      at += trailers.back().length;
    }
  }
  catch (const std::runtime_error &)
  {
    // Many files end in bytes that mean nothing.
  }
}

std::unique_ptr<ByteReader>
DicomOutline::Open() const
{
  return std::make_unique<ByteReader>(
    path, deflatedAt ? Packing::BareDeflate : ByteReader::PackingOf(path), deflatedAt);
}
} // namespace itk::tnc::detail
