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
#include "formats/Format.h"
#include "formats/Text.h"
#include "formats/tiff/Stack.h"

#include <expat.h>
#include <tiff.h>

#include <cmath>
#include <set>

// OME-TIFF describes its images in XML on the first page.
namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

struct Element
{
  std::string
  Text(const std::string & key) const
  {
    return attributes.count(key) ? attributes.at(key) : "";
  }

  Offset
  Integer(const std::string & key, Offset otherwise, Offset least) const
  {
    const double number =
      attributes.count(key) ? ToNumber(this->Text(key)).value_or(NAN) : static_cast<double>(otherwise);
    if (!(number >= static_cast<double>(least) && number <= INT32_MAX))
    {
      ThrowTruncated("its OME description has " + key + '=' + Quote(this->Text(key).substr(0, 40)));
    }
    return static_cast<Offset>(number);
  }

  std::string                        name; // without a namespace's prefix
  std::map<std::string, std::string> attributes;
  size_t                             at; // where its opening tag starts
  std::string                        content;
};

/** The elements that matter here, in the order in which they open. */
std::vector<Element>
Parse(const std::string & xml)
{
  struct State
  {
    XML_Parser           parser;
    std::vector<Element> elements;
    bool                 inUuid;
  };
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr), XML_ParserFree);
  State                                                         state{ parser.get(), {}, false };
  XML_SetUserData(parser.get(), &state);
  XML_SetElementHandler(
    parser.get(),
    [](void * data, const char * tag, const char ** attributes) {
      auto &            s = *static_cast<State *>(data);
      const std::string name = Split(tag, ':').back();
      s.inUuid = name == "UUID";
      if (name == "OME" || name == "Pixels" || name == "TiffData" || name == "UUID" || StartsWith(name, "ModuloAlong"))
      {
        s.elements.push_back({ name, {}, static_cast<size_t>(XML_GetCurrentByteIndex(s.parser)), {} });
        for (; *attributes; attributes += 2)
        {
          s.elements.back().attributes[attributes[0]] = attributes[1];
        }
      }
    },
    [](void * data, const char *) { static_cast<State *>(data)->inUuid = false; });
  XML_SetCharacterDataHandler(parser.get(), [](void * data, const char * text, int length) {
    auto & s = *static_cast<State *>(data);
    if (s.inUuid)
    {
      s.elements.back().content.append(text, length);
    }
  });
  // OME has no use for entities, and they can expand without bound.
  XML_SetStartDoctypeDeclHandler(parser.get(), [](void * data, const char *, const char *, const char *, int) {
    XML_StopParser(static_cast<State *>(data)->parser, XML_FALSE);
  });
  if (xml.size() > INT32_MAX || XML_Parse(parser.get(), xml.data(), static_cast<int>(xml.size()), 1) != XML_STATUS_OK ||
      state.elements.empty())
  {
    ThrowTruncated("its OME description is no plain, well-formed XML, from line " +
                   std::to_string(XML_GetCurrentLineNumber(parser.get())) + " on");
  }
  return std::move(state.elements);
}

/** Whether a UUID element names the file that it stands in. Without an identity of its own, only a lone file can tell.
 */
class Identity
{
public:
  explicit Identity(const std::vector<Element> & elements)
    : m_Own(elements.front().Text("UUID"))
  {
    std::set<std::string> named;
    for (const Element & element : elements)
    {
      if (element.name == "UUID")
      {
        named.insert(Trim(element.content));
      }
    }
    m_Own = named.size() == 1 ? *named.begin() : m_Own;
  }

  bool
  IsOwn(const Element & uuid) const
  {
    return Trim(uuid.content) == m_Own;
  }

private:
  std::string m_Own;
};

std::string
Escaped(const std::string & text)
{
  std::string escaped;
  for (const char c : OnOneLine(text))
  {
    escaped +=
      std::string_view("&<>\"'").find(c) == std::string_view::npos ? std::string(1, c) : "&#" + std::to_string(c) + ';';
  }
  return escaped;
}

