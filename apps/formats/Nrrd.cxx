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

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;
using Channels = Header::Channels;

/** The first spelling is the one written. */
constexpr std::pair<Scalar, const char *> Types[]{
  { Scalar::Int8, "signed char|int8|int8_t" },
  { Scalar::UInt8, "unsigned char|uchar|uint8|uint8_t" },
  { Scalar::Int16, "short|short int|signed short|signed short int|int16|int16_t" },
  { Scalar::UInt16, "unsigned short|ushort|unsigned short int|uint16|uint16_t" },
  { Scalar::Int32, "int|signed int|int32|int32_t" },
  { Scalar::UInt32, "unsigned int|uint|uint32|uint32_t" },
  { Scalar::Int64, "long long int|longlong|long long|signed long long|signed long long int|int64|int64_t" },
  { Scalar::UInt64, "unsigned long long int|ulonglong|unsigned long long|uint64|uint64_t" },
  { Scalar::Float, "float|float32" },
  { Scalar::Double, "double|float64" }
};

constexpr std::pair<Channels, const char *> ChannelKinds[]{
  { Channels::Plain, "vector" },
  { Channels::Colour, "RGB-color|3-color|RGBA-color|4-color" },
  { Channels::Complex, "complex" },
  { Channels::Point, "point" },
  { Channels::Covariant, "covariant-vector|3-gradient|normal|3-normal" },
  { Channels::Tensor, "3D-symmetric-matrix" }
};

bool
IsAmong(const std::string & word, const std::string & spellings)
{
  return word.find('|') == std::string::npos &&
         ('|' + Lower(spellings) + '|').find('|' + Lower(word) + '|') != std::string::npos;
}

template <typename T, size_t N>
std::optional<T>
Meaning(const std::pair<T, const char *> (&table)[N], const std::string & word)
{
  const auto found = std::find_if(table, table + N, [&](auto & row) { return IsAmong(word, row.second); });
  return found == table + N ? std::nullopt : std::optional(found->first);
}

template <typename T, size_t N>
std::string
NameOf(const std::pair<T, const char *> (&table)[N], T value)
{
  return Split(std::find_if(table, table + N, [&](auto & row) { return row.first == value; })->second, '|').front();
}

/** In key-value pairs, a backslash stands before another one and before the n of a line's end. */
std::string
Escaped(const std::string & text)
{
  std::string line;
  for (const char c : text)
  {
    line += c == '\n' ? "\\n" : (c == '\\' ? "\\\\" : std::string(1, c));
  }
  return OnOneLine(line);
}

std::string
Unescaped(std::string text)
{
  for (size_t at = text.find('\\'); at != std::string::npos; at = text.find('\\', at + 1))
  {
    if (text[at + 1] == 'n' || text[at + 1] == '\\')
    {
      text.replace(at, 2, 1, text[at + 1] == 'n' ? '\n' : '\\');
    }
  }
  return text;
}

Plan
PlanFile(TextHeader fields, const Header & header, const Encoding & encoding, bool packed, const Destination & to)
{
  const std::string data =
    EndsWith(to.path.string(), ".nhdr") ? DataFileName(to.path, packed ? ".raw.gz" : ".raw") : "";
  fields.Erase({ "data file", "line skip", "byte skip" });
  if (header.retyped)
  {
    fields.Set("type", NameOf(Types, header.type));
  }
  if (encoding.Width() > 1)
  {
    fields.Set("endian", encoding.bigEndian ? "big" : "little");
  }
  fields.Set("encoding", packed ? "gzip" : "raw");
  const auto write = [=](const std::vector<Values> & values) {
    auto file = std::make_unique<ByteWriter>(to.path);
    file->Write(fields.Print() + (data.empty() ? "" : "data file: " + data) + '\n');
    if (!data.empty())
    {
      file->Close();
      file = std::make_unique<ByteWriter>(to.path.parent_path() / data);
    }
    file->SetPacking(packed ? Packing::Gzip : Packing::None);
    WriteValues(*file, header, values.front(), encoding);
    file->Close();
  };
  return { { header }, write, std::vector<std::string>(!data.empty(), data) };
}

bool
IsDetached(const fs::path & path)
{
  const std::string start = EndsWith(Lower(path.string()), ".nhdr") ? Lower(ByteReader(path).Peek(0, 1U << 16U)) : "";
  return start.find("data file") != std::string::npos || start.find("datafile") != std::string::npos;
}

