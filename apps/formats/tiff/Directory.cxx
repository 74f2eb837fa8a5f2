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
#include "formats/tiff/Directory.h"

#include "formats/Encoding.h"
#include "formats/Text.h"

#include <tiff.h>

#include <cmath>
#include <set>

namespace itk::tnc::detail
{
namespace
{
/** How a value of this type is stored, and how many such make it up. Unknown types have none. */
std::pair<Scalar, size_t>
PartsOf(uint16_t type)
{
  switch (type)
  {
    case TIFF_BYTE:
    case TIFF_ASCII:
    case TIFF_UNDEFINED:
      return { Scalar::UInt8, 1 };
    case TIFF_SBYTE:
      return { Scalar::Int8, 1 };
    case TIFF_SHORT:
      return { Scalar::UInt16, 1 };
    case TIFF_SSHORT:
      return { Scalar::Int16, 1 };
    case TIFF_LONG:
    case TIFF_IFD:
      return { Scalar::UInt32, 1 };
    case TIFF_SLONG:
      return { Scalar::Int32, 1 };
    case TIFF_RATIONAL:
      return { Scalar::UInt32, 2 };
    case TIFF_SRATIONAL:
      return { Scalar::Int32, 2 };
    case TIFF_FLOAT:
      return { Scalar::Float, 1 };
    case TIFF_DOUBLE:
      return { Scalar::Double, 1 };
    case TIFF_LONG8:
    case TIFF_IFD8:
      return { Scalar::UInt64, 1 };
    case TIFF_SLONG8:
      return { Scalar::Int64, 1 };
    default:
      return { Scalar::UInt8, 0 };
  }
}

size_t
WidthOf(uint16_t type)
{
  return SizeOf(PartsOf(type).first) * PartsOf(type).second;
}

/** The nearest fraction with terms of 32 bits, by continued fractions. */
std::array<double, 2>
FractionOf(double value)
{
  std::array<double, 2> before{ 0, 1 };
  std::array<double, 2> last{ 1, 0 };
  for (double rest = std::min<double>(value, UINT32_MAX);
       std::abs(last[0] - value * last[1]) > 1e-13 * last[0] || last[0] == 0;)
  {
    const double                whole = std::floor(rest);
    const std::array<double, 2> next{ whole * last[0] + before[0], whole * last[1] + before[1] };
    if (!(std::max(next[0], next[1]) <= UINT32_MAX))
    {
      break;
    }
    before = last;
    last = next;
    rest = 1 / (rest - whole);
  }
  return last;
}

class Parser
{
public:
  Parser(ByteReader & bytes, const TiffFile & file)
    : m_Bytes(bytes)
    , m_Big(file.bigEndian)
    , m_Width(file.isBigTiff ? 8 : 4)
    // Pages may share a value, such as a colour map, but not without bound.
    , m_Budget(4 * bytes.Size() + (16U << 20U))
  {}

  /** Moves `offset` on to the next directory. */
  TiffDirectory
  Read(uint64_t & offset, int depth = 0)
  {
    if (!m_Seen.insert(offset).second && depth == 0)
    {
      ThrowTruncated("its pages run in a circle");
    }
    if (depth > 4)
    {
      ThrowTruncated("its directories nest without end");
    }
    TiffDirectory     directory{ m_Big, offset };
    const size_t      countWidth = m_Width == 8 ? 8 : 2;
    const size_t      entryWidth = 4 + 2 * m_Width;
    const std::string head = this->Take(offset, 1, countWidth);
    const uint64_t    count = m_Width == 8 ? this->Pointer(head, 0) : Load<uint16_t>(head, 0, m_Big);
    const std::string table = this->Take(offset + countWidth, count, entryWidth);
    offset = this->Pointer(this->Take(offset + countWidth + table.size(), 1, m_Width), 0);
    for (size_t at = 0; at < table.size(); at += entryWidth)
    {
      const auto     tag = Load<uint16_t>(table, at, m_Big);
      const auto     type = Load<uint16_t>(table, at + 2, m_Big);
      const uint64_t values = this->Pointer(table, at + 4);
      const size_t   width = WidthOf(type);
      if (width == 0)
      {
        continue;
      }
      directory.entries[tag] = { type,
                                 values <= m_Width / width
                                   ? table.substr(at + 4 + m_Width, values * width)
                                   : this->Take(this->Pointer(table, at + 4 + m_Width), values, width) };
      if (type == TIFF_IFD || type == TIFF_IFD8 || tag == TIFFTAG_SUBIFD || tag == TIFFTAG_EXIFIFD ||
          tag == TIFFTAG_GPSIFD || tag == TIFFTAG_INTEROPERABILITYIFD)
      {
        this->ReadChildren(directory, tag, depth + 1);
      }
    }
    return directory;
  }

