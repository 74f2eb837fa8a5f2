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
#include "StagedFile.h"
#include "formats/Encoding.h"
#include "formats/Format.h"
#include "formats/MincLibrary.h"
#include "formats/Text.h"

#include <cmath>

// MINC through its own library. Its coordinates run right, front and up, and integers have a range for each slice.
namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

constexpr std::pair<mitype_t, Scalar> Types[]{ { MI_TYPE_UBYTE, Scalar::UInt8 },   { MI_TYPE_BYTE, Scalar::Int8 },
                                               { MI_TYPE_USHORT, Scalar::UInt16 }, { MI_TYPE_SHORT, Scalar::Int16 },
                                               { MI_TYPE_UINT, Scalar::UInt32 },   { MI_TYPE_INT, Scalar::Int32 },
                                               { MI_TYPE_FLOAT, Scalar::Float },   { MI_TYPE_DOUBLE, Scalar::Double } };

constexpr std::array<const char *, 3> SpaceNames{ MIxspace, MIyspace, MIzspace };

void
Require(int status)
{
  if (status < 0)
  {
    throw std::runtime_error("it is truncated, damaged or unsupported, or the disk is full: MINC's library fails");
  }
}

using Range = std::array<double, 2>;

/** An open volume, slice by slice. A slice has the two fastest dimensions, and a vector's before them. */
class Volume
{
public:
  Volume(mihandle_t handle, const Header & header)
    : m_Handle(handle)
  {
    const size_t inSlice = header.axes.front().kind == Kind::Channel ? 3 : 2;
    for (size_t i = header.axes.size(); i-- > 0;)
    {
      m_Sizes.push_back(header.axes[i].size);
      m_Count.push_back(i < inSlice ? header.axes[i].size : 1);
      sliceValues *= static_cast<Offset>(m_Count.back());
    }
    mitype_t    type{};
    miboolean_t eachSlice = 0;
    Require(miget_data_type(handle, &type));
    Require(miget_slice_scaling_flag(handle, &eachSlice));
    Require(miget_volume_valid_range(handle, &m_Valid[1], m_Valid.data()));
    m_IsReal = type == MI_TYPE_FLOAT || type == MI_TYPE_DOUBLE;
    m_EachSlice = eachSlice != 0;
  }

  bool
  Rescales()
  {
    return !m_IsReal && (m_EachSlice || this->RangeOf(0) != m_Valid);
  }

  std::vector<double>
  Read(Offset slice)
  {
    std::vector<double> values(sliceValues);
    Require(
      miget_voxel_value_hyperslab(m_Handle, MI_TYPE_DOUBLE, this->Start(slice).data(), m_Count.data(), values.data()));
    if (!m_IsReal)
    {
      Map(values, m_Valid, this->RangeOf(slice));
    }
    return values;
  }

  /** A slice's own range grows to hold its values. */
  void
  Write(Offset slice, std::vector<double> values)
  {
    Range       range = this->RangeOf(slice);
    const Range before = range;
    for (const double value : values)
    {
      // The values came through single precision.
      const double slack = m_IsReal ? 0 : 0.5 * (before[1] - before[0]) / (m_Valid[1] - m_Valid[0]);
      if (std::isfinite(value) && (m_EachSlice || m_IsReal) && (value < range[0] - slack || value > range[1] + slack))
      {
        range = { std::min(range[0], value), std::max(range[1], value) };
      }
    }
    if (range != before)
    {
      Require(m_EachSlice ? miset_slice_range(m_Handle, this->Start(slice).data(), m_Sizes.size(), range[1], range[0])
                          : miset_volume_range(m_Handle, range[1], range[0]));
    }
    if (m_IsReal && (range[0] < m_Valid[0] || range[1] > m_Valid[1]))
    {
      m_Valid = { std::min(range[0], m_Valid[0]), std::max(range[1], m_Valid[1]) };
      Require(miset_volume_valid_range(m_Handle, m_Valid[1], m_Valid[0]));
    }
    if (!m_IsReal)
    {
      Map(values, range, m_Valid);
      std::transform(values.begin(), values.end(), values.begin(), [this](double v) {
        return std::max(m_Valid[0], std::min(std::round(v), m_Valid[1]));
      });
    }
    Require(
      miset_voxel_value_hyperslab(m_Handle, MI_TYPE_DOUBLE, this->Start(slice).data(), m_Count.data(), values.data()));
  }

  Offset sliceValues{ 1 };

private:
  static void
  Map(std::vector<double> & values, const Range & from, const Range & to)
  {
    const double slope = from[1] == from[0] ? 0 : (to[1] - to[0]) / (from[1] - from[0]);
    for (double & value : values)
    {
      value = (value - from[0]) * slope + to[0];
    }
  }

