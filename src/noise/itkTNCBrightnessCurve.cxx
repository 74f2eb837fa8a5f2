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
#include "noise/itkTNCBrightnessCurve.h"

namespace itk::tnc::detail
{
namespace
{
/** Half of the knots share the blocks out evenly, and half the values, so that a few bright objects get some too. */
std::vector<double>
KnotsFor(const BlockSample & sample)
{
  std::vector<double> means;
  for (const auto & entry : sample.entries)
  {
    means.push_back(entry.mean);
  }
  // A few hundred place the knots well enough.
  means.resize(std::min<size_t>(means.size(), 1024));
  std::sort(means.begin(), means.end());
  const auto at = [&](double rank) {
    const double place = rank * static_cast<double>(means.size() - 1);
    const auto   below = static_cast<size_t>(place);
    return means[below] + (place - std::floor(place)) * (means[std::min(below + 1, means.size() - 1)] - means[below]);
  };
  const double        lowest = at(0.01);
  const double        highest = at(0.99);
  std::vector<double> knots{ lowest };
  std::vector<double> wanted{ at(0.1), at(0.3), at(0.5), at(0.7), at(0.9), highest };
  for (const double share : { 0.08, 0.25, 0.5, 0.75, 0.92 })
  {
    wanted.push_back(lowest + share * (highest - lowest));
  }
  std::sort(wanted.begin(), wanted.end());
  for (const double knot : wanted)
  {
    if (knot > knots.back() + 1e-6)
    {
      knots.push_back(knot);
    }
  }
  if (knots.size() == 1)
  {
    knots.push_back(lowest + 1);
  }
  return knots;
}
} // namespace

BrightnessCurve::BrightnessCurve(const BlockSample & sample)
  : m_Sample(sample)
  , m_Knots(KnotsFor(sample))
  , m_Variances(m_Knots.size(), 1.0)
{
  for (const auto & entry : sample.entries)
  {
    const size_t knot = std::upper_bound(m_Knots.begin() + 1, m_Knots.end() - 1, entry.mean) - m_Knots.begin() - 1;
    m_Places.push_back(
      { knot, std::clamp((entry.mean - m_Knots[knot]) / (m_Knots[knot + 1] - m_Knots[knot]), 0.0, 1.0) });
  }
  m_Sides.fill({ std::vector<Pool>(m_Knots.size()), std::vector<WeightedMean>(m_Knots.size()) });
}

void
BrightnessCurve::Add(size_t block, double weight, const Reading & reading)
{
  const auto & entry = m_Sample.entries[block];
  const auto [knot, towardsNext] = m_Places[block];
  for (size_t upwards = 0; upwards < 2; ++upwards)
  {
    Side &       side = m_Sides[upwards];
    const double kept = entry.isClipped[upwards] ? 0.02 * weight : weight;
    for (const auto & [k, share] : { std::pair{ knot, 1 - towardsNext }, std::pair{ knot + 1, towardsNext } })
    {
      side.pools[k].Add(kept * share, reading);
      side.centres[k].Add(entry.mean, kept * share);
    }
  }
}

// Detail only ever adds power. So the curve stays below every pool further along, and climbs only as far as the pools
// look like noise.
std::vector<double>
BrightnessCurve::FitRising(const Side & side, bool upwards) const
{
  const size_t        count = m_Knots.size();
  const auto          knot = [&](size_t step) { return upwards ? step : count - 1 - step; };
  std::vector<double> ceilings(count + 1, HUGE_VAL);
  for (size_t step = count; step-- > 0;)
  {
    const Pool & pool = side.pools[knot(step)];
    ceilings[step] = std::min(ceilings[step + 1], pool.Ceiling());
  }
  if (std::isinf(ceilings[0]))
  {
    return std::vector<double>(count, 1e-18);
  }

  std::vector<std::pair<double, double>> points; // the distance along the way, and the variance
  for (size_t step = 0; step < count; ++step)
  {
    const Pool & pool = side.pools[knot(step)];
    const double distance = (upwards ? 1 : -1) * side.centres[knot(step)].Or(m_Knots[knot(step)]);
    if (points.empty())
    {
      points.emplace_back(distance, pool.IsEmpty() ? ceilings[0] : std::min(pool.Variance(0.2), ceilings[0]));
      continue;
    }
    // Photon noise that has shown itself goes on rising where detail hides it.
    const auto [firstDistance, first] = points.front();
    const auto [lastDistance, last] = points.back();
    const double slope = Ramp(last / first, 3, 8) * (last - first) / std::max(lastDistance - firstDistance, 1e-9);
    const double expected = last + 0.7 * slope * std::max(distance - lastDistance, 0.0);
    double       variance = expected;
    if (!pool.IsEmpty())
    {
      variance = GeometricBlend(variance, pool.VarianceAtTop(), pool.TrustAtTop());
      variance = GeometricBlend(variance, pool.Variance(0.2), pool.Trust(2));
    }
    variance = std::min(variance, ceilings[step]);
    points.emplace_back(std::max(distance, lastDistance + 1e-9), std::max(variance, 0.9 * last));
  }

  std::vector<double> variances(count);
  for (size_t k = 0; k < count; ++k)
  {
    const double distance = (upwards ? 1 : -1) * m_Knots[k];
    const auto next = std::find_if(points.begin() + 1, points.end() - 1, [&](auto & p) { return p.first > distance; });
    const auto last = next - 1;
    const double share = (distance - last->first) / std::max(next->first - last->first, 1e-9);
    variances[k] = std::max(last->second + std::clamp(share, -0.5, 1.5) * (next->second - last->second),
                            0.7 * std::min(last->second, next->second));
  }
  return variances;
}

void
BrightnessCurve::Fit()
{
  const auto falling = this->FitRising(m_Sides[0], false);
  const auto rising = this->FitRising(m_Sides[1], true);
  std::transform(falling.begin(), falling.end(), rising.begin(), m_Variances.begin(), [](double a, double b) {
    return std::max(a, b);
  });
  m_Sides.fill({ std::vector<Pool>(m_Knots.size()), std::vector<WeightedMean>(m_Knots.size()) });
}

void
BrightnessCurve::Flatten(double level, double share)
{
  for (double & variance : m_Variances)
  {
    variance = GeometricBlend(level, variance, share);
  }
}

void
BrightnessCurve::Export(double lowest, double highest, NoiseVariation & variation) const
{
  variation.brightness.resize(m_Knots.size());
  std::transform(m_Knots.begin(), m_Knots.end(), variation.brightness.begin(), [&](double knot) {
    return m_Sample.offset + m_Sample.unit * knot;
  });
  variation.byBrightness = m_Variances;

  // Small spots are brighter than any block. They continue the slope of the curve's outer half, if that rises.
  const double middle = (m_Knots.front() + m_Knots.back()) / 2;
  const auto   nearest =
    std::min_element(
      m_Knots.begin(), m_Knots.end(), [&](double a, double b) { return std::abs(a - middle) < std::abs(b - middle); }) -
    m_Knots.begin();
  for (const bool top : { true, false })
  {
    const size_t end = top ? m_Knots.size() - 1 : 0;
    const double beyond =
      (top ? 1 : -1) * (((top ? highest : lowest) - m_Sample.offset) / m_Sample.unit - m_Knots[end]);
    const double rise = m_Variances[end] - m_Variances[nearest];
    const double run = std::abs(m_Knots[end] - m_Knots[nearest]);
    if (rise > 0 && beyond > 1e-6 && run > 0)
    {
      const double reach = std::min(beyond, 100 * run);
      const double knot = m_Knots[end] + (top ? reach : -reach);
      const double slope = rise / run * Ramp(m_Variances[end] / m_Variances[nearest], 1.2, 1.6);
      variation.brightness.insert(top ? variation.brightness.end() : variation.brightness.begin(),
                                  m_Sample.offset + m_Sample.unit * knot);
      variation.byBrightness.insert(top ? variation.byBrightness.end() : variation.byBrightness.begin(),
                                    m_Variances[end] + slope * reach);
    }
  }
}
} // namespace itk::tnc::detail
