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
#include "formats/Text.h"

#include <nifti1_io.h>

#include <cmath>

// NIfTI-1, NIfTI-2 and Analyze, as one file or as a pair.
namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;
using Channels = Header::Channels;

struct DataType
{
  int    code;
  Scalar scalar;
  Offset components;
};

constexpr DataType DataTypes[]{ { DT_UINT8, Scalar::UInt8, 1 },     { DT_INT8, Scalar::Int8, 1 },
                                { DT_UINT16, Scalar::UInt16, 1 },   { DT_INT16, Scalar::Int16, 1 },
                                { DT_UINT32, Scalar::UInt32, 1 },   { DT_INT32, Scalar::Int32, 1 },
                                { DT_UINT64, Scalar::UInt64, 1 },   { DT_INT64, Scalar::Int64, 1 },
                                { DT_FLOAT32, Scalar::Float, 1 },   { DT_FLOAT64, Scalar::Double, 1 },
                                { DT_RGB24, Scalar::UInt8, 3 },     { DT_RGBA32, Scalar::UInt8, 4 },
                                { DT_COMPLEX64, Scalar::Float, 2 }, { DT_COMPLEX128, Scalar::Double, 2 } };

/** Where a field lies in versions 1 and 2, and how wide it is. A width of 0 marks a float, or a double in version 2. */
struct Field
{
  std::array<size_t, 2> at;
  std::array<size_t, 2> width;
};

constexpr Field                  Dim{ { 40, 16 }, { 2, 8 } };
constexpr Field                  Intent{ { 68, 504 }, { 2, 4 } };
constexpr Field                  Type{ { 70, 12 }, { 2, 2 } };
constexpr Field                  Bits{ { 72, 14 }, { 2, 2 } };
constexpr Field                  PixDim{ { 76, 104 }, {} };
constexpr Field                  DataOffset{ { 108, 168 }, { 0, 8 } };
constexpr Field                  Scaling{ { 112, 176 }, {} };
constexpr Field                  Units{ { 123, 500 }, { 1, 4 } };
constexpr Field                  DisplayRange{ { 124, 192 }, {} };
constexpr Field                  TimeOffset{ { 136, 216 }, {} };
constexpr Field                  FormCodes{ { 252, 344 }, { 2, 4 } };
constexpr Field                  Quaternion{ { 256, 352 }, {} };
constexpr Field                  Matrix{ { 280, 400 }, {} };
constexpr Field                  Description{ { 148, 240 }, { 80, 80 } };
constexpr Field                  Magic{ { 344, 4 }, { 4, 4 } };
constexpr std::array<int32_t, 2> HeaderSize{ 348, 540 };

/** The fixed part of a header, in its own byte order. */
struct Fields
{
  double
  Get(const Field & field, size_t i = 0) const
  {
    const size_t at = field.at[second];
    switch (field.width[second])
    {
      case 0:
        return second ? Load<double>(bytes, at + 8 * i, big) : Load<float>(bytes, at + 4 * i, big);
      case 1:
        return Load<uint8_t>(bytes, at + i, big);
      case 2:
        return Load<int16_t>(bytes, at + 2 * i, big);
      case 4:
        return Load<int32_t>(bytes, at + 4 * i, big);
      default:
        return std::clamp(static_cast<double>(Load<int64_t>(bytes, at + 8 * i, big)), -0x1p62, 0x1p62);
    }
  }

  void
  Set(const Field & field, const std::vector<double> & values)
  {
    constexpr std::array types{ Scalar::Float, Scalar::UInt8, Scalar::Int16, Scalar::Int32, Scalar::Int64 };
    const size_t         width = field.width[second];
    const Encoding    encoding{ width == 0 && second ? Scalar::Double : types[width < 4 ? width : width / 4 + 2], big };
    std::vector<char> stored(values.size() * encoding.Width());
    encoding.Encode(values.data(), Scalar::Double, static_cast<Offset>(values.size()), stored.data());
    bytes.replace(field.at[second], stored.size(), stored.data(), stored.size());
  }

