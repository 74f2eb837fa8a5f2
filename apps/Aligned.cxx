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
#include "Aligned.h"


#include "Messages.h"
#include "image/itkTNCMemory.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

/** Along each of the image's axes: the other's axis, its sign, and its index at the image's index 0. */
struct Mapping
{
  std::array<size_t, 3> axis{ 0, 1, 2 };
  std::array<Offset, 3> sign{ 1, 1, 1 };
  std::array<Offset, 3> start{};
};

struct Grid
{
  /** Lengths are in the unit of `like`, where both units are known. */
  Grid(const Header & header, const Header & like)
    : axes(header.AxesOf(Kind::Space))
    , given(axes.size())
    , origin(header.origin)
  {
    const double ratio = MillimetresPer(header.unit) / MillimetresPer(like.unit);
    const double scale = std::isnormal(ratio) && header.frame != Header::Frame::Map ? ratio : 1;
    origin = Moved({}, scale, origin);
    for (Axis & axis : axes)
    {
      axis.spacing *= scale;
    }
    axes.resize(std::max<size_t>(given, 2), { Kind::Space, 1, 1.0, false, { 0, 1, 0 } });
    axes.resize(3, { Kind::Space, 1, 1.0, false, Cross(axes[0].direction, axes[1].direction) });
  }

  std::vector<Axis> axes;
  size_t            given;
  Vector3           origin;
};

/** Formats keep geometry in single precision, or to a few digits. */
bool
Differ(double a, double b, double unit)
{
  return !(std::abs(a - b) <= 1e-3 * unit + 1e-6 * std::abs(a));
}

/** Names what keeps the two from being the same grid, index for index, in the dimensions that both have. */
std::string
CompareInPlace(const Grid & ours, const Grid & theirs, bool comparesSpacing, bool comparesPlace)
{
  if (!std::equal(
        ours.axes.begin(), ours.axes.end(), theirs.axes.begin(), [](auto & a, auto & b) { return a.size == b.size; }))
  {
    return "size";
  }
  const size_t common = std::min(ours.given, theirs.given);
  for (size_t i = 0; i < common; ++i)
  {
    const Axis & axis = ours.axes[i];
    if (comparesSpacing && axis.size > 1 && (comparesPlace || (axis.calibrated && theirs.axes[i].calibrated)) &&
        Differ(axis.spacing, theirs.axes[i].spacing, 0.1 * axis.spacing))
    {
      return "spacing";
    }
    if (comparesPlace && Differ(ours.origin[i], theirs.origin[i], axis.spacing))
    {
      return "origin";
    }
    for (size_t j = 0; comparesPlace && j < common; ++j)
    {
      if (Differ(axis.direction[j], theirs.axes[i].direction[j], 0.1))
      {
        return "direction";
      }
    }
  }
  return {};
}

/** Names what keeps the voxels from coinciding, or is empty. */
std::string
FindMapping(const Grid & ours, const Grid & theirs, bool mayBeBox, bool inPixels, Mapping & mapping)
{
  // How many of their steps make up a way, along each of their axes.
  const auto stepsOf = [&](const Vector3 & way, size_t k) {
    const Vector3 across = Cross(theirs.axes[(k + 1) % 3].Step(), theirs.axes[(k + 2) % 3].Step());
    return Dot(way, across) / Dot(theirs.axes[k].Step(), across);
  };
  const double precision = inPixels ? 1e-3 : 0.01 + 1e-6 * Length(ours.origin) / theirs.axes[0].spacing;
  for (size_t i = 0; i < 3; ++i)
  {
    const Axis &  axis = ours.axes[i];
    const Vector3 steps{ stepsOf(axis.Step(), 0), stepsOf(axis.Step(), 1), stepsOf(axis.Step(), 2) };
    const size_t  k = mapping.axis[i] = MainComponent(steps);
    const Offset  theirSize = theirs.axes[k].size;
    const auto    length = static_cast<double>(std::min(axis.size, theirSize) - 1);
    mapping.sign[i] = steps[k] < 0 ? -1 : 1;
    if (!(std::hypot(steps[(k + 1) % 3], steps[(k + 2) % 3]) * std::max(length, 1.0) <= 0.05 * std::abs(steps[k])) ||
        std::count(mapping.axis.begin(), mapping.axis.begin() + static_cast<Offset>(i), k))
    {
      return "direction";
    }
    if (!(std::abs(std::abs(steps[k]) - 1) * (std::max(axis.size, theirSize) > 1 ? std::max(length, 1.0) : 0) <= 0.05))
    {
      return "spacing";
    }
    const double start = stepsOf(Moved(ours.origin, -1, theirs.origin), k);
    if (!(std::abs(start - std::round(start)) <= std::min(precision, 0.25) && std::abs(start) < 0x1p40))
    {
      return "origin";
    }
    mapping.start[i] = static_cast<Offset>(std::llround(start));
    // One must lie within the other. A partial overlap is more likely a mistake.
    const Offset first = mapping.sign[i] > 0 ? mapping.start[i] : mapping.start[i] - axis.size + 1;
    const bool   covers = first >= 0 && first + axis.size <= theirSize;
    if (!covers && !(mayBeBox && first <= 0 && first + axis.size >= theirSize && i < std::max<size_t>(theirs.given, 2)))
    {
      return mapping.sign[i] < 0 || k != i ? "direction" : (theirSize < axis.size && first <= 0 ? "size" : "origin");
    }
  }
  return {};
}

