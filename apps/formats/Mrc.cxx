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
#include "formats/DataBlock.h"
#include "formats/Text.h"

#include <cmath>

// MRC and CCP4 maps, tomograms and stacks of images.
namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

constexpr size_t  HeaderSize = 1024;
constexpr size_t  LabelSize = 80;
constexpr int32_t ImodStamp = 1146047817;
constexpr int32_t NibbleMode = 101;

/** The header's words of four bytes, counted from 0. */
enum Word : uint8_t
{
  Size = 0,
  Mode = 3,
  Start = 4,
  Samples = 7,
  Cell = 10,
  Angles = 13,
  AxisOrder = 16,
  Least = 19,
  Most = 20,
  Mean = 21,
  SpaceGroup = 22,
  ExtraBytes = 23,
  Version = 27,
  Stamp = 38,
  ImodFlags = 39,
  Origin = 49,
  Signature = 52,
  Deviation = 54,
  LabelCount = 55,
  Labels = 56
};

struct ModeOfValues
{
  int32_t code;
  Scalar  scalar;
  Offset  components;
};

constexpr ModeOfValues Modes[]{ { 0, Scalar::Int8, 1 },   { 1, Scalar::Int16, 1 },  { 2, Scalar::Float, 1 },
                                { 3, Scalar::Int16, 2 },  { 4, Scalar::Float, 2 },  { 6, Scalar::UInt16, 1 },
                                { 12, Scalar::Float, 1 }, { 16, Scalar::UInt8, 3 }, { NibbleMode, Scalar::UInt8, 1 } };

struct Words
{
  int32_t
  Integer(size_t word) const
  {
    return Load<int32_t>(bytes, 4 * word, big);
  }

  double
  Real(size_t word) const
  {
    return Load<float>(bytes, 4 * word, big);
  }

  void
  SetInteger(size_t word, Offset value)
  {
    Store(bytes, 4 * word, static_cast<int32_t>(value), big);
  }

  void
  SetReal(size_t word, double value)
  {
    Store(bytes, 4 * word, static_cast<float>(value), big);
  }

  const ModeOfValues *
  FindMode() const
  {
    const auto * const mode = std::find_if(
      std::begin(Modes), std::end(Modes), [this](auto & known) { return known.code == this->Integer(Mode); });
    return mode == std::end(Modes) ? nullptr : mode;
  }

  /** Programs disagree on the sign of bytes, so unsigned ones are widened. */
  Encoding
  SetMode(const Header & header)
  {
    const Offset       components = header.Count(Kind::Channel);
    const Scalar       stored = header.type == Scalar::UInt8 && components == 1 ? Scalar::UInt16 : header.type;
    const auto * const mode = std::find_if(std::begin(Modes), std::end(Modes), [=](auto & known) {
      return known.scalar == stored && known.components == components;
    });
    if (mode == std::end(Modes))
    {
      if (components == 1)
      {
        ThrowCannotHold(header, "add --output-type float");
      }
      else
      {
        ThrowCannotHold(header);
      }
    }
    this->SetInteger(Mode, mode->code);
    return { stored, big };
  }

  /** Old files have no mark of their byte order, but only one order makes sense of them. */
  static std::optional<Words>
  From(std::string_view start)
  {
    std::optional<Words> best;
    const auto           volume = [](const Words & words) {
      return std::abs(1.0 * words.Integer(0) * words.Integer(1) * words.Integer(2));
    };
    for (const bool isBig : { false, true })
    {
      const Words words{ std::string(start.substr(0, HeaderSize)), isBig };
      if (start.size() >= HeaderSize && words.FindMode() &&
          std::min({ words.Integer(0), words.Integer(1), words.Integer(2) }) > 0 &&
          (!best || volume(words) < volume(*best)))
      {
        best = words;
      }
    }
    return best;
  }

  std::string bytes;
  bool        big;
};