/** Changes an attribute of the well-formed tag that starts here, if it has that one, and leaves all else as it is. */
void
SetAttribute(std::string & xml, size_t tag, const std::string & name, const std::string & value)
{
  for (size_t at = tag, mark = xml.find_first_of("=>", at); mark != std::string::npos && xml[mark] == '=';
       mark = xml.find_first_of("=>", at))
  {
    const size_t opening = xml.find_first_of("\"'", mark);
    const size_t closing = xml.find(xml.at(opening), opening + 1);
    if (Words(xml.substr(at, mark - at)).back() == name)
    {
      xml.replace(opening + 1, closing - opening - 1, Escaped(value));
      return;
    }
    at = closing + 1;
  }
}

std::string
TypeName(Scalar type)
{
  if (type == Scalar::Int64 || type == Scalar::UInt64)
  {
    throw std::runtime_error("OME-TIFF cannot hold integers of 64 bits; add --output-type double");
  }
  return ScalarNames().at(type);
}

void
Calibrate(Header & header, const Element & pixels)
{
  const auto unitOf = [&](char axis) {
    const std::string name = pixels.Text(std::string("PhysicalSize") + axis + "Unit");
    return name.empty() ? "um" : UnitNamed(name);
  };
  const bool calibrated = !pixels.Text("PhysicalSizeX").empty();
  header.unit = calibrated ? unitOf('X') : header.unit;
  const char * letter = "XYZ";
  for (Axis & axis : header.axes)
  {
    if (axis.kind == Kind::Space && calibrated)
    {
      const double ratio = MillimetresPer(unitOf(*letter)) / MillimetresPer(header.unit);
      axis.SetSpacing(std::abs(ToNumber(pixels.Text(std::string("PhysicalSize") + *letter++)).value_or(0)) *
                      (std::isnormal(ratio) ? ratio : 1));
    }
    else if (axis.kind == Kind::Time)
    {
      const std::map<std::string, double> seconds{ { "", 1 },     { "s", 1 },   { "ms", 1e-3 }, { "\xc2\xb5s", 1e-6 },
                                                   { "min", 60 }, { "h", 3600 } };
      const auto                          found = seconds.find(pixels.Text("TimeIncrementUnit"));
      axis.SetSpacing(ToNumber(pixels.Text("TimeIncrement")).value_or(0) *
                      (found == seconds.end() ? 1 : found->second));
      header.timeIsInSeconds = axis.calibrated && found != seconds.end();
    }
  }
}

/** One Pixels element, and which pages hold its planes. */
class Planes
{
public:
  Planes(const Element & pixels, const TiffPages & file)
    : m_Pixels(pixels)
    , m_File(file)
    , m_Order(pixels.Text("DimensionOrder"))
  {
    if (m_Order.size() != 5 || !StartsWith(m_Order, "XY") ||
        !std::is_permutation(m_Order.begin(), m_Order.end(), "XYZCT"))
    {
      ThrowTruncated("its OME description has the order " + Quote(m_Order.substr(0, 10)));
    }
    m_Order.erase(0, 2);
  }

  void
  Add(const Element & data)
  {
    const Offset first = data.Integer("IFD", 0, 0);
    const auto   pages = static_cast<Offset>(m_File.pages.size());
    const Offset count =
      data.Integer("PlaneCount", data.Integer("NumPlanes", data.Text("IFD").empty() ? pages : 1, 0), 0);
    if (first + count > pages)
    {
      ThrowTruncated("its OME description lists more planes than it has pages");
    }
    if (count == 0)
    {
      return;
    }
    const std::array<Offset, 3> sizes = this->Sizes(first);
    std::array<Offset, 3>       place{};
    for (size_t k = 0; k < 3; ++k)
    {
      place[k] = data.Integer(std::string("First") + m_Order[k], 0, 0);
    }
    for (Offset page = first; page < first + count && place[2] < sizes[2] && m_Pages.size() <= m_File.pages.size();
         ++page)
    {
      m_Pages[{ place[2], place[1], place[0] }] = page;
      for (size_t k = 0; k < 3 && ++place[k] >= sizes[k] && k < 2; ++k)
      {
        place[k] = 0;
      }
    }
  }

