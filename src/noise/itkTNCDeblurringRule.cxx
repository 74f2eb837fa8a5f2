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
#include "noise/itkTNCDeblurringRule.h"

#include "noise/itkTNCDeblurringTable.h"
#include "noise/itkTNCStatistics.h"

#include <numeric>

namespace itk::tnc::detail
{
Noise
WithLeastNoise(Noise noise, const Survey & survey)
{
  // Unlike the range, this is not swayed by a few wild pixels.
  std::vector<double> spreads;
  for (const Patch & patch : survey.patches)
  {
    const auto [lowest, highest] = std::accumulate(
      patch.values.begin(), patch.values.end(), std::pair(HUGE_VAL, -HUGE_VAL), [](auto range, double v) {
        return std::pair(std::min(range.first, v), std::max(range.second, v));
      });
    spreads.push_back(highest - lowest);
  }
  const double spread = spreads.empty() ? survey.highest - survey.lowest : Quantile(spreads, 0.8);
  const double least = std::isnormal(spread) && spread > 0 ? 5e-4 * spread : 1;
  if (noise.sigma < least)
  {
    noise = { least, 1.0, 0.0, 0.0, 0.0, noise.offset, 0.0, {}, {}, {}, noise.backgrounds };
    noise.detail.slopes = 40;
    noise.detail.bends = 80;
    noise.detail.contrast = 6;
  }
  return noise;
}

DeblurringFeatures
DeblurringFeaturesOf(const Settings & settings, const Geometry & geometry, const Noise & noise)
{
  const PointSpread & blur = settings.blur;
  const Index &       size = blur.box.size;
  const Index         stride{ 1, size[0], size[0] * size[1], 0 };
  double              power = 0;
  double              overlap = 0;
  double              axes = 0;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    for (Offset i = 0; i < blur.box.Pixels(); ++i)
    {
      power += axis == 0 ? blur.values[i] * blur.values[i] : 0;
      overlap += i / stride[axis] % size[axis] + 1 < size[axis] ? blur.values[i] * blur.values[i + stride[axis]] : 0;
    }
    axes += size[axis] > 1;
  }
  // Over how many pixels the blur spreads, and whether it has sharp rims, which let high frequencies through.
  const double   extent = std::clamp(-std::log(power), 0.0, 7.0);
  const double   roughness = std::log(std::clamp(axes > 0 ? 1 - overlap / power / axes : 1, 0.01, 1.0));
  const Detail & detail = noise.detail;
  const double   slopes = std::log(std::clamp(detail.slopes, 0.05, 50.0));
  const double   depth = std::max(DepthOf(geometry), 0.0);
  const double   unevenness = 2 * std::min(noise.unevenness, 0.6);
  return { 1,
           depth,
           (extent - 3.5) / 2,
           roughness + 2,
           slopes,
           std::log(std::clamp(detail.bends, 1.0, 100.0)) - 1,
           std::min(detail.contrast, 7.0) / 2 - 0.5,
           slopes * (extent - 3.5) / 2,
           std::log(std::clamp(noise.correlation, 1.0, 5.0)),
           unevenness,
           depth * slopes,
           depth * unevenness };
}

Terms
DeblurringTermsFor(const Settings & settings, const Geometry & geometry, const Noise & noise)
{
  const DeblurringFeatures features = DeblurringFeaturesOf(settings, geometry, noise);
  Terms                    terms{};
  std::transform(DeblurringTable.begin(), DeblurringTable.end(), terms.begin(), [&](const DeblurringFeatures & row) {
    return std::inner_product(features.begin(), features.end(), row.begin(), 0.0);
  });
  return terms;
}

void
ApplyDeblurringTerms(const Terms & terms, const Settings & settings, Model & model)
{
  model.intensityScale = settings.IntensityScale.value_or(model.noiseSigma * std::exp(terms[2]));
  const double unit = UnitOfWeights(settings, model, model.noiseSigma, model.intensityScale);
  model.alpha = unit * std::exp(terms[0]);
  model.beta = unit * std::exp(terms[1]);
  // What is bright is noisier, but has far more contrast to restore.
  model.brightnessPower = -0.4;
  // The few iterations smooth too, the more so the higher the penalties.
  const double strength = std::max(settings.Strength, 0.01);
  model.penalties = { strength * std::exp(terms[3]), strength * std::exp(terms[4]) };
}
} // namespace itk::tnc::detail
