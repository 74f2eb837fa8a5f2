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
#include "run/itkTNCChannelReader.h"

#include "noise/itkTNCVariation.h"
#include "run/itkTNCAreas.h"
#include "solvers/itkTNCBlur.h"

namespace itk::tnc::detail
{
namespace
{
constexpr int Kept = -1;

/** Where a map spans more than this, its quiet end is as good as free of noise. */
constexpr double LargestLevel = 1e5;

bool
NeedsAreas(const Model & model)
{
  return std::any_of(model.backgrounds.begin(), model.backgrounds.end(), [](auto & b) { return b.area > 1; });
}
} // namespace

template <typename T>
size_t
ChannelReader<T>::Bytes(const Grid & grid, const Model & model, unsigned int workers)
{
  return NeedsAreas(model) ? 3 * grid.size[0] * grid.size[1] * std::min<Offset>(workers, grid.size[2]) : 0;
}

template <typename T>
void
ChannelReader<T>::Read(Source & source, unsigned int channel) const
{
  // A value beyond this limit is an edge whatever its height, and T could no longer hold its change.
  const double sigmas = std::isfinite(m_Model.lowest) ? m_Model.noiseSigma / m_Model.intensityScale : 1;
  const double limit = 0.125 / std::numeric_limits<T>::epsilon() * std::max(sigmas, 1.0);
  m_Window.ReadLines(source, channel, [&](const MaskedView & view, const Line & line, auto & at, double * values) {
    const double offset = m_Model.offset;
    const double inverseScale = 1 / m_Model.intensityScale;
    const Offset length = line.length;
    T * const    f = m_Data.Row(at[1], at[2]) + at[0];
    T * const    marks = m_Spare.Row(at[1], at[2]) + at[0];
    ReadLine(view, line, values);
    for (Offset x = 0; x < length; ++x)
    {
      f[x] = static_cast<T>(std::clamp((values[x] - offset) * inverseScale, -limit, limit));
    }
    std::fill_n(marks, this->KeepsSome() ? length : 0, T{});
    for (size_t i = 0; i < m_Model.backgrounds.size(); ++i)
    {
      const double value = m_Model.backgrounds[i].value;
      const T      mark = m_Model.backgrounds[i].area > 1 ? static_cast<T>(i + 1) : Kept;
      for (Offset x = 0; x < length; ++x)
      {
        marks[x] = values[x] == value ? mark : marks[x];
      }
    }
    if (m_Model.variation.isGiven)
    {
      ReadLine(view.noiseMap, line, values);
      for (Offset x = 0; x < length; ++x)
      {
        marks[x] = values[x] > 0 ? marks[x] : Kept;
        if (m_Level)
        {
          const double level = values[x] > 0 ? values[x] / m_Model.noiseSigma : 1;
          m_Level->Row(at[1], at[2])[at[0] + x] = static_cast<T>(std::clamp(level, 1 / LargestLevel, LargestLevel));
        }
      }
    }
  });
}

template <typename T>
void
ChannelReader<T>::KeepLargeAreas() const
{
  const auto [width, height, depth] = m_Window.grid.size;
  m_Window.team.ForEach(depth, [&, width = width, height = height](Offset z, unsigned int) {
    std::vector<Mark> marks(width * height);
    T                 number = 0;
    for (const Background & background : m_Model.backgrounds)
    {
      ++number;
      for (Offset y = 0; y < height; ++y)
      {
        const T * const row = m_Spare.Row(y, z);
        std::transform(
          row, row + width, &marks[y * width], [number](T mark) { return mark == number ? Mark::Equal : Mark::Other; });
      }
      if (std::find(marks.begin(), marks.end(), Mark::Equal) != marks.end())
      {
        KeepAreas(marks, width, background.area);
        for (Offset y = 0; y < height; ++y)
        {
          T * const row = m_Spare.Row(y, z);
          std::transform(row, row + width, &marks[y * width], row, [](T mark, Mark found) {
            return found == Mark::Kept ? T{ Kept } : mark;
          });
        }
      }
    }
  });
}

template <typename T>
void
ChannelReader<T>::Blank() const
{
  if (NeedsAreas(m_Model))
  {
    this->KeepLargeAreas();
  }
  if (this->KeepsSome())
  {
    m_Window.team.ForEachRow(m_Window.grid, [&](Offset y, Offset z, unsigned int) {
      T * const f = m_Data.Row(y, z);
      std::transform(f, f + m_Window.grid.size[0], m_Spare.Row(y, z), f, [](T value, T mark) {
        return mark == Kept ? Field<T>::Missing : value;
      });
    });
  }
}

// The curve is a sum of ramps, one for each stretch between its knots, which needs no search and so vectorises.
template <typename T>
void
ChannelReader<T>::ApplyCurve(T * row) const
{
  const auto &     knots = m_Model.variation.brightness;
  const auto &     variances = m_Model.variation.byBrightness;
  constexpr Offset most = 256;
  for (Offset first = 0; first < m_Window.grid.size[0]; first += most)
  {
    const Offset        count = std::min(most, m_Window.grid.size[0] - first);
    std::array<T, most> sums;
    sums.fill(static_cast<T>(variances.front()));
    for (size_t k = 0; k + 1 < knots.size(); ++k)
    {
      const auto start = static_cast<T>((knots[k] - m_Model.offset) / m_Model.intensityScale);
      const auto length = static_cast<T>(std::max((knots[k + 1] - knots[k]) / m_Model.intensityScale, 1e-12));
      const auto slope = static_cast<T>((variances[k + 1] - variances[k]) / length);
      for (Offset x = 0; x < count; ++x)
      {
        sums[x] += slope * std::min(std::max(row[first + x] - start, T{}), length);
      }
    }
    const auto least = static_cast<T>(*std::min_element(variances.begin(), variances.end()));
    for (Offset x = 0; x < count; ++x)
    {
      row[first + x] = std::sqrt(std::max(sums[x], least));
    }
  }
}

template <typename T>
void
ChannelReader<T>::ApplyField(T * row, Offset y, Offset z, double * line) const
{
  const NoiseVariation & variation = m_Model.variation;
  const auto &           axes = m_Window.GetGeometry().Axes();
  Index                  index = m_Window.padded.index;
  index[axes[1]] += y;
  index[axes[2]] += z;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    index[axis] = Wrap(index[axis] + m_Model.origin[axis], m_Model.imageSize[axis]);
  }
  FactorsAlong(variation, { index, axes[0], m_Window.grid.size[0], 0 }, m_Model.imageSize[axes[0]], line);
  for (Offset x = 0; x < m_Window.grid.size[0]; ++x)
  {
    row[x] *= static_cast<T>(line[x]);
  }
}

