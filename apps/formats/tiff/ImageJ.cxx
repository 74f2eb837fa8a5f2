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

#include <tiff.h>

#include <cmath>

// ImageJ describes a stack in lines of "key=value" on its first page.
namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

class Description
{
public:
  explicit Description(const std::string & text)
  {
    for (const std::string & line : Split(text, '\n'))
    {
      const size_t mark = std::min(line.find('='), line.size());
      m_Values[Trim(line.substr(0, mark))] = Trim(line.substr(std::min(mark + 1, line.size())));
    }
  }

  std::string
  Text(const std::string & key) const
  {
    return m_Values.count(key) ? m_Values.at(key) : "";
  }

  double
  Number(const std::string & key, double otherwise) const
  {
    std::string text = this->Text(key);
    std::replace(text.begin(), text.end(), ',', '.');
    return ToNumber(text).value_or(otherwise);
  }

  double
  Count(const std::string & key) const
  {
    const double count = this->Number(key, 1);
    if (!(count >= 1 && count <= Header::MostValues) || count != std::floor(count))
    {
      ThrowTruncated("ImageJ's description has " + key + '=' + ToShortText(count));
    }
    return count;
  }

private:
  std::map<std::string, std::string> m_Values;
};

void
Calibrate(Header & header, const TiffDirectory & directory, const Description & lines)
{
  const std::string unit = UnitNamed(lines.Text("unit"));
  const bool        inResolutionUnit = header.unit == "mm" && (unit.empty() || unit == "cm" || unit == "inch");
  const std::string ofResolution =
    directory.Integer(TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH) == RESUNIT_INCH ? "inch" : "cm";
  header.unit = inResolutionUnit ? "mm" : unit;
  size_t i = 0;
  for (Axis & axis : header.axes)
  {
    if (axis.kind == Kind::Space)
    {
      const std::string         own = UnitNamed(lines.Text("xyz"[i] + std::string("unit")));
      const std::string &       stated = own.empty() ? (unit.empty() && inResolutionUnit ? ofResolution : unit) : own;
      const double              scale = MillimetresPer(stated) > 0 && MillimetresPer(header.unit) > 0
                                          ? MillimetresPer(stated) / MillimetresPer(header.unit)
                                          : 1;
      const std::vector<double> resolution = directory.Numbers(static_cast<uint16_t>(TIFFTAG_XRESOLUTION + i));
      // ImageJ leaves out a spacing of 1.
      const double spacing =
        i == 2 ? lines.Number("spacing", unit.empty() ? 0 : 1) : (resolution.empty() ? 0 : 1 / resolution[0]);
      if (i == 2 || !unit.empty() || (spacing != 1 && !inResolutionUnit))
      {
        axis.SetSpacing(ToNumber(ToShortText(std::abs(spacing) * scale, 7)).value_or(0));
      }
      header.origin[i] = -lines.Number("xyz"[i] + std::string("origin"), 0) * axis.spacing;
      ++i;
    }
    else if (axis.kind == Kind::Time)
    {
      const std::map<std::string, double> seconds{ { "", 1 },        { "s", 1 },    { "sec", 1 },  { "ms", 1e-3 },
                                                   { "msec", 1e-3 }, { "min", 60 }, { "h", 3600 }, { "hr", 3600 } };
      const auto                          found = seconds.find(lines.Text("tunit"));
      axis.SetSpacing(lines.Number("finterval", 0) * (found == seconds.end() ? 1 : found->second));
      header.timeIsInSeconds = axis.calibrated && found != seconds.end();
    }
  }
  if (!lines.Text("cf").empty())
  {
    header.unportable.emplace_back("ImageJ's calibration of its values");
  }
}
} // namespace

bool
IsImageJ(const std::string & description)
{
  return StartsWith(description, "ImageJ=") || StartsWith(description, "SCIFIO=");
}

