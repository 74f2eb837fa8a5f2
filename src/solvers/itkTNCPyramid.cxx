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
#include "solvers/itkTNCPyramid.h"

#include <cmath>

namespace itk::tnc::detail
{
template <typename TPoint, typename TVisitor>
void
Pyramid::ForEachPart(size_t level, const TPoint & at, const TVisitor & visit) const
{
  constexpr std::array<double, 4> shares{ 0.25, 0.75, 0.75, 0.25 };
  const Level &                   below = m_Levels[level - 1];
  const auto &                    isHalved = m_Levels[level].isHalved;
  Point                           start{};
  Point                           begin{};
  Point                           end{};
  for (unsigned int k = 0; k < 3; ++k)
  {
    start[k] = isHalved[k] ? 2 * at[k] - 2 : at[k];
    begin[k] = std::max<Offset>(start[k], 0);
    end[k] = std::min(start[k] + (isHalved[k] ? 4 : 1), below.size[k]);
  }
  const auto share = [&](unsigned int k, Offset i) { return isHalved[k] ? shares[i - start[k]] : 1; };
  for (Offset z = begin[2]; z < end[2]; ++z)
  {
    for (Offset y = begin[1]; y < end[1]; ++y)
    {
      const Offset row = below.IndexOf({ 0, y, z });
      const double across = share(1, y) * share(2, z);
      for (Offset x = begin[0]; x < end[0]; ++x)
      {
        visit(row + x, across * share(0, x));
      }
    }
  }
}

Pyramid::Pyramid(const Sheet & sheet)
  : m_Sheet(sheet)
{
  m_Levels.push_back({ sheet.grid.size, sheet.stride, sheet.first, {}, 1, {}, {} });
  std::array<double, 3> step = sheet.grid.step;
  for (bool anyFits = true; anyFits;)
  {
    // Only the axes that are coupled most strongly are halved.
    Level  level{ m_Levels.back().size, {}, 0, {}, 1 / 8.0, {}, {} };
    double finest = HUGE_VAL;
    for (unsigned int k = 0; k < 3; ++k)
    {
      finest = level.size[k] > 3 ? std::min(finest, step[k]) : finest;
    }
    // Doubling a spline's width divides its bends' squares by 8, and multiplies its own by this.
    const double growth = m_Levels.size() == 1 ? 1.25 : (m_Levels.size() == 2 ? 1.82 : 2);
    level.energyRatio /= growth;
    for (unsigned int k = 0; k < 3; ++k)
    {
      level.isHalved[k] = level.size[k] > 3 && step[k] < 1.5 * finest;
      if (level.isHalved[k])
      {
        level.size[k] = (level.size[k] + 3) / 2;
        level.energyRatio *= growth;
        step[k] *= 2;
      }
    }
    if (std::isinf(finest))
    {
      return;
    }
    level.stride = { 1, level.size[0], level.size[0] * level.size[1] };
    level.isFree.resize(level.stride[2] * level.size[2]);
    level.values = MakeBuffer<double>(level.isFree.size());
    Level &      added = m_Levels.emplace_back(std::move(level));
    const size_t number = m_Levels.size() - 1;
    const auto   fits = [&](Offset i) {
      return number == 1 ? sheet.states[i] == Sheet::State::Hole : m_Levels[number - 1].isFree[i] != 0;
    };
    const auto inner = [&](Offset i, unsigned int k) {
      return added.isHalved[k] ? std::clamp<Offset>(2 * i - 1, 0, m_Levels[number - 1].size[k] - 1) : i;
    };
    anyFits = false;
    for (Offset row = 0; row < added.size[1] * added.size[2]; ++row)
    {
      for (Point at{ 0, row % added.size[1], row / added.size[1] }; at[0] < added.size[0]; ++at[0])
      {
        if (fits(m_Levels[number - 1].IndexOf({ inner(at[0], 0), inner(at[1], 1), inner(at[2], 2) })))
        {
          bool all = true;
          this->ForEachPart(number, at, [&](Offset i, double) { all = all && fits(i); });
          added.isFree[added.IndexOf(at)] = all;
          anyFits |= all;
        }
      }
    }
  }
}

Pyramid::Splines::Splines(Pyramid & pyramid, const std::vector<Offset> & holes)
  : m_Pyramid(pyramid)
{
  for (size_t number = 1; number < pyramid.m_Levels.size(); ++number)
  {
    Level &             level = pyramid.m_Levels[number];
    std::vector<Spline> splines;
    const auto          takeAround = [&](const auto & part) {
      for (unsigned int corner = 0; corner < 8; ++corner)
      {
        Point at{};
        for (unsigned int k = 0; k < 3; ++k)
        {
          at[k] = level.isHalved[k] ? part[k] / 2 + ((corner >> k) & 1U) : part[k];
        }
        if (uint8_t & isFree = level.isFree[level.IndexOf(at)]; isFree)
        {
          isFree = 0;
          splines.push_back(
            { { static_cast<int32_t>(at[0]), static_cast<int32_t>(at[1]), static_cast<int32_t>(at[2]) }, 0 });
        }
      }
    };
    if (number == 1)
    {
      std::for_each(holes.begin(), holes.end(), [&](Offset hole) { takeAround(pyramid.m_Sheet.PointOf(hole)); });
    }
    else
    {
      std::for_each(m_Levels.back().begin(), m_Levels.back().end(), [&](const Spline & part) { takeAround(part.at); });
    }
    if (splines.empty())
    {
      return;
    }
    m_Levels.push_back(std::move(splines));
  }
}

void
Pyramid::Splines::Weigh(double * diagonal)
{
  for (size_t number = 1; number <= m_Levels.size(); ++number)
  {
    const Level & level = m_Pyramid.m_Levels[number];
    for (Spline & spline : m_Levels[number - 1])
    {
      double sum = 0;
      double shares = 0;
      m_Pyramid.ForEachPart(number, spline.at, [&](Offset i, double share) {
        sum += share * diagonal[i];
        shares += share;
      });
      spline.energy = static_cast<float>(level.energyRatio * sum / shares);
      level.values[level.IndexOf({ spline.at[0], spline.at[1], spline.at[2] })] = spline.energy;
    }
    diagonal = level.values.get();
  }
}

void
Pyramid::Splines::Restrict(const double * pixels) const
{
  for (size_t number = 1; number <= m_Levels.size(); ++number)
  {
    const Level & level = m_Pyramid.m_Levels[number];
    for (const Spline & spline : m_Levels[number - 1])
    {
      double sum = 0;
      m_Pyramid.ForEachPart(number, spline.at, [&](Offset i, double share) { sum += share * pixels[i]; });
      level.values[level.IndexOf({ spline.at[0], spline.at[1], spline.at[2] })] = sum;
    }
    pixels = level.values.get();
  }
  for (size_t number = 1; number <= m_Levels.size(); ++number)
  {
    const Level & level = m_Pyramid.m_Levels[number];
    for (const Spline & spline : m_Levels[number - 1])
    {
      level.values[level.IndexOf({ spline.at[0], spline.at[1], spline.at[2] })] *=
        spline.energy > 0 ? 1.0 / spline.energy : 0;
    }
  }
}

void
Pyramid::Splines::Prolong(double * pixels) const
{
  for (size_t number = m_Levels.size(); number > 0; --number)
  {
    const Level &  level = m_Pyramid.m_Levels[number];
    double * const below = number == 1 ? pixels : m_Pyramid.m_Levels[number - 1].values.get();
    for (const Spline & spline : m_Levels[number - 1])
    {
      const double value = level.values[level.IndexOf({ spline.at[0], spline.at[1], spline.at[2] })];
      m_Pyramid.ForEachPart(number, spline.at, [&](Offset i, double share) { below[i] += share * value; });
    }
  }
}
} // namespace itk::tnc::detail