  void
  SetType(const DataType & type)
  {
    this->Set(Type, { static_cast<double>(type.code) });
    this->Set(Bits, { static_cast<double>(8 * type.components * SizeOf(type.scalar)) });
    this->Set(Scaling, { 1, 0 });
  }

  bool
  IsAnalyze() const
  {
    return !second && bytes.compare(344, 4, "n+1", 4) != 0 && bytes.compare(344, 4, "ni1", 4) != 0;
  }

  static std::optional<Fields>
  From(std::string_view start)
  {
    for (const bool isSecond : { false, true })
    {
      for (const bool isBig : { false, true })
      {
        if (start.size() >= static_cast<size_t>(HeaderSize[isSecond]) &&
            Load<int32_t>(start, 0, isBig) == HeaderSize[isSecond])
        {
          return Fields{ std::string(start.substr(0, HeaderSize[isSecond])), isSecond, isBig };
        }
      }
    }
    return std::nullopt;
  }

  std::string bytes;
  bool        second;
  bool        big;
};

const DataType *
FindType(Scalar scalar, Offset components)
{
  const auto * const found = std::find_if(std::begin(DataTypes), std::end(DataTypes), [=](auto & type) {
    return type.scalar == scalar && type.components == components;
  });
  return found == std::end(DataTypes) ? nullptr : found;
}

/** "hdr" or "img" for the half of a pair, or else "nii". */
std::string
PartOf(const fs::path & path)
{
  const std::string name = Lower(path.string());
  for (const char * part : { "hdr", "img" })
  {
    if (const std::string end = std::string(".") + part; EndsWith(name, end) || EndsWith(name, end + ".gz"))
    {
      return part;
    }
  }
  return "nii";
}

/** The name of a pair's other half, or of a file beside it, with the same ".gz" if it is asked for. */
fs::path
Sibling(const fs::path & path, const std::string & extension, bool keepsGzip)
{
  const bool packed = Lower(path.extension().string()) == ".gz";
  return fs::path(packed ? path.parent_path() / path.stem() : path)
    .replace_extension(extension + (packed && keepsGzip ? ".gz" : ""));
}

fs::path
FindHalf(const fs::path & path, const std::string & part)
{
  const std::string upper = part == "hdr" ? "HDR" : "IMG";
  for (const fs::path & name : { Sibling(path, part, true),
                                 Sibling(path, part, false),
                                 Sibling(path, part + ".gz", false),
                                 Sibling(path, upper, false),
                                 Sibling(path, upper + ".GZ", false) })
  {
    if (std::error_code error; PartOf(path) != part && fs::exists(name, error))
    {
      return name;
    }
  }
  return PartOf(path) == part ? path : Sibling(path, part, true);
}

/** NIfTI lists a tensor's lower triangle, and the other formats its upper one. So two of the six volumes swap. */
Values
InOtherTriangle(const Header & header, const Values & values)
{
  if (header.channels != Channels::Tensor)
  {
    return values;
  }
  return [=, volume = header.Values() / 6, width = SizeOf(header.type)](Offset first, Offset count, void * into) {
    for (Offset at = first, length = 0; at < first + count; at += length)
    {
      length = std::min(first + count - at, volume - at % volume);
      values(at + (at / volume == 2 ? volume : (at / volume == 3 ? -volume : 0)),
             length,
             static_cast<char *>(into) + (at - first) * width);
    }
  };
}