  std::vector<misize_t>
  Start(Offset slice) const
  {
    std::vector<misize_t> start(m_Sizes.size());
    for (size_t i = start.size(); i-- > 0;)
    {
      const auto steps = static_cast<Offset>(m_Sizes[i] / m_Count[i]);
      start[i] = slice % steps;
      slice /= steps;
    }
    return start;
  }

  Range
  RangeOf(Offset slice)
  {
    Range range{};
    Require(m_EachSlice
              ? miget_slice_range(m_Handle, this->Start(slice).data(), m_Sizes.size(), &range[1], range.data())
              : miget_volume_range(m_Handle, &range[1], range.data()));
    return range;
  }

  mihandle_t            m_Handle;
  std::vector<misize_t> m_Sizes;
  std::vector<misize_t> m_Count;
  Range                 m_Valid{};
  bool                  m_IsReal;
  bool                  m_EachSlice;
};

using Handle = std::unique_ptr<std::remove_pointer_t<mihandle_t>, int (*)(mihandle_t)>;

Handle
Open(const fs::path & path, int mode)
{
  mihandle_t handle = nullptr;
  Require(miopen_volume(path.string().c_str(), mode, &handle));
  return { handle, miclose_volume };
}

void
WriteSlices(Handle handle, const Header & header, const Values & values)
{
  Volume              volume(handle.get(), header);
  std::vector<char>   bytes(volume.sliceValues * SizeOf(header.type));
  std::vector<double> real(volume.sliceValues);
  for (Offset slice = 0; slice < header.Values() / volume.sliceValues; ++slice)
  {
    values(slice * volume.sliceValues, volume.sliceValues, bytes.data());
    ConvertValues(bytes.data(), header.type, volume.sliceValues, real.data(), Scalar::Double);
    volume.Write(slice, real);
  }
  Require(miclose_volume(handle.release()));
}

class Minc : public Container
{
public:
  explicit Minc(const fs::path & path)
    : m_Path(path)
  {
    // The library would hand a packed file's name to a shell.
    if (ByteReader::PackingOf(path) != Packing::None || !EndsWith(Lower(path.string()), ".mnc"))
    {
      ByteReader packed(path, ByteReader::PackingOf(path));
      ByteWriter plain(m_Path = m_Unpacked.emplace(fs::temp_directory_path() / "tnc-volume.mnc").Path());
      plain.Copy(packed, 0, packed.Size());
      plain.Close();
    }
    m_IsFirstVersion = ByteReader(m_Path).Peek(0, 3) == "CDF";
#ifndef HAVE_MINC1
    if (m_IsFirstVersion)
    {
      throw std::runtime_error("this build's ITK cannot read MINC 1; convert it with mincconvert -2");
    }
#endif
    m_Handle = Open(m_Path, MI2_OPEN_READ);
    Header header = this->ReadAxes();
    header.Check();
    mitype_t stored{};
    Require(miget_data_type(m_Handle.get(), &stored));
    const auto * const type =
      std::find_if(std::begin(Types), std::end(Types), [=](auto & known) { return known.first == stored; });
    if (type == std::end(Types))
    {
      throw std::runtime_error("its pixel type is unsupported; convert it to float");
    }
    // netCDF fills in what a file lacks.
    if (m_IsFirstVersion && fs::file_size(m_Path) < header.Values() * SizeOf(type->second))
    {
      ThrowTruncated("its pixels end early");
    }
    m_Volume = std::make_unique<Volume>(m_Handle.get(), header);
    header.type = m_Volume->Rescales() ? (SizeOf(type->second) > 2 ? Scalar::Double : Scalar::Float) : type->second;
    bufferBytes = 2 * m_Volume->sliceValues * sizeof(double);
    images = { header };
  }

  void
  Read(size_t, Offset first, Offset count, void * into) override
  {
    const Offset each = m_Volume->sliceValues;
    for (Offset at = first, length = 0; at < first + count; at += length)
    {
      length = std::min(first + count - at, each - at % each);
      m_Slice = at / each == m_Loaded ? std::move(m_Slice) : m_Volume->Read(at / each);
      m_Loaded = at / each;
      ConvertValues(&m_Slice[at % each],
                    Scalar::Double,
                    length,
                    static_cast<char *>(into) + (at - first) * SizeOf(images[0].type),
                    images[0].type);
    }
  }