class Nrrd : public DataBlock
{
public:
  explicit Nrrd(const fs::path & path)
  {
    Header     header;
    LineReader lines(path);
    this->ReadFields(lines, header, IsDetached(path));
    const auto type = Meaning(Types, m_Fields.Text("type"));
    if (!type)
    {
      m_Fields.Refuse("type", "a type of number, such as short");
    }
    const std::string encoding = m_Fields.Text("encoding");
    const bool        isDecimal = IsAmong(encoding, "ascii|text|txt");
    m_Packed = IsAmong(encoding, "gzip|gz");
    if (!isDecimal && !m_Packed && !IsAmong(encoding, "raw|hex"))
    {
      m_Fields.Refuse("encoding", "raw, gzip, ascii or hex");
    }
    if (!isDecimal && SizeOf(*type) > 1 && !IsAmong(m_Fields.Text("endian"), "little|big"))
    {
      m_Fields.Refuse("endian", "little or big");
    }
    m_Encoding = { *type, IsAmong(m_Fields.Text("endian"), "big") };
    this->ReadAxes(header);
    header.Check();
    this->SetImage(header,
                   this->FindPieces(path, lines, header),
                   isDecimal ? Spelling::Decimal
                             : (IsAmong(encoding, "hex") ? Spelling::Hexadecimal : Spelling::Binary));
  }

  std::optional<Plan>
  PlanCopy(const std::vector<Header> & results, const Destination & to) override
  {
    const Header & result = results.front();
    return result.isMap ? std::nullopt
                        : std::optional(PlanFile(m_Fields, result, this->EncodingFor(result), m_Packed, to));
  }

private:
  void
  ReadFields(LineReader & lines, Header & header, bool isDetached)
  {
    const std::string magic = Trim(lines.Next().value_or(""));
    if (!StartsWith(magic, "NRRD"))
    {
      throw std::runtime_error("it is damaged or unsupported: it does not start with NRRD");
    }
    m_Fields.AddVerbatim(magic);
    for (auto line = lines.Next(); line; line = lines.Next())
    {
      const std::string text = Trim(*line);
      const size_t      colon = text.find(':');
      const size_t      pair = text.find(":=");
      // An empty line ends the header, unless nothing else is in its file.
      if (text.empty() && (!isDetached))
      {
        break;
      }
      if (text.empty())
      {
        continue;
      }
      if (text.front() == '#')
      {
        m_Fields.AddVerbatim(text);
      }
      else if (pair != std::string::npos && pair < text.find(": "))
      {
        m_Fields.AddVerbatim(*line);
        header.notes[Unescaped(text.substr(0, pair))] = Unescaped(text.substr(pair + 2));
      }
      else if (colon == std::string::npos || colon == 0)
      {
        ThrowTruncated("its header has the line " + Quote(text.substr(0, 40)));
      }
      else
      {
        m_Fields.Add(Trim(text.substr(0, colon)), Trim(text.substr(colon + 1)));
      }
      if (StartsWith(m_Fields.Text("data file"), "LIST"))
      {
        break;
      }
    }
  }

  /** Such as "none (1,0,0) (0,1,0)". None gives an empty vector. */
  std::vector<std::vector<double>>
  Vectors(const std::string & name, size_t count, size_t length) const
  {
    std::vector<std::vector<double>> vectors;
    std::string                      rest = m_Fields.Text(name);
    bool                             good = true;
    while (good && !rest.empty())
    {
      const size_t end = StartsWith(Lower(rest), "none") ? 3 : rest.find(')');
      vectors.emplace_back();
      if (rest.front() == '(' && end != std::string::npos)
      {
        for (const std::string & word : Split(rest.substr(1, end - 1), ','))
        {
          good = good && ToNumber(word);
          vectors.back().push_back(ToNumber(word).value_or(0));
        }
        good = good && vectors.back().size() == length;
        vectors.back().resize(good && !std::isnan(vectors.back()[0]) ? length : 0);
      }
      else
      {
        good = StartsWith(Lower(rest), "none");
      }
      rest = Trim(rest.substr(end + 1));
    }
    if (!good || (m_Fields.Has(name) && vectors.size() != count))
    {
      m_Fields.Refuse(name,
                      std::to_string(count) + " of the form (1.5,0,0), with " + std::to_string(length) +
                        " numbers each and no decimal commas");
    }
    vectors.resize(count);
    return vectors;
  }

  /** The first of a line's quoted words that is not empty. */
  std::string
  FirstUnit(const std::string & name) const
  {
    const std::vector<std::string> words = Split(m_Fields.Text(name), '"');
    const auto found = std::find_if(words.begin(), words.end(), [](auto & word) { return !word.empty(); });
    return found == words.end() ? "" : UnitNamed(*found);
  }

