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
#include "formats/Header.h"

#include "formats/Text.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

struct Unit
{
  const char * name;
  double       millimetres;
  const char * spellings;
};

constexpr Unit Units[]{
  { "", 0, "pixel pixels px none ???" },
  { "pm", 1e-9, "" },
  { "angstrom", 1e-7, "a angstroms \xc5 \xc3\x85 \xe2\x84\xab \\u00c5 \\u212b" },
  { "nm", 1e-6, "nanometer nanometre nanometers" },
  { "um", 1e-3, "micron microns micrometer micrometre micrometers \xb5m \xc2\xb5m \xce\xbcm \\u00b5m \\u03bcm" },
  { "mm", 1, "millimeter millimetre millimeters" },
  { "cm", 10, "centimeter centimetre" },
  { "inch", 25.4, "in inches" },
  { "ft", 304.8, "foot feet" },
  { "m", 1e3, "meter metre meters metres" },
  { "km", 1e6, "" },
  { "degree", 0, "deg degrees" },
};

constexpr double EquatorRadius = 6378137;

/** East and north, on the WGS 84 ellipsoid. */
Vector3
MetresPerDegree(double latitude)
{
  constexpr double radian = 3.14159265358979323846 / 180;

  constexpr double squaredEccentricity = 6.69437999014e-3;
  // At a pole itself a row would have no length.
  const double angle = std::clamp(latitude, -89.999, 89.999) * radian;
  const double w = std::sqrt(1 - squaredEccentricity * std::sin(angle) * std::sin(angle));
  return { radian * EquatorRadius * std::cos(angle) / w,
           radian * EquatorRadius * (1 - squaredEccentricity) / (w * w * w),
           1 };
}
} // namespace

const std::map<Scalar, std::string> &
ScalarNames()
{
  static const std::map<Scalar, std::string> names{ { Scalar::UInt8, "uint8" },   { Scalar::Int8, "int8" },
                                                    { Scalar::UInt16, "uint16" }, { Scalar::Int16, "int16" },
                                                    { Scalar::UInt32, "uint32" }, { Scalar::Int32, "int32" },
                                                    { Scalar::UInt64, "uint64" }, { Scalar::Int64, "int64" },
                                                    { Scalar::Float, "float" },   { Scalar::Double, "double" } };
  return names;
}

double
Dot(const Vector3 & a, const Vector3 & b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

Vector3
Cross(const Vector3 & a, const Vector3 & b)
{
  return { a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0] };
}

Vector3
Moved(const Vector3 & a, double factor, const Vector3 & b)
{
  return { a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2] };
}

double
Length(const Vector3 & a)
{
  return std::sqrt(Dot(a, a));
}

size_t
MainComponent(const Vector3 & a)
{
  return std::max_element(a.begin(), a.end(), [](double x, double y) { return std::abs(x) < std::abs(y); }) - a.begin();
}

Vector3
SwapLPSAndRAS(const Vector3 & a)
{
  return { -a[0], -a[1], a[2] };
}

std::string
UnitNamed(const std::string & name)
{
  const std::string lower = Lower(Trim(name));
  for (const Unit & unit : Units)
  {
    const auto spellings = Words(unit.spellings);
    if (lower == unit.name || std::count(spellings.begin(), spellings.end(), lower))
    {
      return unit.name;
    }
  }
  // The name will stand in other headers, and in XML.
  std::string plain;
  std::copy_if(lower.begin(), lower.end(), std::back_inserter(plain), [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= '/' && c <= '9');
  });
  return plain.substr(0, 20);
}

double
MillimetresPer(const std::string & unit)
{
  const auto * const found =
    std::find_if(std::begin(Units), std::end(Units), [&](auto & known) { return unit == known.name; });
  return found == std::end(Units) ? 0 : found->millimetres;
}

void
Axis::SetStep(const Vector3 & step)
{
  if (const double length = Length(step); std::isnormal(length))
  {
    spacing = length;
    direction = { step[0] / length, step[1] / length, step[2] / length };
    calibrated = true;
  }
}