  /** Of the planes in this file, which must fill a box. */
  std::optional<TiffStack>
  Stack(bool zIsSpace) const
  {
    if (m_Pages.empty())
    {
      return std::nullopt;
    }
    TiffStack        stack = m_File.Start(m_Pages.begin()->second);
    const TiffPage & page = m_File.pages[stack.pages.front()].page;
    stack.pages.clear();
    std::array<std::set<Offset>, 3> used;
    bool alike = page.width == m_Pixels.Integer("SizeX", 0, 1) && page.height == m_Pixels.Integer("SizeY", 0, 1);
    for (const auto & [place, number] : m_Pages)
    {
      stack.pages.push_back(number);
      alike = alike && m_File.pages[number].page.IsLike(page) &&
              m_File.pages[number].reading == m_File.pages[stack.pages.front()].reading;
      for (size_t k = 0; k < 3; ++k)
      {
        used[k].insert(place[2 - k]);
      }
    }
    if (!alike)
    {
      ThrowTruncated("its pages do not have the size that its OME description gives");
    }
    const std::array<Offset, 3> sizes = this->Sizes(static_cast<Offset>(stack.pages.front()));
    if (used[0].size() * used[1].size() * used[2].size() != stack.pages.size())
    {
      stack.header.AddAxis(Kind::List, static_cast<Offset>(stack.pages.size()));
      m_File.warnings.emplace_back("an image lacks some of its planes, so each of the others is filtered alone");
      used = {};
    }
    for (size_t k = 0; k < 3; ++k)
    {
      const bool neighbours =
        !used[k].empty() && *used[k].rbegin() - *used[k].begin() + 1 == static_cast<Offset>(used[k].size());
      const Kind kind = m_Order[k] == 'C'
                          ? Kind::Channel
                          : (m_Order[k] == 'T' ? Kind::Time : (zIsSpace && neighbours ? Kind::Space : Kind::List));
      if (used[k].size() > 1)
      {
        stack.header.AddAxis(kind, static_cast<Offset>(used[k].size()));
        stack.header.channels = kind == Kind::Channel ? Header::Channels::Plain : stack.header.channels;
        stack.header.lastChannelIsAlpha = stack.header.lastChannelIsAlpha && kind != Kind::Channel;
      }
      if (!used[k].empty() && static_cast<Offset>(used[k].size()) < sizes[k])
      {
        stack.header.continuesAlong = stack.header.continuesAlong ? Kind::List : kind;
        m_File.warnings.push_back("it holds " + std::to_string(used[k].size()) + " of the " + std::to_string(sizes[k]) +
                                  " planes along " + m_Order[k] +
                                  " that its OME description counts; other files of its set are not filtered with it");
      }
    }
    Calibrate(stack.header, m_Pixels);
    return stack;
  }

private:
  /** In planes, where SizeC counts the samples within one too. */
  std::array<Offset, 3>
  Sizes(Offset page) const
  {
    std::array<Offset, 3> sizes{};
    for (size_t k = 0; k < 3; ++k)
    {
      sizes[k] = std::max<Offset>(1,
                                  m_Pixels.Integer(std::string("Size") + m_Order[k], 1, 1) /
                                    (m_Order[k] == 'C' ? m_File.pages[page].page.samples : 1));
    }
    return sizes;
  }

  const Element &                         m_Pixels;
  const TiffPages &                       m_File;
  std::string                             m_Order;
  std::map<std::array<Offset, 3>, size_t> m_Pages; // by place, the slowest axis first
};
} // namespace

bool
IsOme(const std::string & description)
{
  return StartsWith(Trim(description.substr(0, 100)), "<") &&
         (description.find("<OME") != std::string::npos || description.find(":OME ") != std::string::npos);
}