/** `extensions` writes the bytes that follow the fixed part, of which there are `length`. */
Plan
PlanFile(Fields                                    fields,
         uint64_t                                  length,
         const std::function<void(ByteWriter &)> & extensions,
         const Header &                            header,
         const Encoding &                          encoding,
         const Destination &                       to)
{
  const bool     isPair = PartOf(to.path) != "nii";
  const Packing  packing = to.path.extension() == ".gz" ? Packing::Gzip : Packing::None;
  const uint64_t end = fields.bytes.size() + length;
  const uint64_t start = std::max<uint64_t>(fields.bytes.size() + 4, (end + 15) / 16 * 16);
  fields.Set(DataOffset, { isPair ? 0 : static_cast<double>(start) });
  if (!fields.IsAnalyze())
  {
    fields.bytes[Magic.at[fields.second] + 1] = isPair ? 'i' : '+';
  }
  const auto write = [=](const std::vector<Values> & values) {
    auto file = std::make_unique<ByteWriter>(isPair ? Sibling(to.path, "hdr", true) : to.path);
    file->SetPacking(packing);
    file->Write(fields.bytes);
    extensions(*file);
    if (isPair)
    {
      file->Close();
      file = std::make_unique<ByteWriter>(Sibling(to.path, "img", true));
      file->SetPacking(packing);
    }
    file->Write(std::string(isPair ? 0 : start - end, '\0'));
    WriteValues(*file, header, InOtherTriangle(header, values.front()), encoding);
    file->Close();
  };
  return { { header },
           write,
           std::vector<std::string>(
             isPair, Sibling(to.path, PartOf(to.path) == "hdr" ? "img" : "hdr", true).filename().string()) };
}

class Nifti : public DataBlock
{
public:
  explicit Nifti(const fs::path & path)
    : m_Path(PartOf(path) == "img" ? FindHalf(path, "hdr") : path)
  {
    ByteReader file(m_Path, ByteReader::PackingOf(m_Path));
    const auto fields = Fields::From(file.Peek(0, 540));
    if (!fields)
    {
      throw std::runtime_error("it is truncated, damaged or unsupported: it has no NIfTI or Analyze header");
    }
    m_Fields = *fields;
    files.push_back(m_Path);
    Header header;
    this->ReadValues(header);
    this->ReadGeometry(header);
    header.Check();

    const bool   isPair = PartOf(path) != "nii" && m_Fields.bytes[Magic.at[m_Fields.second] + 1] != '+';
    const double offset = m_Fields.Get(DataOffset);
    if (!(offset >= 0 && offset < 0x1p62))
    {
      ThrowTruncated("its pixels start at " + ToShortText(offset));
    }
    const uint64_t start =
      std::max<uint64_t>(static_cast<uint64_t>(offset), isPair ? 0 : m_Fields.bytes.size() + 4 * (offset == 0));
    const uint64_t end = isPair ? file.Size() : start;
    m_Extensions = end - std::min<uint64_t>(end, m_Fields.bytes.size());
    const fs::path data = isPair ? FindHalf(path, "img") : m_Path;
    const bool     packed = Lower(data.extension().string()) == ".gz" || !isPair;
    this->SetImage(header, { { data, packed ? ByteReader::PackingOf(data) : Packing::None, 0, start } });
    if (std::error_code error; m_Fields.IsAnalyze() && fs::exists(Sibling(path, "mat", false), error))
    {
      warnings.push_back("the transform in " + Quote(Sibling(path, "mat", false).string()) +
                         " is not read; copy that file for the result");
    }
  }

  void
  Read(size_t image, Offset first, Offset count, void * into) override
  {
    const auto stored = [=](Offset from, Offset length, void * target) {
      this->DataBlock::Read(image, from, length, target);
    };
    if (images[0].channels == Channels::Tensor)
    {
      InOtherTriangle(images[0], stored)(first, count, into);
    }
    else
    {
      stored(first, count, into);
    }
  }

