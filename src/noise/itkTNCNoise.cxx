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
#include "noise/itkTNCNoise.h"

#include "noise/itkTNCNoiseLevel.h"
#include "noise/itkTNCPatterns.h"
#include "noise/itkTNCRician.h"
#include "noise/itkTNCStatistics.h"
#include "noise/itkTNCVariation.h"

#include <numeric>

namespace itk::tnc::detail
{
namespace
{
using NoiseModel = TotalNormalCurvatureEnums::NoiseModel;

/** Fewer say less than the finest differences of the whole patches do. */
constexpr size_t FewestBlocks = 24;

double
MeanOf(const Patch & patch)
{
  WeightedMean mean;
  for (size_t i = 0; i < Patch::Area; i += 3)
  {
    if (!std::isnan(patch.values[i]))
    {
      mean.Add(patch.values[i], 1.0 / Patch::Area);
    }
  }
  return mean.Or(0);
}

/** The variance at or below which half of the noise's power lies. */
double
TypicalOf(std::vector<double> variances)
{
  variances.resize(std::min<size_t>(variances.size(), 1024));
  std::sort(variances.begin(), variances.end());
  std::vector<double> sums(variances.size());
  std::partial_sum(variances.begin(), variances.end(), sums.begin());
  return variances[std::lower_bound(sums.begin(), sums.end(), sums.back() / 2) - sums.begin()];
}

/** The steps from a survey to the Noise. */
class Assessment
{
public:
  Assessment(const Geometry & geometry, const Survey & survey, const NoisePrior & prior, const Team & team)
    : m_Geometry(geometry)
    , m_Survey(survey)
    , m_Prior(prior)
    , m_Team(team)
    , m_Enlargement(FindEnlargement(survey.patches))
    , m_Glance(GlanceAtLevel(m_Enlargement ? m_Enlargement->originals : survey.patches, team))
    , m_IsSpeckled(!m_Enlargement && m_Glance.sigma == 0 && IsSpeckled(survey.patches))
    , m_Backgrounds(FindBackgrounds(survey))
    , m_Sample(geometry, survey, m_Backgrounds, m_Glance.offset)
  {}

  Noise
  Run()
  {
    // Lone photons are white, and far from the Gaussian noise that the shape's measurement assumes.
    for (int round = 0; round < 2 && !m_IsSpeckled && !m_Sample.entries.empty(); ++round)
    {
      m_Sample.MeasureShape(m_Team);
    }
    m_Noise.offset = m_Glance.offset;
    m_Noise.backgrounds = m_Backgrounds;
    if (m_Survey.largestGivenSigma >= 0)
    {
      this->TakeGivenMap();
    }
    else if (m_Prior.sigma || m_Prior.model == NoiseModel::Uniform || m_Enlargement || !this->BlocksShowNoise())
    {
      this->TakeOneLevel();
    }
    else
    {
      this->EstimateMap();
    }
    if (m_Noise.sigma > 0)
    {
      this->Describe();
    }
    return m_Noise;
  }

private:
  /** The power of the quieter blocks at their highest frequencies. */
  double
  QuietestPower() const
  {
    std::vector<double> powers;
    for (const auto & entry : m_Sample.entries)
    {
      powers.push_back(m_Sample.Power(entry, { 3, 4 }));
    }
    return Quantile(powers, 0.15);
  }

  bool
  BlocksShowNoise() const
  {
    if (m_Sample.entries.size() < FewestBlocks)
    {
      return false;
    }
    // Spikes in nearly every block hide the noise from the transforms.
    return m_IsSpeckled || std::sqrt(this->QuietestPower()) * m_Sample.unit < 20 * m_Glance.finest;
  }

  /** The level of the whole patches, for noise that follows the variation found so far. */
  NoiseLevel
  LevelOfPatches() const
  {
    if (m_Enlargement)
    {
      return { m_Glance.sigma > 0 ? m_Enlargement->sigma : 0, std::sqrt(m_Enlargement->area) };
    }
    std::vector<double> scales;
    std::vector<double> unclipped;
    for (size_t i = 0; i < m_Survey.patches.size(); ++i)
    {
      const Patch & patch = m_Survey.patches[i];
      const auto &  blocks = m_Survey.summaries[i].blocks;
      double        scale = FactorIn(patch, m_Geometry, m_Noise);
      if (m_Prior.model == NoiseModel::Rician && scale > 0)
      {
        scale *=
          std::sqrt(RicianVariance(MeanOf(patch) / (scale * m_Noise.sigma * std::sqrt(m_Sample.TotalOfShape()))));
      }
      const bool clipped = std::any_of(blocks.begin(), blocks.end(), [](auto & b) { return b.HasTies(); });
      scales.push_back(scale);
      unclipped.push_back(clipped ? 0 : scale);
    }
    // Clipping whitens noise.
    const auto clipped = static_cast<size_t>(std::count(unclipped.begin(), unclipped.end(), 0.0));
    return EstimateLevel(m_Survey.patches, 4 * clipped < 3 * scales.size() ? unclipped : scales, m_Team);
  }

