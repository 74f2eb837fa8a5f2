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
#include "formats/dicom/Slices.h"

#include "formats/Text.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
constexpr uint32_t Position = 0x00200032;
constexpr uint32_t Orientation = 0x00200037;
constexpr uint32_t SliceSpacing = 0x00180088;

/** Adds what an enhanced file's functional groups say, so that a frame reads like a file of its own. */
void
Unfold(const gdcm::DataSet & groups, gdcm::DataSet & into, int depth = 0)
{
  for (const gdcm::DataElement & element : groups.GetDES())
  {
    const uint32_t name = element.GetTag().GetElementTag();
    // Only these lie deeper: the direction of diffusion and its matrix.
    const bool opens = depth == 0 || (depth == 1 && (name == 0x00189076 || name == 0x00189601));
    if (element.GetTag().IsPublic() && name != 0x00081140 && name != 0x00089124)
    {
      const std::vector<gdcm::DataSet> items = opens ? ItemsOf(groups, name) : std::vector<gdcm::DataSet>();
      if (items.empty())
      {
        into.Replace(element);
      }
      else
      {
        Unfold(items.front(), into, depth + 1);
      }
    }
  }
}

Vector3
ToVector(const std::vector<double> & numbers, size_t first = 0)
{
  return { numbers[first], numbers[first + 1], numbers[first + 2] };
}

double
FirstOf(const std::vector<double> & numbers, double otherwise = 0)
{
  return numbers.empty() || !std::isfinite(numbers[0]) ? otherwise : numbers[0];
}

/** The values of one entry in Siemens's own header, which is a list of named entries with items of text. */
std::vector<double>
SiemensNumbers(const gdcm::DataSet & tags, const std::string & name)
{
  const std::string bytes = BytesOf(tags, PrivateTagOf(tags, 0x0029, "SIEMENS CSA HEADER", 0x10));
  size_t            at = bytes.find(name + '\0');
  if (at == std::string::npos || bytes.size() - at < 84)
  {
    return {};
  }
  const auto          items = Load<uint32_t>(bytes, at + 76, false);
  std::vector<double> numbers;
  for (at += 84; numbers.size() < items && at + 16 <= bytes.size();)
  {
    const size_t      length = Load<uint32_t>(bytes, at + 4, false);
    const std::string text = bytes.substr(at + 16, length);
    const auto        number = ToNumber(text.substr(0, text.find('\0')));
    if (!number || !std::isfinite(*number))
    {
      break;
    }
    numbers.push_back(*number);
    at += 16 + (length + 3) / 4 * 4;
  }
  return numbers;
}

std::optional<Vector3>
PositionIn(const gdcm::DataSet & tags)
{
  const std::vector<double> numbers = NumbersOf(tags, Position);
  return numbers.size() == 3 && std::isfinite(Length(ToVector(numbers))) ? std::optional(ToVector(numbers))
                                                                         : std::nullopt;
}

void
ReadPlace(const gdcm::DataSet & tags, DicomSlice & slice)
{
  // Pixel spacing, then that at the detector, on a scanned film and in a portal image.
  for (const uint32_t name : { 0x00280030, 0x00181164, 0x00182010, 0x30020011 })
  {
    if (const auto numbers = NumbersOf(tags, name);
        slice.spacing[0] == 0 && !numbers.empty() && numbers.front() != 0 && numbers.back() != 0)
    {
      slice.spacing = { std::abs(numbers.back()), std::abs(numbers.front()) };
    }
  }
  for (const gdcm::DataSet & region : ItemsOf(tags, 0x00186011))
  {
    // An ultrasound region that measures centimetres both ways.
    if (slice.spacing[0] == 0 && ShortOf(region, 0x00186024, 0) == 3 && ShortOf(region, 0x00186026, 0) == 3)
    {
      slice.spacing = { 10 * std::abs(FirstOf(ValuesOf<double>(region, 0x0018602c))),
                        10 * std::abs(FirstOf(ValuesOf<double>(region, 0x0018602e))) };
    }
  }
  slice.thickness = NumberOf(tags, SliceSpacing).value_or(0);
  slice.thickness = slice.thickness != 0 ? slice.thickness : NumberOf(tags, 0x00180050).value_or(0);

  const std::vector<double> cosines = NumbersOf(tags, Orientation);
  if (cosines.size() == 6 && std::isnormal(Length(Cross(ToVector(cosines), ToVector(cosines, 3)))))
  {
    for (size_t i = 0; i < 2; ++i)
    {
      slice.direction[i] = Moved({}, 1 / Length(ToVector(cosines, 3 * i)), ToVector(cosines, 3 * i));
    }
  }
  slice.position = PositionIn(tags);
}