class AlignedImage : public InputImage
{
public:
  AlignedImage(std::unique_ptr<InputImage> other, const Header & image, const Mapping & mapping)
    : m_Other(std::move(other))
    , m_Mapping(mapping)
    , m_Whole(m_Other->GetHeader().GetLayout().Whole())
  {
    const Header & theirs = m_Other->GetHeader();
    m_Header = theirs;
    m_Header.axes = image.AxesOf(Kind::Space);
    m_Header.AddAxis(Kind::List, theirs.Volumes());
    m_Header.AddAxis(Kind::Channel, theirs.Count(Kind::Channel));
  }

  bool
  ReadsParts() const override
  {
    return m_Other->ReadsParts();
  }

  size_t
  BufferBytes() const override
  {
    return m_Other->BufferBytes() +
           (this->ReadsParts()
              ? std::max<size_t>(BytesAtOnce, m_Whole.size[0] * m_Whole.size[1] * m_Header.BytesPerPixel())
              : m_Other->GetHeader().Bytes());
  }

  void
  Read(const View & into) override
  {
    const auto channels = static_cast<unsigned int>(m_Header.Count(Kind::Channel));
    std::memset(into.data, 0, into.box.Pixels() * m_Header.BytesPerPixel());
    Box wanted = into.box;
    for (size_t i = 0; i < 3; ++i)
    {
      const Offset end = into.box.index[i] + (m_Mapping.sign[i] < 0 ? into.box.size[i] - 1 : 0);
      wanted.index[m_Mapping.axis[i]] = m_Mapping.start[i] + m_Mapping.sign[i] * end;
      wanted.size[m_Mapping.axis[i]] = into.box.size[i];
    }
    wanted = wanted.Intersect(m_Whole);
    const Offset planeBytes = wanted.size[0] * wanted.size[1] * static_cast<Offset>(m_Header.BytesPerPixel());
    const Offset depth = wanted.Pixels() == 0 ? 0 : std::max<Offset>(1, BytesAtOnce / planeBytes);
    for (Offset t = 0; depth > 0 && t < wanted.size[3]; ++t)
    {
      for (Offset z = 0; z < wanted.size[2]; z += depth)
      {
        const Box slab = wanted.Intersect(
          { { 0, 0, wanted.index[2] + z, wanted.index[3] + t }, { m_Whole.size[0], m_Whole.size[1], depth, 1 } });
        const auto bytes = MakeBuffer<char>(slab.Pixels() * m_Header.BytesPerPixel());
        const View theirs = View::Contiguous(bytes.get(), m_Header.type, slab, channels);
        m_Other->Read(theirs);
        const View ours = this->Turned(theirs);
        for (unsigned int channel = 0; channel < channels; ++channel)
        {
          CopyChannel(ours, into, ours.box, channel);
        }
      }
    }
  }

  void
  Release() override
  {
    m_Other->Release();
  }

private:
  static constexpr Offset BytesAtOnce = 1 << 20;

  /** The same memory in the image's indices. */
  View
  Turned(const View & theirs) const
  {
    View ours = theirs;
    for (size_t i = 0; i < 3; ++i)
    {
      const size_t k = m_Mapping.axis[i];
      const Offset skipped = m_Mapping.sign[i] < 0 ? theirs.box.size[k] - 1 : 0;
      ours.box.size[i] = theirs.box.size[k];
      ours.box.index[i] = m_Mapping.sign[i] * (theirs.box.index[k] + skipped - m_Mapping.start[i]);
      ours.stride[i] = m_Mapping.sign[i] * theirs.stride[k];
      ours.data = static_cast<char *>(ours.data) + skipped * theirs.stride[k] * SizeOf(ours.type);
    }
    return ours;
  }

