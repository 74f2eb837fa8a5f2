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
#include "formats/DataBlock.h"
#include "formats/ItkGrid.h"
#include "formats/Text.h"
#include "formats/TextHeader.h"

namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

/** Where two names mean one type, the first is the one written. */
constexpr std::pair<const char *, Scalar> Types[]{
  { "MET_UCHAR", Scalar::UInt8 },     { "MET_CHAR", Scalar::Int8 },   { "MET_USHORT", Scalar::UInt16 },
  { "MET_SHORT", Scalar::Int16 },     { "MET_UINT", Scalar::UInt32 }, { "MET_INT", Scalar::Int32 },
  { "MET_ULONG", Scalar::UInt32 },    { "MET_LONG", Scalar::Int32 },  { "MET_ULONG_LONG", Scalar::UInt64 },
  { "MET_LONG_LONG", Scalar::Int64 }, { "MET_FLOAT", Scalar::Float }, { "MET_DOUBLE", Scalar::Double }
};

/** MetaImage has no field for an axis outside space before the fourth, so this one is ours. */
constexpr const char * SpaceAxes = "NumberOfSpatialAxes";

/** The longest text that ITK 5.2 reads back. */
constexpr size_t LongestNote = 250;

/** The format's own field that has this name in any case, or nothing. */
std::string
ReservedName(const std::string & name)
{
  static const std::vector<std::string> names = Words(
    std::string("Comment ObjectType ObjectSubType NDims Name ID ParentID CompressedData CompressedDataSize BinaryData "
                "BinaryDataByteOrderMSB ElementByteOrderMSB Color Position Offset Origin Orientation Rotation "
                "TransformMatrix CenterOfRotation AnatomicalOrientation DistanceUnits ElementSpacing DimSize "
                "HeaderSize Modality SequenceID ElementMin ElementMax ElementNumberOfChannels ElementSize "
                "ElementNBits ElementToIntensityFunctionSlope ElementToIntensityFunctionOffset ImagePosition "
                "ElementType ElementDataFile ") +
    SpaceAxes);
  const auto found = std::find_if(
    names.begin(), names.end(), [key = Join(Words(Lower(name)), "")](auto & known) { return Lower(known) == key; });
  return found == names.end() ? "" : *found;
}

bool
IsTrue(const std::string & value)
{
  return !value.empty() && std::string_view("Tt1").find(value.front()) != std::string_view::npos;
}

Plan
PlanFile(TextHeader fields, const Header & header, bool packed, const Destination & to)
{
  const std::string data = EndsWith(to.path.string(), ".mhd") ? DataFileName(to.path, packed ? ".zraw" : ".raw") : "";
  fields.Set("BinaryData", "True");
  fields.Set("BinaryDataByteOrderMSB", "False");
  fields.Erase({ "ElementByteOrderMSB", "HeaderSize", "CompressedDataSize", "ElementDataFile" });
  if (header.retyped || !fields.Has("ElementType"))
  {
    fields.Set("ElementType", std::find_if(std::begin(Types), std::end(Types), [&](auto & type) {
                                return type.second == header.type;
                              })->first);
  }
  const auto write = [=](const std::vector<Values> & values) {
    ByteWriter file(to.path);
    file.Write(fields.Print() + (packed ? "CompressedDataSize = " : ""));
    // The size is known only after the pixels, so it gets room here.
    const uint64_t sizeAt = file.Size();
    file.Write(std::string(packed ? "                \n" : "") +
               "ElementDataFile = " + (data.empty() ? "LOCAL" : data) + '\n');
    std::optional<ByteWriter> apart;
    ByteWriter &              pixels = data.empty() ? file : apart.emplace(to.path.parent_path() / data);
    const uint64_t            start = pixels.Size();
    pixels.SetPacking(packed ? Packing::Zlib : Packing::None);
    WriteValues(pixels, header, values.front(), { header.type });
    pixels.SetPacking(Packing::None);
    file.Patch(sizeAt, packed ? std::to_string(pixels.Size() - start) : "");
    if (apart)
    {
      apart->Close();
    }
    file.Close();
  };
  return { { header }, write, std::vector<std::string>(!data.empty(), data) };
}

