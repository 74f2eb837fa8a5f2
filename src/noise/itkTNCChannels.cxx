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
#include "noise/itkTNCChannels.h"

#include "noise/itkTNCMatrix.h"
#include "noise/itkTNCStatistics.h"

namespace itk::tnc::detail
{
namespace
{
/** Each blend reads every channel, so the time grows with the square of their number. */
constexpr size_t MostChannels = 8;

constexpr size_t EnoughPatches = 256;

/** One patch of each channel, at the same place. */
using Stack = std::vector<const Patch *>;

/** The places where the channels with noise all vary. None if they do not miss the same pixels. */
std::vector<Stack>
StacksOf(const std::vector<Survey> & surveys, const std::vector<size_t> & channels)
{
  std::vector<Stack> stacks;
  for (const Patch & first : surveys[channels.front()].patches)
  {
    Stack stack;
    for (const size_t channel : channels)
    {
      const auto & patches = surveys[channel].patches;
      const auto   found =
        std::lower_bound(patches.begin(), patches.end(), first.key, [](auto & p, uint64_t key) { return p.key < key; });
      if (found == patches.end() || found->key != first.key)
      {
        break;
      }
      if (!std::equal(first.values.begin(), first.values.end(), found->values.begin(), [](double a, double b) {
            return std::isnan(a) == std::isnan(b);
          }))
      {
        return {};
      }
      stack.push_back(&*found);
    }
    if (stack.size() == channels.size() && stacks.size() < EnoughPatches)
    {
      stacks.push_back(stack);
    }
  }
  return stacks;
}

/** The sum of the channels, each less its offset, over its sigma and times its weight. */
Patch
Mixed(const Stack & stack, const std::vector<const Noise *> & noises, const std::vector<double> & weights)
{
  Patch patch{ stack.front()->key, stack.front()->corner, 0, {} };
  for (size_t c = 0; c < stack.size(); ++c)
  {
    const double offset = noises[c]->offset;
    const double factor = weights[c] / noises[c]->sigma;
    for (Offset i = 0; factor != 0 && i < Patch::Area; ++i)
    {
      patch.values[i] += factor * (stack[c]->values[i] - offset);
    }
  }
  return patch;
}

struct Covariances
{
  Matrix noise;     // with ones on its diagonal
  Matrix structure; // at middle frequencies, in units of the noise there
};

/** Each block counts about equally, so that a few strong edges do not decide. */
Covariances
MeasureCovariances(const std::vector<Stack> & stacks, const std::vector<const Noise *> & noises)
{
  const size_t n = noises.size();
  Covariances  sums{ Matrix(n), Matrix(n) };
  double       noiseInStructure = 0;
  for (size_t place = 0; place < std::min(stacks.size(), EnoughPatches / 2); ++place)
  {
    // The power of a sum of two channels, less their own, is twice their covariance.
    std::vector<PatchSummary> pairs(n * n);
    for (size_t c = 0; c < n; ++c)
    {
      for (size_t d = 0; d <= c; ++d)
      {
        std::vector<double> weights(n);
        weights[c] = weights[d] = 1;
        pairs[c * n + d] = pairs[d * n + c] = PatchSummary(Mixed(stacks[place], noises, weights));
      }
    }
    for (size_t quarter = 0; quarter < 4; ++quarter)
    {
      const auto power = [&](size_t c, size_t d, unsigned int band) {
        const Block & block = pairs[c * n + d].blocks[quarter];
        return block.power[band] * std::pow(std::min(block.unit, 1e9), 2);
      };
      const auto covariance = [&](size_t c, size_t d, unsigned int band) {
        return c == d ? power(c, c, band) : (power(c, d, band) - power(c, c, band) - power(d, d, band)) / 2;
      };
      double bend = 0;
      double high = 1e-12;
      for (size_t c = 0; c < n; ++c)
      {
        bend += power(c, c, Block::Axes) / std::pow(noises[c]->correlation, 2);
        high += power(c, c, 3) + power(c, c, 4);
      }
      const double flatness = 1 / (high * (1 + std::pow(bend / static_cast<double>(n), 3)));
      const double weight = high > 1e-9 ? 1 / (bend + 4 * static_cast<double>(n)) : 0;
      noiseInStructure += weight;
      for (size_t c = 0; c < n; ++c)
      {
        for (size_t d = 0; d < n; ++d)
        {
          const double middle = (3 * covariance(c, d, 0) + 5 * covariance(c, d, 1)) / 8;
          sums.noise(c, d) += flatness * (covariance(c, d, 3) + covariance(c, d, 4));
          sums.structure(c, d) += weight * middle / (noises[c]->correlation * noises[d]->correlation);
        }
      }
    }
  }
  Covariances result{ Matrix(n), Matrix(n) };
  for (size_t c = 0; c < n; ++c)
  {
    for (size_t d = 0; d < n; ++d)
    {
      const double correlation = sums.noise(c, d) / std::sqrt(sums.noise(c, c) * sums.noise(d, d) + 1e-300);
      // Equal channels must not make the matrix singular.
      result.noise(c, d) = c == d ? 1 : 0.99 * correlation;
      result.structure(c, d) = sums.structure(c, d) / std::max(noiseInStructure, 1e-300) - result.noise(c, d);
    }
  }
  return result;
}

/** From 0 to 1 for each pair: whether they share their structure, directly or through other channels. */
Matrix
LinksOf(const Matrix & structure)
{
  const size_t n = structure.Size();
  Matrix       links(n);
  for (size_t c = 0; c < n; ++c)
  {
    for (size_t d = 0; d < n; ++d)
    {
      const auto own = [&](size_t k) { return std::max(structure(k, k), 0.0) + 0.05; };
      links(c, d) = c == d ? 1 : Ramp(structure(c, d) / std::sqrt(own(c) * own(d)), 0.6, 0.8);
    }
  }
  for (size_t via = 0; via < n; ++via)
  {
    for (size_t c = 0; c < n; ++c)
    {
      for (size_t d = 0; d < n; ++d)
      {
        links(c, d) = std::max(links(c, d), std::min(links(c, via), links(via, d)));
      }
    }
  }
  return links;
}

/** The noise of a blend whose weights would give it a sigma of 1, if the channels' estimates were right. */
Noise
AssessBlend(const Geometry &                   geometry,
            const std::vector<Stack> &         stacks,
            const std::vector<const Noise *> & noises,
            const std::vector<double> &        weights,
            bool                               levelsAreGiven,
            const Team &                       team)
{
  Survey survey;
  for (const Stack & stack : stacks)
  {
    Patch &      patch = survey.patches.emplace_back(Mixed(stack, noises, weights));
    WeightedMean variance;
    for (size_t c = 0; c < stack.size(); ++c)
    {
      variance.Add(std::pow(FactorIn(*stack[c], geometry, *noises[c]), 2), weights[c] * weights[c]);
    }
    patch.givenSigma = std::sqrt(variance.Or(1));
    survey.largestGivenSigma = std::max(survey.largestGivenSigma, patch.givenSigma);
    survey.summaries.emplace_back(patch);
  }
  return AssessNoise(
    geometry, survey, { {}, std::nullopt, levelsAreGiven ? MapUse::Absolute : MapUse::Relative }, team);
}
} // namespace

std::vector<Blend>
BlendChannels(const Geometry &            geometry,
              const std::vector<Survey> & surveys,
              const std::vector<Noise> &  noises,
              bool                        levelsAreGiven,
              const Team &                team)
{
  std::vector<Blend>         blends(noises.size());
  std::vector<size_t>        channels;
  std::vector<const Noise *> used;
  for (size_t channel = 0; channel < noises.size(); ++channel)
  {
    if (std::isnormal(noises[channel].sigma))
    {
      channels.push_back(channel);
      used.push_back(&noises[channel]);
    }
  }
  const size_t n = channels.size();
  const auto   stacks = n < 2 || n > MostChannels ? std::vector<Stack>() : StacksOf(surveys, channels);
  if (stacks.size() < 8)
  {
    return blends;
  }

  auto [noise, structure] = MeasureCovariances(stacks, used);
  const Matrix links = LinksOf(structure);
  for (size_t c = 0; c < n; ++c)
  {
    for (size_t d = 0; d < n; ++d)
    {
      noise(c, d) *= links(c, d);
      structure(c, d) *= links(c, d) > 0;
    }
  }
  const Matrix whiten = noise.Power(-0.5);
  const Matrix axes = (whiten * structure * whiten).Eigenvectors(&links);
  const Matrix mix = axes.Transposed() * whiten;
  const Matrix unmix = noise.Power(0.5) * axes;

  for (size_t k = 0; k < n; ++k)
  {
    std::vector<double> weights(n);
    double              linked = 0;
    for (size_t c = 0; c < n; ++c)
    {
      weights[c] = mix(k, c);
      linked += links(k, c);
    }
    if (linked == 1)
    {
      continue;
    }
    Blend & blend = blends[channels[k]];
    blend.noise = AssessBlend(geometry, stacks, used, weights, levelsAreGiven, team);
    // The blend is scaled to the sigma of the channel whose place it takes.
    const double scale = std::isnormal(blend.noise.sigma) ? used[k]->sigma / blend.noise.sigma : 1;
    blend.mix.resize(noises.size());
    blend.unmix.resize(noises.size());
    for (size_t c = 0; c < n; ++c)
    {
      blend.mix[channels[c]] = mix(k, c) * (scale / used[c]->sigma);
      blend.unmix[channels[c]] = unmix(c, k) * (used[c]->sigma / scale);
    }
  }
  return blends;
}
} // namespace itk::tnc::detail