void
Axis::SetSpacing(double value)
{
  if (std::isnormal(value))
  {
    spacing = std::abs(value);
    direction = Moved({}, value < 0 ? -1 : 1, direction);
    calibrated = true;
  }
}

Axis &
Header::AddAxis(Kind kind, Offset size)
{
  const size_t before = this->AxesOf(Kind::Space).size();
  Axis         axis{ kind == Kind::Space && before == 3 ? Kind::List : kind, size };
  if (axis.kind == Kind::Space)
  {
    axis.direction[before] = 1;
  }
  return axes.emplace_back(axis);
}

void
Header::Check() const
{
  double values = 1;
  double geometry = Length(origin);
  for (const Axis & axis : axes)
  {
    values *= static_cast<double>(std::max<Offset>(axis.size, 0));
    geometry += Length(axis.Step()) + axis.spacing + axis.start;
  }
  if (this->AxesOf(Kind::Space).empty() || !(values >= 1))
  {
    throw std::runtime_error("it holds no image, so it is truncated or unsupported");
  }
  if (values > MostValues)
  {
    throw std::runtime_error("its header claims a size of " + ToShortText(values) + " values, and the limit is 2^38");
  }
  if (constexpr Offset most = 65535; this->Count(Kind::Channel) > most)
  {
    throw std::runtime_error("its header claims " + std::to_string(this->Count(Kind::Channel)) +
                             " channels, and the limit is " + std::to_string(most));
  }
  if (!std::isfinite(geometry))
  {
    throw std::runtime_error("its origin, spacing or direction is not a finite number, so its header is damaged");
  }
}

std::vector<Axis>
Header::AxesOf(Kind kind) const
{
  std::vector<Axis> found;
  std::copy_if(axes.begin(), axes.end(), std::back_inserter(found), [=](auto & axis) { return axis.kind == kind; });
  return found;
}

Offset
Header::Count(Kind kind) const
{
  Offset count = 1;
  for (const Axis & axis : axes)
  {
    count *= axis.kind == kind ? axis.size : 1;
  }
  return count;
}

Layout
Header::GetLayout() const
{
  Layout                  layout;
  const std::vector<Axis> space = this->AxesOf(Kind::Space);
  for (size_t i = 0; i < space.size(); ++i)
  {
    layout.size[i] = space[i].size;
  }
  layout.size[3] = this->Volumes();
  layout.spacing = this->SpacingAt(0.5 * static_cast<double>(layout.size[1] - 1));
  layout.channels = static_cast<unsigned int>(this->Count(Kind::Channel));
  layout.lastChannelIsAlpha = lastChannelIsAlpha;
  return layout;
}

Vector3
Header::SpacingAt(double row) const
{
  const std::vector<Axis> space = this->AxesOf(Kind::Space);
  Vector3                 spacing{ 1, 1, 1 };
  for (size_t i = 0; i < space.size(); ++i)
  {
    // The dots per inch of a stack's pages say nothing of how far apart they are.
    spacing[i] = i == 2 && !space[i].calibrated ? std::min(spacing[0], spacing[1]) : space[i].spacing;
    if (unit == "degree" && i < 2 && space.size() > 1)
    {
      const Vector3 metres = MetresPerDegree(Moved(origin, row, space[1].Step())[1]);
      spacing[i] = std::hypot(space[i].Step()[0] * metres[0], space[i].Step()[1] * metres[1]);
    }
    spacing[i] /=
      isMercator && space.size() > 1 ? std::cosh(Moved(origin, row, space[1].Step())[1] / EquatorRadius) : 1;
  }
  return spacing;
}

Header
Header::Reordered(std::string_view order) const
{
  const auto rank = [=](const Axis & axis) {
    return order.find(axis.kind == Kind::Space ? 'S' : (axis.kind == Kind::Channel ? 'C' : 'V'));
  };
  Header header = *this;
  std::stable_sort(header.axes.begin(), header.axes.end(), [&](auto & a, auto & b) { return rank(a) < rank(b); });
  return header;
}