  void
  ReadAxes(Header & header)
  {
    const auto count = static_cast<size_t>(m_Fields.Integers("dimension", 1, 1)[0]);
    if (count > 16)
    {
      m_Fields.Refuse("dimension", "at most 16");
    }
    const auto               sizes = m_Fields.Integers("sizes", count, 1);
    std::vector<std::string> kinds = Words(Lower(m_Fields.Text("kinds")));
    std::vector<std::string> centres = Words(Lower(m_Fields.Text(m_Fields.FirstOf({ "centers", "centerings" }))));
    if (!kinds.empty() && kinds.size() != count)
    {
      m_Fields.Refuse("kinds", std::to_string(count) + " words");
    }
    kinds.resize(count, "none");
    centres.resize(count);
    std::string  space = Lower(m_Fields.Text("space"));
    const bool   hasTime = EndsWith(space, "time") || IsAmong(space, "rast|last|lpst");
    const size_t length = m_Fields.Has("space dimension") ? m_Fields.Integers("space dimension", 1, 1)[0] : 3 + hasTime;
    const bool   isRAS = StartsWith(space, "right") || StartsWith(space, "ras");
    const bool   isAnterior = isRAS || StartsWith(space, "las") || space.find("anterior") != std::string::npos;
    const auto   inLPS = [&](std::vector<double> vector) {
      vector.resize(3);
      return Vector3{ isRAS ? -vector[0] : vector[0], isAnterior ? -vector[1] : vector[1], vector[2] };
    };
    const auto steps = this->Vectors("space directions", count, length);
    const auto origin = this->Vectors("space origin", 1, length).front();
    const auto spacings = m_Fields.Numbers("spacings", count);
    const auto least = m_Fields.Numbers("axis mins", count);
    const auto most = m_Fields.Numbers("axis maxs", count);
    m_Fields.Numbers("thicknesses", count);
    const bool oriented = std::any_of(steps.begin(), steps.end(), [](auto & step) { return !step.empty(); });
    header.origin = inLPS(origin);
    for (size_t i = 0, coordinate = 0; i < count; ++i)
    {
      const bool isDomain = IsAmong(kinds[i], "domain|space|none|???");
      Kind       kind = isDomain && (!oriented || !steps[i].empty()) ? Kind::Space : Kind::Channel;
      kind = kind == Kind::Channel && i > 0 && (isDomain || kinds[i] == "list") ? Kind::List : kind;
      const bool   onlyInTime = hasTime && steps[i].size() == 4 && Length(inLPS(steps[i])) == 0;
      Axis &       axis = header.AddAxis(kinds[i] == "time" || onlyInTime ? Kind::Time : kind, sizes[i]);
      const bool   onNodes = centres[i] == "node";
      const double extent = least.empty() || most.empty() ? 0 : most[i] - least[i];
      axis.SetSpacing(!spacings.empty() && std::isnormal(spacings[i])
                        ? spacings[i]
                        : extent / static_cast<double>(sizes[i] - onNodes));
      if (axis.kind == Kind::Space)
      {
        axis.SetStep(inLPS(steps[i]));
        if (!oriented && !least.empty() && std::isfinite(least[i]))
        {
          header.origin[coordinate] = least[i] + (onNodes ? 0 : axis.Step()[coordinate] / 2);
        }
      }
      else if (coordinate < steps[i].size())
      {
        axis.SetSpacing(steps[i][coordinate]);
        axis.start = origin.empty() ? 0 : origin[coordinate];
      }
      coordinate += oriented ? !steps[i].empty() : axis.kind == Kind::Space;
      if (axis.kind == Kind::Channel)
      {
        header.channels = Meaning(ChannelKinds, kinds[i]).value_or(Channels::Plain);
        header.lastChannelIsAlpha = header.channels == Channels::Colour && sizes[i] == 4;
      }
    }
    header.frame = Header::Frame::Patient;
    header.unit = this->FirstUnit(m_Fields.FirstOf({ "space units", "units" }));
    if (m_Fields.Has("measurement frame"))
    {
      header.unportable.emplace_back("its measurement frame");
    }
  }

