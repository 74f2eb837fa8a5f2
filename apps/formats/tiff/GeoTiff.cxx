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
#include "formats/Text.h"
#include "formats/tiff/Stack.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
enum GeoKey : uint16_t
{
  ModelType = 1024,
  RasterType = 1025,
  AngularUnit = 2054,
  Projection = 3072,
  LinearUnit = 3076,
  VerticalUnit = 4099
};

// Values of those keys. The codes from 1000 up are EPSG's.
constexpr double Geographic = 2;
constexpr double PixelIsPoint = 2;
constexpr double WebMercator = 3857;
constexpr double Radian = 9101;
constexpr double Grad = 9105;

/** The metre, the foot and the survey foot, or 0. */
double
MetresPer(double code)
{
  return code == 9001 ? 1 : (code == 9002 ? 0.3048 : (code == 9003 ? 1200.0 / 3937 : 0));
}

/** Those whose value stands in the directory itself. */
std::map<double, double>
KeysOf(const TiffDirectory & directory)
{
  const std::vector<double> numbers = directory.Numbers(TiffGeoKeys);
  std::map<double, double>  keys;
  for (size_t i = 4; i + 3 < numbers.size(); i += 4)
  {
    if (numbers[i + 1] == 0 && numbers[i] >= 0)
    {
      keys[numbers[i]] = numbers[i + 3];
    }
  }
  return keys;
}

/** The steps along a row and down a column, and the place of the raster's point (0, 0). */
std::optional<std::array<Vector3, 3>>
PlaceOf(const TiffDirectory & directory)
{
  const std::vector<double> m = directory.Numbers(TiffTransformation);
  const std::vector<double> scale = directory.Numbers(TiffPixelScale);
  std::vector<double>       tie = directory.Numbers(TiffTiePoints);
  tie.resize(6);
  if (scale.size() >= 2 && scale[0] != 0 && scale[1] != 0)
  {
    return {
      { { { scale[0], 0, 0 }, { 0, -scale[1], 0 }, { tie[3] - tie[0] * scale[0], tie[4] + tie[1] * scale[1], 0 } } }
    };
  }
  if (m.size() == 16)
  {
    return { { { { m[0], m[4], 0 }, { m[1], m[5], 0 }, { m[3], m[7], 0 } } } };
  }
  return std::nullopt;
}

/** GDAL notes a band's scale as <Item name="SCALE" sample="0" role="scale">0.1</Item>. */
std::string
GdalItem(const TiffDirectory & directory, const std::string & role)
{
  const std::string xml = directory.Text(TiffGdalMetadata);
  const size_t      start = xml.find('>', xml.find("role=\"" + role + '"'));
  return start == std::string::npos ? "" : xml.substr(start + 1, xml.find('<', start) - start - 1);
}
} // namespace

void
ReadGeoTiff(const TiffDirectory & directory, Header & header)
{
  if (const auto value = ToNumber(directory.Text(TiffGdalNoData)); value && std::isfinite(*value))
  {
    header.SetNoData(*value);
  }
  const double scale = ToNumber(GdalItem(directory, "scale")).value_or(1);
  if (scale != 1 || ToNumber(GdalItem(directory, "offset")).value_or(0) != 0)
  {
    header.unportable.emplace_back("the scale and offset of its values");
  }
  if (directory.Has(TiffGeoKeys) || directory.Has(TiffTiePoints))
  {
    header.unportable.insert(header.unportable.begin(), "its map's coordinate system");
  }
  auto place = PlaceOf(directory);
  if (!place)
  {
    return;
  }
  auto keys = KeysOf(directory);
  // Without keys, a small step at a place that fits on the globe can only be in degrees.
  const bool looksGeographic = !keys.count(ModelType) && !keys.count(Projection) && Length((*place)[0]) < 0.1 &&
                               std::abs((*place)[2][0]) <= 360 && std::abs((*place)[2][1]) <= 90 &&
                               Length((*place)[2]) > 0;
  const bool   inDegrees = keys[ModelType] == Geographic || looksGeographic;
  const double toDegrees =
    !inDegrees ? 1 : (keys[AngularUnit] == Radian ? 180 / std::acos(-1.0) : (keys[AngularUnit] == Grad ? 0.9 : 1));
  const double across = inDegrees ? 1 : MetresPer(keys[LinearUnit]);
  const double stated = MillimetresPer(UnitNamed(GdalItem(directory, "unittype"))) / 1000;
  const double up = stated > 0 ? stated : MetresPer(keys[VerticalUnit]);
  header.frame = Header::Frame::Map;
  header.unit = inDegrees ? "degree" : (across == 1 ? "m" : (across > 0 ? "ft" : ""));
  header.heightUnit = (std::isnormal(scale) ? scale : 1) * (up > 0 ? up / (across > 0 ? across : 1) : 1);
  header.origin = Moved({}, toDegrees, (*place)[2]);
  size_t i = 0;
  for (Axis & axis : header.axes)
  {
    if (axis.kind == Axis::Kind::Space && i < 2)
    {
      axis.SetStep(Moved({}, toDegrees, (*place)[i++]));
      header.origin = Moved(header.origin, keys[RasterType] == PixelIsPoint ? 0 : 0.5, axis.Step());
    }
  }
  header.isMercator = keys[Projection] == WebMercator;
}
} // namespace itk::tnc::detail