  std::optional<Plan>
  PlanCopy(const std::vector<Header> & results, const Destination & to) override
  {
    if (results[0].retyped)
    {
      return std::nullopt;
    }
    const auto write = [=](const std::vector<Values> & values) {
      if (m_IsFirstVersion)
      {
#ifdef HAVE_MINC1
        Require(minc_format_convert(m_Path.string().c_str(), to.path.string().c_str()));
#endif
      }
      else
      {
        this->CopyTo(to.path);
      }
      Handle handle = Open(to.path, MI2_OPEN_RDWR);
      size_t length = 0;
      miget_attr_length(handle.get(), "", "history", &length);
      std::string history(length + 1, '\0');
      if (length > 0)
      {
        miget_attr_values(handle.get(), MI_TYPE_STRING, "", "history", history.size(), history.data());
      }
      history = history.substr(0, history.find('\0')) + ">>> tnc-denoise\n";
      Require(miadd_history_attr(handle.get(), history.size(), history.c_str()));
      WriteSlices(std::move(handle), images[0], values.front());
    };
    Plan plan{ results, write };
    plan.bufferBytes = 2 * bufferBytes;
    if (m_IsFirstVersion)
    {
      plan.warnings.emplace_back("MINC 1 comes back as MINC 2, with its attributes");
    }
    return plan;
  }

private:
  /** Without the source's permissions, which may forbid writing. */
  void
  CopyTo(const fs::path & path) const
  {
    ByteReader source(m_Path);
    ByteWriter copy(path);
    copy.Copy(source, 0, source.Size());
    copy.Close();
  }

  Header
  ReadAxes() const
  {
    int count = 0;
    Require(miget_volume_dimension_count(m_Handle.get(), MI_DIMCLASS_ANY, MI_DIMATTR_ALL, &count));
    std::vector<midimhandle_t> dimensions(std::max(count, 0));
    Require(miget_volume_dimensions(
      m_Handle.get(), MI_DIMCLASS_ANY, MI_DIMATTR_ALL, MI_DIMORDER_FILE, count, dimensions.data()));
    Header header;
    header.frame = Header::Frame::Patient;
    header.unit = "mm";
    for (auto dimension = dimensions.rbegin(); dimension != dimensions.rend(); ++dimension)
    {
      char *   text = nullptr;
      misize_t size = 0;
      double   step = 1;
      double   start = 0;
      Require(miget_dimension_name(*dimension, &text));
      const std::string name = text;
      mifree_name(text);
      Require(miget_dimension_size(*dimension, &size));
      miget_dimension_separation(*dimension, MI_ORDER_FILE, &step);
      miget_dimension_start(*dimension, MI_ORDER_FILE, &start);
      const size_t k = name.empty() || !(EndsWith(name, "space") || EndsWith(name, "frequency"))
                         ? std::string::npos
                         : std::string_view("xyz").find(name[0]);
      Axis &       axis = header.AddAxis(
        k < 3 ? Kind::Space : (name == MIvector_dimension ? Kind::Channel : (name == MItime ? Kind::Time : Kind::List)),
        static_cast<Offset>(std::min<misize_t>(size, INT64_MAX)));
      if (axis.kind == Kind::Space)
      {
        Vector3 cosines{};
        if (miget_dimension_cosines(*dimension, cosines.data()) < 0 || Length(cosines) == 0)
        {
          cosines[k] = 1;
        }
        axis.direction = SwapLPSAndRAS(cosines);
        header.origin = Moved(header.origin, start, axis.direction);
      }
      axis.SetSpacing(axis.kind == Kind::Channel ? 0 : step);
      axis.start = axis.kind == Kind::Time ? start : 0;
      header.timeIsInSeconds = header.timeIsInSeconds || axis.kind == Kind::Time;
    }
    return header;
  }

  fs::path                  m_Path;
  std::optional<StagedFile> m_Unpacked;
  Handle                    m_Handle{ nullptr, miclose_volume };
  bool                      m_IsFirstVersion;
  std::unique_ptr<Volume>   m_Volume;
  std::vector<double>       m_Slice;
  Offset                    m_Loaded{ -1 };
};