  std::optional<Plan>
  PlanCopy(const std::vector<Header> & results, const Destination & to) override
  {
    const Header &         result = results.front();
    const DataType * const type = FindType(result.type, m_Components);
    if (!type || (m_Fields.IsAnalyze() && (PartOf(to.path) == "nii" || result.retyped)))
    {
      return std::nullopt;
    }
    Fields fields = m_Fields;
    if (result.retyped)
    {
      fields.SetType(*type);
    }
    if (result.isMap)
    {
      fields.Set(DisplayRange, { 0, 0 });
      fields.Set(Intent, { fields.Get(Dim) > 4 ? fields.Get(Intent) : 0 });
      fields.bytes.replace(Description.at[fields.second], 80, 80, '\0');
    }
    const uint64_t length = result.isMap ? 0 : m_Extensions;
    const auto     extensions = [=](ByteWriter & file) {
      ByteReader source(m_Path, ByteReader::PackingOf(m_Path));
      file.Copy(source, m_Fields.bytes.size(), length);
    };
    return PlanFile(fields, length, extensions, result, this->EncodingFor(result), to);
  }

private:
  void
  ReadValues(Header & header)
  {
    const double       code = m_Fields.Get(Type);
    const auto * const type =
      std::find_if(std::begin(DataTypes), std::end(DataTypes), [=](auto & known) { return known.code == code; });
    if (type == std::end(DataTypes))
    {
      throw std::runtime_error("its pixel type, NIfTI's number " + ToText(code) +
                               ", is unsupported; convert it to float");
    }
    if (const double intent = m_Fields.Get(Intent); intent >= 3000 && intent < 3100 && !m_Fields.IsAnalyze())
    {
      throw std::runtime_error(
        "it is a CIFTI file, whose values lie on surfaces and not on a grid; filter the volume that it came from");
    }
    m_Components = type->components;
    m_Encoding = { type->scalar, m_Fields.big };
    if (m_Components > 1)
    {
      header.AddAxis(Kind::Channel, m_Components);
      header.channels = m_Components == 2 ? Channels::Complex : Channels::Colour;
      header.lastChannelIsAlpha = m_Components == 4;
    }
    // SPM keeps a slope in the same place of an Analyze header.
    if (m_Components < 3 && std::isnormal(m_Fields.Get(Scaling)))
    {
      m_Encoding.slope = m_Fields.Get(Scaling);
      m_Encoding.intercept = std::isfinite(m_Fields.Get(Scaling, 1)) ? m_Fields.Get(Scaling, 1) : 0;
    }
    if (const std::string text = m_Fields.bytes.substr(Description.at[m_Fields.second], 80); text[0] != '\0')
    {
      header.notes["descrip"] = text.substr(0, text.find('\0'));
    }
  }

  /** The columns of the sform or the qform, with the origin last, in ITK's coordinates. */
  std::array<Vector3, 4>
  Transform(bool sform) const
  {
    std::array<float, 10> q{};
    for (size_t i = 0; i < q.size(); ++i)
    {
      const double value = i < 6 ? m_Fields.Get(Quaternion, i) : m_Fields.Get(PixDim, (i - 5) % 4);
      ConvertValues(&value, Scalar::Double, 1, &q[i], Scalar::Float);
    }
    const mat44 qform =
      nifti_quatern_to_mat44(q[0], q[1], q[2], q[3], q[4], q[5], std::abs(q[6]), std::abs(q[7]), std::abs(q[8]), q[9]);
    std::array<Vector3, 4> columns{};
    for (size_t i = 0; i < 12; ++i)
    {
      columns[i % 4][i / 4] = (i < 8 ? -1 : 1) * (sform ? m_Fields.Get(Matrix, i) : qform.m[i / 4][i % 4]);
    }
    return columns;
  }

