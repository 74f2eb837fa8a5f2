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
#include "solvers/itkTNCHoles.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
using State = Sheet::State;

/** To the neighbours along the axes. */
std::vector<Offset>
StepsOf(const Sheet & sheet)
{
  std::vector<Offset> steps;
  for (unsigned int k = 0; k < sheet.grid.dimension; ++k)
  {
    steps.insert(steps.end(), { -sheet.stride[k], sheet.stride[k] });
  }
  return steps;
}
} // namespace

Offset
SeedHoles(const Sheet & sheet, const std::array<Offset, 3> & begin, const std::array<Offset, 3> & size)
{
  const std::vector<Offset> steps = StepsOf(sheet);
  const auto                isInBox = [&](Offset i) { return IsWithin(sheet.PointOf(i), begin, size); };
  const auto                meanAround = [&](Offset i) {
    double mean = 0;
    double count = 0;
    for (const Offset step : steps)
    {
      mean += std::isnan(sheet.values[i + step]) ? 0 : (sheet.values[i + step] - mean) / ++count;
    }
    return count > 0 ? mean : Field<double>::Missing;
  };

  std::vector<bool>   isReached(sheet.length);
  std::vector<Offset> layer;
  for (Offset i = 0; i < sheet.length; ++i)
  {
    if (sheet.states[i] == State::Hole && !std::isnan(meanAround(i)))
    {
      isReached[i] = true;
      layer.push_back(i);
    }
  }
  Offset deepest = 0;
  for (Offset depth = 1; !layer.empty(); ++depth)
  {
    std::vector<double> means(layer.size());
    std::vector<Offset> next;
    std::transform(layer.begin(), layer.end(), means.begin(), meanAround);
    for (size_t j = 0; j < layer.size(); ++j)
    {
      sheet.values[layer[j]] = means[j];
      deepest = deepest < depth && isInBox(layer[j]) ? depth : deepest;
      for (const Offset step : steps)
      {
        if (const Offset i = layer[j] + step; sheet.states[i] == State::Hole && !isReached[i])
        {
          isReached[i] = true;
          next.push_back(i);
        }
      }
    }
    layer.swap(next);
  }
  for (Offset i = 0; i < sheet.length; ++i)
  {
    if (sheet.states[i] == State::Hole && !isReached[i])
    {
      sheet.states[i] = State::Absent;
      deepest = isInBox(i) ? std::numeric_limits<Offset>::max() : deepest;
    }
  }
  return deepest;
}

std::vector<HoleGroup>
GroupHoles(const Sheet & sheet)
{
  // The rim is as wide as the zone, so none reaches from one row into the next.
  std::vector<uint8_t> isInZone(sheet.length);
  std::transform(sheet.states, sheet.states + sheet.length, isInZone.begin(), [](State s) { return s == State::Hole; });
  for (unsigned int k = 0; k < sheet.grid.dimension; ++k)
  {
    const std::vector<uint8_t> before = isInZone;
    for (const Offset steps : { -2, -1, 1, 2 })
    {
      const Offset shift = steps * sheet.stride[k];
      const Offset first = std::max<Offset>(0, -shift);
      const auto   to = isInZone.begin() + first;
      std::transform(
        to, isInZone.end() - std::max<Offset>(0, shift), before.begin() + first + shift, to, std::bit_or<>());
    }
  }

  const std::vector<Offset> steps = StepsOf(sheet);
  std::vector<HoleGroup>    groups;
  for (Offset seed = 0; seed < sheet.length; ++seed)
  {
    if (isInZone[seed] == 0 || sheet.states[seed] != State::Hole)
    {
      continue;
    }
    auto & [holes, zone] = groups.emplace_back(HoleGroup{ {}, { seed } });
    isInZone[seed] = 0;
    for (size_t j = 0; j < zone.size(); ++j)
    {
      // Absent pixels pass the group on too, since a bend may be taken diagonally between two of them.
      for (const Offset step : steps)
      {
        if (const Offset i = zone[j] + step; i >= 0 && i < sheet.length && isInZone[i] != 0)
        {
          isInZone[i] = 0;
          zone.push_back(i);
        }
      }
    }
    zone.erase(std::remove_if(zone.begin(), zone.end(), [&](Offset i) { return sheet.states[i] == State::Absent; }),
               zone.end());
    zone.shrink_to_fit();
    std::sort(zone.begin(), zone.end());
    std::copy_if(
      zone.begin(), zone.end(), std::back_inserter(holes), [&](Offset i) { return sheet.states[i] == State::Hole; });
  }
  return groups;
}
} // namespace itk::tnc::detail