  void
  TakeGivenMap()
  {
    std::vector<double> variances;
    const double        largest = m_Survey.largestGivenSigma;
    for (const PatchSummary & summary : m_Survey.summaries)
    {
      if (summary.givenSigma > 0)
      {
        variances.push_back(std::pow(summary.givenSigma / largest, 2));
      }
    }
    m_Noise.variation.isGiven = true;
    m_Noise.sigma = variances.empty() ? largest : largest * std::sqrt(TypicalOf(variances));
    m_Noise.sigma = m_Prior.mapUse == MapUse::Users ? m_Noise.sigma : 1;
    if (m_Noise.sigma == 0)
    {
      return;
    }
    auto & entries = m_Sample.entries;
    for (auto & entry : entries)
    {
      entry.variance = std::pow(std::min(m_Survey.summaries[entry.patch].givenSigma / m_Noise.sigma, 1e9), 2);
    }
    entries.erase(std::remove_if(entries.begin(), entries.end(), [](auto & entry) { return entry.variance < 1e-12; }),
                  entries.end());
    const NoiseLevel level = this->LevelOfPatches();
    m_Noise.correlation = level.correlation;
    if (m_Prior.mapUse == MapUse::Relative && !m_IsSpeckled)
    {
      m_Noise.sigma = std::min(level.sigma, level.correlation > 1.1 ? 3.0 : 1.15);
    }
  }

  void
  TakeOneLevel()
  {
    NoiseLevel level = m_Enlargement ? this->LevelOfPatches() : EstimateLevel(m_Survey.patches, m_Team);
    if (m_IsSpeckled && m_Sample.entries.size() >= FewestBlocks)
    {
      WeightedMean power;
      for (const auto & entry : m_Sample.entries)
      {
        power.Add(m_Sample.Power(entry, { 3, 4 }));
      }
      level.sigma = std::sqrt(power.Or(0)) * m_Sample.unit;
    }
    m_Noise.sigma = m_Prior.sigma.value_or(level.sigma);
    m_Noise.correlation = level.correlation;
    if (m_Enlargement && !m_Prior.sigma)
    {
      m_Noise.doubt = Ramp(m_Enlargement->redness, 2, 8);
      m_Noise.sigma *= 1 - 0.65 * m_Noise.doubt;
    }
  }

  void
  FitMap(double belief)
  {
    const auto [variation, level, dropped] =
      FitVariation(m_Geometry, m_Survey, m_Prior.model == NoiseModel::Rician, belief, m_Sample, m_Team);
    m_Noise.variation = variation;
    m_DroppedUnevenness = dropped;
    // The reported sigma is a typical one, and the factors are relative to it.
    std::vector<double> variances;
    std::vector<double> byPosition;
    for (size_t i = 0; i < std::min<size_t>(m_Sample.entries.size(), 1024); ++i)
    {
      const auto & [x, y, z] = m_Sample.entries[i].middle;
      const double brightness = m_Sample.offset + m_Sample.unit * m_Sample.entries[i].mean;
      byPosition.push_back(PositionFactor(m_Noise.variation, { x, y, z, 0 }));
      variances.push_back(std::pow(BrightnessFactor(m_Noise.variation, brightness) * byPosition.back(), 2));
    }
    m_Noise.unevennessByPosition = Logarithms(byPosition).deviation;
    const double typical = TypicalOf(variances);
    for (double & variance : m_Noise.variation.byBrightness)
    {
      variance /= typical;
    }
    for (float & factor : m_Noise.variation.byPosition)
    {
      factor /= m_Noise.variation.brightness.empty() ? static_cast<float>(std::sqrt(typical)) : 1;
    }
    for (auto & entry : m_Sample.entries)
    {
      entry.variance /= level * level * typical;
    }
    m_Noise.sigma = level * std::sqrt(typical) * m_Sample.unit;
  }