void
ReadContrast(const gdcm::DataSet & tags, DicomSlice & slice)
{
  const std::vector<std::string> type =
    Split(TextOf(tags, Has(tags, tag::FrameType) ? tag::FrameType : tag::ImageType), '\\');
  slice.isLocalizer = std::count(type.begin(), type.end(), "LOCALIZER") > 0;
  double                         component = 0;
  const std::vector<std::string> components =
    Words("P PHASE R REAL I IMAGINARY W WATER F FAT IP IN_PHASE OP OUT_PHASE ADC");
  for (size_t i = 0; i < components.size(); ++i)
  {
    const bool named =
      std::count(type.begin(), type.end(), components[i]) > 0 || TextOf(tags, 0x00089208) == components[i];
    component = named ? std::floor(static_cast<double>(i) / 2) + 1 : component;
  }
  component += FirstOf(ValuesOf<int16_t>(tags, PrivateTagOf(tags, 0x0043, "GEMS_PARM_01", 0x2f)));
  const double echoTime = FirstOf(ValuesOf<double>(tags, 0x00189082), NumberOf(tags, 0x00180081).value_or(0));
  const double time = FirstOf(ValuesOf<uint32_t>(tags, 0x00209128), NumberOf(tags, 0x00200100).value_or(0));
  // PET numbers its images through the slices of one time after another.
  const double petSlices = ShortOf(tags, 0x00540081, 0);
  const double petTime =
    Has(tags, 0x00541330) && petSlices > 0 ? std::ceil(ShortOf(tags, 0x00541330, 0) / petSlices) : 0;
  std::vector<double> contrast{ component, echoTime, NumberOf(tags, 0x00180086).value_or(0), time, petTime };
  slice.acquisition = NumberOf(tags, 0x00200012).value_or(0);
  slice.order = contrast;
  slice.order.insert(slice.order.end(),
                     { slice.acquisition,
                       NumberOf(tags, 0x00200013).value_or(0),
                       NumberOf(tags, 0x00080032).value_or(0),
                       NumberOf(tags, 0x00181060).value_or(0) });
  const std::vector<double> indices = ValuesOf<uint32_t>(tags, 0x00209157);
  slice.order.insert(slice.order.end(), indices.begin(), indices.end());
  // The time of inversion, and the strength and direction of diffusion, where the standard and Siemens keep them.
  contrast.insert(contrast.end(),
                  { NumberOf(tags, 0x00180082).value_or(0),
                    FirstOf(ValuesOf<double>(tags, 0x00189087)),
                    NumberOf(tags, PrivateTagOf(tags, 0x0019, "SIEMENS MR HEADER", 0x0c)).value_or(0) });
  for (const uint32_t name : { 0x00189089U, PrivateTagOf(tags, 0x0019, "SIEMENS MR HEADER", 0x0e) })
  {
    for (const double cosine : ValuesOf<double>(tags, name))
    {
      contrast.push_back(std::isfinite(cosine) ? std::round(100 * cosine) : 0);
    }
  }
  slice.order.insert(slice.order.end(), contrast.begin(), contrast.end());
  slice.contrast = TextOf(tags, 0x00209056);
  for (const double number : contrast)
  {
    slice.contrast += ' ' + ToShortText(number);
  }
}