  std::vector<Piece>
  FindPieces(const fs::path & path, LineReader & lines, const Header & header) const
  {
    const std::string              name = m_Fields.Text("data file");
    const std::vector<std::string> words = Words(name);
    std::vector<std::string>       names{ name };
    size_t                         each = header.axes.size();
    const auto                     dimensions = [&](size_t word) {
      return word < words.size() ? static_cast<size_t>(std::strtoul(words[word].c_str(), nullptr, 10)) : each - 1;
    };
    if (!words.empty() && words[0] == "LIST")
    {
      names.clear();
      for (auto line = lines.Next(); line && !Trim(*line).empty(); line = lines.Next())
      {
        names.push_back(Trim(*line));
      }
      each = dimensions(1);
    }
    else if (words.size() >= 4 && name.find('%') != std::string::npos && ToNumber(words[3]))
    {
      const auto number = [&](size_t i) { return ToNumber(words[i]).value_or(NAN); };
      names = NumberedNames(words[0], number(1), number(2), number(3));
      each = dimensions(4);
    }
    size_t wanted = 1;
    for (size_t i = each; i < header.axes.size(); ++i)
    {
      wanted *= header.axes[i].size;
    }
    if (each < header.axes.size() && names.size() != wanted)
    {
      ThrowTruncated("it names " + std::to_string(names.size()) + " data files instead of " + std::to_string(wanted));
    }
    const Offset       linesToSkip = m_Fields.Has("line skip") ? m_Fields.Integers("line skip", 1, 0)[0] : 0;
    const Offset       skip = m_Fields.Has("byte skip") ? m_Fields.Integers("byte skip", 1, -1)[0] : 0;
    std::vector<Piece> pieces;
    for (const std::string & file : names)
    {
      Piece piece{ name.empty() ? path : path.parent_path() / file,
                   m_Packed ? Packing::Gzip : Packing::None,
                   name.empty() ? lines.Position() : 0 };
      LineReader skipped(piece.path, piece.start);
      for (Offset i = 0; i < linesToSkip && skipped.Next(); ++i)
      {
        piece.start = skipped.Position();
      }
      piece.skip = skip < 0 ? std::nullopt : std::optional<uint64_t>(skip);
      pieces.push_back(piece);
    }
    return pieces;
  }

  TextHeader m_Fields{ ": " };
  bool       m_Packed{ false };
};

/** Volumes count as a further dimension of the space, since ITK reads them back in no other form. */
Plan
Create(const Header & source, const Destination & to)
{
  const Header             header = OnItkGrid(source);
  const size_t             inSpace = header.AxesOf(Kind::Space).size();
  const Offset             channels = header.Count(Kind::Channel);
  std::vector<std::string> sizes;
  std::vector<std::string> steps;
  std::vector<std::string> kinds;
  std::vector<std::string> units;
  std::vector<double>      origin;
  if (channels > 1)
  {
    const bool isColour = header.channels == Channels::Colour;
    sizes = { std::to_string(channels) };
    steps = { "none" };
    kinds = { channels == 4 && header.lastChannelIsAlpha
                ? "RGBA-color"
                : NameOf(ChannelKinds, isColour && channels != 3 ? Channels::Plain : header.channels) };
  }
  for (GridAxis & axis : GridOf(header))
  {
    for (double & cosine : axis.direction)
    {
      cosine *= axis.spacing;
    }
    const bool isSpace = origin.size() < inSpace;
    const bool isTime = !isSpace && (origin.size() < 3 || header.Count(Kind::List) == 1);
    sizes.push_back(std::to_string(axis.size));
    steps.push_back('(' + JoinNumbers(axis.direction, ",") + ')');
    kinds.emplace_back(isTime ? "time" : "domain");
    units.push_back('"' + (isSpace ? header.unit : (header.timeIsInSeconds ? "s" : "")) + '"');
    origin.push_back(axis.origin);
  }
  TextHeader fields(": ");
  fields.AddVerbatim("NRRD0004");
  fields.Set("type", NameOf(Types, header.type));
  fields.Set("dimension", std::to_string(sizes.size()));
  if (origin.size() == 3 && inSpace == 3)
  {
    fields.Set("space", "left-posterior-superior");
  }
  else
  {
    fields.Set("space dimension", std::to_string(origin.size()));
  }
  fields.Set("sizes", Join(sizes, " "));
  fields.Set("space directions", Join(steps, " "));
  fields.Set("kinds", Join(kinds, " "));
  fields.Set("endian", "little");
  fields.Set("encoding", "raw");
  fields.Set("space origin", '(' + JoinNumbers(origin, ",") + ')');
  if (!header.unit.empty())
  {
    fields.Set("space units", Join(units, " "));
  }
  for (const auto & [name, value] : header.notes)
  {
    if (!Trim(name).empty() && name.find(':') == std::string::npos)
    {
      fields.AddVerbatim(Escaped(name) + ":=" + Escaped(value));
    }
  }
  return PlanFile(fields, header, { header.type }, false, to);
}
} // namespace

Format
NrrdFormat()
{
  return { "NRRD",
           { ".nrrd", ".nhdr" },
           [](std::string_view start, bool) {
             return StartsWith(start, "NRRD") || StartsWith(start, "\xef\xbb\xbfNRRD");
           },
           OpenAs<Nrrd>,
           Create };
}
} // namespace itk::tnc::detail