/** The header's summary of the values must follow them. */
void
SetStatistics(Words & words, const Header & header, const Values & values, const Encoding & encoding)
{
  constexpr Offset    atOnce = 1 << 15;
  std::vector<char>   bytes(atOnce * sizeof(double));
  std::vector<char>   stored(bytes.size());
  std::vector<double> real(atOnce);
  double              least = HUGE_VAL;
  double              most = -HUGE_VAL;
  double              count = 0;
  double              mean = 0;
  double              squares = 0;
  for (Offset at = 0; at < header.Values(); at += atOnce)
  {
    real.resize(std::min(atOnce, header.Values() - at));
    const auto length = static_cast<Offset>(real.size());
    values(at, length, bytes.data());
    encoding.Encode(bytes.data(), header.type, length, stored.data());
    encoding.Decode(stored.data(), length, real.data(), Scalar::Double);
    for (const double value : real)
    {
      if (std::isfinite(value))
      {
        least = std::min(least, value);
        most = std::max(most, value);
        const double change = value - mean;
        mean += change / ++count;
        squares += change * (value - mean);
      }
    }
  }
  words.SetReal(Least, count > 0 ? least : 0);
  words.SetReal(Most, count > 0 ? most : -1);
  words.SetReal(Mean, mean);
  words.SetReal(Deviation, count > 0 ? std::sqrt(squares / count) : -1);
}

/** Two values share a byte, the first in its low half, and each row starts a new byte. */
void
WriteNibbles(ByteWriter & file, const Header & header, const Values & values, Offset width)
{
  std::vector<uint8_t> row(width + 1);
  std::string          bytes((width + 1) / 2, '\0');
  for (Offset at = 0; at < header.Values(); at += width)
  {
    values(at, width, row.data());
    for (size_t i = 0; i < bytes.size(); ++i)
    {
      bytes[i] = static_cast<char>(std::min<int>(row[2 * i], 15) + 16 * std::min<int>(row[2 * i + 1], 15));
    }
    file.Write(bytes);
  }
}

Plan
PlanFile(const Words &                             start,
         const std::function<void(ByteWriter &)> & extra,
         const Header &                            header,
         const Encoding &                          encoding,
         const Destination &                       to)
{
  const auto write = [=](const std::vector<Values> & values) {
    Words words = start;
    SetStatistics(words, header, values.front(), encoding);
    // In an old header, only a negative least value says that bytes are signed.
    if (encoding.stored == Scalar::Int8 && words.Real(Least) >= 0 && words.Integer(Version) < 20140)
    {
      words.SetInteger(Version, 20140);
    }
    ByteWriter file(to.path);
    file.SetPacking(to.path.extension() == ".gz" ? Packing::Gzip : Packing::None);
    file.Write(words.bytes);
    extra(file);
    if (words.Integer(Mode) == NibbleMode)
    {
      WriteNibbles(file, header, values.front(), words.Integer(Size));
    }
    else
    {
      WriteValues(file, header, values.front(), encoding);
    }
    file.Close();
  };
  return { { header }, write };
}

bool
IsNamed(const fs::path & path, std::initializer_list<const char *> extensions)
{
  const std::string name = Lower(path.string());
  return std::any_of(extensions.begin(), extensions.end(), [&](const std::string & end) {
    return EndsWith(name, end) || EndsWith(name, end + ".gz");
  });
}

class Mrc : public DataBlock
{
public:
  explicit Mrc(const fs::path & path)
    : m_File(path, ByteReader::PackingOf(path))
  {
    const auto words = Words::From(m_File.Peek(0, HeaderSize));
    if (!words || words->Integer(ExtraBytes) < 0)
    {
      throw std::runtime_error(
        std::string("it is truncated, damaged or unsupported: it has no MRC header of a known mode") +
        (IsNamed(path, { ".rec" }) ? "; convert a Philips PAR/REC pair to NIfTI first" : ""));
    }
    m_Words = *words;
    const ModeOfValues & mode = *m_Words.FindMode();
    m_Encoding = { mode.code == 0 && !this->BytesAreSigned() ? Scalar::UInt8 : mode.scalar,
                   m_Words.big,
                   mode.code == 12 };
    Header header;
    if (mode.components > 1)
    {
      header.AddAxis(Kind::Channel, mode.components);
      header.channels = mode.components == 2 ? Header::Channels::Complex : Header::Channels::Colour;
    }
    this->ReadGeometry(header);
    this->ReadSections(header, path);
    Header packed = header;
    packed.axes[0].size = mode.code == NibbleMode ? (packed.axes[0].size + 1) / 2 : packed.axes[0].size;
    this->SetImage(packed, { { path, ByteReader::PackingOf(path), 0, HeaderSize + m_Words.Integer(ExtraBytes) } });
    images[0].axes = header.axes;
  }