template <typename T>
void
ChannelReader<T>::MapLevel(double brightnessPower) const
{
  const NoiseVariation & variation = m_Model.variation;
  if (!m_Level || variation.isGiven)
  {
    return;
  }
  const Offset width = m_Window.grid.size[0];
  const bool   hasCurve = !variation.brightness.empty();
  if (hasCurve)
  {
    Blur<T>{ m_Model.brightnessVariance }.Apply(m_Window.team, m_Data, *m_Level, m_Spare);
  }
  const Scratch<double> lines(m_Window.team, width);
  m_Window.team.ForEachRow(m_Window.grid, [&](Offset y, Offset z, unsigned int worker) {
    T * const row = m_Level->Row(y, z);
    hasCurve ? this->ApplyCurve(row) : void(std::fill_n(row, width, T{ 1 }));
    if (hasCurve && brightnessPower != 1)
    {
      std::for_each(
        row, row + width, [power = static_cast<T>(brightnessPower)](T & level) { level = std::pow(level, power); });
    }
    if (!variation.byPosition.empty())
    {
      this->ApplyField(row, y, z, lines[worker]);
    }
    std::transform(row, row + width, row, [](T level) { return std::isnan(level) ? T{ 1 } : level; });
  });
}

template class ChannelReader<float>;
template class ChannelReader<double>;
} // namespace itk::tnc::detail
