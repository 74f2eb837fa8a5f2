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
  std::array<double, Side> values;
  std::array<double, Side> differences;
  Offset                   count = 0;
  Offset                   differing = 0;
  for (Offset i = 0; i < Patch::Area && count < Side; ++i)
  {
    // An odd stride spreads the first few over the patch, and comes to every pixel in the end.
    const Offset at = i * (2 * Side + 7) % Patch::Area;
    if (!std::isnan(patch.values[at]))
    {
      values[count++] = patch.values[at];
      differences[differing] = std::abs(patch.values[at] / 2 - patch.values[at ^ 1] / 2);
      differing += differences[differing] > 0;
    }
  }
  const auto middle = [](std::array<double, Side> & few, Offset size) {
    std::nth_element(few.begin(), few.begin() + size / 2, few.begin() + size);
    return few[size / 2];
  };
  return { count > 0 ? middle(values, count) : 0.0, differing < 3 ? 0.0 : middle(differences, differing) };
}

/** The finest detail of each 2x2 square, or of three pixels in a line, in which white noise keeps its variance. */
class FinestDetail
{
public:
  explicit FinestDetail(bool inLines)
    : m_InLines(inLines)
  {}

  /** Quarters of a patch are judged apart, so that a small object on a flat background is found. */
  struct Counts
  {
    std::array<int, 4> present;
    std::array<int, 4> flat;

    /** Whether the patch is whole and looks noisy throughout. */
    bool
    IsNoisy() const
    {
      constexpr Offset squares = (Side - 1) * (Side - 1);
      return std::accumulate(present.begin(), present.end(), 0) == squares &&
             std::accumulate(flat.begin(), flat.end(), 0) <= LargestFlatShare * squares;
    }
  };

  Counts
  Count(const Values & v) const
  {
    Counts counts{};
    for (Offset half = 0; half < 2; ++half)
    {
      // Sums down the columns vectorise.
      std::array<int, Side> present{};
      std::array<int, Side> flat{};
      for (Offset y = half * Side / 2; y < std::min((half + 1) * Side / 2, Side - !m_InLines); ++y)
      {
        std::array<float, 2 * Side + 2> rows{};
        std::copy_n(&v[y * Side], std::min<Offset>(rows.size(), Patch::Area - y * Side), rows.begin());
        for (Offset x = 0; x < Side; ++x)
        {
          const auto [b, c, d] = this->Steps(&rows[x]);
          const float size = std::abs(b) + std::abs(c) + std::abs(d);
          present[x] += size >= 0;
          flat[x] += size < Dust;
        }
      }
      for (Offset x = 0; x + 1 + m_InLines < Side; ++x)
      {
        counts.present[2 * half + x / (Side / 2)] += present[x];
        counts.flat[2 * half + x / (Side / 2)] += flat[x];
      }
    }
    return counts;
  }

