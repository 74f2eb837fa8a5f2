#include "itkTNCNoise.h"

#include <cmath>

namespace itk::tnc::detail
{
Model
ChooseModel(const Settings & settings, const Geometry &, const Survey & survey)
{
  const Noise noise = EstimateNoise(survey.patches, settings.NoiseSigma);
  Model m;
  m.noiseSigma = noise.sigma; m.offset = noise.level;
  m.alpha = settings.Alpha.value_or(0.1); m.beta = settings.Beta.value_or(0.4); m.gamma = settings.Gamma.value_or(10);
  m.intensityScale = settings.IntensityScale.value_or(1); m.tau = settings.Tau.value_or(0.01);
  return m;
}
}
