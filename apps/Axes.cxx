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
#include "Axes.h"

#include "formats/Text.h"

#include <algorithm>
#include <stdexcept>

namespace itk::tnc::detail
{
using Kind = Axis::Kind;

std::optional<AxisLetters>
AxisLetters::Parse(const std::string & text)
{
  AxisLetters axes;
  axes.m_Text = text;
  std::string       names;
  const std::string lower = Lower(text);
  for (size_t at = 0, end = 0; at < lower.size(); at = end)
  {
    end = std::min(lower.find_first_not_of("0123456789", at + 1), lower.size());
    const double size = ToNumber(lower.substr(at + 1, end - at - 1)).value_or(0);
    if (std::string_view("xyztcs").find(lower[at]) == std::string_view::npos ||
        names.find(lower[at]) != std::string::npos || (end > at + 1 && (size < 1 || size > INT32_MAX)))
    {
      return std::nullopt;
    }
    names += lower[at];
    axes.m_Letters.push_back({ lower[at], static_cast<Offset>(size) });
  }
  if (names.find('x') == std::string::npos || names.find('y') == std::string::npos)
  {
    return std::nullopt;
  }
  if (names.find('y') < names.find('x'))
  {
    std::reverse(axes.m_Letters.begin(), axes.m_Letters.end());
  }
  return axes;
}

std::optional<Header>
AxisLetters::Match(const Header & header, const std::vector<bool> & named, bool mayCut) const
{
  const auto count = static_cast<size_t>(std::count(named.begin(), named.end(), true));
  if (count == 0 || (mayCut ? count >= m_Letters.size() : count != m_Letters.size()))
  {
    return std::nullopt;
  }
  Header result = header;
  result.axes.clear();
  size_t next = 0;
  size_t inSpace = 0;
  for (size_t i = 0; i < header.axes.size(); ++i)
  {
    const Axis & old = header.axes[i];
    const size_t end = !named[i] ? next : (next + 1 == count ? m_Letters.size() : next + 1);
    Offset       rest = old.size;
    size_t       open = 0;
    for (size_t k = next; k < end; ++k)
    {
      open += m_Letters[k].size == 0;
      rest = m_Letters[k].size == 0 ? rest : (rest % m_Letters[k].size == 0 ? rest / m_Letters[k].size : 0);
    }
    if (named[i] && (rest == 0 || open > 1 || (open == 0 && rest != 1)))
    {
      return std::nullopt;
    }
    if (!(named[i] || old.size == 1))
    {
      result.axes.push_back(old);
    }
    for (; next < end; ++next)
    {
      const auto [name, size] = m_Letters[next];
      const bool isSameAxis = result.AxesOf(Kind::Space).size() == inSpace;
      Axis &     axis = result.AddAxis(
        name == 't' ? Kind::Time : (name == 'c' || name == 's' ? Kind::Channel : Kind::Space), size ? size : rest);
      if (axis.kind == old.kind || (axis.kind == Kind::Time && old.kind == Kind::List))
      {
        axis = { axis.kind, axis.size, old.spacing, old.calibrated, isSameAxis ? old.direction : axis.direction,
                 old.start };
      }
      else if (const auto space = result.AxesOf(Kind::Space); axis.kind == Kind::Space && space.size() == 3)
      {
        axis.direction = Cross(space[0].direction, space[1].direction);
      }
    }
    inSpace += old.kind == Kind::Space;
  }
  if (result.Count(Kind::Channel) != header.Count(Kind::Channel))
  {
    result.channels = Header::Channels::Plain;
    result.lastChannelIsAlpha = false;
  }
  result.axesAreUnknown = false;
  result.Check();
  return result;
}

Header
AxisLetters::ApplyTo(const Header & header) const
{
  // The letters may leave out axes of one pixel, and the colours within a pixel.
  for (const bool mayCut : { false, true })
  {
    for (const unsigned int leftOut : { 0, 1, 2, 3 })
    {
      std::vector<bool> named;
      for (const Axis & axis : header.axes)
      {
        named.push_back(!((leftOut & 1U) && axis.size == 1) &&
                        !((leftOut & 2U) && named.empty() && axis.kind == Kind::Channel));
      }
      const bool keepsColours = header.channels != Header::Channels::Colour || header.axes[0].kind != Kind::Channel ||
                                !named[0] || m_Letters[0].name == 'c' || m_Letters[0].name == 's';
      if (const auto result = keepsColours ? this->Match(header, named, mayCut) : std::nullopt)
      {
        return *result;
      }
    }
  }
  std::vector<std::string> sizes;
  for (auto axis = header.axes.rbegin(); axis != header.axes.rend(); ++axis)
  {
    sizes.push_back(std::to_string(axis->size));
  }
  throw std::runtime_error(
    "--axes " + m_Text + " does not fit the file's axes, whose sizes are " + Join(sizes, ", ") +
    " from the slowest on; to cut the first into several, give all but one of their sizes, as in T5ZYX");
}
} // namespace itk::tnc::detail
