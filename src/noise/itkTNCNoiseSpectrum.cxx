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
#include "noise/itkTNCNoiseSpectrum.h"

#include "kernels/itkTNCKernels.h"
#include "noise/itkTNCStatistics.h"

#include <cmath>
#include <numeric>

namespace itk::tnc::detail
{
namespace
{
constexpr Offset       Side = Patch::Side;
constexpr unsigned int Rings = NoiseSpectrum::Rings;
using Values = NoiseSpectrum::Values;

/** The transform's matrix and the rings. Only coefficients that vary along both axes are measured: edges along an
 * axis, and stripes, fall on the others. They are dealt into two hands like the squares of a chessboard. */
struct Tables
{
  Tables()
  {
    constexpr std::array<double, Rings - 1> ringEnds{ 3, 4.6, 7, 10, 14 };
    for (Offset i = 0; i < Patch::Area; ++i)
    {
      const Offset row = i / Side;
      const auto   u = static_cast<double>(i % Side);
      const auto   v = static_cast<double>(row);
      cosine[i] = static_cast<float>(std::sqrt((v == 0 ? 1.0 : 2.0) / Side) * std::cos(Pi * v * (u + 0.5) / Side));
      transposed[i % Side * Side + row] = cosine[i];
      const auto ring = std::upper_bound(ringEnds.begin(), ringEnds.end(), std::hypot(u, v)) - ringEnds.begin();
      // The trapezoid rule, with the last frequency standing in for the missing one above it.
      const auto width = [](double k) { return k == 0 ? 0.5 : (k == Side - 1 ? 1.5 : 1.0); };
      share[ring] += width(u) * width(v) / Patch::Area;
      if (u > 0 && v > 0)
      {
        members[ring].push_back(i);
        squaredRadius[ring] += u * u + v * v;
        hand[i] = (i + row) % 2;
      }
      outside[1 - hand[i]][i] = 1;
    }
    for (unsigned int ring = 0; ring < Rings; ++ring)
    {
      squaredRadius[ring] /= static_cast<double>(members[ring].size());
    }
  }

