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

// FreeSurfer's volumes: a big-endian header, the pixels, and then scan parameters and tags.
namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

constexpr size_t HeaderSize = 284;
constexpr size_t TypeAt = 20;
constexpr size_t HasGeometryAt = 28;
constexpr size_t GeometryAt = 30; // three spacings, three directions and the centre, as floats

constexpr std::pair<int32_t, Scalar> Types[]{ { 0, Scalar::UInt8 },
                                              { 1, Scalar::Int32 },
                                              { 3, Scalar::Float },
                                              { 4, Scalar::Int16 },
                                              { 10, Scalar::UInt16 } };

/** Writes the type into the header. Few programs know the format's uint16, so that is widened. */
Encoding
SetType(std::string & bytes, const Header & header)
{
  const Scalar stored =
    header.type == Scalar::Int8 ? Scalar::Int16 : (header.type == Scalar::UInt16 ? Scalar::Int32 : header.type);
  const auto * const type =
    std::find_if(std::begin(Types), std::end(Types), [=](auto & known) { return known.second == stored; });
  if (type == std::end(Types))
  {
    ThrowCannotHold(header, "add --output-type float");
  }
  Store(bytes, TypeAt, type->first, true);
  return { stored, true };
}

/** From the first pixel to the place that the header gives. */
Vector3
ToCentre(const Header & header)
{
  Vector3 way{};
  for (const Axis & axis : header.AxesOf(Kind::Space))
  {
    way = Moved(way, static_cast<double>(axis.size) / 2, axis.Step());
  }
  return way;
}

Plan
PlanFile(const std::string &                       bytes,
         const std::function<void(ByteWriter &)> & tags,
         const Header &                            header,
         const Encoding &                          encoding,
         const Destination &                       to)
{
  const auto write = [=](const std::vector<Values> & values) {
    ByteWriter file(to.path);
    file.SetPacking(to.path.extension() == ".mgh" ? Packing::None : Packing::Gzip);
    file.Write(bytes);
    WriteValues(file, header, values.front(), encoding);
    tags(file);
    file.Close();
  };
  return { { header }, write };
}

class Mgh : public DataBlock
{
public:
  explicit Mgh(const fs::path & path)
    : m_File(path, ByteReader::PackingOf(path))
    , m_Bytes(m_File.Peek(0, HeaderSize))
  {
    const auto         integer = [this](size_t at) { return Load<int32_t>(m_Bytes, at, true); };
    const auto * const type =
      std::find_if(std::begin(Types), std::end(Types), [&](auto & known) { return known.first == integer(TypeAt); });
    // Newer versions keep an intent in the second byte.
    if ((integer(0) & 0xff) != 1 || type == std::end(Types) || m_Bytes.size() < HeaderSize)
    {
      throw std::runtime_error("it is truncated, damaged or unsupported: it has no MGH header of a known pixel type");
    }
    m_Encoding = { type->second, true };
    // Without a geometry, FreeSurfer takes coronal slices.
    std::array<Vector3, 5> geometry{ { { 1, 1, 1 }, { -1, 0, 0 }, { 0, 0, -1 }, { 0, 1, 0 }, {} } };
    for (size_t i = 0; i < 15 && Load<int16_t>(m_Bytes, HasGeometryAt, true) > 0; ++i)
    {
      geometry[i / 3][i % 3] = Load<float>(m_Bytes, GeometryAt + 4 * i, true);
    }
    Header header;
    for (size_t i = 0; i < 3; ++i)
    {
      header.AddAxis(Kind::Space, integer(4 + 4 * i))
        .SetStep(SwapLPSAndRAS(Moved({}, geometry[0][i], geometry[i + 1])));
    }
    header.origin = Moved(SwapLPSAndRAS(geometry[4]), -1, ToCentre(header));
    header.frame = Header::Frame::Patient;
    header.unit = "mm";
    if (integer(16) != 1)
    {
      header.AddAxis(Kind::List, integer(16));
    }
    this->SetImage(header, { { path, ByteReader::PackingOf(path), 0, HeaderSize } });
    m_TagsAt = HeaderSize + images[0].Bytes();
    if (const std::string time = header.Volumes() > 1 ? m_File.Peek(m_TagsAt, 4) : ""; time.size() == 4)
    {
      images[0].axes.back().SetSpacing(Load<float>(time, 0, true) / 1000.0);
      images[0].timeIsInSeconds = images[0].axes.back().calibrated;
    }
  }

  std::optional<Plan>
  PlanCopy(const std::vector<Header> & results, const Destination & to) override
  {
    std::string    bytes = m_Bytes;
    const Encoding encoding = results[0].retyped ? SetType(bytes, results[0]) : m_Encoding;
    return PlanFile(
      bytes,
      [this](ByteWriter & file) { file.Copy(m_File, m_TagsAt, m_File.Size() - m_TagsAt); },
      results[0],
      encoding,
      to);
  }

private:
  ByteReader  m_File;
  std::string m_Bytes;
  uint64_t    m_TagsAt{ 0 };
};

Plan
Create(const Header & source, const Destination & to)
{
  Header header = source.Reordered("SVC");
  header.unit = "mm";
  Header solid = header;
  while (solid.AxesOf(Kind::Space).size() < 3)
  {
    solid.AddAxis(Kind::Space, 1);
  }
  std::vector<Axis> space = solid.AxesOf(Kind::Space);
  if (header.AxesOf(Kind::Space).size() == 2)
  {
    space[2].direction = solid.axes.back().direction = Cross(space[0].direction, space[1].direction);
  }
  std::string                 bytes(HeaderSize, '\0');
  const Encoding              encoding = SetType(bytes, header);
  const std::array<Offset, 5> integers{
    1, space[0].size, space[1].size, space[2].size, header.Volumes() * header.Count(Kind::Channel)
  };
  for (size_t i = 0; i < integers.size(); ++i)
  {
    if (integers[i] > INT32_MAX)
    {
      ThrowCannotHold(header);
    }
    else
    {
      Store(bytes, 4 * i, static_cast<int32_t>(integers[i]), true);
    }
  }
  Store<int16_t>(bytes, HasGeometryAt, 1, true);
  const std::array<Vector3, 5> geometry{ { { space[0].spacing, space[1].spacing, space[2].spacing },
                                           SwapLPSAndRAS(space[0].direction),
                                           SwapLPSAndRAS(space[1].direction),
                                           SwapLPSAndRAS(space[2].direction),
                                           SwapLPSAndRAS(Moved(header.origin, 1, ToCentre(solid))) } };
  for (size_t i = 0; i < 15; ++i)
  {
    Store(bytes, GeometryAt + 4 * i, static_cast<float>(geometry[i / 3][i % 3]), true);
  }
  // The repetition time in milliseconds, and four other parameters of the scan.
  std::string tags(20, '\0');
  const auto  time = header.AxesOf(Kind::Time);
  Store(tags, 0, static_cast<float>(header.timeIsInSeconds && !time.empty() ? 1000 * time[0].spacing : 0), true);
  return PlanFile(
    bytes, [tags](ByteWriter & file) { file.Write(tags); }, header, encoding, to);
}
} // namespace

Format
MghFormat()
{
  return { "MGH", { ".mgh", ".mgz", ".mgh.gz" }, ClaimsByName, OpenAs<Mgh>, Create };
}
} // namespace itk::tnc::detail