  void
  Read(size_t image, Offset first, Offset count, void * into) override
  {
    if (m_Words.Integer(Mode) != NibbleMode)
    {
      DataBlock::Read(image, first, count, into);
      return;
    }
    const Offset         width = m_Words.Integer(Size);
    std::vector<uint8_t> row((width + 1) / 2);
    for (Offset at = first; at < first + count; ++at)
    {
      if (at == first || at % width == 0)
      {
        DataBlock::Read(image, at / width * ((width + 1) / 2), (width + 1) / 2, row.data());
      }
      static_cast<uint8_t *>(into)[at - first] = row[at % width / 2] >> (at % width % 2 * 4) & 15U;
    }
  }

  std::optional<Plan>
  PlanCopy(const std::vector<Header> & results, const Destination & to) override
  {
    Words  words = m_Words;
    Header stored = images[0];
    stored.type = results[0].type;
    const Encoding encoding = results[0].retyped ? words.SetMode(stored) : m_Encoding;
    if (const int32_t count = words.Integer(LabelCount); count >= 0 && count < 10)
    {
      std::string label = results[0].isMap ? "TotalNormalCurvature: derived map" : "TotalNormalCurvature: denoised";
      label.resize(LabelSize, ' ');
      words.bytes.replace(4 * Labels + count * LabelSize, LabelSize, label);
      words.SetInteger(LabelCount, count + 1);
    }
    return PlanFile(
      words,
      [this](ByteWriter & file) { file.Copy(m_File, HeaderSize, m_Words.Integer(ExtraBytes)); },
      results[0],
      encoding,
      to);
  }

private:
  bool
  IsOf2014() const
  {
    return m_Words.Integer(Version) >= 20140 && m_Words.Integer(Version) < 30000;
  }

  /** The standard says so, but older programs and IMOD wrote them without a sign. */
  bool
  BytesAreSigned() const
  {
    if (m_Words.Integer(Stamp) == ImodStamp)
    {
      return (m_Words.Integer(ImodFlags) & 1) != 0;
    }
    return m_Words.Real(Least) < 0 || (this->IsOf2014() && m_Words.Real(Most) <= 127);
  }

  void
  ReadGeometry(Header & header) const
  {
    std::array<int32_t, 3>           order{ m_Words.Integer(AxisOrder),
                                  m_Words.Integer(AxisOrder + 1),
                                  m_Words.Integer(AxisOrder + 2) };
    constexpr std::array<int32_t, 3> usual{ 1, 2, 3 };
    order = std::is_permutation(order.begin(), order.end(), usual.begin()) ? order : usual;
    // A crystal's cell has its first edge along x and its second in the plane of x and y.
    Vector3 cosine{};
    for (size_t k = 0; k < 3; ++k)
    {
      const double angle = m_Words.Real(Angles + k);
      cosine[k] = angle > 0 && angle < 180 && angle != 90 ? std::cos(angle * std::acos(-1.0) / 180) : 0;
    }
    const double                 sine = std::sqrt(1 - cosine[2] * cosine[2]);
    const double                 y = (cosine[0] - cosine[1] * cosine[2]) / sine;
    const std::array<Vector3, 3> edges{
      { { 1, 0, 0 }, { cosine[2], sine, 0 }, { cosine[1], y, std::sqrt(1 - cosine[1] * cosine[1] - y * y) } }
    };
    Vector3 start{};
    for (size_t i = 0; i < 3; ++i)
    {
      const size_t k = order[i] - 1;
      Axis &       axis = header.AddAxis(Kind::Space, m_Words.Integer(Size + i));
      axis.direction = edges[k];
      axis.SetSpacing(m_Words.Real(Cell + k) / m_Words.Integer(Samples + k));
      start = Moved(start, m_Words.Integer(Start + i), axis.Step());
      header.origin[i] = m_Words.Real(Origin + i);
      header.unit = axis.calibrated ? "angstrom" : header.unit;
    }
    header.origin = std::isnormal(Length(header.origin)) ? header.origin : start;
    header.frame = Header::Frame::Patient;
  }

