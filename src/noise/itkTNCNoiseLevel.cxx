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
#include "noise/itkTNCNoiseLevel.h"

#include "noise/itkTNCNoiseSpectrum.h"
#include "noise/itkTNCStatistics.h"

#include <cmath>
#include <numeric>

namespace itk::tnc::detail
{
namespace
{
constexpr Offset Side = Patch::Side;
using Values = NoiseSpectrum::Values;

/** Noise leaves hardly any 2x2 square flat, while backgrounds, padding and drawings are full of them. Doubling each
 * pixel makes a quarter flat, and that is still noise. */
constexpr double LargestFlatShare = 0.3;

/** Differences below this share of the usual one are a resampler's or a format's dust on a constant background. */
constexpr float Dust = 1e-3F;

/** A patch's middle value, and its usual difference between neighbours or 0 if it has few, from a few pixels. */
std::pair<double, double>
Glance(const Patch & patch)
{
  std::vector<double> values;
  std::vector<double> differences;
  values.reserve(Side);
  differences.reserve(Side);
  for (Offset i = 0; i < Patch::Area && values.size() < Side; ++i)
  {
    // An odd stride spreads the first few over the patch, and comes to every pixel in the end.
    const Offset at = i * (2 * Side + 7) % Patch::Area;
    if (!std::isnan(patch.values[at]))
    {
      values.push_back(patch.values[at]);
      if (const double difference = std::abs(patch.values[at] / 2 - patch.values[at ^ 1] / 2); difference > 0)
      {
        differences.push_back(difference);
      }
    }
  }
  return { Quantile(values, 0.5), differences.size() < 3 ? 0.0 : Quantile(differences, 0.5) };
}

/** The finest detail of each 2x2 square, or of three pixels in a line, in which white noise keeps its variance. */
class FinestDetail
{
public:
  explicit FinestDetail(bool inLines)
    : m_InLines(inLines)
  {}

  /** Returns whether the patch is whole and looks noisy throughout. */
  bool
  Add(const Values & v)
  {
    const Offset right = m_InLines ? 2 : 1;
    const Offset down = m_InLines ? 0 : 1;
    // Quarters of the patch are judged apart, so that a small object on a flat background is found.
    std::array<int, 4> present{};
    std::array<int, 4> flat{};
    Values             detail{};
    for (Offset y = 0; y + down < Side; ++y)
    {
      for (Offset x = 0; x + right < Side; ++x)
      {
        const Offset i = y * Side + x;
        const float  b = v[i + 1] - v[i];
        const float  c = v[i + (m_InLines ? 1 : Side)] - v[i];
        const float  d = v[i + down * Side + right] - v[i];
        detail[i] = std::abs(d - b - c);
        present[Quarter(i)] += !std::isnan(detail[i]);
        flat[Quarter(i)] += std::abs(b) + std::abs(c) + std::abs(d) < Dust;
      }
    }
    for (Offset quarter = 0; quarter < 4; ++quarter)
    {
      const bool noisy = flat[quarter] <= LargestFlatShare * present[quarter];
      (noisy ? m_InNoise : m_Elsewhere) += present[quarter] - flat[quarter];
      for (Offset k = 0; noisy && m_Details.size() < EnoughDetails && k < Patch::Area / 4; ++k)
      {
        const Offset x = quarter % 2 * Side / 2 + k % (Side / 2);
        const Offset y = quarter / 2 * Side / 2 + k / (Side / 2);
        if (x + right < Side && y + down < Side && !std::isnan(detail[y * Side + x]))
        {
          m_Details.push_back(detail[y * Side + x] / (m_InLines ? std::sqrt(6.0F) : 2.0F));
        }
      }
    }
    constexpr Offset squares = (Side - 1) * (Side - 1);
    return !m_InLines && std::accumulate(present.begin(), present.end(), 0) == squares &&
           std::accumulate(flat.begin(), flat.end(), 0) <= LargestFlatShare * squares;
  }

  /** False where the variation is mostly lone edges between flat areas, or there is too little to tell. */
  bool
  ShowsNoise() const
  {
    return m_InNoise >= 12 && m_InNoise >= m_Elsewhere;
  }