  // The blocks give the map, and the level at the highest frequencies. Whole patches, evened out by that map, tell
  // whether what lies below those frequencies is noise too.
  void
  EstimateMap()
  {
    this->FitMap(1);
    if (m_IsSpeckled)
    {
      return;
    }

    NoiseLevel level = this->LevelOfPatches();
    if (level.sigma == 0)
    {
      return; // The noise is confined to small objects.
    }
    // Correlated noise is nearly level at first, and falls further out. A texture falls from the start.
    const auto & shape = m_Sample.shape;
    const double concave = Ramp((std::log(shape[0] / shape[2]) - 0.1) / std::log(std::max(shape[2], 1.01F)), 0.9, 0.6);
    level.correlation = std::pow(level.correlation, concave);
    const double explained = std::pow(level.correlation, 6);
    m_Noise.doubt = Ramp(m_Sample.shape[2] / explained, 1.6, 3.5) * Ramp(level.correlation, 1.4, 1.15);
    if (m_Noise.doubt > 0 && !m_Noise.variation.IsEven())
    {
      const double correlation = level.correlation;
      this->FitMap(1 - m_Noise.doubt);
      level = this->LevelOfPatches();
      level.correlation = std::min(level.correlation, correlation);
    }
    if (level.sigma > 0)
    {
      // The flattest patches are the more exact for even, Gaussian noise. In other noise they read low.
      const double margin = 1.02 + std::min(this->Unevenness() + m_DroppedUnevenness, 0.3);
      const double white =
        GeometricBlend(std::min(m_Noise.sigma, margin * level.sigma), m_Noise.sigma, m_Sample.spikiness);
      const double measured = m_Noise.sigma * std::sqrt(m_Sample.TotalOfShape());
      const double correlated = std::clamp(measured, level.sigma / 1.03, level.sigma * 1.12);
      const double share = Ramp(level.correlation, 1, 1.15);
      // A sharp CT kernel leaves noise that is nearly white, but whose highest ring lies above or below all the others.
      const double luck = 0.03 + 1.5 / std::sqrt(static_cast<double>(m_Sample.entries.size()));
      const double step = std::log(*std::min_element(shape.begin(), shape.begin() + Block::Rings - 1));
      const double above = (1 - share) * concave * std::max(step - luck, 0.0);
      const double below = (1 - share) * std::max(-step - luck, 0.0);
      // A block is too small to see all of a noise that is blurred by more than a pixel.
      const double most = measured * (1.4 + Ramp(std::log(shape[2]), std::log(50), std::log(300)));
      m_Noise.sigma = GeometricBlend(white, std::min(correlated, most), share) * std::exp(0.4 * above);
      m_Noise.correlation = level.correlation * std::exp(0.1 * above - 0.5 * std::min(below, 1.0));
    }
    m_Noise.sigma *= 1 - 0.65 * m_Noise.doubt;
  }

  double
  Unevenness() const
  {
    std::vector<double> variances;
    for (size_t i = 0; i < std::min<size_t>(m_Sample.entries.size(), 2048); ++i)
    {
      variances.push_back(m_Sample.entries[i].variance);
    }
    return Logarithms(variances).deviation / 2;
  }

  /** Finds the rest, once sigma and the blocks' variances relative to it are known. */
  void
  Describe()
  {
    if (m_Enlargement)
    {
      m_Noise.detail = MeasureDetail(m_Enlargement->originals, m_Noise.sigma);
      m_Noise.spectrum.rings.fill(static_cast<float>(m_Enlargement->area));
      return;
    }
    if (m_Sample.entries.size() < FewestBlocks / 4)
    {
      return;
    }
    WeightedMean brightness;
    for (const auto & entry : m_Sample.entries)
    {
      brightness.Add(entry.mean);
    }
    m_Noise.unevenness = this->Unevenness();
    if (m_Noise.variation.isGiven)
    {
      m_Noise.unevennessByPosition = m_Noise.unevenness / 2; // The map does not say why it varies.
    }
    m_Noise.meanAboveLowest = m_Sample.offset - m_Survey.lowest + m_Sample.unit * brightness.Or(0);

    // The flattest blocks' spectrum, but no more than the noise's amplitude at middle frequencies allows.
    const double  variance = std::pow(std::clamp(m_Noise.sigma / m_Sample.unit, 1e-9, 1e9), 2);
    const double  peak = variance * m_Noise.correlation * m_Noise.correlation;
    const double  correlated = Ramp(m_Noise.correlation, 1, 1.15);
    Block::Powers noise;
    for (unsigned int band = 0; band < Block::Bands; ++band)
    {
      const double measured = variance * m_Sample.shape[band] / GeometricBlend(1, m_Sample.TotalOfShape(), correlated);
      noise[band] = static_cast<float>(std::min(measured, peak));
    }
    std::transform(noise.begin(),
                   noise.begin() + Block::Rings,
                   m_Noise.spectrum.rings.begin(),
                   [variance](float power) { return static_cast<float>(std::max(power / variance, 1e-3)); });
    m_Noise.detail = MeasureDetail(m_Sample, noise, peak);
  }

  const Geometry &                 m_Geometry;
  const Survey &                   m_Survey;
  const NoisePrior &               m_Prior;
  const Team &                     m_Team;
  const std::optional<Enlargement> m_Enlargement;
  const NoiseLevel                 m_Glance;
  const bool                       m_IsSpeckled;
  const std::vector<Background>    m_Backgrounds;
  BlockSample                      m_Sample;
  Noise                            m_Noise;
  double                           m_DroppedUnevenness{ 0.0 };
};
} // namespace

Noise
AssessNoise(const Geometry & geometry, const Survey & survey, const NoisePrior & prior, const Team & team)
{
  return Assessment(geometry, survey, prior, team).Run();
}

double
FactorIn(const Patch & patch, const Geometry & geometry, const Noise & noise)
{
  if (noise.variation.isGiven)
  {
    return patch.givenSigma / noise.sigma;
  }
  if (noise.variation.IsEven())
  {
    return 1;
  }
  Index      middle = patch.corner;
  const auto axes = PatchAxes(geometry);
  middle[axes[0]] += Patch::Side / 2;
  middle[axes[1]] += Patch::Side / 2;
  return BrightnessFactor(noise.variation, MeanOf(patch)) * PositionFactor(noise.variation, middle);
}
} // namespace itk::tnc::detail