  /** Sections are a volume's slices, or else separate images: particles, tilts or a film's frames. */
  void
  ReadSections(Header & header, const fs::path & path) const
  {
    Axis &        sections = header.axes.back();
    const int32_t group = m_Words.Integer(SpaceGroup);
    const int32_t depth = m_Words.Integer(Samples + 2);
    // Before 2014, volumes had the space group 0 too.
    const bool saysStack =
      group == 0 && (depth == 1 || this->IsOf2014()) && !IsNamed(path, { ".rec", ".map", ".ccp4" });
    if (sections.size > 1 && (saysStack || IsNamed(path, { ".mrcs", ".st", ".ali", ".preali" })))
    {
      sections.kind = Kind::List;
    }
    else if (group > 400 && depth > 0 && sections.size % depth == 0 && sections.size > depth)
    {
      const Offset volumes = sections.size / depth;
      sections.size = depth;
      header.AddAxis(Kind::List, volumes);
    }
  }

  ByteReader m_File;
  Words      m_Words{};
};

Plan
Create(const Header & source, const Destination & to)
{
  Header       header = source.Reordered("CSV");
  const Layout layout = header.GetLayout();
  if (std::max({ layout.size[0], layout.size[1], layout.size[2] * layout.size[3] }) > INT32_MAX)
  {
    ThrowCannotHold(header);
  }
  // Millimetres have always passed as they are, since medical formats use them for any unit.
  const double known = MillimetresPer(header.unit);
  const double scale = known > 0 && known < 1 ? known / MillimetresPer("angstrom") : 1;
  header.unit = "angstrom";
  header.origin = Moved({}, scale, header.origin);
  Words          words{ std::string(HeaderSize, '\0'), false };
  const Encoding encoding = words.SetMode(header);
  Vector3        spacing{ 1, 1, 1 };
  size_t         next = 0;
  for (Axis & axis : header.axes)
  {
    if (axis.kind == Kind::Space)
    {
      spacing[next] = axis.spacing *= scale;
      axis.direction = {};
      axis.direction[next++] = 1;
    }
    else
    {
      axis.spacing = 1;
    }
  }
  for (size_t i = 0; i < 3; ++i)
  {
    words.SetInteger(Size + i, layout.size[i] * (i == 2 ? layout.size[3] : 1));
    words.SetInteger(Samples + i, layout.size[i]);
    words.SetReal(Cell + i, spacing[i] * static_cast<double>(layout.size[i]));
    words.SetReal(Angles + i, 90);
    words.SetInteger(AxisOrder + i, static_cast<Offset>(i + 1));
    words.SetReal(Origin + i, header.origin[i]);
  }
  words.SetInteger(SpaceGroup, layout.size[2] == 1 ? 0 : (layout.size[3] > 1 ? 401 : 1));
  words.SetInteger(Version, 20141);
  words.bytes.replace(4 * Signature, 6, "MAP DD");
  return PlanFile(
    words, [](ByteWriter &) {}, header, encoding, to);
}

bool
Claims(std::string_view start, bool named)
{
  return named || (Words::From(start) && start.substr(4 * Signature, 4) == "MAP ");
}
} // namespace

Format
MrcFormat()
{
  return { "MRC",
           { ".mrc",
             ".mrcs",
             ".map",
             ".ccp4",
             ".rec",
             ".st",
             ".ali",
             ".preali",
             ".mrc.gz",
             ".mrcs.gz",
             ".map.gz",
             ".ccp4.gz" },
           Claims,
           OpenAs<Mrc>,
           Create };
}
} // namespace itk::tnc::detail
