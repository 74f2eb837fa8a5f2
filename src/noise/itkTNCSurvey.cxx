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
#include "noise/itkTNCSurvey.h"

#include "noise/itkTNCSpikes.h"
#include "noise/itkTNCStatistics.h"

#include <cmath>
#include <tuple>
#include <utility>

namespace itk::tnc::detail
{
namespace
{
/** The finaliser of SplitMix64. */
uint64_t
Hash(uint64_t value)
{
  value = (value ^ (value >> 30U)) * 0xbf58476d1ce4e5b9U;
  value = (value ^ (value >> 27U)) * 0x94d049bb133111ebU;
  return value ^ (value >> 31U);
}

/** The first value that is there, or NaN, and whether another differs from it. */
std::pair<double, bool>
FirstValue(const Patch & patch)
{
  const auto first = std::find_if(patch.values.begin(), patch.values.end(), [](double v) { return !std::isnan(v); });
  return { first == patch.values.end() ? Field<double>::Missing : *first,
           std::any_of(first, patch.values.end(), [first](double v) { return v < *first || v > *first; }) };
}

/** Looks at every pixel, for the range and for the noise map's faults. */
void
Scan(Survey & survey, const MaskedView & view, const Box & box, unsigned int channel, const Team & team)
{
  struct Findings
  {
    double                lowest{ HUGE_VAL };
    double                highest{ -HUGE_VAL };
    double                largestSigma{ -1.0 };
    std::optional<double> unfitSigma;
  };
  const Offset          width = box.size[0];
  const Offset          rows = box.size[1] * box.size[2];
  const Offset          count = std::min<Offset>((rows + 31) / 32, 256);
  std::vector<Findings> pieces(count);
  team.ForEach<KeepDenormals>(count, [&](Offset piece, unsigned int) {
    // A bound for each column lets the loop vectorise.
    Findings            found;
    std::vector<double> values(width);
    std::vector<double> sigmas(view.noiseMap.data ? width : 0);
    std::vector<double> lowest(width, found.lowest);
    std::vector<double> highest(width, found.highest);
    for (Offset row = piece * rows / count; row < (piece + 1) * rows / count; ++row)
    {
      const Line line = RowOf(box, row, channel);
      ReadLine(view, line, values.data());
      for (Offset x = 0; x < width; ++x)
      {
        lowest[x] = std::min(lowest[x], values[x]); // These keep their first argument when the second is NaN.
        highest[x] = std::max(highest[x], values[x]);
      }
      if (!sigmas.empty())
      {
        ReadLine(view.noiseMap, line, sigmas.data());
        for (Offset x = 0; x < width; ++x)
        {
          const double sigma = std::isnan(values[x]) ? 0 : sigmas[x];
          found.unfitSigma = found.unfitSigma || (sigma >= 0 && std::isfinite(sigma)) ? found.unfitSigma : sigma;
          found.largestSigma = std::max(found.largestSigma, sigma);
        }
      }
    }
    found.lowest = *std::min_element(lowest.begin(), lowest.end());
    found.highest = *std::max_element(highest.begin(), highest.end());
    pieces[piece] = found;
  });
  for (const Findings & found : pieces)
  {
    Require(
      !found.unfitSigma, "NoiseMap", "finite and at least 0 where the image has data", found.unfitSigma.value_or(0));
    survey.lowest = std::min(survey.lowest, found.lowest);
    survey.highest = std::max(survey.highest, found.highest);
    survey.largestGivenSigma = std::max(survey.largestGivenSigma, found.largestSigma);
  }
}

void
ReadPatch(Patch & patch, const MaskedView & view, Line line, unsigned int across, Offset height)
{
  patch.values.fill(Field<double>::Missing);
  WeightedMean given;
  for (Offset y = 0; y < height; ++y, ++line.start[across])
  {
    double * const row = &patch.values[y * Patch::Side];
    ReadLine(view, line, row);
    if (view.noiseMap.data)
    {
      std::array<double, Patch::Side> sigmas;
      ReadLine(view.noiseMap, line, sigmas.data());
      for (Offset x = 0; x < line.length; ++x)
      {
        if (!std::isnan(row[x]) && sigmas[x] > 0)
        {
          given.Add(sigmas[x], 1.0 / Patch::Area);
        }
      }
    }
  }
  patch.givenSigma = given.Or(0);
}

struct Reading
{
  Patch        patch;
  PatchSummary summary;
  double       first;
  bool         varies;
};

void
TakeIn(Survey & survey, const Reading & reading, bool thorough)
{
  if (reading.varies && survey.patches.size() < Survey::MostPatches)
  {
    survey.patches.push_back(reading.patch);
  }
  if (reading.varies && thorough)
  {
    survey.summaries.push_back(reading.summary);
  }
  if (!reading.varies && thorough && !std::isnan(reading.first) && survey.constants.size() < Survey::MostConstants)
  {
    survey.constants.push_back({ reading.patch.key, reading.first });
  }
}

template <typename T>
void
MergeSample(std::vector<T> & sample, std::vector<T> & other, size_t most)
{
  if (sample.empty())
  {
    sample.swap(other);
    return;
  }
  std::vector<T> merged;
  merged.reserve(std::min(most, sample.size() + other.size()));
  for (size_t i = 0, j = 0; i + j < std::min(most, sample.size() + other.size());)
  {
    const bool ours = j == other.size() || (i < sample.size() && sample[i].key < other[j].key);
    merged.push_back(ours ? sample[i++] : other[j++]);
  }
  sample.swap(merged);
}
} // namespace

std::array<unsigned int, 3>
PatchAxes(const Geometry & geometry)
{
  const auto order = geometry.FinestAxes();
  return { geometry.Axes()[order[0]], geometry.Axes()[order[1]], geometry.Axes()[order[2]] };
}

void
Survey::Add(const Settings &   settings,
            const Geometry &   geometry,
            const MaskedView & view,
            const Box &        box,
            unsigned int       channel,
            const Team &       team)
{
  const bool thorough = settings.MapsNoise();
  if (thorough || !settings.IntensityScale || view.noiseMap.data)
  {
    Scan(*this, view, box, channel, team);
  }

  const auto [along, across, through] = PatchAxes(geometry);
  const Offset columns = (box.size[along] + Patch::Side - 1) / Patch::Side;
  const Offset rows = (box.size[across] + Patch::Side - 1) / Patch::Side;
  const auto   cornerOf = [&, along = along, across = across, through = through](Offset i) {
    Index corner = box.index;
    corner[along] += i % columns * Patch::Side;
    corner[across] += i / columns % rows * Patch::Side;
    corner[through] += i / columns / rows;
    return corner;
  };
  const auto worstKey = [thorough](const Survey & survey) {
    if (thorough)
    {
      return survey.summaries.size() < MostSummaries ? UINT64_MAX : survey.summaries.back().key;
    }
    return survey.patches.size() < MostPatches ? UINT64_MAX : survey.patches.back().key;
  };
  std::vector<std::pair<uint64_t, Offset>> candidates;
  for (Offset i = 0; i < columns * rows * box.size[through]; ++i)
  {
    // Time is left out, and with it a slicewise frame's place, so that each frame is sampled as if it stood alone.
    const Index corner = cornerOf(i);
    uint64_t    key = 0;
    for (const unsigned int axis : { along, across, through })
    {
      key = Hash(key + 1 + (axis == 3 ? 0 : corner[axis]));
    }
    if (key <= worstKey(*this))
    {
      candidates.emplace_back(key, i);
    }
  }

  Survey found;
  found.patches.reserve(std::min(MostPatches, candidates.size()));
  found.summaries.reserve(thorough ? std::min(MostSummaries, candidates.size()) : 0);
  // Workers read a batch, which is then taken in by the order of its keys.
  std::vector<Reading> batch(std::min<size_t>(candidates.size(), 128));
  for (auto next = candidates.begin(), sorted = next; next != candidates.end() && worstKey(found) == UINT64_MAX;)
  {
    if (next == sorted)
    {
      // Most of a large image's patches are never needed.
      sorted += std::min<Offset>(candidates.end() - next, thorough ? MostSummaries : MostPatches);
      std::nth_element(next, sorted - 1, candidates.end());
      std::sort(next, sorted);
    }
    batch.resize(std::min<size_t>(batch.size(), sorted - next));
    const auto first = std::exchange(next, next + static_cast<Offset>(batch.size()));
    team.ForEach<KeepDenormals>(
      static_cast<Offset>(batch.size()), [&, along = along, across = across](Offset i, unsigned int) {
        Reading &   reading = batch[i];
        const Index corner = reading.patch.corner = cornerOf(first[i].second);
        reading.patch.key = first[i].first;
        const auto room = [&](unsigned int k) { return std::min(Patch::Side, box.index[k] + box.size[k] - corner[k]); };
        ReadPatch(reading.patch, view, { corner, along, room(along), channel }, across, room(across));
        if (settings.RemoveSpikes)
        {
          RemoveSpikes(reading.patch);
        }
        std::tie(reading.first, reading.varies) = FirstValue(reading.patch);
        if (reading.varies && thorough)
        {
          reading.summary = PatchSummary(reading.patch);
        }
      });
    for (size_t i = 0; i < batch.size() && worstKey(found) == UINT64_MAX; ++i)
    {
      TakeIn(found, batch[i], thorough);
    }
  }
  this->Merge(std::move(found));
}

void
Survey::Merge(Survey other)
{
  lowest = std::min(lowest, other.lowest);
  highest = std::max(highest, other.highest);
  largestGivenSigma = std::max(largestGivenSigma, other.largestGivenSigma);
  MergeSample(patches, other.patches, MostPatches);
  MergeSample(summaries, other.summaries, MostSummaries);
  MergeSample(constants, other.constants, MostConstants);
  // A piece looks further down the keys than the whole image would.
  while (summaries.size() == MostSummaries && !constants.empty() && constants.back().key > summaries.back().key)
  {
    constants.pop_back();
  }
}
} // namespace itk::tnc::detail