  uint64_t
  Pointer(std::string_view bytes, size_t at) const
  {
    return m_Width == 8 ? Load<uint64_t>(bytes, at, m_Big) : Load<uint32_t>(bytes, at, m_Big);
  }

private:
  void
  ReadChildren(TiffDirectory & directory, uint16_t tag, int depth)
  {
    try
    {
      for (const double place : directory.Numbers(tag))
      {
        uint64_t offset = place > 0 && place < 0x1p62 ? static_cast<uint64_t>(place) : UINT64_MAX / 2;
        directory.entries[tag].children.push_back(this->Read(offset, depth));
      }
    }
    catch (const std::runtime_error &)
    {
      // Editors often leave a pointer to EXIF data that they did not copy.
      if (tag == TIFFTAG_SUBIFD)
      {
        throw;
      }
      directory.entries.erase(tag);
    }
  }

  std::string
  Take(uint64_t offset, uint64_t count, size_t width)
  {
    // An entry takes several times its bytes in memory.
    constexpr uint64_t overhead = 8;
    if (offset > m_Bytes.Size() || count > (m_Bytes.Size() - offset) / width)
    {
      ThrowTruncated("a page's tags lie beyond its end");
    }
    if (count * width + overhead > m_Budget)
    {
      ThrowTruncated("its tags claim more than it holds");
    }
    m_Budget -= count * width + overhead;
    return m_Bytes.Read(offset, count * width);
  }

