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
#include "noise/itkTNCBlockSample.h"

#include "noise/itkTNCStatistics.h"

namespace itk::tnc::detail
{
BlockSample::BlockSample(const Geometry &                geometry,
                         const Survey &                  survey,
                         const std::vector<Background> & backgrounds,
                         double                          typicalValue)
  : offset(typicalValue)
{
  const auto isUsable = [&](const Block & block) {
    return block.unit > 0 && std::none_of(backgrounds.begin(), backgrounds.end(), [&](const Background & background) {
             // Even one pixel of a value that noise does not give is the background's, and its edge is no detail.
             const bool touches =
               background.area == 1 && (background.value == block.lowest || background.value == block.highest);
             return touches || (block.holdsPlateau && background.value == block.plateau);
           });
  };
  std::vector<double> units;
  WeightedMean        spikes;
  for (const PatchSummary & summary : survey.summaries)
  {
    for (const Block & block : summary.blocks)
    {
      if (isUsable(block))
      {
        units.push_back(block.unit);
        spikes.Add(block.isSpike);
      }
    }
  }
  unit = units.empty() ? 1.0 : Quantile(units, 0.85);
  // Spikes are defects while they are rare, and photons when they are everywhere.
  spikiness = Ramp(spikes.Or(0), 0.15, 0.35);

  const auto axes = PatchAxes(geometry);
  entries.reserve(units.size());
  for (size_t patch = 0; patch < survey.summaries.size(); ++patch)
  {
    for (Offset quarter = 0; quarter < 4; ++quarter)
    {
      const Block & block = survey.summaries[patch].blocks[quarter];
      // Far below the usual lies a resampler's or a format's dust on a constant background.
      if (!isUsable(block) || block.unit < 1e-4 * unit || (block.isSpike && spikiness == 0))
      {
        continue;
      }
      const auto scale = static_cast<float>(std::min(block.unit / unit, 1e9));
      Index      middle = survey.summaries[patch].corner;
      middle[axes[0]] += quarter % 2 * Block::Side + Block::Side / 2;
      middle[axes[1]] += quarter / 2 * Block::Side + Block::Side / 2;
      Entry entry{ std::clamp((block.mean - offset) / unit, -1e12, 1e12),
                   block.power,
                   { scale * block.slope[0], scale * block.slope[1] },
                   { middle[0], middle[1], middle[2] },
                   patch,
                   block.isSpike ? static_cast<float>(spikiness) : 1,
                   block.HasTies(),
                   { block.lowTie && block.lowest == survey.lowest,
                     block.highTie && block.highest == survey.highest } };
      for (float & power : entry.power)
      {
        power = std::max(power * scale * scale, 1e-18F);
      }
      entries.push_back(entry);
    }
  }
  shape.fill(1);
}

// In Gaussian noise, how the power is shared among the rings is independent of their sum and of the other
// coefficients. So picking and weighing blocks by those leaves the shape unbiased, whatever the level in each.
void
BlockSample::MeasureShape(const Team & team)
{
  const auto         rings = [&](const Entry & entry) { return this->Power(entry, { 1, 2, 3, 4 }); };
  std::vector<float> bends;
  std::vector<float> totals;
  for (const Entry & entry : entries)
  {
    totals.push_back(rings(entry));
    bends.push_back(entry.power[Block::Axes] / totals.back());
  }
  double flat = 0;
  double quiet = 0;
  team.ForEach<KeepDenormals>(2, [&](Offset task, unsigned int) {
    auto reordered = task == 0 ? bends : totals;
    task == 0 ? flat = Quantile(reordered, 0.25) : quiet = Quantile(reordered, 0.5);
  });

  std::array<double, Block::Rings> sums{};
  for (size_t i = 0; i < entries.size(); ++i)
  {
    // Clipping whitens noise. And of two spectra that both look flat, the quieter is likelier to be the noise's.
    const double clipped = entries[i].hasTies ? 0.02 : 1;
    const double weight = entries[i].weight * clipped * Ramp(bends[i], 1.5 * flat, 0.5 * flat) /
                          (totals[i] * (1 + std::pow(totals[i] / (2 * quiet), 2)));
    for (unsigned int ring = 0; ring < Block::Rings; ++ring)
    {
      // The lowest ring is not in the sum, so an edge could lift it without bound.
      sums[ring] += weight * std::min(entries[i].power[ring], 8 * totals[i] * shape[std::max(ring, 1U)]);
    }
  }
  for (unsigned int ring = 0; ring < Block::Rings; ++ring)
  {
    shape[ring] = static_cast<float>(std::clamp((sums[ring] + 1e-30) / (sums.back() + 1e-30), 1e-2, 1e5));
  }
  shape[Block::Axes] = shape[0];
}

double
BlockSample::TotalOfShape() const
{
  // With the coefficients on the axes, which the rings leave out.
  constexpr std::array<double, Block::Rings> shares{ 8, 7, 13, 15, 21 };
  double                                     sum = 0;
  for (unsigned int ring = 0; ring < Block::Rings; ++ring)
  {
    sum += shares[ring] * shape[ring] / Block::Area;
  }
  return sum;
}
} // namespace itk::tnc::detail
