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
#include "formats/tiff/Writer.h"

#include <tiff.h>

namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

/** The axes in the order samples, x, y, channels, z, volumes, upright but for an orientation, and in a unit. */
Header
AsStored(const Header & source, bool interleaves, bool isOme)
{
  Header              header = source.Reordered(interleaves ? "CSV" : "SCV");
  std::vector<Axis> & axes = header.axes;
  const size_t        inSpace = header.AxesOf(Kind::Space).size();
  if (!interleaves && inSpace == 3)
  {
    std::rotate(
      axes.begin() + 2, axes.begin() + 3, axes.begin() + 3 + static_cast<Offset>(header.AxesOf(Kind::Channel).size()));
  }
  size_t next = 0;
  for (Axis & axis : axes)
  {
    if (axis.kind == Kind::Space)
    {
      axis.direction = {};
      axis.direction[next++] = 1;
      // Formats that name no unit mean millimetres.
      header.unit =
        header.unit.empty() && axis.spacing != 1 && source.frame == Header::Frame::Patient ? "mm" : header.unit;
    }
    axis.spacing = axis.kind == Kind::List ? 1 : axis.spacing;
  }
  header.origin = isOme || source.frame != Header::Frame::None ? Vector3{} : header.origin;
  header.SetOrientation(header.orientation);
  return header;
}

TiffDirectory
DirectoryFor(const Header & header, Offset samples)
{
  const Layout layout = header.GetLayout();
  // Many programs read three or four samples only as RGB.
  const Offset  shown = samples == 3 || samples == 4 ? 3 : 1;
  const auto    number = [](Offset value) { return std::vector{ static_cast<double>(value) }; };
  TiffDirectory directory;
  directory.Set(TIFFTAG_IMAGEWIDTH, TIFF_LONG, number(layout.size[0]));
  directory.Set(TIFFTAG_IMAGELENGTH, TIFF_LONG, number(layout.size[1]));
  directory.Set(TIFFTAG_SAMPLESPERPIXEL, TIFF_SHORT, number(samples));
  directory.Set(TIFFTAG_COMPRESSION, TIFF_SHORT, { COMPRESSION_NONE });
  directory.Set(TIFFTAG_PLANARCONFIG, TIFF_SHORT, { PLANARCONFIG_CONTIG });
  directory.Set(
    TIFFTAG_PHOTOMETRIC,
    TIFF_SHORT,
    number(shown == 3 ? PHOTOMETRIC_RGB : (header.zeroIsWhite ? PHOTOMETRIC_MINISWHITE : PHOTOMETRIC_MINISBLACK)));
  directory.Set(TIFFTAG_ORIENTATION, TIFF_SHORT, number(header.orientation));
  const Offset rowBytes = layout.size[0] * samples * static_cast<Offset>(SizeOf(header.type));
  directory.Set(TIFFTAG_ROWSPERSTRIP, TIFF_LONG, number(std::clamp<Offset>((1 << 20) / rowBytes, 1, layout.size[1])));
  SetSampleType(directory, header.type);
  if (samples > shown)
  {
    std::vector<double> extra(samples - shown, EXTRASAMPLE_UNSPECIFIED);
    extra.back() = header.lastChannelIsAlpha ? EXTRASAMPLE_UNASSALPHA : EXTRASAMPLE_UNSPECIFIED;
    directory.Set(TIFFTAG_EXTRASAMPLES, TIFF_SHORT, extra);
  }
  const std::vector<Axis> space = header.AxesOf(Kind::Space);
  const double            unit = header.unit == "mm" ? 10 : 1;
  directory.Set(TIFFTAG_XRESOLUTION, TIFF_RATIONAL, { unit / space[0].spacing });
  directory.Set(TIFFTAG_YRESOLUTION, TIFF_RATIONAL, { unit / space[space.size() > 1].spacing });
  directory.Set(TIFFTAG_RESOLUTIONUNIT, TIFF_SHORT, number(header.unit == "mm" ? RESUNIT_CENTIMETER : RESUNIT_NONE));
  if (header.noData)
  {
    directory.SetText(TiffGdalNoData, ToText(header.noData->first));
  }
  return directory;
}
} // namespace

Plan
CreateTiff(const Header & source, const Destination & to)
{
  const Offset channels = source.Count(Kind::Channel);
  const bool   interleaves = source.axes.front().kind == Kind::Channel || source.channels == Header::Channels::Colour ||
                           source.lastChannelIsAlpha ||
                           (channels == 3 && source.Volumes() == 1 && source.frame == Header::Frame::Patient) ||
                           source.AxesOf(Kind::Space).size() < 2;
  const bool isOme = EndsWith(Lower(to.path.stem().string()), ".ome");
  Header     header = AsStored(source, interleaves, isOme);
  header.noData = header.noData && header.noData->first == header.noData->second ? header.noData : std::nullopt;
  const Layout layout = header.GetLayout();
  const Offset pageChannels = interleaves ? 1 : channels;
  const Offset count = pageChannels * layout.size[2] * layout.size[3];
  if (std::max(layout.size[0], layout.size[1]) > INT32_MAX || count > (1 << 20))
  {
    ThrowCannotHold(header);
  }
  std::vector<TiffOutputPage> pages(count, { DirectoryFor(header, channels / pageChannels) });
  for (Offset i = 0; i < count; ++i)
  {
    pages[i].first = i * (header.Values() / count);
  }
  const bool isPlain = count == 1 && header.origin == Vector3{} &&
                       (header.unit == "mm" || (header.unit.empty() && layout.spacing == Vector3{ 1, 1, 1 }));
  if (isOme || !isPlain)
  {
    pages[0].directory.SetText(TIFFTAG_IMAGEDESCRIPTION,
                               isOme ? DescribeForOme(header, pageChannels) : DescribeForImageJ(header, pageChannels));
  }
  Plan plan = PlanTiff({}, std::move(pages), { header }, {}, to);
  plan.marksValues = true;
  return plan;
}
} // namespace itk::tnc::detail