  std::unique_ptr<InputImage> m_Other;
  Mapping                     m_Mapping;
  Box                         m_Whole;
};

class Zeros : public InputImage
{
public:
  explicit Zeros(const Header & image)
  {
    m_Header.axes = image.AxesOf(Kind::Space);
    m_Header.type = Scalar::UInt8;
  }
  bool
  ReadsParts() const override
  {
    return true;
  }

  size_t
  BufferBytes() const override
  {
    return 0;
  }

  void
  Read(const View & into) override
  {
    std::memset(into.data, 0, into.box.Pixels());
  }

  void
  Release() override
  {}
};

/** The header's axes, other than channels, with the meanings of the image's if they have the same sizes. A format may
 * not have been able to say them. */
Header
WithKindsOf(const Header & image, Header header)
{
  std::vector<Axis> axes = image.Reordered("SVC").axes;
  axes.resize(axes.size() - image.AxesOf(Kind::Channel).size());
  Header renamed = header;
  size_t next = 0;
  for (Axis & axis : renamed.axes)
  {
    if (axis.kind != Kind::Channel && (next == axes.size() || axes[next].size != axis.size))
    {
      return header;
    }
    axis.kind = axis.kind == Kind::Channel ? axis.kind : axes[next++].kind;
  }
  return next == axes.size() ? renamed : header;
}

/** Without a unit and with a spacing of 1, an axis has no size in the world. */
bool
HasSpacing(const Header & header)
{
  const std::vector<Axis> axes = header.AxesOf(Kind::Space);
  return std::any_of(axes.begin(), axes.end(), [](auto & axis) { return axis.spacing != 1; });
}

Header
InPixels(Header header)
{
  for (Axis & axis : header.axes)
  {
    axis.spacing = 1;
  }
  header.unit.clear();
  header.origin = {};
  header.SetOrientation(header.orientation);
  return header;
}
} // namespace

std::unique_ptr<InputImage>
EmptyMask(const Header & image)
{
  return std::make_unique<Zeros>(image);
}

std::unique_ptr<InputImage>
Align(const Input & other, const Header & image, const std::string & what, bool mayBeBox)
{
  const Header header = WithKindsOf(image, other.GetHeader());
  const Grid   ours(image, image);
  const Grid   theirs(header, image);
  // Positions mean something only within one frame. A picture has none, but is shown upright.
  const bool arePictures = image.frame == Header::Frame::None && header.frame == Header::Frame::None;
  const bool arePlaced =
    !arePictures &&
    (image.frame == header.frame ||
     (image.frame != Header::Frame::None && header.frame != Header::Frame::None && !header.HasDefaultGeometry()));
  Mapping     mapping;
  std::string difference =
    CompareInPlace(ours, theirs, arePlaced || (HasSpacing(image) && HasSpacing(header) && !arePictures), arePlaced);
  if (arePictures && image.orientation != header.orientation)
  {
    const bool isUpright =
      FindMapping({ InPixels(image), image }, { InPixels(header), image }, false, true, mapping).empty();
    mapping = isUpright ? mapping : Mapping();
    difference = isUpright ? "" : difference;
  }
  else if (arePlaced && !difference.empty() && !(image.HasDefaultGeometry() && header.HasDefaultGeometry()))
  {
    difference = FindMapping(ours, theirs, mayBeBox, false, mapping);
  }
  difference = header.Volumes() == 1 || header.Volumes() == image.Volumes() ? difference : "size";
  if (!difference.empty())
  {
    throw std::runtime_error("the " + what + ' ' + Quote(other.Path()) + " is on another grid than the image: its " +
                             difference + " differs (" + header.Describe() + " against " + image.Describe() +
                             "); resample it onto the image");
  }
  auto       stored = other.GetImage(0, header);
  const bool inPlace = mapping.axis == Mapping().axis && mapping.sign == Mapping().sign &&
                       mapping.start == Mapping().start && CompareInPlace(ours, theirs, false, false).empty();
  return inPlace ? std::move(stored) : std::make_unique<AlignedImage>(std::move(stored), image, mapping);
}
} // namespace itk::tnc::detail
