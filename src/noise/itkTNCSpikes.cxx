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
#include "noise/itkTNCSpikes.h"

#include "image/itkTNCField.h"
#include "noise/itkTNCStatistics.h"

namespace itk::tnc::detail
{
namespace
{
constexpr double Missing = Field<double>::Missing;

/** The eight neighbours in turn, so that the opposite one is four further on. */
constexpr std::array<std::array<Offset, 2>, 8> Around{
  { { 1, 0 }, { 1, 1 }, { 0, 1 }, { -1, 1 }, { -1, 0 }, { -1, -1 }, { 0, -1 }, { 1, -1 } }
};

using Ring = std::array<double, Around.size()>;

/** The rings hold the heights, over the suspect's, at one step and at two. */
bool
StandsOut(const Ring & first, const Ring & second, double sigma, double threshold)
{
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  double onwards = -HUGE_VAL;
  int    neighbours = 0;
  for (size_t i = 0; i < first.size(); ++i)
  {
    if (!std::isnan(first[i]))
    {
      const double opposite = first[(i + 4) % first.size()];
      // A slope that runs up to the pixel explains the top of a real spot, a corner or a ridge.
      const double continued = std::isnan(second[i]) ? first[i] : 2 * first[i] - second[i];
      const double between = std::isnan(opposite) ? first[i] : (first[i] + opposite) / 2;
      lowest = std::min(lowest, between);
      highest = std::max(highest, between);
      onwards = std::max(onwards, continued);
      ++neighbours;
    }
  }
  return neighbours >= 3 && -highest > threshold + 2 * (highest - lowest) && -onwards > sigma;
}
} // namespace

bool
IsSpike(const double * pixel, Offset along, Offset across, double sigma, double photon)
{
  const double threshold = 3.1 * sigma + 3 * photon;
  const auto   isLevel = [&](Offset step) { return std::abs(*pixel - (pixel[-step] + pixel[step]) / 2) <= threshold; };
  if (std::isnan(*pixel) || (isLevel(along) && isLevel(across)))
  {
    return false;
  }
  for (const double sign : { 1.0, -1.0 })
  {
    const auto heightAt = [&](Offset x, Offset y) { return sign * (pixel[x * along + y * across] - *pixel); };
    Ring       first{};
    Ring       second{};
    size_t     partner = 0;
    for (size_t i = 0; i < Around.size(); ++i)
    {
      first[i] = heightAt(Around[i][0], Around[i][1]);
      second[i] = heightAt(2 * Around[i][0], 2 * Around[i][1]);
      partner = first[i] > first[partner] || std::isnan(first[partner]) ? i : partner;
    }
    if (StandsOut(first, second, sigma, threshold))
    {
      return true;
    }

    // Two spikes may touch. The end of a thin line differs from them in that it goes on.
    const double level = first[(partner + 4) % first.size()];
    bool         ends = first[partner] > level / 2;
    for (const auto & [x, y] : Around)
    {
      const Offset nextX = Around[partner][0] + x;
      const Offset nextY = Around[partner][1] + y;
      ends = ends && ((nextX == 0 && nextY == 0) || !(heightAt(nextX, nextY) > level / 2));
    }
    first[partner] = Missing;
    if (ends && StandsOut(first, second, sigma, 1.5 * threshold))
    {
      return true;
    }
  }
  return false;
}

void
RemoveSpikes(Patch & patch)
{
  constexpr Offset                  pitch = Patch::Side + 4;
  std::array<double, pitch * pitch> framed;
  std::vector<double>               steps;
  double                            smallest = HUGE_VAL;
  const auto placeOf = [&](Offset i) { return &framed[(i / Patch::Side + 2) * pitch + i % Patch::Side + 2]; };
  framed.fill(Missing);
  for (Offset i = 0; i < Patch::Area; ++i)
  {
    double * const pixel = placeOf(i);
    *pixel = patch.values[i];
    if (const double twist = std::abs(pixel[0] - pixel[-1] - pixel[-pitch] + pixel[-pitch - 1]); !std::isnan(twist))
    {
      steps.push_back(twist);
      smallest = twist > 0 ? std::min(smallest, twist) : smallest;
    }
  }
  // Among a few photons the median is 0, and the smallest step is one of them.
  const double sigma = Quantile(steps, 0.5) / 1.349;
  for (Offset i = 0; i < Patch::Area; ++i)
  {
    if (const double * const pixel = placeOf(i); IsSpike(pixel, 1, pitch, sigma, smallest))
    {
      steps.clear();
      for (const auto & [x, y] : Around)
      {
        const double value = pixel[x + y * pitch];
        const double opposite = pixel[-x - y * pitch];
        steps.resize(steps.size() + !std::isnan(value), std::isnan(opposite) ? value : value / 2 + opposite / 2);
      }
      patch.values[i] = Median(steps);
    }
  }
}
} // namespace itk::tnc::detail