std::vector<TiffStack>
ReadOmeStacks(const TiffPages & file)
{
  const std::string xml = file.pages[0].directory->Text(TIFFTAG_IMAGEDESCRIPTION);
  if (!IsOme(xml))
  {
    return {};
  }
  const std::vector<Element> elements = Parse(xml);
  const Identity             identity(elements);
  // A further axis, such as of angles or lifetimes, may be folded into Z.
  const bool zIsSpace =
    std::none_of(elements.begin(), elements.end(), [](auto & element) { return element.name == "ModuloAlongZ"; });
  std::vector<Planes> images;
  for (size_t i = 0; i < elements.size(); ++i)
  {
    const bool elsewhere =
      i + 1 < elements.size() && elements[i + 1].name == "UUID" && !identity.IsOwn(elements[i + 1]);
    if (elements[i].name == "Pixels")
    {
      images.emplace_back(elements[i], file);
    }
    else if (elements[i].name == "TiffData" && !images.empty() && !elsewhere)
    {
      images.back().Add(elements[i]);
    }
  }
  std::vector<TiffStack> stacks;
  std::set<size_t>       taken;
  for (const Planes & image : images)
  {
    if (auto stack = image.Stack(zIsSpace))
    {
      for (const size_t page : stack->pages)
      {
        if (!taken.insert(page).second)
        {
          ThrowTruncated("its OME description gives two planes the same page");
        }
      }
      stack->header.axesAreUnknown = !zIsSpace;
      stacks.push_back(std::move(*stack));
    }
  }
  return stacks;
}

std::string
DescribeForOme(const Header & header, Offset pageChannels)
{
  const Layout layout = header.GetLayout();
  const auto   attribute = [](const std::string & name, const std::string & value) {
    return ' ' + name + "=\"" + value + '"';
  };
  std::string xml =
    R"(<?xml version="1.0" encoding="UTF-8"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">)"
    R"(<Image ID="Image:0"><Pixels ID="Pixels:0" DimensionOrder="XYCZT")";
  xml += attribute("Type", TypeName(header.type)) + attribute("SizeC", std::to_string(layout.channels));
  const std::vector<Axis>                  space = header.AxesOf(Kind::Space);
  const std::map<std::string, std::string> units{ { "um", "&#181;m" }, { "angstrom", "&#197;" }, { "inch", "in" } };
  for (size_t i = 0; i < 4; ++i)
  {
    const std::string size = std::string("Size") + "XYZT"[i];
    xml += attribute(size, std::to_string(layout.size[i]));
    if (i < space.size() && space[i].calibrated && MillimetresPer(header.unit) > 0)
    {
      xml += attribute("Physical" + size, ToText(space[i].spacing));
      xml += attribute("Physical" + size + "Unit", units.count(header.unit) ? units.at(header.unit) : header.unit);
    }
  }
  const std::vector<Axis> time = header.AxesOf(Kind::Time);
  xml += (time.size() == 1 && time[0].calibrated ? attribute("TimeIncrement", ToText(time[0].spacing)) : "") + '>';
  for (Offset i = 0; i < pageChannels; ++i)
  {
    xml += "<Channel" + attribute("ID", "Channel:0:" + std::to_string(i)) +
           attribute("SamplesPerPixel", std::to_string(layout.channels / pageChannels)) + "/>";
  }
  return xml + "<TiffData IFD=\"0\"" +
         attribute("PlaneCount", std::to_string(pageChannels * layout.size[2] * layout.size[3])) +
         "/></Pixels></Image></OME>";
}

std::string
UpdateOme(const std::string & xml, const std::string & name, std::optional<Scalar> type)
{
  const std::vector<Element> elements = Parse(xml);
  const Identity             identity(elements);
  std::string                updated;
  size_t                     done = 0;
  for (size_t i = 0; i < elements.size(); ++i)
  {
    const size_t end = i + 1 < elements.size() ? elements[i + 1].at : xml.size();
    std::string  piece = xml.substr(done, end - done);
    const size_t tag = elements[i].at - done;
    // Under the old name, readers would take the planes from the input.
    if (elements[i].name == "UUID" && identity.IsOwn(elements[i]))
    {
      SetAttribute(piece, tag, "FileName", name);
    }
    if (elements[i].name == "Pixels" && type)
    {
      SetAttribute(piece, tag, "Type", TypeName(*type));
      SetAttribute(piece, tag, "SignificantBits", std::to_string(8 * SizeOf(*type)));
    }
    updated += piece;
    done = end;
  }
  return updated;
}
} // namespace itk::tnc::detail