/** Doses and nuclear tomograms give one place, and how far each frame is from it. */
void
PlaceFrames(const gdcm::DataSet & tags, std::vector<DicomSlice> & slices)
{
  std::vector<double> offsets = NumbersOf(tags, 0x3004000c);
  offsets = offsets.empty() ? NumbersOf(tags, 0x00182005) : offsets;
  const std::vector<double> numbers = ValuesOf<uint16_t>(tags, 0x00540080);
  const bool                isTimed = Has(tags, 0x00181063) || Has(tags, 0x00181065) || Has(tags, 0x00540010);
  const double              step = slices[0].thickness != 0 ? slices[0].thickness : 1;
  if (offsets.size() < slices.size() && (numbers.size() == slices.size() || (!isTimed && NumberOf(tags, SliceSpacing))))
  {
    offsets.clear();
    for (size_t i = 0; i < slices.size(); ++i)
    {
      offsets.push_back(step * (numbers.size() == slices.size() ? numbers[i] : static_cast<double>(i)));
    }
  }
  for (size_t i = 0; offsets.size() >= slices.size() && i < slices.size(); ++i)
  {
    slices[i].position = Moved(slices[i].position.value_or(Vector3{}),
                               offsets[i] - offsets[0],
                               Cross(slices[i].direction[0], slices[i].direction[1]));
  }
}

/** The first `count` tiles of a grid, row by row. */
std::vector<DicomSlice>
CutTiles(const DicomSlice & whole, Offset count, Offset across, Offset down)
{
  if (whole.size[0] % across != 0 || whole.size[1] % down != 0)
  {
    ThrowTruncated("its mosaic's size does not divide into its " + std::to_string(count) + " slices");
  }
  std::vector<DicomSlice> tiles(count, whole);
  for (Offset i = 0; i < count; ++i)
  {
    tiles[i].size = { whole.size[0] / across, whole.size[1] / down };
    tiles[i].corner = { i % across * tiles[i].size[0], i / across * tiles[i].size[1] };
    tiles[i].position.reset();
  }
  return tiles;
}

Offset
SideOf(Offset count)
{
  return static_cast<Offset>(std::ceil(std::sqrt(static_cast<double>(count))));
}

/** The file's position is that of a single slice as large as the whole mosaic, around the first tile's centre. */
std::vector<DicomSlice>
CutSiemensMosaic(const gdcm::DataSet & tags, const DicomSlice & whole, bool converts)
{
  const double said = FirstOf(SiemensNumbers(tags, "NumberOfImagesInMosaic"),
                              ShortOf(tags, PrivateTagOf(tags, 0x0019, "SIEMENS MR HEADER", 0x0a), 0));
  if (!(said >= 1 && said <= 1e4) || whole.thickness == 0)
  {
    // The matrix of the acquisition still shows the tiles, if not where they belong. So each is filtered alone.
    std::vector<double> matrix = ValuesOf<uint16_t>(tags, 0x00181310);
    matrix.resize(2);
    const auto   side = static_cast<Offset>(matrix[0] + matrix[1]);
    const Offset across = side > 0 ? std::max(whole.size[0], whole.size[1]) / side : 0;
    if (converts || across < 1 || across > 100)
    {
      throw std::runtime_error("it is a mosaic that does not say how its slices lie, as when Siemens's private tags "
                               "were removed; use files that still have them");
    }
    return CutTiles(whole, across * across, across, across);
  }
  const auto              count = static_cast<Offset>(said);
  std::vector<DicomSlice> tiles = CutTiles(whole, count, SideOf(count), SideOf(count));
  Vector3                 first = whole.position.value_or(Vector3{});
  for (size_t i = 0; i < 2; ++i)
  {
    first =
      Moved(first, 0.5 * static_cast<double>(whole.size[i] - tiles[0].size[i]) * whole.spacing[i], whole.direction[i]);
  }
  const Vector3             normal = Cross(whole.direction[0], whole.direction[1]);
  const std::vector<double> way = SiemensNumbers(tags, "SliceNormalVector");
  const double step = std::abs(whole.thickness) * (way.size() >= 3 && Dot(ToVector(way), normal) < 0 ? -1 : 1);
  for (Offset i = 0; i < count; ++i)
  {
    tiles[i].position = Moved(first, static_cast<double>(i) * step, normal);
  }
  return tiles;
}

