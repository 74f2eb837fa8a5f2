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
#include "noise/itkTNCChoice.h"

#include "image/itkTNCBatch.h"
#include "noise/itkTNCChannels.h"
#include "noise/itkTNCDeblurringRule.h"
#include "noise/itkTNCNoiseLevel.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
/** The size of the pieces that a frame is read in: whole rows and slices while they fit, and whole patches always. */
Index
PieceSize(const Geometry & geometry, Index size, Offset pixelsAtOnce)
{
  const auto axes = PatchAxes(geometry);
  for (unsigned int axis = 3; axis-- > 0;)
  {
    const Offset unit = axis == axes[0] || axis == axes[1] ? Patch::Side : 1;
    const Offset fitting = pixelsAtOnce / (Box{ {}, size }.Pixels() / size[axis]);
    size[axis] = fitting >= size[axis] ? size[axis] : std::min(size[axis], std::max(unit, fitting / unit * unit));
  }
  return size;
}

std::optional<double>
GivenSigma(const Settings & settings, const Layout & layout, Offset frame, size_t channel)
{
  const auto & sigmas = settings.NoiseSigma;
  if (sigmas.size() <= 1)
  {
    return sigmas.empty() ? std::nullopt : std::optional(sigmas.front());
  }
  return sigmas[sigmas.size() > layout.channels ? frame * layout.channels + channel : channel];
}

Noise
NoiseOf(const Settings &      settings,
        const Geometry &      geometry,
        const Survey &        survey,
        std::optional<double> sigma,
        const Team &          team)
{
  if (sigma && survey.largestGivenSigma >= 0)
  {
    throw InvalidParameter("NoiseSigma", "must not be given beside a noise map");
  }
  if (settings.MapsNoise())
  {
    const Noise noise = AssessNoise(geometry, survey, { settings.NoiseModel, sigma }, team);
    return settings.Deblurs() && !noise.variation.isGiven ? WithLeastNoise(noise, survey) : noise;
  }
  // Manual weights need only the offset. The level is for the report.
  const NoiseLevel level = EstimateLevel(survey.patches, team);
  Noise            noise;
  noise.sigma = sigma.value_or(level.sigma);
  noise.offset = level.offset;
  return noise;
}

/** The deconvolution's part of a model. Its result may leave the input's range. */
void
PrepareDeblurring(const Settings & settings, const Geometry & geometry, const Noise & filtered, Model & model)
{
  model.gain = settings.Normalize ? 1 : 1 / settings.blur.sum;
  model.lowest = settings.NonNegative ? 0 : model.lowest;
  // A background is copied only where that is its right value.
  const auto changes = [&](const Background & background) {
    return background.value < model.lowest || (background.value != 0 && std::abs(model.gain - 1) > 1e-4);
  };
  auto & kept = model.backgrounds;
  kept.erase(std::remove_if(kept.begin(), kept.end(), changes), kept.end());
  if (!settings.HasAutomaticWeights())
  {
    // A penalty does best at about the weight over a typical difference between neighbours.
    model.penalties.fill(std::clamp(15 * (model.alpha + model.beta) / model.gamma, 1e-5, 1.0));
  }
  else if (model.noiseSigma > 0)
  {
    ApplyDeblurringTerms(DeblurringTermsFor(settings, geometry, filtered), settings, model);
  }
}

void
PrepareDenoising(const Settings & settings,
                 const Geometry & geometry,
                 const Survey &   survey,
                 const Noise &    filtered,
                 Model &          model)
{
  model.spectrum = filtered.spectrum;
  model.refinement = settings.Refine ? RefinementFor(settings, geometry, filtered) : RefinementWeights{};
  if (settings.HasAutomaticWeights())
  {
    model.lowest = survey.lowest;
    model.highest = survey.highest;
    model.trend = std::max(filtered.detail.trend, filtered.detail.faces);
    ApplyTerms(TermsFor(settings, geometry, filtered), settings, geometry, model);
    if (filtered.sigma == 0)
    {
      model.alpha = model.beta = 0;
    }
  }
}

