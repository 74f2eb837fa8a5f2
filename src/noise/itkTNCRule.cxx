// The automatic rule. docs/method.md says what its numbers were fitted on.
#include "noise/itkTNCNoise.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
/** A value in units of sigma: at white noise and the usual detail, and how it varies with each. */
struct Term
{
  double usual;
  double correlationPower;
  double detailRate;
  double forSplitting; // The paper's loop is slow at small scales, and smooths less for the same beta.

  double
  Logarithm(const Noise & noise, Method method) const
  {
    constexpr double usualDetail = 0.4;
    return std::log(usual * (method == Method::Splitting ? forSplitting : 1)) +
           correlationPower * std::log(noise.correlation) + detailRate * (noise.detail - usualDetail);
  }
};

/** alpha and beta are for gamma = 1 on the image's own scale. */
struct Rule
{
  Term   alpha;
  Term   beta;
  Term   scale;
  double tau;
};

constexpr Rule Plane{ { 0.24, 0.05, -0.13, 0.96 }, { 0.29, 0.95, -2.2, 1.35 }, { 0.48, 0.3, 1.25, 1.3 }, 0.01 };
constexpr Rule Volume{ { 0.285, -0.1, 0.0, 0.87 }, { 0.038, 3.1, -0.9, 1.5 }, { 1.0, -0.5, 0.25, 2.7 }, 0.02 };

Model
AutomaticModel(const Settings & settings, const Geometry & geometry, const Noise & noise)
{
  // Thick slices lie between the two rules, and a line a little beyond the plane's.
  const double depth = std::clamp(geometry.EffectiveDimension() - 2, -0.4, 1.0);
  const auto   blend = [&](Term Rule::*term) {
    return std::exp((1 - depth) * (Plane.*term).Logarithm(noise, settings.method) +
                    depth * (Volume.*term).Logarithm(noise, settings.method));
  };
  // A volume's nine directions weigh a bend within its slices two thirds as much as a plane's four do.
  const double directions = geometry.FrameGrid().dimension == 3 ? 1.5 - 0.5 * depth * depth : 1;

  Model model;
  model.tau = Plane.tau * std::pow(Volume.tau / Plane.tau, depth);
  model.intensityScale = settings.IntensityScale.value_or(noise.sigma * blend(&Rule::scale));
  if (!std::isnormal(noise.sigma) || !std::isnormal(model.intensityScale))
  {
    model.intensityScale = settings.IntensityScale.value_or(1.0);
    return model;
  }
  const double unit = model.gamma * (noise.sigma / model.intensityScale);
  Require(unit < 1e6, "IntensityScale", "at least 1e-5 times the noise's sigma", model.intensityScale);
  model.alpha = unit * blend(&Rule::alpha) * directions;
  model.beta = unit * blend(&Rule::beta);
  return model;
}

Model
ManualModel(const Settings & settings, const Survey & survey)
{
  const double range = std::min(survey.highest - survey.lowest, std::numeric_limits<double>::max());
  Model        model;
  model.alpha = settings.Alpha.value_or(manual::Alpha);
  model.beta = settings.Beta.value_or(manual::Beta);
  model.gamma = settings.Gamma.value_or(manual::Gamma);
  model.intensityScale = settings.IntensityScale.value_or(range > 0 && std::isnormal(range) ? range : 1.0);
  return model;
}
} // namespace

Model
ChooseModel(const Settings & settings, const Geometry & geometry, const Survey & survey)
{
  const Noise noise = EstimateNoise(survey.patches, settings.NoiseSigma);
  Model       model =
    settings.HasAutomaticWeights() ? AutomaticModel(settings, geometry, noise) : ManualModel(settings, survey);
  model.noiseSigma = noise.sigma;
  model.offset = noise.level;
  model.alpha *= settings.Strength;
  model.beta *= settings.Strength;
  model.tau = settings.Tau.value_or(model.tau);
  return model;
}
} // namespace itk::tnc::detail