class MetaImage : public DataBlock
{
public:
  explicit MetaImage(const fs::path & path)
  {
    Header     header;
    LineReader lines(path);
    while (!m_Fields.Has("ElementDataFile"))
    {
      const auto line = lines.Next();
      if (!line)
      {
        m_Fields.Refuse("ElementDataFile", "");
      }
      const size_t      mark = line->find(line->find('=') == std::string::npos ? ':' : '=');
      const std::string name = mark == std::string::npos ? "" : Trim(line->substr(0, mark));
      if (const std::string own = ReservedName(name); !own.empty() && own != "Comment")
      {
        m_Fields.Add(own, Trim(line->substr(mark + 1)));
      }
      else if (!name.empty())
      {
        m_Fields.AddVerbatim(*line);
        header.notes[name] = Trim(line->substr(mark + 1));
      }
    }
    this->ReadType(header);
    this->ReadGrid(header);
    header.Check();
    const bool isText = m_Fields.Has("BinaryData") && !IsTrue(m_Fields.Text("BinaryData"));
    this->SetImage(header, this->FindPieces(path, lines, header), isText ? Spelling::Decimal : Spelling::Binary);
  }

  std::optional<Plan>
  PlanCopy(const std::vector<Header> & results, const Destination & to) override
  {
    const Header & result = results.front();
    return result.isMap ? std::nullopt
                        : std::optional(PlanFile(m_Fields, result, IsTrue(m_Fields.Text("CompressedData")), to));
  }

private:
  void
  ReadType(Header & header)
  {
    const std::string  name = Lower(m_Fields.Text("ElementType"));
    const auto * const type = std::find_if(std::begin(Types), std::end(Types), [&](auto & known) {
      return name == Lower(known.first) || name == Lower(known.first) + "_array";
    });
    if (type == std::end(Types))
    {
      m_Fields.Refuse("ElementType", "a type of number, such as MET_SHORT");
    }
    m_Encoding = { type->second,
                   IsTrue(m_Fields.Text(m_Fields.FirstOf({ "BinaryDataByteOrderMSB", "ElementByteOrderMSB" }))) };
    const Offset channels =
      m_Fields.Has("ElementNumberOfChannels") ? m_Fields.Integers("ElementNumberOfChannels", 1, 1)[0] : 1;
    if (channels > 1)
    {
      header.AddAxis(Kind::Channel, channels);
    }
    // The format stores RGBA as a plain vector.
    header.lastChannelIsAlpha = channels == 4 && type->second == Scalar::UInt8;
    if (m_Fields.Has("ElementToIntensityFunctionSlope") || m_Fields.Has("ElementToIntensityFunctionOffset"))
    {
      header.unportable.emplace_back("its intensity function");
    }
  }

  void
  ReadGrid(Header & header)
  {
    const auto count = static_cast<size_t>(m_Fields.Integers("NDims", 1, 1)[0]);
    if (count > 10)
    {
      m_Fields.Refuse("NDims", "at most 10");
    }
    const auto sizes = m_Fields.Integers("DimSize", count, 1);
    const auto spacing = m_Fields.Numbers(m_Fields.FirstOf({ "ElementSpacing", "ElementSize" }), count);
    const auto origin = m_Fields.Numbers(m_Fields.FirstOf({ "Origin", "Offset", "Position", "ImagePosition" }), count);
    const auto matrix =
      m_Fields.Numbers(m_Fields.FirstOf({ "TransformMatrix", "Rotation", "Orientation" }), count * count);
    ItkGrid grid;
    for (size_t i = 0; i < count; ++i)
    {
      grid.push_back({ sizes[i], spacing.empty() ? 0 : spacing[i], origin.empty() ? 0 : origin[i], {} });
      if (!matrix.empty())
      {
        grid[i].direction.assign(&matrix[i * count], &matrix[i * count] + count);
      }
    }
    AddGrid(header, grid);
    header.frame = Header::Frame::Patient;
    header.unit = m_Fields.Text("DistanceUnits") == "?" ? "" : UnitNamed(m_Fields.Text("DistanceUnits"));
    const size_t inSpace = m_Fields.Has(SpaceAxes) ? m_Fields.Integers(SpaceAxes, 1, 1)[0] : count;
    for (size_t i = inSpace; i < count; ++i)
    {
      header.axes[header.axes.size() - count + i].kind = Kind::List;
    }
  }

