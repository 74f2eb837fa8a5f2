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
#include "Arrangement.h"

namespace itk::tnc::detail
{
namespace
{
constexpr size_t AlongVolumes = 3;
constexpr size_t AlongChannels = 4;
} // namespace

Arrangement::Arrangement(const Header & header)
  : m_Type(header.type)
  , m_Channels(header.Count(Axis::Kind::Channel))
{
  Place  steps{ 1, 1, 1, 1, 1 };
  size_t inSpace = 0;
  for (const Axis & axis : header.axes)
  {
    const size_t along =
      axis.kind == Axis::Kind::Space ? inSpace++ : (axis.kind == Axis::Kind::Channel ? AlongChannels : AlongVolumes);
    if (along == 0)
    {
      m_Width = axis.size;
    }
    else
    {
      (inSpace == 0 ? m_Faster : m_Slower).push_back({ axis.size, along, steps[along] });
    }
    m_Leads *= inSpace == 0 ? axis.size : 1;
    steps[along] *= axis.size;
  }
}

Arrangement::Place
Arrangement::PlaceOf(const std::vector<Dimension> & dimensions, Offset number, Place from)
{
  for (const Dimension & dimension : dimensions)
  {
    from[dimension.along] += number % dimension.size * dimension.step;
    number /= dimension.size;
  }
  return from;
}

void
Arrangement::ForEachLine(const Box &                                        box,
                         size_t                                             level,
                         Offset                                             number,
                         const Place &                                      place,
                         const std::function<void(Offset, const Place &)> & line) const
{
  if (level == 0)
  {
    line(number, place);
    return;
  }
  const auto & [size, along, step] = m_Slower[level - 1];
  const Offset first = along == AlongChannels ? 0 : std::max<Offset>(box.index[along] - place[along], 0) / step;
  const Offset end =
    along == AlongChannels ? size : std::min(size, (box.index[along] + box.size[along] - 1 - place[along]) / step + 1);
  for (Offset i = first; i < end; ++i)
  {
    Place next = place;
    next[along] += i * step;
    this->ForEachLine(box, level - 1, number * size + i, next, line);
  }
}

View
Arrangement::ViewOf(const char * line, Offset lead, const Line & row) const
{
  return { const_cast<char *>(line) + lead * SizeOf(m_Type),
           m_Type,
           { row.start, { row.length, 1, 1, 1 } },
           { m_Leads, 0, 0, 0 },
           0 };
}

void
Arrangement::Gather(const Values & values, const View & into) const
{
  const Box &  box = into.box;
  const Offset length = box.size[0] * m_Leads;
  const bool   isDirect = m_Leads == m_Channels && std::all_of(m_Faster.begin(), m_Faster.end(), [](auto & faster) {
                          return faster.along == AlongChannels;
                        });
  std::vector<char> bytes(isDirect ? 0 : length * SizeOf(m_Type));
  // Lines that follow each other both in the file and in the view are read as one.
  Offset     first = 0;
  Offset     count = 0;
  Offset     target = 0;
  const auto flush = [&] {
    if (count > 0)
    {
      values(first, count, static_cast<char *>(into.data) + target * SizeOf(m_Type));
    }
  };
  this->ForEachLine(box, m_Slower.size(), 0, {}, [&](Offset number, const Place & place) {
    const Offset start = (number * m_Width + box.index[0]) * m_Leads;
    if (isDirect)
    {
      Offset at = 0;
      for (size_t axis = 1; axis < 4; ++axis)
      {
        at += (place[axis] - box.index[axis]) * into.stride[axis];
      }
      if (start != first + count || at != target + count)
      {
        flush();
        std::tie(first, count, target) = std::tuple(start, 0, at);
      }
      count += length;
      return;
    }
    values(start, length, bytes.data());
    for (Offset lead = 0; lead < m_Leads; ++lead)
    {
      const auto [x, y, z, t, channel] = PlaceOf(m_Faster, lead, place);
      const Line row{ { box.index[0], y, z, t }, 0, box.size[0], static_cast<unsigned int>(channel) };
      if (t >= box.index[3] && t < box.index[3] + box.size[3])
      {
        CopyLine(this->ViewOf(bytes.data(), lead, row), into, row);
      }
    }
  });
  flush();
}

Values
Arrangement::Serve(Rows rows) const
{
  const Offset length = m_Width * m_Leads;
  const size_t width = SizeOf(m_Type);
  return [=, rows = std::move(rows), bytes = std::vector<char>(length * width), held = Offset{ -1 }](
           Offset first, Offset count, void * into) mutable {
    for (Offset at = first, part = 0; at < first + count; at += part)
    {
      for (Offset lead = 0; held != at / length && lead < m_Leads; ++lead)
      {
        const auto [x, y, z, t, channel] = PlaceOf(m_Faster, lead, PlaceOf(m_Slower, at / length));
        const Line row{ { 0, y, z, t }, 0, m_Width, static_cast<unsigned int>(channel) };
        rows(row, this->ViewOf(bytes.data(), lead, row));
      }
      held = at / length;
      part = std::min(first + count - at, length - at % length);
      std::memcpy(static_cast<char *>(into) + (at - first) * width, &bytes[at % length * width], part * width);
    }
  };
}
} // namespace itk::tnc::detail
