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
#include "Preview.h"

#include "Lettering.h"
#include "formats/Text.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;

constexpr double                 LongestSide = 400;
constexpr Offset                 Gap = 8;
constexpr Offset                 Heading = 40;
constexpr Offset                 NarrowestColumn = 160;
constexpr std::array<uint8_t, 3> Ground{ 24, 26, 32 };
constexpr std::array<uint8_t, 3> Missing{ 30, 50, 100 };

struct Canvas
{
  void
  Set(Offset x, Offset y, const std::array<uint8_t, 3> & colour)
  {
    if (x < width)
    {
      std::copy(colour.begin(), colour.end(), &bytes[3 * (y * width + x)]);
    }
  }

  void
  Write(Offset left, Offset top, const std::string & text, int scale)
  {
    ForEachDot(text, [&](int x, int y) {
      for (int k = 0; k < scale * scale; ++k)
      {
        this->Set(left + x * scale + k % scale, top + y * scale + k / scale, { 235, 235, 235 });
      }
    });
  }

  Offset               width;
  std::vector<uint8_t> bytes;
};
} // namespace

Preview::Preview(const std::string & path, const Header & image)
  : m_Header(image)
  , m_Channels(image.channels == Header::Channels::Colour && image.Count(Kind::Channel) >= 3 ? 3 : 1)
{
  const Layout      layout = image.GetLayout();
  std::vector<Axis> space = image.AxesOf(Kind::Space);
  space.resize(3, { Kind::Space, 1, 1.0, false, { 0, 1, 0 } });
  double longest = 0;
  for (size_t i = 0; i < 3; ++i)
  {
    m_Middle[i] = layout.size[i] / 2;
    longest =
      std::max(longest, i < 2 || layout.size[i] > 1 ? static_cast<double>(layout.size[i]) * layout.spacing[i] : 0);
  }
  Offset height = Heading;
  for (auto axes : { std::array{ 0U, 1U }, std::array{ 0U, 2U }, std::array{ 1U, 2U } })
  {
    if (axes[1] == 2 && (layout.size[2] == 1 || layout.size[axes[0]] == 1))
    {
      continue;
    }
    // As radiologists see a patient: left on the right, the front or the head on top. A map has north on top.
    if (MainComponent(space[axes[0]].direction) > MainComponent(space[axes[1]].direction))
    {
      std::swap(axes[0], axes[1]);
    }
    Plane & plane = m_Planes.emplace_back(Plane{ axes, {}, {} });
    for (size_t k = 0; k < 2; ++k)
    {
      const Offset size = layout.size[axes[k]];
      const size_t along = MainComponent(space[axes[k]].direction);
      const bool   runsUp =
        k == 1 && (image.frame == Header::Frame::Map || (image.frame == Header::Frame::Patient && along == 2));
      const Offset count =
        std::max<Offset>(1, std::lround(LongestSide * (static_cast<double>(size) * layout.spacing[axes[k]] / longest)));
      for (Offset i = 0; i < count; ++i)
      {
        plane.indices[k].push_back((2 * i + 1) * size / (2 * count));
      }
      if ((space[axes[k]].direction[along] < 0) != runsUp)
      {
        std::reverse(plane.indices[k].begin(), plane.indices[k].end());
      }
    }
    plane.layers.fill(std::vector<float>(plane.indices[0].size() * plane.indices[1].size() * m_Channels, NAN));
    m_Column = std::max({ m_Column, NarrowestColumn, static_cast<Offset>(plane.indices[0].size()) });
    height += static_cast<Offset>(plane.indices[1].size()) + Gap;
  }
  Header picture;
  picture.AddAxis(Kind::Channel, 3);
  picture.AddAxis(Kind::Space, Gap + 4 * (m_Column + Gap));
  picture.AddAxis(Kind::Space, height);
  picture.type = Scalar::UInt8;
  picture.channels = Header::Channels::Colour;
  m_Output.emplace(path, std::vector{ picture });
}

void
Preview::See(Layer layer, const View & view, const Box & box)
{
  const auto within = [&](unsigned int axis, Offset index) {
    return index >= box.index[axis] && index < box.index[axis] + box.size[axis];
  };
  for (Plane & plane : m_Planes)
  {
    const auto [across, down] = plane.axes;
    std::vector<double> values(box.size[across]);
    for (size_t i = 0; within(3, 0) && within(3 - across - down, m_Middle[3 - across - down]) &&
                       i < plane.indices[1].size() * m_Channels;
         ++i)
    {
      Line line{ m_Middle, across, box.size[across], static_cast<unsigned int>(i % m_Channels) };
      line.start[across] = box.index[across];
      line.start[down] = plane.indices[1][i / m_Channels];
      if (!within(down, line.start[down]))
      {
        continue;
      }
      ReadLine(view, line, values.data());
      for (size_t x = 0; x < plane.indices[0].size(); ++x)
      {
        if (within(across, plane.indices[0][x]))
        {
          const double value = values[plane.indices[0][x] - box.index[across]];
          const bool   isMissing = layer == Layer::Input && m_Header.IsNoData(value);
          plane.layers[static_cast<size_t>(layer)]
                      [(i / m_Channels * plane.indices[0].size() + x) * m_Channels + line.channel] =
            isMissing || std::abs(value) > 1e38 ? NAN : static_cast<float>(value);
        }
      }
    }
  }
}