std::vector<TiffStack>
ReadImageJStack(const TiffPages & file)
{
  const TiffDirectory & directory = *file.pages[0].directory;
  if (!IsImageJ(directory.Text(TIFFTAG_IMAGEDESCRIPTION)))
  {
    return {};
  }
  const Description                       lines(directory.Text(TIFFTAG_IMAGEDESCRIPTION));
  TiffStack                               stack = file.Start(0);
  std::map<char, std::pair<Kind, double>> axes{ { 'c', { Kind::Channel, lines.Count("channels") } },
                                                { 'z', { Kind::Space, lines.Count("slices") } },
                                                { 't', { Kind::Time, lines.Count("frames") } } };
  const auto   slices = [&] { return axes['c'].second * axes['z'].second * axes['t'].second; };
  const auto   pages = static_cast<double>(file.pages.size());
  const double images = pages > 1 ? pages : lines.Count("images");
  // The colours within a page may have been counted as channels, and a plain stack may only count its images.
  axes['c'].second =
    axes['c'].second == static_cast<double>(file.pages[0].page.samples) && slices() != images ? 1 : axes['c'].second;
  axes['z'].second = slices() == 1 ? images : axes['z'].second;
  if ((pages > 1 && slices() != pages) || !file.Fill(stack, 0, slices()))
  {
    file.warnings.push_back("ImageJ's description counts " + ToText(slices()) + " images, which the file's " +
                            ToText(pages) + " pages do not match");
    if (pages > 1)
    {
      return {};
    }
    axes.clear();
  }
  std::string order = Lower(lines.Text("order"));
  order = order.size() == 3 && std::is_permutation(order.begin(), order.end(), "czt") ? order : "czt";
  for (const char letter : order)
  {
    if (axes[letter].second > 1)
    {
      stack.header.AddAxis(axes[letter].first, static_cast<Offset>(axes[letter].second));
    }
  }
  if (axes['c'].second > 1)
  {
    stack.header.channels = Header::Channels::Plain;
    stack.header.lastChannelIsAlpha = false;
  }
  Calibrate(stack.header, directory, lines);
  return { stack };
}

std::string
DescribeForImageJ(const Header & header, Offset pageChannels)
{
  const Layout            layout = header.GetLayout();
  const std::vector<Axis> space = header.AxesOf(Kind::Space);
  const std::vector<Axis> time = header.AxesOf(Kind::Time);
  // The resolution's own unit must be the centimetre, for programs that know nothing of ImageJ.
  const bool  inCentimetres = header.unit == "mm";
  std::string text = "ImageJ=1.11a\nimages=" + std::to_string(pageChannels * layout.size[2] * layout.size[3]) + '\n';
  const auto  add = [&](bool wanted, const std::string & key, const std::string & value) {
    text += wanted ? key + '=' + value + '\n' : "";
  };
  add(pageChannels > 1, "channels", std::to_string(pageChannels));
  add(layout.size[2] > 1, "slices", std::to_string(layout.size[2]));
  add(layout.size[3] > 1, "frames", std::to_string(layout.size[3]));
  add(pageChannels > 1 || layout.size[3] > 1, "hyperstack", "true");
  add(pageChannels > 1, "mode", "grayscale");
  add(!header.unit.empty(), "unit", inCentimetres ? "cm" : (header.unit == "um" ? "micron" : header.unit));
  add(space.size() > 2 && (space[2].calibrated || !header.unit.empty()),
      "spacing",
      ToShortText(layout.spacing[2] / (inCentimetres ? 10 : 1), 12));
  add(time.size() == 1 && time[0].calibrated, "finterval", time.empty() ? "" : ToText(time[0].spacing));
  for (size_t i = 0; i < space.size(); ++i)
  {
    add(header.origin[i] != 0 && header.orientation == 1,
        "xyz"[i] + std::string("origin"),
        ToText(-header.origin[i] / space[i].spacing));
  }
  return text;
}

std::string
WithoutImageJValues(const std::string & description)
{
  std::string kept;
  for (const std::string & line : Split(description, '\n'))
  {
    const std::string key = line.substr(0, line.find('='));
    const bool        ofValues = key == "min" || key == "max" || key == "cf" || key == "vunit" ||
                          (key.size() == 2 && key[0] == 'c' && key[1] <= '9');
    kept += ofValues || line.empty() ? "" : line + '\n';
  }
  return kept;
}
} // namespace itk::tnc::detail