  /** `values` gives the patch, if that is still needed. */
  template <typename TValues>
  void
  Add(const Counts & counts, const TValues & values)
  {
    const Values v = m_Details.size() < EnoughDetails ? values() : Values{};
    for (Offset quarter = 0; quarter < 4; ++quarter)
    {
      const bool noisy = counts.flat[quarter] <= LargestFlatShare * counts.present[quarter];
      (noisy ? m_InNoise : m_Elsewhere) += counts.present[quarter] - counts.flat[quarter];
      for (Offset k = 0; noisy && m_Details.size() < EnoughDetails && k < Patch::Area / 4; ++k)
      {
        const Offset x = quarter % 2 * Side / 2 + k % (Side / 2);
        const Offset y = quarter / 2 * Side / 2 + k / (Side / 2);
        if (x + 1 + m_InLines < Side && y + !m_InLines < Side)
        {
          if (const auto [b, c, d] = this->Steps(&v[y * Side + x]); !std::isnan(d - b - c))
          {
            m_Details.push_back(std::abs(d - b - c) / (m_InLines ? std::sqrt(6.0F) : 2.0F));
          }
        }
      }
    }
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

  /** From a pixel to the others of its square or line. */
  std::array<float, 3>
  Steps(const float * v) const
  {
    return { v[1] - v[0], v[m_InLines ? 1 : Side] - v[0], v[m_InLines ? 2 : Side + 1] - v[0] };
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
         NoiseSpectrum::Estimate (NoiseSpectrum::*readSpectrum)(double) const,
         const Team & team)
{
  const auto          count = static_cast<Offset>(scales.size());
  std::vector<double> levels(count);
  std::vector<double> differences(count);
  team.ForEach<KeepDenormals>(count, [&](Offset i, unsigned int) {
    const auto [level, difference] = Glance(patches[i]);
    levels[i] = level;
    differences[i] = difference > 0 && scales[i] > 0 ? difference / scales[i] : -1;
  });
  differences.erase(std::remove(differences.begin(), differences.end(), -1), differences.end());
  NoiseLevel   noise;
  const double unit = Quantile(differences, 0.85);
  auto         reordered = levels;
  noise.offset = Quantile(reordered, 0.5);
  if (!std::isnormal(unit))
  {
    return noise;
  }

  FinestDetail                      finest(std::none_of(patches.begin(), patches.end(), HasSquare));
  NoiseSpectrum                     spectrum(readSpectrum ? scales.size() : 0);
  std::vector<FinestDetail::Counts> counts(count);
  const auto normalised = [&](Offset i) { return Normalised(patches[i], levels[i], unit * scales[i]); };
  team.ForEach<KeepDenormals>(count, [&](Offset i, unsigned int) {
    if (scales[i] > 0)
    {
      const Values values = normalised(i);
      counts[i] = finest.Count(values);
      if (readSpectrum && counts[i].IsNoisy())
      {
        spectrum.Set(i, values, std::clamp((levels[i] - noise.offset) / unit, -1e12, 1e12));
      }
    }
  });
  for (Offset i = 0; i < count; ++i)
  {
    if (scales[i] > 0)
    {
      finest.Add(counts[i], [&] { return normalised(i); });
    }
    if (readSpectrum && counts[i].IsNoisy())
    {
      spectrum.Select(i, [&] { return normalised(i); });
    }
  }
  if (!finest.ShowsNoise())
  {
    return noise;
  }

  double     growth = 1;
  const bool hasSpectrum = readSpectrum && spectrum.Patches() >= NoiseSpectrum::FewestPatches;
  team.ForEach<KeepDenormals>(1 + hasSpectrum, [&](Offset task, unsigned int) {
    task == 0 ? noise.sigma = noise.finest = finest.Sigma() * unit : growth = spectrum.GrowthWithDistance();
  });
  if (hasSpectrum)
  {
    // A spike in nearly every patch lifts the whole spectrum, but not the median.
    if (const auto estimate = (spectrum.*readSpectrum)(growth); estimate.finest * unit < 1.5 * noise.finest)
    {
      noise.sigma = estimate.sigma * unit;
      noise.correlation = estimate.correlation;
    }
  }
  return noise;
}
} // namespace

NoiseLevel
EstimateLevel(const std::vector<Patch> & patches, const Team & team)
{
  return Estimate(patches, std::vector(patches.size(), 1.0), &NoiseSpectrum::EstimateUnclipped, team);
}

NoiseLevel
GlanceAtLevel(const std::vector<Patch> & patches, const Team & team)
{
  return Estimate(patches, std::vector(std::min<size_t>(patches.size(), 96), 1.0), nullptr, team);
}

NoiseLevel
EstimateLevel(const std::vector<Patch> & patches, const std::vector<double> & scales, const Team & team)
{
  return Estimate(patches, scales, &NoiseSpectrum::EstimateGradually, team);
}
} // namespace itk::tnc::detail