  ByteReader &       m_Bytes;
  bool               m_Big;
  size_t             m_Width;
  uint64_t           m_Budget;
  std::set<uint64_t> m_Seen;
};
} // namespace

std::vector<double>
TiffDirectory::Numbers(uint16_t tag) const
{
  if (!this->Has(tag) || entries.at(tag).bytes.empty())
  {
    return {};
  }
  const Entry & entry = entries.at(tag);
  const auto [scalar, parts] = PartsOf(entry.type);
  std::vector<char>   bytes(entry.bytes.begin(), entry.bytes.end());
  std::vector<double> numbers(bytes.size() / SizeOf(scalar));
  Encoding{ scalar, bigEndian }.Decode(
    bytes.data(), static_cast<Offset>(numbers.size()), numbers.data(), Scalar::Double);
  for (size_t i = 0; parts == 2 && i < numbers.size() / 2; ++i)
  {
    numbers[i] = numbers[2 * i] / numbers[2 * i + 1];
  }
  numbers.resize(numbers.size() / parts);
  return numbers;
}

uint32_t
TiffDirectory::Integer(uint16_t tag, uint32_t otherwise) const
{
  const std::vector<double> numbers = this->Numbers(tag);
  if (!numbers.empty() && !(numbers[0] >= 0 && numbers[0] <= UINT32_MAX))
  {
    ThrowTruncated("its tag " + std::to_string(tag) + " is " + ToShortText(numbers[0]));
  }
  return numbers.empty() ? otherwise : static_cast<uint32_t>(numbers[0]);
}

std::string
TiffDirectory::Text(uint16_t tag) const
{
  return this->Has(tag) ? entries.at(tag).bytes.substr(0, entries.at(tag).bytes.find('\0')) : "";
}

void
TiffDirectory::Set(uint16_t tag, uint16_t type, const std::vector<double> & numbers)
{
  std::vector<double> parts = type == TIFF_RATIONAL ? std::vector<double>() : numbers;
  for (size_t i = 0; type == TIFF_RATIONAL && i < numbers.size(); ++i)
  {
    const auto fraction = FractionOf(numbers[i]);
    parts.insert(parts.end(), fraction.begin(), fraction.end());
  }
  std::vector<char> bytes(numbers.size() * WidthOf(type));
  Encoding{ PartsOf(type).first, bigEndian }.Encode(
    parts.data(), Scalar::Double, static_cast<Offset>(parts.size()), bytes.data());
  entries[tag] = { type, { bytes.begin(), bytes.end() } };
}

void
TiffDirectory::SetText(uint16_t tag, const std::string & text)
{
  entries[tag] = { TIFF_ASCII, text + '\0' };
}

void
TiffDirectory::Erase(std::initializer_list<uint16_t> tags)
{
  for (const uint16_t tag : tags)
  {
    entries.erase(tag);
  }
}

std::string
TiffDirectory::Print(uint64_t at, uint64_t next, bool isBigTiff) const
{
  const size_t width = isBigTiff ? 8 : 4;
  const auto   pointer = [=](std::string & bytes, uint64_t value) {
    if (isBigTiff)
    {
      Append(bytes, value, bigEndian);
    }
    else
    {
      Append(bytes, static_cast<uint32_t>(value), bigEndian);
    }
  };
  std::string table;
  std::string values;
  if (isBigTiff)
  {
    pointer(table, entries.size());
  }
  else
  {
    Append(table, static_cast<uint16_t>(entries.size()), bigEndian);
  }
  const uint64_t valuesAt = at + table.size() + entries.size() * (4 + 2 * width) + width;
  for (const auto & [tag, entry] : entries)
  {
    std::string bytes = entry.children.empty() ? entry.bytes : "";
    for (const TiffDirectory & child : entry.children)
    {
      pointer(bytes, valuesAt + values.size());
      values += child.Print(valuesAt + values.size(), 0, isBigTiff);
    }
    const uint16_t ofPointers = isBigTiff ? TIFF_IFD8 : (entry.type == TIFF_IFD ? TIFF_IFD : TIFF_LONG);
    const uint16_t type = entry.children.empty() ? entry.type : ofPointers;
    Append(table, tag, bigEndian);
    Append(table, type, bigEndian);
    pointer(table, bytes.size() / std::max<size_t>(WidthOf(type), 1));
    if (bytes.size() <= width)
    {
      table.append(bytes).append(width - bytes.size(), '\0');
    }
    else
    {
      pointer(table, valuesAt + values.size());
      values.append(bytes).append(bytes.size() % 2, '\0');
    }
  }
  pointer(table, next);
  return table + values;
}

bool
IsTiff(std::string_view start)
{
  const bool big = StartsWith(start, "MM");
  return start.size() >= 4 && (big || StartsWith(start, "II")) &&
         (Load<uint16_t>(start, 2, big) | 1U) == TIFF_VERSION_BIG;
}

TiffFile
TiffFile::Read(const fs::path & path, uint64_t start, bool firstOnly)
{
  ByteReader        bytes(path, Packing::None, start);
  const std::string head = bytes.Peek(0, 16);
  if (!IsTiff(head))
  {
    throw std::runtime_error("it is damaged or unsupported: it does not start as a TIFF file does");
  }
  TiffFile file{ head[0] == 'M' };
  file.isBigTiff = Load<uint16_t>(head, 2, file.bigEndian) == TIFF_VERSION_BIG;
  Parser parser(bytes, file);
  for (uint64_t offset = parser.Pointer(head, file.isBigTiff ? 8 : 4);
       offset != 0 && (!firstOnly || file.pages.empty());)
  {
    file.pages.push_back(parser.Read(offset));
  }
  if (file.pages.empty())
  {
    ThrowTruncated("it has no page");
  }
  return file;
}

std::string
TiffFile::Signature() const
{
  std::string bytes = bigEndian ? "MM" : "II";
  Append<uint16_t>(bytes, isBigTiff ? TIFF_VERSION_BIG : TIFF_VERSION_CLASSIC, bigEndian);
  if (isBigTiff)
  {
    Append<uint16_t>(bytes, 8, bigEndian);
    Append<uint16_t>(bytes, 0, bigEndian);
  }
  if (isBigTiff)
  {
    Append<uint64_t>(bytes, 16, bigEndian);
  }
  else
  {
    Append<uint32_t>(bytes, 8, bigEndian);
  }
  return bytes;
}
} // namespace itk::tnc::detail