  /** The median alone jumps between the few values that whole numbers allow, so it only picks what is averaged. */
  double
  Sigma()
  {
    constexpr double medianOfNormal = 0.6745;
    constexpr double deviationWithinThreeSigma = 0.9866;
    const double     limit = 3 * Quantile(m_Details, 0.5) / medianOfNormal;
    double           squares = 0;
    double           count = 0;
    for (const double detail : m_Details)
    {
      squares += detail <= limit ? detail * detail : 0;
      count += detail <= limit;
    }
    return std::sqrt(squares / count) / deviationWithinThreeSigma;
  }

private:
  static constexpr size_t EnoughDetails = 8192;

  static constexpr Offset
  Quarter(Offset i)
  {
    return i / (Patch::Area / 2) * 2 + i % Side / (Side / 2);
  }

  bool               m_InLines;
  std::vector<float> m_Details;
  Offset             m_InNoise{ 0 };
  Offset             m_Elsewhere{ 0 };
};

bool
HasSquare(const Patch & patch)
{
  const auto & v = patch.values;
  for (Offset i = 0; i + Side + 1 < Patch::Area; ++i)
  {
    if (i % Side + 1 < Side && !std::isnan(v[i] * 0 + v[i + 1] * 0 + v[i + Side] * 0 + v[i + Side + 1] * 0))
    {
      return true;
    }
  }
  return false;
}

/** A patch less its level, in a unit in which single precision serves for values of any size. */
Values
Normalised(const Patch & patch, double level, double unit)
{
  Values values;
  std::transform(patch.values.begin(), patch.values.end(), values.begin(), [level, perUnit = 1 / unit](double value) {
    return static_cast<float>(std::clamp((value - level) * perUnit, -1e6, 1e6));
  });
  return values;
}

/** `readSpectrum` may be null. Patches beyond `scales` are left out. */
NoiseLevel
Estimate(const std::vector<Patch> &  patches,
         const std::vector<double> & scales,
         NoiseSpectrum::Estimate (NoiseSpectrum::*readSpectrum)() const)
{
  std::vector<double> levels(scales.size());
  std::vector<double> differences;
  for (size_t i = 0; i < scales.size(); ++i)
  {
    const auto [level, difference] = Glance(patches[i]);
    levels[i] = level;
    if (difference > 0 && scales[i] > 0)
    {
      differences.push_back(difference / scales[i]);
    }
  }
  NoiseLevel   noise;
  const double unit = Quantile(differences, 0.85);
  auto         reordered = levels;
  noise.offset = Quantile(reordered, 0.5);
  if (!std::isnormal(unit))
  {
    return noise;
  }

  FinestDetail  finest(std::none_of(patches.begin(), patches.end(), HasSquare));
  NoiseSpectrum spectrum(readSpectrum ? scales.size() : 0);
  for (size_t i = 0; i < scales.size(); ++i)
  {
    if (scales[i] > 0)
    {
      if (const Values values = Normalised(patches[i], levels[i], unit * scales[i]); finest.Add(values) && readSpectrum)
      {
        spectrum.Add(values, std::clamp((levels[i] - noise.offset) / unit, -1e12, 1e12));
      }
    }
  }
  if (!finest.ShowsNoise())
  {
    return noise;
  }

  noise.sigma = noise.finest = finest.Sigma() * unit;
  if (readSpectrum && spectrum.Patches() >= NoiseSpectrum::FewestPatches)
  {
    // A spike in nearly every patch lifts the whole spectrum, but not the median.
    if (const auto estimate = (spectrum.*readSpectrum)(); estimate.finest * unit < 1.5 * noise.finest)
    {
      noise.sigma = estimate.sigma * unit;
      noise.correlation = estimate.correlation;
    }
  }
  return noise;
}
} // namespace

NoiseLevel
EstimateLevel(const std::vector<Patch> & patches)
{
  return Estimate(patches, std::vector(patches.size(), 1.0), &NoiseSpectrum::EstimateUnclipped);
}

NoiseLevel
GlanceAtLevel(const std::vector<Patch> & patches)
{
  return Estimate(patches, std::vector(std::min<size_t>(patches.size(), 96), 1.0), nullptr);
}

NoiseLevel
EstimateLevel(const std::vector<Patch> & patches, const std::vector<double> & scales)
{
  return Estimate(patches, scales, &NoiseSpectrum::EstimateGradually);
}
} // namespace itk::tnc::detail