/** Each axis takes the name of the coordinate that it is nearest to, and its step carries the sign. */
void
AddSpace(const Header & header, std::vector<midimhandle_t> & dimensions)
{
  const std::vector<Axis> space = header.AxesOf(Kind::Space);
  std::array<Vector3, 3>  cosines{};
  for (size_t i = 0; i < 3; ++i)
  {
    cosines[i] = i < space.size() ? SwapLPSAndRAS(space[i].direction) : Cross(cosines[0], cosines[1]);
  }
  std::array<size_t, 3> names{ 0, 1, 2 };
  const auto            fit = [&](const std::array<size_t, 3> & order) {
    return std::abs(cosines[0][order[0]]) + std::abs(cosines[1][order[1]]) + std::abs(cosines[2][order[2]]);
  };
  for (auto order = names; std::next_permutation(order.begin(), order.end());)
  {
    names = fit(order) > fit(names) ? order : names;
  }
  for (size_t i = 0; i < space.size(); ++i)
  {
    const double    sign = cosines[i][names[i]] < 0 ? -1 : 1;
    const Vector3   across = Cross(cosines[(i + 1) % 3], cosines[(i + 2) % 3]);
    midimhandle_t & dimension = dimensions.emplace_back();
    Require(micreate_dimension(
      SpaceNames[names[i]], MI_DIMCLASS_SPATIAL, MI_DIMATTR_REGULARLY_SAMPLED, space[i].size, &dimension));
    Require(miset_dimension_separation(dimension, sign * space[i].spacing));
    Require(
      miset_dimension_start(dimension, sign * Dot(SwapLPSAndRAS(header.origin), across) / Dot(cosines[i], across)));
    Require(miset_dimension_cosines(dimension, Moved({}, sign, cosines[i]).data()));
  }
}

Plan
Create(const Header & source, const Destination & to)
{
  Header header = source.Reordered("CSV");
  header.unit = "mm";
  const auto * const type =
    std::find_if(std::begin(Types), std::end(Types), [&](auto & known) { return known.second == header.type; });
  if (type == std::end(Types) || header.AxesOf(Kind::Space).size() < 2)
  {
    ThrowCannotHold(header);
  }
  if (to.path.extension() == ".gz")
  {
    throw std::runtime_error("MINC is written without gzip; name it .mnc");
  }
  Header stored = header;
  stored.axes = header.AxesOf(Kind::Space);
  const Offset channels = header.Count(Kind::Channel);
  if (channels > 1)
  {
    stored.axes.insert(stored.axes.begin(), { Kind::Channel, channels });
  }
  if (header.Volumes() > 1)
  {
    stored.axes.push_back(
      { Kind::Time, header.Volumes(), header.axes.back().spacing, true, {}, header.axes.back().start });
  }
  if (stored.axes.size() == stored.AxesOf(Kind::Channel).size() + 2)
  {
    // A lone slice has no start along its normal.
    const Vector3 normal = Cross(stored.axes.end()[-2].direction, stored.axes.back().direction);
    header.origin = Moved(header.origin, -Dot(header.origin, normal), normal);
  }
  const auto write = [=](const std::vector<Values> & values) {
    std::vector<midimhandle_t> dimensions;
    if (channels > 1)
    {
      Require(micreate_dimension(
        MIvector_dimension, MI_DIMCLASS_RECORD, MI_DIMATTR_REGULARLY_SAMPLED, channels, &dimensions.emplace_back()));
    }
    AddSpace(stored, dimensions);
    if (const Axis & time = stored.axes.back(); time.kind == Kind::Time)
    {
      Require(micreate_dimension(
        MItime, MI_DIMCLASS_TIME, MI_DIMATTR_REGULARLY_SAMPLED, time.size, &dimensions.emplace_back()));
      Require(miset_dimension_separation(dimensions.back(), time.spacing));
      Require(miset_dimension_start(dimensions.back(), time.start));
    }
    std::reverse(dimensions.begin(), dimensions.end());
    mihandle_t created = nullptr;
    Require(micreate_volume(to.path.string().c_str(),
                            static_cast<int>(dimensions.size()),
                            dimensions.data(),
                            type->first,
                            MI_CLASS_REAL,
                            nullptr,
                            &created));
    Handle handle(created, miclose_volume);
    Require(micreate_volume_image(created));
    // Integers stand for themselves, and the range of floats grows with them.
    Range range{};
    if (type->second >= Scalar::Float)
    {
      Require(miset_volume_valid_range(created, 0, 0));
    }
    else
    {
      Require(miget_volume_valid_range(created, &range[1], range.data()));
    }
    Require(miset_volume_range(created, range[1], range[0]));
    WriteSlices(std::move(handle), stored, values.front());
  };
  Plan         plan{ { header }, write };
  const Layout layout = header.GetLayout();
  plan.bufferBytes = 4 * sizeof(double) * layout.size[0] * layout.size[1] * channels;
  return plan;
}
} // namespace

Format
MincFormat()
{
  return { "MINC",
           { ".mnc", ".mnc2", ".mnc.gz" },
           [](std::string_view start, bool named) {
             return named && (StartsWith(start, "CDF") || StartsWith(start, "\x89HDF"));
           },
           OpenAs<Minc>,
           Create };
}
} // namespace itk::tnc::detail