/** United Imaging lists the tiles, each with its position, and leaves out the grid's empty rows. */
std::vector<DicomSlice>
CutUnitedImagingMosaic(const gdcm::DataSet & tags, const DicomSlice & whole)
{
  const std::vector<gdcm::DataSet> items = ItemsOf(tags, PrivateTagOf(tags, 0x0065, "Image Private Header", 0x51));
  const auto                       count = static_cast<Offset>(items.size());
  if (count == 0)
  {
    throw std::runtime_error("it is a mosaic that does not say how its slices lie, as when United Imaging's private "
                             "tags were removed; use files that still have them");
  }
  std::vector<DicomSlice> tiles = CutTiles(whole, count, SideOf(count), (count + SideOf(count) - 1) / SideOf(count));
  for (Offset i = 0; i < count; ++i)
  {
    tiles[i].position = PositionIn(items[i]);
  }
  return tiles;
}
} // namespace

std::vector<DicomSlice>
SlicesOf(const gdcm::DataSet & tags, const DicomInstance & instance, bool converts)
{
  if (constexpr Offset most = 1 << 18; instance.frames > most)
  {
    throw std::runtime_error("it claims " + std::to_string(instance.frames) + " frames, and the limit is " +
                             std::to_string(most));
  }
  const std::vector<gdcm::DataSet> perFrame = ItemsOf(tags, tag::PerFrameGroups);
  if (!perFrame.empty() && static_cast<Offset>(perFrame.size()) < instance.frames)
  {
    ThrowTruncated("it describes only some of its frames");
  }
  gdcm::DataSet common = tags;
  for (const gdcm::DataSet & groups : ItemsOf(tags, tag::SharedGroups))
  {
    Unfold(groups, common);
  }
  // Nuclear medicine keeps the place with its first detector.
  for (const gdcm::DataSet & detector : ItemsOf(tags, 0x00540022))
  {
    for (const uint32_t name : { Position, Orientation })
    {
      if (!Has(common, name))
      {
        SetText(common, name, gdcm::VR::DS, TextOf(detector, name));
      }
    }
  }
  std::vector<DicomSlice> slices;
  for (Offset frame = 0; frame < (perFrame.empty() ? 1 : instance.frames); ++frame)
  {
    gdcm::DataSet own = common;
    if (!perFrame.empty())
    {
      Unfold(perFrame[frame], own);
    }
    DicomSlice & slice = slices.emplace_back();
    slice.size = { instance.columns, instance.rows };
    ReadPlace(own, slice);
    ReadContrast(own, slice);
    for (const uint32_t name : { tag::Slope, tag::Intercept })
    {
      if (!TextOf(own, name).empty() && !NumberOf(own, name))
      {
        ThrowTruncated("its rescale is no number");
      }
    }
    const double slope = NumberOf(own, instance.isDose ? tag::DoseScaling : tag::Slope).value_or(1);
    slice.slope = instance.Channels() == 1 && slope != 0 ? slope : 1;
    slice.intercept = instance.Channels() == 1 && !instance.isDose ? NumberOf(own, tag::Intercept).value_or(0) : 0;
  }
  slices.resize(instance.frames, DicomSlice(slices.front()));
  for (Offset frame = 0; frame < instance.frames; ++frame)
  {
    slices[frame].frame = frame;
  }
  if (instance.frames > 1 && (perFrame.empty() || !slices[0].position))
  {
    PlaceFrames(common, slices);
  }
  const std::vector<std::string> type = Split(TextOf(tags, tag::ImageType), '\\');
  const auto                     is = [&](const char * word) {
    return instance.frames == 1 && std::count(type.begin(), type.end(), word) > 0;
  };
  if (is("MOSAIC"))
  {
    return CutSiemensMosaic(common, slices[0], converts);
  }
  return is("VFRAME") ? CutUnitedImagingMosaic(common, slices[0]) : slices;
}
} // namespace itk::tnc::detail
