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
#include "formats/tiff/Stack.h"

#include "formats/Text.h"

#include <tiff.h>

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

/** The text between the brackets or quotes that follow a key of a JSON object. */
std::string
JsonValue(const std::string & json, const std::string & key, char opening, char closing)
{
  const size_t at = json.find('"' + key + "\":");
  const size_t start = at == std::string::npos ? at : json.find_first_not_of(' ', at + key.size() + 3);
  return start != std::string::npos && json[start] == opening
           ? json.substr(start + 1, json.find(closing, start + 1) - start - 1)
           : "";
}
} // namespace

TiffStack
TiffPages::Start(size_t page) const
{
  TiffStack             stack{ pages[page].Describe(), { page } };
  const TiffDirectory & directory = *pages[page].directory;
  const uint32_t        unit = directory.Integer(TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
  const double          millimetres = unit == RESUNIT_INCH ? 25.4 : (unit == RESUNIT_CENTIMETER ? 10 : 0);
  uint16_t              tag = TIFFTAG_XRESOLUTION;
  for (Axis & axis : stack.header.axes)
  {
    const std::vector<double> resolution = axis.kind == Kind::Space ? directory.Numbers(tag++) : std::vector<double>();
    // A resolution of 1 without a unit is what programs write when they know none.
    if (!resolution.empty() && resolution[0] > 0 && (resolution[0] != 1 || directory.Has(TIFFTAG_RESOLUTIONUNIT)))
    {
      // Programs round the resolution to single precision.
      axis.SetSpacing(ToNumber(ToShortText(millimetres / resolution[0], 7)).value_or(0));
      stack.header.unit = axis.calibrated ? "mm" : "";
    }
  }
  return stack;
}

bool
TiffPages::Fill(TiffStack & stack, size_t first, double count) const
{
  const TiffPage & page = pages[first].page;
  size_t           alike = 0;
  while (first + alike < pages.size() && static_cast<double>(alike) < count && pages[first + alike].page.IsLike(page))
  {
    ++alike;
  }
  if (static_cast<double>(alike) == count)
  {
    stack.pages.resize(alike);
    std::generate(stack.pages.begin(), stack.pages.end(), [next = first]() mutable { return next++; });
    return true;
  }
  bool contiguous = pages.size() == 1 && count > 1 && page.IsRaw() && !page.tiled &&
                    pages[0].reading == TiffPixels::Reading::Samples && page.offsets[0] != 0;
  for (Offset i = 0; contiguous && i < page.Planes() * page.Down(); ++i)
  {
    contiguous =
      page.offsets[i] ==
      page.offsets[0] + (i / page.Down() * page.height + i % page.Down() * page.chunkHeight) * page.RowBytes();
  }
  const auto   sliceBytes = static_cast<double>(page.Planes() * page.height * page.RowBytes());
  const double room = contiguous ? static_cast<double>(fileSize - page.offsets[0]) : 0;
  // One slice that was saved from a stack may still carry the stack's description.
  if (!contiguous || room < sliceBytes + 16 ||
      (pages[0].directory->offset > page.offsets[0] && room < count * sliceBytes))
  {
    return false;
  }
  if (room < count * sliceBytes)
  {
    ThrowTruncated("it has " + ToText(std::floor(room / sliceBytes)) + " of its " + ToText(count) + " slices");
  }
  stack.slices = static_cast<Offset>(count);
  return true;
}

/** tifffile notes the shape of the array that it saved, and sometimes the names of its axes. */
std::vector<TiffStack>
ReadShapedStacks(const TiffPages & file)
{
  std::vector<TiffStack> stacks;
  for (size_t first = 0; first < file.pages.size(); first += stacks.back().pages.size())
  {
    const std::string        json = file.pages[first].directory->Text(TIFFTAG_IMAGEDESCRIPTION);
    std::vector<std::string> shape = Split(JsonValue(json, "shape", '[', ']'), ',');
    std::string              letters = Lower(JsonValue(json, "axes", '"', '"'));
    letters = letters.size() == shape.size() ? letters : std::string(shape.size(), 'q');
    TiffStack                            stack = file.Start(first);
    const TiffPage &                     page = file.pages[first].page;
    const auto                           inPage = static_cast<double>(page.width * page.height * page.samples);
    std::vector<std::pair<char, double>> outer;
    double                               values = 1;
    for (size_t i = shape.size(); i-- > 0;)
    {
      const double size = ToNumber(shape[i]).value_or(0);
      if (!(size >= 1 && size <= Header::MostValues) || size != std::floor(size))
      {
        return {};
      }
      if (values >= inPage && size > 1)
      {
        outer.emplace_back(letters[i], size);
      }
      values *= size;
    }
    double slices = 1;
    for (const auto & axis : outer)
    {
      slices *= axis.second;
    }
    if (!StartsWith(json, "{") || slices * inPage != values || !file.Fill(stack, first, slices))
    {
      return {};
    }
    const std::map<char, Kind> kinds{
      { 'z', Kind::Space }, { 't', Kind::Time }, { 'c', Kind::Channel }, { 's', Kind::Channel }
    };
    for (const auto & [letter, size] : outer)
    {
      const bool isUnnamed = letter == 'q' || letter == 'i';
      stack.header.AddAxis(kinds.count(letter) ? kinds.at(letter)
                                               : (isUnnamed && outer.size() == 1 ? Kind::Space : Kind::List),
                           static_cast<Offset>(size));
      stack.header.axesAreUnknown = stack.header.axesAreUnknown || (isUnnamed && outer.size() > 1);
    }
    stacks.push_back(std::move(stack));
  }
  // A stack that was saved slice by slice has a shape for each.
  const bool arePlain = stacks.size() > 1 && stacks.size() == file.pages.size();
  return arePlain ? std::vector<TiffStack>() : stacks;
}

/** The record holds the sizes along x, y, z, channels and time from byte 8 on, and the voxel's in metres from 40 on. */
std::vector<TiffStack>
ReadZeissStack(const TiffPages & file)
{
  const TiffDirectory & directory = *file.pages[0].directory;
  if (!directory.Has(TiffZeissInfo))
  {
    return {};
  }
  const std::string & record = directory.entries.at(TiffZeissInfo).bytes;
  TiffStack           stack = file.Start(0);
  const auto          all = static_cast<Offset>(file.pages.size());
  const Offset        times = std::max(Load<int32_t>(record, 24, false), 1);
  const Offset        said = Load<int32_t>(record, 16, false);
  const Offset        depth = said > 1 || times > 1 ? std::max<Offset>(said, 1) : all;
  if (all % (depth * times) != 0 || !file.Fill(stack, 0, static_cast<double>(all)))
  {
    ThrowTruncated("its pages are not those that its Zeiss record lists");
  }
  for (const auto & [kind, size] :
       { std::pair(Kind::Space, depth), std::pair(Kind::Time, times), std::pair(Kind::List, all / depth / times) })
  {
    if (size > 1)
    {
      stack.header.AddAxis(kind, size);
    }
  }
  // ITK leaves the spacing in its own unit. No microscope's pixel is a millimetre wide.
  const bool inMetres = Load<double>(record, 40, false) < 1e-3;
  size_t     at = 32;
  for (Axis & axis : stack.header.axes)
  {
    if (axis.kind == Kind::Space)
    {
      axis.SetSpacing(Load<double>(record, at += 8, false) * (inMetres ? 1e6 : 1));
    }
  }
  stack.header.unit = inMetres ? "um" : "";
  stack.header.channels = inMetres ? Header::Channels::Plain : stack.header.channels;
  stack.header.lastChannelIsAlpha = stack.header.lastChannelIsAlpha && !inMetres;
  return { stack };
}

/** The tag has an entry for each plane, which starts with its distance from the next. */
std::vector<TiffStack>
ReadMetaMorphStack(const TiffPages & file)
{
  const std::vector<double> planes = file.pages[0].directory->Numbers(TiffMetaMorphPlanes);
  if (planes.size() < 2)
  {
    return {};
  }
  TiffStack stack = file.Start(0);
  if (!file.Fill(stack, 0, static_cast<double>(planes.size())))
  {
    throw std::runtime_error("it is a MetaMorph stack that is compressed or truncated; save it as a plain TIFF");
  }
  stack.header.AddAxis(std::isnormal(planes[0]) ? Kind::Space : Kind::Time, static_cast<Offset>(planes.size()));
  return { stack };
}

std::vector<TiffStack>
ReadPlainStacks(const TiffPages & file)
{
  std::vector<TiffStack> stacks;
  for (size_t i = 0; i < file.pages.size(); ++i)
  {
    const bool continues =
      i > 0 && file.pages[i].page.IsLike(file.pages[i - 1].page) && file.pages[i].reading == file.pages[i - 1].reading;
    if (continues)
    {
      stacks.back().pages.push_back(i);
    }
    else
    {
      stacks.push_back(file.Start(i));
    }
  }
  // These programs mix channels and time into the pages, and say so in ways that are not read here.
  const TiffDirectory & first = *file.pages[0].directory;
  const std::string     text = first.Text(TIFFTAG_IMAGEDESCRIPTION) + first.Text(TIFFTAG_SOFTWARE);
  bool                  mixed = (IsImageJ(text) && text.find("\nimages=") != std::string::npos) || IsOme(text);
  for (const char * sign : { "scanimage", "SI.", "state.configPath", "FLUOVIEW", "PerkinElmer-QPI", "<MetaData>" })
  {
    mixed = mixed || text.find(sign) != std::string::npos;
  }
  for (TiffStack & stack : stacks)
  {
    if (stack.pages.size() > 1)
    {
      const bool areMaps = first.Has(TiffGeoKeys) || first.Has(TiffTiePoints);
      stack.header.AddAxis(mixed || areMaps ? Kind::List : Kind::Space, static_cast<Offset>(stack.pages.size()));
      stack.header.axesAreUnknown = mixed;
    }
  }
  return stacks;
}
} // namespace itk::tnc::detail