std::array<double, 2>
Preview::Quantiles(const std::function<double(const Plane &, size_t)> & value, double low, double high) const
{
  // A part of the pixels tells enough, and a stride of 7 meets all three colours.
  std::vector<double> values;
  for (const Plane & plane : m_Planes)
  {
    for (size_t i = 0; i < plane.layers[0].size(); i += 7)
    {
      if (std::isfinite(value(plane, i)) && std::isfinite(plane.layers[0][i]))
      {
        values.push_back(value(plane, i));
      }
    }
  }
  std::sort(values.begin(), values.end());
  const auto at = [&](double share) {
    return values.empty() ? 0 : values[static_cast<size_t>(share * static_cast<double>(values.size() - 1))];
  };
  return at(low) < at(high) ? std::array{ at(low), at(high) } : std::array{ at(0), at(1) };
}

void
Preview::Draw()
{
  using Value = std::function<double(const Plane &, size_t)>;
  const auto layer = [](size_t number) -> Value {
    return [=](const Plane & plane, size_t i) { return plane.layers[number][i]; };
  };
  const Value removed = [](const Plane & plane, size_t i) {
    return static_cast<double>(plane.layers[0][i]) - plane.layers[1][i];
  };
  const bool                  isPhotograph = m_Channels == 3 && m_Header.type == Scalar::UInt8;
  const std::array<double, 2> window =
    isPhotograph ? std::array{ 0.0, 255.0 } : this->Quantiles(layer(0), 0.005, 0.995);
  const std::array<double, 2> change = this->Quantiles(removed, 0.002, 0.998);
  const double                reach = std::max(std::abs(change[0]), std::abs(change[1]));
  const std::array<std::tuple<const char *, Value, std::array<double, 2>>, 4> columns{
    { { "Input", layer(0), window },
      { "Result", layer(1), window },
      { "Removed", removed, { -reach, reach } },
      { "Noise map", layer(2), { 0, 1.25 * this->Quantiles(layer(2), 0, 0.995)[1] } } }
  };

  const Layout layout = m_Output->GetHeader(0).GetLayout();
  Canvas       canvas{ layout.size[0], std::vector<uint8_t>(m_Output->GetHeader(0).Bytes()) };
  for (Offset i = 0; i < layout.Whole().Pixels(); ++i)
  {
    canvas.Set(i % canvas.width, i / canvas.width, Ground);
  }
  for (size_t column = 0; column < columns.size(); ++column)
  {
    const auto & [label, value, range] = columns[column];
    const Offset left = Gap + static_cast<Offset>(column) * (m_Column + Gap);
    canvas.Write(left, Gap, label, 2);
    canvas.Write(left, Gap + 2 * LetterHeight + 5, ToShortText(range[0]) + " to " + ToShortText(range[1]), 1);
    Offset top = Heading;
    for (const Plane & plane : m_Planes)
    {
      const auto width = static_cast<Offset>(plane.indices[0].size());
      for (size_t pixel = 0; pixel < plane.layers[0].size() / m_Channels; ++pixel)
      {
        std::array<uint8_t, 3> colour = Missing;
        for (size_t k = 0; k < 3; ++k)
        {
          const size_t i = pixel * m_Channels + k % m_Channels;
          const double share = range[1] > range[0]
                                 ? std::clamp((value(plane, i) - range[0]) / (range[1] - range[0]), 0.0, 1.0)
                                 : (column == 3 ? 0 : 0.5);
          const bool   inverts = m_Header.zeroIsWhite && column < 2;
          colour[k] = std::isfinite(share) && std::isfinite(plane.layers[0][i])
                        ? static_cast<uint8_t>(std::lround(255 * (inverts ? 1 - share : share)))
                        : colour[k];
        }
        canvas.Set(left + (m_Column - width) / 2 + static_cast<Offset>(pixel) % width,
                   top + static_cast<Offset>(pixel) / width,
                   colour);
      }
      top += static_cast<Offset>(plane.indices[1].size()) + Gap;
    }
  }
  m_Output->Write(0, View::Contiguous(canvas.bytes.data(), Scalar::UInt8, layout.Whole(), 3));
  m_Output->Finish();
}
} // namespace itk::tnc::detail
