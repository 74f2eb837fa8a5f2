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
#include "noise/itkTNCDetail.h"

#include "noise/itkTNCStatistics.h"

namespace itk::tnc::detail
{
namespace
{
/** The variances of a block's and of a patch's slope along one axis, in white noise of sigma 1. */
constexpr double BlockSlopeNoise = 1 / 332.0;
constexpr double PatchSlopeNoise = 1 / 4096.0;

/** The mean of power / (power + 3), from its value for noise alone up to 1. A small sample errs towards detail. */
double
ShareAbove(const WeightedMean & mean, double forNoise, double scatter, size_t count)
{
  const double luck = scatter / std::sqrt(static_cast<double>(count));
  return std::clamp((mean.Or(1) - forNoise + luck) / (1 - forNoise), 0.0, 1.0);
}

struct PatchSlope
{
  double x;
  double y;
  double variance;
  double mean;
};

double
LayersOf(const std::vector<PatchSlope> & slopes)
{
  WeightedMean level;
  WeightedMean noise;
  WeightedMean steepness;
  for (const PatchSlope & slope : slopes)
  {
    level.Add(slope.mean);
    noise.Add(slope.variance);
    steepness.Add(slope.x * slope.x + slope.y * slope.y - 2 * PatchSlopeNoise * slope.variance);
  }
  WeightedMean spread;
  for (const PatchSlope & slope : slopes)
  {
    spread.Add(std::pow(slope.mean - level.Or(0), 2));
  }
  // How many pixels those slopes would take to make the spread.
  const double length = std::sqrt(spread.Or(0) / std::max(steepness.Or(0), 1e-30));
  return Ramp(length, 50, 150) * Ramp(spread.Or(0) / (noise.Or(1) + 1e-30), 1, 4);
}
} // namespace

Detail
MeasureDetail(const BlockSample & sample, const Block::Powers & noise, double slopeNoise)
{
  const auto overNoise = [&](const BlockSample::Entry & entry, std::initializer_list<unsigned int> bands) {
    double sum = 0;
    double count = 0;
    for (const unsigned int band : bands)
    {
      sum += Block::Coefficients[band] * entry.power[band] / noise[band];
      count += Block::Coefficients[band];
    }
    return sum / (count * entry.variance);
  };
  const auto &            entries = sample.entries;
  WeightedMean            fine;
  WeightedMean            middle;
  WeightedMean            contrast;
  WeightedMean            sloping;
  WeightedMean            faces;
  WeightedMean            straightEdges;
  WeightedMean            steepnesses;
  WeightedMean            amplitudes;
  std::vector<PatchSlope> slopes;
  for (size_t i = 0; i < entries.size(); ++i)
  {
    if (i < 3 || entries[i - 3].patch != entries[i].patch)
    {
      continue;
    }

    const BlockSample::Entry * const four = &entries[i - 3];
    PatchSlope slope{ (four[1].mean - four[0].mean + four[3].mean - four[2].mean) / (2 * Block::Side),
                      (four[2].mean - four[0].mean + four[3].mean - four[1].mean) / (2 * Block::Side),
                      0,
                      (four[0].mean + four[1].mean + four[2].mean + four[3].mean) / 4 };
    double     scatter = 0;
    double     steepness = HUGE_VAL;
    double     roughness = 0;
    for (size_t k = 0; k < 4; ++k)
    {
      slope.variance += four[k].variance * slopeNoise / 4;
      scatter += (std::pow(four[k].slope[0] - slope.x, 2) + std::pow(four[k].slope[1] - slope.y, 2)) / 4;
      steepness = std::min<double>(steepness, std::pow(four[k].slope[0], 2) + std::pow(four[k].slope[1], 2));
      roughness += overNoise(four[k], { 1, 2 }) / 4;
    }
    slopes.push_back(slope);
    // A patch slopes steadily if its blocks agree, or if all are steep and none has an edge.
    const double squared = slope.x * slope.x + slope.y * slope.y;
    const double straight = Ramp((scatter - 2 * BlockSlopeNoise * slope.variance) / (squared + 1e-30), 0.2, 0.05);
    sloping.Add(std::max(straight * Ramp(squared / slope.variance, 0.01, 0.06),
                         Ramp(roughness, 4, 2) * Ramp(steepness / slope.variance, 0.1, 0.5)));
    faces.Add(Ramp(scatter / (squared + 1e-30), 0.2, 0.05) * Ramp(roughness, 3, 1.5) *
              Ramp(steepness / slope.variance, 0.05, 0.2));
  }

  Detail detail;
  if (entries.empty())
  {
    return detail;
  }
  detail.trend = Ramp(sloping.Or(0), 0.15, 0.35);
  detail.layers = LayersOf(slopes);
  detail.faces = Ramp(faces.Or(0), 0.01, 0.04);

  // Faint detail is as small as the error in the noise's level. The highest ring shows that error, if it is small.
  WeightedMean top;
  for (const auto & entry : entries)
  {
    top.Add(std::min(overNoise(entry, { 4 }), 4.0), entry.variance);
  }
  const double correction = std::pow(top.Or(1), -Ramp(std::abs(top.Or(1) - 1), 0.2, 0.1));
  for (const auto & entry : entries)
  {
    // The trend takes up gentle bends, so they are then no detail.
    const double bends = overNoise(entry, { 0, 1, Block::Axes });
    const double low = correction * (bends + detail.trend * (overNoise(entry, { 1, 2 }) - bends));
    const double high = correction * overNoise(entry, { 2, 3 });
    straightEdges.Add(Ramp(overNoise(entry, { Block::Axes }) / (overNoise(entry, { 0, 1 }) + 1), 3, 8));
    fine.Add(high / (high + 3), entry.variance);
    middle.Add(low / (low + 3), entry.variance);
    contrast.Add(std::log1p(static_cast<float>(low / 3)), entry.variance);
    steepnesses.Add(
      std::sqrt((std::pow(entry.slope[0], 2) + std::pow(entry.slope[1], 2)) / (entry.variance * slopeNoise)),
      entry.variance);
    amplitudes.Add(std::sqrt(bends), entry.variance);
  }
  // The constants are the means for noise alone, whose powers are chi-squared with 22, 12 and 2 degrees of freedom.
  detail.fine = ShareAbove(fine, 0.2459, 0.06, entries.size());
  detail.middle = ShareAbove(middle, 0.2426, 0.08, entries.size());
  detail.contrast = std::max(contrast.Or(0) - 0.2826, 0.0);
  detail.straight = (1 - detail.trend) * straightEdges.Or(0);
  detail.slopes = steepnesses.Or(0);
  detail.bends = amplitudes.Or(1);
  if (!slopes.empty())
  {
    std::array<double, 2> tilt{};
    for (size_t axis = 0; axis < 2; ++axis)
    {
      std::vector<double> values(slopes.size());
      std::transform(slopes.begin(), slopes.end(), values.begin(), [&](auto & s) { return axis ? s.y : s.x; });
      tilt[axis] = Median(values);
    }
    WeightedMean coarse;
    for (const PatchSlope & slope : slopes)
    {
      const double power =
        (std::pow(slope.x - tilt[0], 2) + std::pow(slope.y - tilt[1], 2)) / (2 * PatchSlopeNoise * slope.variance);
      coarse.Add(power / (power + 3), slope.variance);
    }
    detail.coarse = (1 - detail.trend * (1 - detail.middle)) * ShareAbove(coarse, 0.2138, 0.15, slopes.size());
  }
  return detail;
}

Detail
MeasureDetail(const std::vector<Patch> & patches, double sigma)
{
  WeightedMean share;
  WeightedMean contrast;
  for (const Patch & patch : patches)
  {
    WeightedMean power;
    for (Offset i = 0; i + Patch::Side < Patch::Area; ++i)
    {
      for (const Offset next : { i % Patch::Side + 1 < Patch::Side ? i + 1 : i - 1, i + Patch::Side })
      {
        if (const double step = (patch.values[next] - patch.values[i]) / sigma; std::isfinite(step))
        {
          power.Add(std::min(step * step / 2, 1e12));
        }
      }
    }
    // Differences pass about a third as much of an image's middle frequencies as of its noise.
    const double low = std::max(3 * power.Or(1) - 2, 0.0);
    share.Add(low / (low + 3));
    contrast.Add(std::log1p(low / 3));
  }
  const double middle = ShareAbove(share, 0.2426, 0.15, patches.size());
  Detail       detail{ 0.7 * middle * middle, middle, std::sqrt(middle), std::max(contrast.Or(0) - 0.2826, 0.0), 0 };
  detail.bends = std::exp(detail.contrast / 2);
  detail.slopes = detail.bends / 3;
  return detail;
}
} // namespace itk::tnc::detail