  Values                                 cosine{};
  Values                                 transposed{};
  std::array<Offset, Patch::Area>        hand{};
  std::array<Values, 2>                  outside{}; // 1 where a coefficient is not in that hand
  std::array<std::vector<Offset>, Rings> members;
  std::array<double, Rings>              share{};
  std::array<double, Rings>              squaredRadius{};
};

const Tables &
GetTables()
{
  static const Tables tables;
  return tables;
}

Values
CosineTransform(const Values & values)
{
  static_assert(Side == MaximumLanes);
  const auto multiply = SelectKernels<float>(2).MultiplyMatrices;
  Values     halfway;
  Values     result;
  multiply(GetTables().cosine.data(), values.data(), halfway.data());
  multiply(halfway.data(), GetTables().transposed.data(), result.data());
  return result;
}

double
RingPower(const Values & power, unsigned int ring)
{
  double sum = 0;
  for (const Offset i : GetTables().members[ring])
  {
    sum += power[i];
  }
  return sum / static_cast<double>(GetTables().members[ring].size());
}

/** Coefficients far above their ring's median belong to a periodic pattern, and are capped. */
std::array<double, Rings>
RingAmplitudes(Values power)
{
  std::array<double, Rings> amplitude{};
  std::vector<float>        members;
  for (unsigned int ring = 0; ring < Rings; ++ring)
  {
    members.clear();
    for (const Offset i : GetTables().members[ring])
    {
      members.push_back(power[i]);
    }
    const float cap = 4 * Quantile(members, 0.5);
    for (const Offset i : GetTables().members[ring])
    {
      power[i] = std::min(power[i], cap);
    }
    amplitude[ring] = std::max(std::sqrt(RingPower(power, ring)), 1e-12);
  }
  return amplitude;
}

/** The lowest ring from which the spectrum is the noise's own.
 *
 * Images fall off at a steady rate, and white noise under them levels that off. Correlated noise does the opposite:
 * it is nearly level at first, and falls much faster further up. Where the first stretch is not clearly level, it
 * counts only if more patches share it, as they would not share a texture. */
unsigned int
FirstRingOfNoise(const std::array<double, Rings> & amplitude,
                 const std::array<double, Rings> & runnersUp,
                 size_t                            samples,
                 double                            lenience)
{
  const double luck = (0.03 + 0.6 / std::sqrt(static_cast<double>(samples))) / lenience;
  const auto   fall = [&](unsigned int ring) { return std::log(amplitude[ring] / amplitude[ring + 1]); };
  const auto   shared = [&](unsigned int ring) { return runnersUp[ring] < (1 + 0.14 * lenience) * amplitude[ring]; };
  for (unsigned int ring = 0; ring + 2 < Rings; ++ring)
  {
    const bool level = fall(ring) < lenience * (shared(ring + 1) ? 0.78 : 0.5);
    for (unsigned int higher = ring + 1; level && higher + 1 < Rings; ++higher)
    {
      if (fall(higher) > 1.85 / lenience * std::max(fall(ring), 0.04) + luck)
      {
        return ring + 1;
      }
    }
  }
  // Mildly correlated noise shows in the top three rings alone, where the image hides its level stretch.
  constexpr unsigned int third = Rings - 3;
  const bool             steepens = fall(third + 1) > std::max(fall(third), luck + 0.1);
  return steepens && shared(third) && shared(third + 1) ? third : Rings - 1;
}
} // namespace

void
NoiseSpectrum::Select(size_t number, const std::function<Values()> & values)
{
  constexpr size_t enoughPatches = 32;
  m_Patches.push_back(&m_Transformed[number]);
  if (m_Patches.size() > enoughPatches)
  {
    return;
  }
  const Values v = values();
  for (Offset step = 1; step <= 2; ++step)
  {
    std::vector<float> & differences = m_Differences[step - 1];
    differences.reserve(enoughPatches * Patch::Area);
    for (Offset i = 0; i < Patch::Area - 2 * Side; ++i)
    {
      if (const Offset below = i + step * Side; i % Side + 2 < Side)
      {
        differences.push_back(std::abs(v[i] - v[i + step] - v[below] + v[below + step]));
      }
    }
  }
}

void
NoiseSpectrum::Set(size_t number, const Values & values, double level)
{
  Transformed & patch = m_Transformed[number];
  patch.power = CosineTransform(values);
  const float mean = patch.power[0] / Side;

  // Sums down the columns vectorise.
  std::array<float, Side> squares{};
  std::array<float, Side> cubes{};
  std::array<float, Side> lowest{};
  std::array<float, Side> highest{};
  for (Offset y = 0; y < Side; ++y)
  {
    for (Offset x = 0; x < Side; ++x)
    {
      const float value = values[y * Side + x] - mean;
      squares[x] += value * value;
      cubes[x] += value * value * value;
      lowest[x] = std::min(lowest[x], value);
      highest[x] = std::max(highest[x], value);
      patch.power[y * Side + x] *= patch.power[y * Side + x];
    }
  }
  for (unsigned int ring = 0; ring < Rings; ++ring)
  {
    patch.ringPower[ring] = RingPower(patch.power, ring);
  }
  patch.mean = level + mean;
  patch.lowest = patch.mean + *std::min_element(lowest.begin(), lowest.end());
  patch.highest = patch.mean + *std::max_element(highest.begin(), highest.end());
  patch.deviation = std::sqrt(std::accumulate(squares.begin(), squares.end(), 1e-30) / Patch::Area);
  patch.skewness = std::accumulate(cubes.begin(), cubes.end(), 0.0) / Patch::Area / std::pow(patch.deviation, 3);
}

// One hand picks the patches and the other is measured in them, so that luck in the noise does not lower the result.
NoiseSpectrum::Flattest
NoiseSpectrum::FindFlattest(const Selection & patches)
{
  const Tables &        tables = GetTables();
  std::array<Values, 2> weights{};
  std::vector<double>   powers(patches.size());
  for (unsigned int ring = 0; ring < Rings; ++ring)
  {
    std::transform(patches.begin(), patches.end(), powers.begin(), [&](auto * p) { return p->ringPower[ring]; });
    const double typical = std::max(Quantile(powers, 0.25), 1e-12);
    for (const Offset i : tables.members[ring])
    {
      weights[tables.hand[i]][i] = static_cast<float>(1 / (typical * std::sqrt(tables.squaredRadius[ring])));
    }
  }

  const size_t          count = std::max(patches.size() / 8, FewestPatches / 2);
  std::array<Values, 2> mean{};
  Flattest              flattest{};
  for (Offset picking = 0; picking < 2; ++picking)
  {
    std::vector<std::pair<float, const Transformed *>> ranking;
    for (const Transformed * patch : patches)
    {
      std::array<float, Side> sums{};
      for (Offset row = 0; row < Patch::Area; row += Side)
      {
        for (Offset x = 0; x < Side; ++x)
        {
          sums[x] += patch->power[row + x] * weights[picking][row + x];
        }
      }
      ranking.emplace_back(std::accumulate(sums.begin(), sums.end(), 0.0F), patch);
    }
    std::sort(ranking.begin(), ranking.end());
    const size_t ranked = std::min(3 * count, ranking.size());
    for (size_t rank = 0; rank < ranked; ++rank)
    {
      // The cut is gradual, or the level would jump whenever two patches change places across it.
      const auto     wanted = static_cast<double>(count);
      const double   inside = Ramp(static_cast<double>(rank) + 0.5, 1.25 * wanted, 0.75 * wanted);
      const auto     share = static_cast<float>(inside / wanted);
      const auto     nextShare = static_cast<float>((1 - inside) / static_cast<double>(ranked - count));
      const Values & power = ranking[rank].second->power;
      for (Offset i = 0; i < Patch::Area; ++i)
      {
        mean[0][i] += tables.outside[picking][i] * share * power[i];
        mean[1][i] += tables.outside[picking][i] * nextShare * power[i];
      }
      if (rank < count)
      {
        flattest.patches.push_back(ranking[rank].second);
      }
    }
  }
  flattest.amplitude = RingAmplitudes(mean[0]);
  flattest.runnersUp = RingAmplitudes(mean[1]);
  return flattest;
}

// The flattest patches are often a background that was clipped, or the Rayleigh floor of a magnitude image. They then
// lie at one end of the range and are skewed away from it, and their noise is as little as 0.58 of the object's.
double
NoiseSpectrum::UnclippedGain(const Selection & patches, const Flattest & flattest, double sigma)
{
  Selection unclipped = patches;
  double    skewness = 0;
  for (const double side : { 1.0, -1.0 })
  {
    std::vector<double> values;
    for (const Transformed * patch : patches)
    {
      values.push_back(side > 0 ? patch->lowest : -patch->highest);
    }
    const double end = Quantile(values, 0.05);
    const auto   nearEnd = [&](const Transformed * patch) { return side * patch->mean - end < 2.4 * patch->deviation; };
    values.clear();
    for (const Transformed * patch : flattest.patches)
    {
      // An edge skews a patch too.
      if (nearEnd(patch) && patch->deviation < 1.4 * sigma)
      {
        values.push_back(side * patch->skewness);
      }
    }
    if (4 * values.size() > flattest.patches.size() && Quantile(values, 0.5) > 0.3)
    {
      skewness = std::max(skewness, Quantile(values, 0.5));
      unclipped.erase(std::remove_if(unclipped.begin(), unclipped.end(), nearEnd), unclipped.end());
    }
  }
  double gain = 1 / 0.58;
  if (skewness == 0 || unclipped.size() < FewestPatches)
  {
    // Noise that is cut off at its mean has a skewness of 1.64.
    return std::min(1 + (gain - 1) * skewness / 1.64, gain);
  }
  const Amplitudes amplitude = FindFlattest(unclipped).amplitude;
  for (unsigned int ring = 2; ring < Rings; ++ring)
  {
    gain = std::min(gain, amplitude[ring] / flattest.amplitude[ring]);
  }
  return std::max(gain, 1.0);
}

double
NoiseSpectrum::GrowthWithDistance()
{
  auto & [overOne, overTwo] = m_Differences;
  return Quantile(overTwo, 0.5) / std::max<double>(Quantile(overOne, 0.5), 1e-12);
}

NoiseSpectrum::Estimate
NoiseSpectrum::Interpret(const Flattest & flattest, double growth, double lenience)
{
  const Tables &     tables = GetTables();
  Amplitudes         amplitude = flattest.amplitude;
  const unsigned int first = FirstRingOfNoise(amplitude, flattest.runnersUp, flattest.patches.size(), lenience);

  // Below that ring the noise is hidden under the image, and is taken to continue like a Gaussian.
  double rate = 0;
  if (first + 1 < Rings)
  {
    rate = std::log(amplitude[first] / amplitude[first + 1]) /
           (tables.squaredRadius[first + 1] - tables.squaredRadius[first]);
  }
  double variance = 0;
  for (unsigned int ring = 0; ring < Rings; ++ring)
  {
    const double continued =
      amplitude[first] * std::exp(std::max(rate, 0.0) * (tables.squaredRadius[first] - tables.squaredRadius[ring]));
    amplitude[ring] = ring < first ? std::clamp(amplitude[ring], amplitude[first], continued) : amplitude[ring];
    variance += tables.share[ring] * amplitude[ring] * amplitude[ring];
  }
  // A peaked spectrum keeps part of its variance on the axes, which are not measured. The factor makes up for that
  // on noise that was blurred by up to 1.5 pixels.
  const double peak = std::max(amplitude[1] / std::sqrt(variance), 1.0);
  const double factor = 1 + 0.05 * std::pow(std::min(peak, 3.0) - 1, 2);
  const double finest = amplitude[Rings - 1];
  // Where every patch holds an edge, the spectrum can look correlated. Medians of differences are not fooled.
  if (peak > 1.01 && growth < 1 + 0.45 / lenience * (peak / factor - 1))
  {
    return { finest, 1.0, finest, std::sqrt(variance) };
  }
  return { factor * std::sqrt(variance), peak / factor, finest, std::sqrt(variance) };
}

NoiseSpectrum::Estimate
NoiseSpectrum::EstimateUnclipped(double growth) const
{
  const Flattest flattest = FindFlattest(m_Patches);
  Estimate       estimate = Interpret(flattest, growth, 1);
  estimate.sigma *= UnclippedGain(m_Patches, flattest, estimate.ringSigma);
  return estimate;
}

NoiseSpectrum::Estimate
NoiseSpectrum::EstimateGradually(double growth) const
{
  const Flattest flattest = FindFlattest(m_Patches);
  Estimate       mean = Interpret(flattest, growth, 1);
  double         count = 1;
  for (const double lenience : { 0.8, 0.85, 0.9, 0.95, 1.05, 1.1, 1.15, 1.2 })
  {
    const Estimate estimate = Interpret(flattest, growth, lenience);
    mean.sigma = GeometricBlend(mean.sigma, estimate.sigma, 1 / ++count);
    mean.correlation = GeometricBlend(mean.correlation, estimate.correlation, 1 / count);
  }
  return mean;
}
} // namespace itk::tnc::detail
