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
#include "noise/itkTNCRule.h"

#include "noise/itkTNCRefinementTable.h"
#include "noise/itkTNCRuleTable.h"

#include <cmath>
#include <numeric>

namespace itk::tnc::detail
{
namespace
{
double
Evaluate(const Features & features, double depth, const Features & forPlanes, const Features & forVolumes)
{
  return (1 - depth) * std::inner_product(features.begin(), features.end(), forPlanes.begin(), 0.0) +
         depth * std::inner_product(features.begin(), features.end(), forVolumes.begin(), 0.0);
}
} // namespace

Features
FeaturesOf(const Noise & noise)
{
  // The bounds keep an unusual image within the cases that the rule was fitted on.
  const Detail & detail = noise.detail;
  const double   byPosition = std::min(noise.unevennessByPosition, 0.22);
  const double   sharpness = std::min(2 * std::sqrt((detail.fine + 0.003) / (detail.middle + 0.03)) - 1, 1.0);
  return { 1,
           std::log(std::min(noise.correlation, 5.0)),
           std::min(noise.unevenness, 0.6),
           byPosition,
           detail.fine - 0.1,
           detail.middle - 0.3,
           std::log((detail.middle + 0.01) / 0.3),
           std::log((detail.coarse + 0.02) / 0.7),
           std::log((std::min(detail.contrast, 5.0) + 0.03) / 0.6),
           detail.trend,
           sharpness,
           3 * byPosition * sharpness,
           3 * std::clamp(detail.straight / (detail.middle + 0.05) - 0.25, 0.0, 0.5) };
}

double
DepthOf(const Geometry & geometry)
{
  return std::clamp(geometry.EffectiveDimension() - 2, -0.4, 1.0);
}

double
LargestWidth(const Geometry & geometry)
{
  return 8 * std::pow(3 / 8.0, std::max(DepthOf(geometry), 0.0));
}

Terms
TermsFor(const Settings & settings, const Geometry & geometry, const Noise & noise)
{
  const Features features = FeaturesOf(noise);
  const double   depth = DepthOf(geometry);
  Terms          terms{};
  for (size_t i = 0; i < terms.size(); ++i)
  {
    terms[i] = Evaluate(features, depth, RuleTable[0][i], RuleTable[1][i]);
  }
  // Edges that lie parallel to the patches escape the features, so a layered volume gets an ordinary width and start.
  const double unseen = noise.detail.layers * std::max(depth, 0.0);
  terms[3] -= unseen * std::max(terms[3], 0.0);
  terms[4] -= unseen * std::max(terms[4] - 1.6, 0.0);
  // The fast solver's few iterations stop at a smoother image than the one that they tend to.
  if (settings.method == Method::Splitting || !settings.HasFixedSchedule())
  {
    const double settling = Evaluate(features, depth, SettlingTable[0], SettlingTable[1]);
    terms[0] += settling;
    terms[1] += settling;
  }
  return terms;
}

double
UnitOfWeights(const Settings & settings, const Model & model, double sigma, double scale)
{
  Require(model.gamma * (model.noiseSigma / scale) < 1e6 || !settings.IntensityScale,
          "IntensityScale",
          "at least 1e-5 times the noise's sigma",
          scale);
  return settings.Strength * model.gamma * (sigma / scale);
}

void
ApplyTerms(const Terms & terms, const Settings & settings, const Geometry & geometry, Model & model)
{
  const double depth = DepthOf(geometry);
  const double width = std::clamp(std::exp(terms[3]), 0.5, LargestWidth(geometry));
  // The terms are those of the image binned to this width, where the noise is lower and a pixel is longer.
  const double sigma = model.noiseSigma * std::pow(width, -(2 + depth) / 2);
  const double scale = settings.IntensityScale.value_or(sigma / width * std::exp(terms[2]));
  if (!std::isnormal(model.noiseSigma) || !std::isnormal(scale))
  {
    model.intensityScale = settings.IntensityScale.value_or(1.0);
    return;
  }
  // A volume's nine directions weigh a bend within its slices two thirds as much as a plane's four do.
  const double directions = geometry.FrameGrid().dimension == 3 ? 1.5 - 0.5 * depth * depth : 1;
  const double unit = UnitOfWeights(settings, model, sigma, scale);
  model.intensityScale = scale;
  model.width = width;
  model.brightnessVariance = std::max(width * width, 0.8);
  model.alpha = unit * width * width * std::exp(terms[0]) * directions;
  model.beta = unit * width * std::exp(terms[1]);
  model.startingEdge = settings.Strength * (model.noiseSigma / scale) * std::exp(terms[4]);
}

RefinementWeights
RefinementFor(const Settings & settings, const Geometry & geometry, const Noise & noise)
{
  const auto      features = FeaturesOf(noise);
  RefinementTerms terms{};
  for (size_t i = 0; i < terms.size(); ++i)
  {
    terms[i] = Evaluate(features, DepthOf(geometry), RefinementTable[0][i], RefinementTable[1][i]);
  }
  // The share was fitted for the automatic weights' result.
  terms[0] = settings.HasAutomaticWeights() ? terms[0] : 1;
  return WeightsOf(terms);
}

RefinementWeights
WeightsOf(const RefinementTerms & terms)
{
  // These are the bounds of the fit.
  return { static_cast<float>(std::clamp(terms[0], 0.0, 1.3)),
           static_cast<float>(std::exp(std::clamp(terms[1], -0.4, 2.4))),
           static_cast<float>(std::exp(std::clamp(terms[2], 0.0, 1.6))),
           static_cast<float>(std::clamp(terms[3], 0.3, 1.5)) };
}
} // namespace itk::tnc::detail