  void
  ReadGeometry(Header & header) const
  {
    const double count = m_Fields.Get(Dim);
    if (count < 1 || count > 7)
    {
      ThrowTruncated("it claims " + ToText(count) + " dimensions");
    }
    const bool   isNifti = !m_Fields.IsAnalyze();
    const auto   units = isNifti ? static_cast<unsigned int>(std::abs(m_Fields.Get(Units))) : 0;
    const double millimetres =
      (units & 7U) == NIFTI_UNITS_METER ? 1e3 : ((units & 7U) == NIFTI_UNITS_MICRON ? 1e-3 : 1);
    const double seconds = (units & 56U) == NIFTI_UNITS_MSEC ? 1e-3 : ((units & 56U) == NIFTI_UNITS_USEC ? 1e-6 : 1);
    header.unit = units & 7U ? "mm" : "";
    header.timeIsInSeconds = (units & 56U) >= NIFTI_UNITS_SEC && (units & 56U) <= NIFTI_UNITS_USEC;
    const bool hasQform = isNifti && m_Fields.Get(FormCodes) > 0;
    const bool hasSform = isNifti && m_Fields.Get(FormCodes, 1) > 0;
    const auto columns = hasQform || hasSform ? this->Transform(hasSform) : std::array<Vector3, 4>{};
    header.frame = hasQform || hasSform ? Header::Frame::Patient : Header::Frame::None;
    header.origin = Moved({}, millimetres, columns[3]);
    const bool isVector = count == 5 && m_Components == 1;
    for (size_t i = 1; i <= static_cast<size_t>(count); ++i)
    {
      const auto size = static_cast<Offset>(m_Fields.Get(Dim, i));
      if (size == 1 &&
          (i > 3 || (i == 3 && isVector && m_Fields.Get(Dim, 4) == 1 && columns[3][2] == 0 && columns[2][2] == 1)))
      {
        continue;
      }
      Axis & axis = header.AddAxis(
        i <= 3 ? Kind::Space
               : (i == 4 && header.timeIsInSeconds ? Kind::Time : (i == 5 && isVector ? Kind::Channel : Kind::List)),
        size);
      const double spacing = std::abs(m_Fields.Get(PixDim, i));
      axis.SetSpacing(spacing * (i <= 3 ? millimetres : seconds));
      axis.start =
        i == 4 && isNifti && std::isfinite(m_Fields.Get(TimeOffset)) ? m_Fields.Get(TimeOffset) * seconds : 0;
      if (i <= 3)
      {
        axis.SetStep(Moved({}, millimetres, columns[i - 1]));
        // A column's length has the rounding of three numbers.
        axis.spacing =
          std::abs(axis.spacing / (spacing * millimetres) - 1) < 1e-6 ? spacing * millimetres : axis.spacing;
      }
    }
    if (isVector && m_Fields.Get(Intent) == NIFTI_INTENT_SYMMATRIX && m_Fields.Get(Dim, 5) == 6)
    {
      header.channels = Channels::Tensor;
    }
    const auto other = hasQform && hasSform ? this->Transform(false) : columns;
    if (!std::equal(columns.begin(), columns.end(), other.begin(), [](auto & a, auto & b) {
          return Length(Moved(a, -1, b)) < 0.01;
        }))
    {
      header.unportable.emplace_back("its qform, which differs from the sform that is kept");
    }
  }

  fs::path m_Path;
  Fields   m_Fields{};
  Offset   m_Components{ 1 };
  uint64_t m_Extensions{ 0 };
};

void
SetTransforms(Fields & fields, const Header & header, std::vector<double> & spacing)
{
  std::vector<Axis> space = header.AxesOf(Kind::Space);
  Vector3           unit{};
  unit[MainComponent(space[0].direction) == 1 ? 0 : 1] = 1;
  space.resize(std::max<size_t>(space.size(), 2), { Kind::Space, 1, 1.0, false, unit });
  space.resize(3, { Kind::Space, 1, 1.0, false, Cross(space[0].direction, space[1].direction) });
  std::vector<double> rows(12);
  mat44               matrix{};
  for (size_t i = 0; i < rows.size(); ++i)
  {
    rows[i] = SwapLPSAndRAS(i % 4 == 3 ? header.origin : space[i % 4].Step())[i / 4] + 0.0;
    ConvertValues(&rows[i], Scalar::Double, 1, &matrix.m[i / 4][i % 4], Scalar::Float);
  }
  // For sheared axes this is the nearest rotation, which programs that refuse such an sform fall back on.
  std::array<float, 4> q{};
  nifti_mat44_to_quatern(matrix, q.data(), &q[1], &q[2], nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, &q[3]);
  spacing[0] = q[3];
  fields.Set(FormCodes, { NIFTI_XFORM_SCANNER_ANAT, NIFTI_XFORM_SCANNER_ANAT });
  fields.Set(Quaternion, { q[0], q[1], q[2], rows[3], rows[7], rows[11] });
  fields.Set(Matrix, rows);
}