  std::vector<Piece>
  FindPieces(const fs::path & path, LineReader & lines, const Header & header) const
  {
    const std::string        name = m_Fields.Text("ElementDataFile");
    std::vector<std::string> words = Words(name);
    std::vector<std::string> names{ name };
    const fs::path           folder = path.parent_path();
    const bool               isLocal = Lower(name) == "local";
    if (!words.empty() && words[0] == "LIST")
    {
      names.clear();
      while (const auto line = lines.Next())
      {
        if (!Trim(*line).empty())
        {
          names.push_back(Trim(*line));
        }
      }
      // Each file holds a slice, unless a number of dimensions follows the word.
      const double  each = words.size() > 1 ? std::strtod(words[1].c_str(), nullptr) : 0;
      const ItkGrid grid = GridOf(header);
      size_t        wanted = 1;
      for (size_t i = each >= 1 && each <= 10 ? static_cast<size_t>(each) : grid.size() - 1; i < grid.size(); ++i)
      {
        wanted *= grid[i].size;
      }
      if (names.size() < wanted)
      {
        ThrowTruncated("it lists too few data files");
      }
      names.resize(wanted);
    }
    else if (std::error_code error; name.find('%') != std::string::npos && !fs::exists(folder / name, error))
    {
      std::vector<double> numbers;
      for (; words.size() > 1 && ToNumber(words.back()); words.pop_back())
      {
        numbers.insert(numbers.begin(), ToNumber(words.back()).value_or(0));
      }
      const auto   slices = static_cast<double>(header.axes.back().size);
      const double first = numbers.empty() ? 1 : numbers[0];
      const double step = numbers.size() > 2 ? numbers[2] : 1;
      names = NumberedNames(Join(words, " "), first, first + (slices - 1) * step, step);
    }
    const Offset       skip = m_Fields.Has("HeaderSize") ? m_Fields.Integers("HeaderSize", 1, -1)[0] : 0;
    std::vector<Piece> pieces;
    for (const std::string & file : names)
    {
      Piece piece{ isLocal ? path : folder / file,
                   IsTrue(m_Fields.Text("CompressedData")) ? Packing::Zlib : Packing::None };
      piece.start = skip > 0 ? skip : (isLocal ? lines.Position() : 0);
      piece.skip = skip < 0 ? std::nullopt : piece.skip;
      if (std::error_code error; !fs::exists(piece.path, error) && fs::exists(piece.path.string() + ".gz", error))
      {
        piece = { piece.path.string() + ".gz", Packing::Gzip };
      }
      pieces.push_back(piece);
    }
    return pieces;
  }

  TextHeader m_Fields{ " = " };
};

/** ITK's letters name the side from which each axis comes. */
std::string
AnatomicalOrientation(const Header & header)
{
  std::string letters;
  for (const Axis & axis : header.AxesOf(Kind::Space))
  {
    const size_t k = MainComponent(axis.direction);
    letters += (axis.direction[k] > 0 ? "RAI" : "LPS")[k];
  }
  return letters;
}

Plan
Create(const Header & source, const Destination & to)
{
  Header                             header = OnItkGrid(source);
  std::array<std::vector<double>, 3> numbers;
  std::vector<std::string>           sizes;
  for (const GridAxis & axis : GridOf(header))
  {
    numbers[0].insert(numbers[0].end(), axis.direction.begin(), axis.direction.end());
    numbers[1].push_back(axis.origin);
    numbers[2].push_back(axis.spacing);
    sizes.push_back(std::to_string(axis.size));
  }
  const size_t inSpace = header.AxesOf(Kind::Space).size();
  TextHeader   fields(" = ");
  fields.Set("ObjectType", "Image");
  fields.Set("NDims", std::to_string(sizes.size()));
  fields.Set("BinaryData", "True");
  fields.Set("BinaryDataByteOrderMSB", "False");
  fields.Set("CompressedData", "False");
  fields.Set("TransformMatrix", JoinNumbers(numbers[0]));
  fields.Set("Offset", JoinNumbers(numbers[1]));
  fields.Set("CenterOfRotation", JoinNumbers(std::vector<double>(sizes.size())));
  fields.Set("AnatomicalOrientation",
             sizes.size() == 3 && inSpace == 3 ? AnatomicalOrientation(header) : std::string(sizes.size(), '?'));
  fields.Set("ElementSpacing", JoinNumbers(numbers[2]));
  for (const auto & [name, value] : header.notes)
  {
    const std::string line = Trim(OnOneLine(value));
    if (!line.empty() && line.size() <= LongestNote && name.size() <= LongestNote && !Trim(name).empty() &&
        name == OnOneLine(name) && name.find_first_of("=:") == std::string::npos && ReservedName(name).empty())
    {
      fields.Set(name, line);
    }
  }
  if (inSpace < std::min<size_t>(sizes.size(), 3))
  {
    fields.Set(SpaceAxes, std::to_string(inSpace));
  }
  fields.Set("DimSize", Join(sizes, " "));
  if (header.Count(Kind::Channel) > 1)
  {
    fields.Set("ElementNumberOfChannels", std::to_string(header.Count(Kind::Channel)));
  }
  header.unit.clear();
  return PlanFile(fields, header, false, to);
}
} // namespace

Format
MetaImageFormat()
{
  return { "MetaImage", { ".mha", ".mhd" }, ClaimsByName, OpenAs<MetaImage>, Create };
}
} // namespace itk::tnc::detail