Model
ModelOf(const Settings & settings, const Geometry & geometry, const Survey & survey, const Noise & noise, Blend blend)
{
  Model model = PlainModel(settings, geometry);
  model.noiseSigma = noise.sigma;
  model.offset = noise.offset;
  model.variation = noise.variation;
  model.isMended = settings.Mends();
  model.photon = noise.meanAboveLowest > 0 ? noise.sigma * std::min(noise.sigma / noise.meanAboveLowest, 100.0) : 0;
  // Resampling leaves magnitudes a little below zero, but never far.
  if (settings.IsRician() && survey.lowest < -std::max(0.25 * survey.highest, 0.0))
  {
    throw InvalidParameter("NoiseModel", "rician is for magnitudes, but this image has values far below 0");
  }
  if (settings.HasAutomaticWeights())
  {
    model.followsNoise = !noise.variation.IsEven();
    model.backgrounds = noise.backgrounds;
    model.isCautious = noise.doubt > 0.5 || noise.detail.fine > 0.4;
    model.isDim = noise.meanAboveLowest > 0 && noise.meanAboveLowest < 2;
  }
  else
  {
    const double range = std::min(survey.highest - survey.lowest, std::numeric_limits<double>::max());
    model.intensityScale = settings.IntensityScale.value_or(range > 0 && std::isnormal(range) ? range : 1.0);
  }
  const Noise & filtered = blend.mix.empty() ? noise : blend.noise;
  settings.Deblurs() ? PrepareDeblurring(settings, geometry, filtered, model)
                     : PrepareDenoising(settings, geometry, survey, filtered, model);
  model.mix = std::move(blend.mix);
  model.unmix = std::move(blend.unmix);
  return model;
}

std::vector<Model>
SurveyFrame(const Settings & settings,
            const Layout &   layout,
            Offset           number,
            Source &         source,
            Offset           pixelsAtOnce,
            const Team &     team)
{
  const Geometry      geometry(settings, layout);
  const Box           frame = geometry.Frame(number);
  const Index         piece = PieceSize(geometry, frame.size, pixelsAtOnce);
  std::vector<Survey> surveys(layout.channels - layout.lastChannelIsAlpha);
  std::vector<Model>  models;
  for (Index at{}; at[3] == 0;)
  {
    Box box;
    for (unsigned int axis = 0; axis < 4; ++axis)
    {
      box.index[axis] = frame.index[axis] + at[axis];
      box.size[axis] = std::min(piece[axis], frame.size[axis] - at[axis]);
    }
    for (unsigned int axis = 0; (at[axis] += piece[axis]) >= frame.size[axis] && axis < 3; ++axis)
    {
      at[axis] = 0;
    }
    const MaskedView view = source.Read(box);
    team.Together([&] {
      for (unsigned int channel = 0; channel < surveys.size(); ++channel)
      {
        surveys[channel].Add(settings, geometry, view, box, channel, team);
      }
      if (at[3] > 0)
      {
        models = ChooseModels(settings, layout, number, surveys, team);
      }
    });
  }
  return models;
}
} // namespace

void
ValidateSigmas(const Settings & settings, const Layout & layout)
{
  const size_t count = settings.NoiseSigma.size();
  const size_t parts = Geometry(settings, layout).Frames() * layout.channels;
  if (count > 1 && count != parts && count != layout.channels && count != layout.channels - layout.lastChannelIsAlpha)
  {
    throw InvalidParameter(
      "NoiseSigma",
      "must be one value" +
        (layout.channels > 1 ? ", one for each of the " + std::to_string(layout.channels) + " channels" : "") +
        (parts > layout.channels ? ", or one for each of the " + std::to_string(parts) + " parts" : "") + ", but has " +
        std::to_string(count));
  }
}

double
SurveyMemory(const Settings & settings, const Layout & layout)
{
  const Geometry geometry(settings, layout);
  const Index    size = geometry.Frame(0).size;
  const auto [along, across, through] = PatchAxes(geometry);
  const auto   patchesAlong = [&](unsigned int axis) { return (size[axis] + Patch::Side - 1) / Patch::Side; };
  const size_t patches = patchesAlong(along) * patchesAlong(across) * size[through];
  const size_t summaries = settings.MapsNoise() ? Survey::MostSummaries : 0;
  const size_t sample =
    std::min(patches, Survey::MostPatches) * sizeof(Patch) + std::min(patches, summaries) * sizeof(PatchSummary);
  // Merging a piece takes two samples more, and fitting a map no more than that.
  return static_cast<double>((layout.channels + 2) * sample);
}