Plan
Create(const Header & source, const Destination & to)
{
  const Offset           channels = source.Count(Kind::Channel);
  const bool             isColour = source.channels == Channels::Colour && channels > 2;
  const DataType * const packed =
    isColour || source.channels == Channels::Complex ? FindType(source.type, channels) : nullptr;
  Header              header = source.Reordered(packed ? "CSV" : "SVC");
  std::vector<double> sizes(8, 1);
  std::vector<double> spacing(8, 1);
  size_t              inSpace = 0;
  size_t              beyond = 3;
  double              start = 0;
  for (const Axis & axis : header.axes)
  {
    if (axis.kind != Kind::Channel)
    {
      // The fifth dimension is the channels', so further volumes join the fourth.
      const size_t i = axis.kind == Kind::Space
                         ? ++inSpace
                         : (channels > 1 && !packed ? 4 : std::min<size_t>(beyond += 1 + (beyond == 4), 7));
      sizes[0] = static_cast<double>(i);
      spacing[i] = sizes[i] == 1 ? axis.spacing : spacing[i];
      sizes[i] *= static_cast<double>(axis.size);
      start = i == 4 ? axis.start : start;
    }
  }
  const bool isVector = channels > 1 && !packed;
  sizes[0] = isVector ? 5 : sizes[0];
  sizes[5] = isVector ? static_cast<double>(channels) : sizes[5];
  const bool second = *std::max_element(sizes.begin(), sizes.end()) > INT16_MAX;
  Fields     fields{ std::string(HeaderSize[second], '\0'), second, false };
  Store(fields.bytes, 0, HeaderSize[second], false);
  fields.bytes.replace(Magic.at[second], second ? 8 : 4, second ? "n+2\0\r\n\x1a\n" : "n+1", second ? 8 : 4);
  fields.SetType(packed ? *packed : *FindType(header.type, 1));
  SetTransforms(fields, header, spacing);
  fields.Set(Dim, sizes);
  fields.Set(PixDim, spacing);
  fields.Set(TimeOffset, { start });
  fields.Set(Intent,
             { static_cast<double>(header.channels == Channels::Tensor ? NIFTI_INTENT_SYMMATRIX
                                                                       : (isVector ? NIFTI_INTENT_VECTOR : 0)) });
  header.unit = header.unit == "um" ? "um" : (header.unit.empty() || header.unit == "mm" ? "mm" : "");
  const int spaceUnit = header.unit.empty() ? 0 : (header.unit == "um" ? NIFTI_UNITS_MICRON : NIFTI_UNITS_MM);
  fields.Set(Units, { static_cast<double>(spaceUnit + (header.timeIsInSeconds || beyond > 3 ? NIFTI_UNITS_SEC : 0)) });
  const std::string description = header.notes.count("descrip") ? header.notes.at("descrip").substr(0, 79) : "";
  fields.bytes.replace(Description.at[second], description.size(), description);
  return PlanFile(
    fields, 4, [](ByteWriter & file) { file.Write(std::string(4, '\0')); }, header, { header.type }, to);
}

bool
Claims(std::string_view start, bool named)
{
  const auto fields = Fields::From(start);
  return named || (fields && !fields->IsAnalyze());
}
} // namespace

Format
NiftiFormat()
{
  return { "NIfTI", { ".nii", ".nii.gz", ".hdr", ".hdr.gz", ".img", ".img.gz" }, Claims, OpenAs<Nifti>, Create };
}
} // namespace itk::tnc::detail