void
Header::SetOrientation(unsigned int code)
{
  if (code < 2 || code > 8)
  {
    return;
  }
  orientation = code;
  const bool                transposed = code >= 5;
  const std::array<bool, 2> backwards{ code % 4 >= 2, code == 3 || code == 4 || code >= 7 };
  size_t                    next = transposed;
  size_t                    turned = 0;
  for (Axis & axis : axes)
  {
    if (axis.kind == Kind::Space && turned++ < 2)
    {
      axis.direction = {};
      axis.direction[next] = backwards[next] ? -1 : 1;
      origin[next] = backwards[next] ? static_cast<double>(axis.size - 1) * axis.spacing : 0;
      next = 1 - next;
    }
  }
}

void
Header::SetNoData(double value)
{
  constexpr double largest = std::numeric_limits<float>::max();
  const double     rounded = type == Scalar::Float ? static_cast<float>(std::clamp(value, -largest, largest)) : value;
  // Text often gives a float's extremes to six digits only.
  const bool isExtreme = type == Scalar::Float && std::abs(rounded) > largest * (1 - 2e-6);
  noData = std::minmax({ rounded, isExtreme ? std::copysign(largest, value) : rounded });
}

bool
Header::HasDefaultGeometry() const
{
  const std::vector<Axis> space = this->AxesOf(Kind::Space);
  bool                    plain = origin == Vector3{};
  for (size_t i = 0; i < space.size(); ++i)
  {
    plain = plain && space[i].spacing == 1 && space[i].direction[i] == 1;
  }
  return plain;
}

Header
Header::ForMap() const
{
  Header map = *this;
  map.type = Scalar::Float;
  map.retyped = map.isMap = true;
  map.zeroIsWhite = false;
  map.noData.reset();
  map.notes.clear();
  map.channels = Channels::Plain;
  map.lastChannelIsAlpha = false;
  // The others are about the values.
  map.unportable.resize(frame == Frame::Map ? std::min<size_t>(unportable.size(), 1) : 0);
  return map;
}

std::string
Header::Describe() const
{
  std::vector<std::string> sizes;
  for (const Axis & axis : this->Reordered("SVC").axes)
  {
    if (axis.kind != Kind::Channel)
    {
      sizes.push_back(std::to_string(axis.size));
    }
  }
  const Offset count = this->Count(Kind::Channel);
  return Join(sizes, "x") + ' ' + ScalarNames().at(type) +
         (count > 1 ? " with " + std::to_string(count) + " channels" : "");
}

std::string
Header::Explain() const
{
  std::vector<std::string> sizes;
  std::vector<std::string> spacings;
  bool                     calibrated = false;
  for (const Axis & axis : this->AxesOf(Kind::Space))
  {
    if (sizes.size() < 2 || axis.size > 1)
    {
      sizes.push_back(std::to_string(axis.size));
      spacings.push_back(axis.calibrated ? ToShortText(axis.spacing) : "?");
      calibrated = calibrated || axis.calibrated;
    }
  }
  std::vector<std::string> counts;
  for (const auto & [kind, name] :
       { std::pair(Kind::Channel, lastChannelIsAlpha ? " channels (the last is alpha)" : " channels"),
         std::pair(Kind::Time, " time points"),
         std::pair(Kind::List, sizes.size() == 3 ? " volumes" : " images") })
  {
    if (this->Count(kind) > 1)
    {
      counts.push_back(std::to_string(this->Count(kind)) + name);
    }
  }
  std::string text = Join(counts, ", ") + (counts.empty() ? "" : " of ") + Join(sizes, "x");
  text += calibrated ? " at " + Trim(Join(spacings, "x") + ' ' + unit) : "";
  if (noData)
  {
    text += ", without data at " + ToShortText(noData->first, 7);
    text += noData->second > noData->first ? " to " + ToShortText(noData->second, 7) : "";
  }
  return text;
}
} // namespace itk::tnc::detail