Model
PlainModel(const Settings & settings, const Geometry & geometry)
{
  Model model;
  model.imageSize = geometry.ImageSize();
  if (settings.HasAutomaticWeights())
  {
    model.tau = manual::Tau * std::pow(2, DepthOf(geometry));
  }
  else
  {
    // The start keeps differences above this many times (alpha + beta) / gamma, which is 5 to 7 sigma.
    constexpr double startingEdge = 14;
    model.alpha = settings.Strength * settings.Alpha.value_or(manual::Alpha);
    model.beta = settings.Strength * settings.Beta.value_or(manual::Beta);
    model.gamma = settings.Gamma.value_or(manual::Gamma);
    model.startingEdge = startingEdge * (model.alpha + model.beta) / model.gamma;
  }
  model.tau = settings.Tau.value_or(model.tau);
  return model;
}

std::vector<Model>
ChooseModels(const Settings &            settings,
             const Layout &              layout,
             Offset                      frame,
             const std::vector<Survey> & surveys,
             const Team &                team)
{
  const Geometry     geometry(settings, layout);
  std::vector<Noise> noises;
  for (size_t channel = 0; channel < surveys.size(); ++channel)
  {
    noises.push_back(NoiseOf(settings, geometry, surveys[channel], GivenSigma(settings, layout, frame, channel), team));
  }
  std::vector<Blend> blends(surveys.size());
  if (settings.JointChannels && settings.HasAutomaticWeights() && !settings.IsRician() && !settings.NonNegative &&
      surveys.size() > 1)
  {
    blends =
      BlendChannels(geometry, surveys, noises, !settings.NoiseSigma.empty() || noises[0].variation.isGiven, team);
  }
  std::vector<Model> models;
  for (size_t channel = 0; channel < surveys.size(); ++channel)
  {
    models.push_back(ModelOf(settings, geometry, surveys[channel], noises[channel], std::move(blends[channel])));
  }
  for (Model & model : models)
  {
    // A blend has the variations of all its channels.
    for (size_t channel = 0; channel < model.mix.size(); ++channel)
    {
      const Noise & noise = noises[channel];
      model.followsNoise |= model.mix[channel] != 0 && !noise.variation.IsEven();
    }
  }
  models.resize(layout.channels); // An alpha channel's model changes nothing.
  return models;
}

std::vector<Model>
ChooseModels(const Settings & settings,
             const Layout &   layout,
             Source &         source,
             Offset           pixelsAtOnce,
             Executor &       executor)
{
  Validate(settings);
  ValidateSigmas(settings, layout);
  ValidateBlur(settings, layout);
  const Geometry     geometry(settings, layout);
  const Offset       pixels = geometry.Frame(0).Pixels();
  std::vector<Model> models(geometry.Frames() * layout.channels);
  const auto         choose = [&](Offset frame, Source & from, Executor & with) {
    auto chosen = SurveyFrame(settings, layout, frame, from, pixelsAtOnce, Team(with, pixels));
    std::move(chosen.begin(), chosen.end(), models.begin() + frame * layout.channels);
  };

  // Further surveys may take a byte for each pixel that could be read at once.
  const auto lanes =
    std::min<Offset>(executor.Workers(), 1 + pixelsAtOnce / static_cast<Offset>(SurveyMemory(settings, layout)));
  for (Offset first = 0; first < geometry.Frames();)
  {
    const Batch batch(geometry, first, geometry.Frames(), lanes, pixelsAtOnce);
    if (batch.frames == 1)
    {
      choose(first, source, executor);
    }
    else
    {
      const MaskedView view = source.Read(batch.box);
      batch.ForEachFrame(executor, [&](Offset frame, Executor & alone, unsigned int) {
        MemorySource part(view);
        choose(frame, part, alone);
      });
    }
    first += batch.frames;
  }
  return models;
}
} // namespace itk::tnc::detail
