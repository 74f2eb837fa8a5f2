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
#include "noise/itkTNCPatterns.h"

#include "noise/itkTNCStatistics.h"

#include <map>

namespace itk::tnc::detail
{
namespace
{
constexpr Offset Side = Patch::Side;

/** Enough to tell a pattern that fills the image. */
constexpr size_t PatchesToLookAt = 64;

/** Calls visit(pixel, its four neighbours) wherever all five are there. */
template <typename TVisitor>
void
ForEachCross(const Patch & patch, const TVisitor & visit)
{
  for (Offset y = 1; y + 1 < Side; ++y)
  {
    for (Offset x = 1; x + 1 < Side; ++x)
    {
      const double * const        at = &patch.values[y * Side + x];
      const std::array<double, 4> around{ at[-1], at[1], at[-Side], at[Side] };
      if (!std::isnan(*at * 0 + around[0] * 0 + around[1] * 0 + around[2] * 0 + around[3] * 0))
      {
        visit(*at, around);
      }
    }
  }
}

/** How likely noise is to give a pixel this value, in the patches where that is likeliest. 0 if it hardly does. */
double
ChanceOf(double value, const std::vector<Patch> & patches)
{
  std::vector<double> chances;
  for (const Patch & patch : patches)
  {
    const auto count = std::count(patch.values.begin(), patch.values.end(), value);
    if (count == 0)
    {
      continue;
    }
    // Asking beside other values leaves a true background's own area out.
    WeightedMean besideOthers;
    int          strays = 0;
    ForEachCross(patch, [&](double pixel, const std::array<double, 4> & around) {
      const auto equal = std::count(around.begin(), around.end(), value);
      if (pixel != value)
      {
        besideOthers.Add(static_cast<double>(equal) / 4);
        strays += equal == 4;
      }
      else if (equal == 0)
      {
        const auto [low, high] = std::minmax_element(around.begin(), around.end());
        strays += value > *low - (*high - *low) && value < *high + (*high - *low);
      }
    });
    if (strays > 0)
    {
      chances.push_back(std::max(besideOthers.Or(0), 0.01));
    }
  }
  return 25 * chances.size() < patches.size() ? 0 : Quantile(chances, 0.99);
}

/** The lines of a patch that do not repeat the one before. Constant lines tell nothing, and are not counted. */
struct DistinctLines
{
  DistinctLines(const Patch & patch, Offset lineStride, Offset pixelStride)
  {
    for (Offset line = 0; line < Side; ++line)
    {
      const double * const first = &patch.values[line * lineStride];
      bool                 differs = line == 0;
      bool                 varies = false;
      for (Offset i = 0; i < Side * pixelStride && !(differs && varies); i += pixelStride)
      {
        differs = differs || std::islessgreater(first[i], first[i - lineStride]);
        varies = varies || (i > 0 && std::islessgreater(first[i], first[i - pixelStride]));
      }
      counted += line > 0 && varies;
      repeats += line > 0 && varies && !differs;
      if (differs)
      {
        offsets.push_back(line * lineStride);
      }
    }
  }

  std::vector<Offset> offsets;
  int                 counted{ 0 };
  int                 repeats{ 0 };
};

/** From the twists or the slopes of separate 2x2 squares, in the patch that one in five is quieter than. */
double
QuietSigma(const std::vector<Patch> & patches, bool bySlopes)
{
  std::vector<double> sigmas;
  for (const Patch & patch : patches)
  {
    double norm = 0;
    double count = 0;
    for (Offset i = 0; i < Patch::Area; i += i % Side + 2 < Side ? 2 : Side + 2)
    {
      const double * const v = &patch.values[i];
      if (const double detail = (v[0] - v[1]) / 2 + (bySlopes ? 0.5 : -0.5) * (v[Side] - v[Side + 1]);
          !std::isnan(detail))
      {
        norm = std::hypot(norm, detail);
        ++count;
      }
    }
    if (norm > 0)
    {
      // The same quantile of chi-squared, after Wilson and Hilferty.
      const double spread = 2 / (9 * count);
      sigmas.push_back(norm / std::sqrt(count * std::pow(1 - spread - 0.8416 * std::sqrt(spread), 3)));
    }
  }
  return Quantile(sigmas, 0.2);
}

bool
HasThreeValues(const Patch & patch)
{
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (const double value : patch.values)
  {
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
  return std::any_of(patch.values.begin(), patch.values.end(), [&](double v) { return v > lowest && v < highest; });
}
} // namespace

std::vector<Background>
FindBackgrounds(const Survey & survey)
{
  std::map<double, int> blocks;
  for (const Survey::ConstantPatch & patch : survey.constants)
  {
    blocks[patch.value] += 4;
  }
  for (const PatchSummary & summary : survey.summaries)
  {
    for (const Block & block : summary.blocks)
    {
      if (!std::isnan(block.plateau))
      {
        ++blocks[block.plateau];
      }
    }
  }
  // Values as common as the fifth are those of a drawing or of coarse rounding.
  constexpr size_t mostBackgrounds = 4;
  std::vector<int> counts(mostBackgrounds + 1 + blocks.size(), 1);
  std::transform(blocks.begin(), blocks.end(), counts.begin(), [](auto & entry) { return entry.second; });
  std::nth_element(counts.begin(), counts.begin() + mostBackgrounds, counts.end(), std::greater<>());

  std::vector<Background> backgrounds;
  for (const auto & [value, count] : blocks)
  {
    if (count > counts[mostBackgrounds])
    {
      constexpr double byChance = 1e-5;
      const double     chance = ChanceOf(value, survey.patches);
      const double     area = chance > 0 ? std::ceil(std::log(byChance) / std::log(std::min(chance, 0.999))) : 1;
      // Constant rows and columns show a background only if there are far more than noise would make.
      const double lines = 2.0 * Block::Side * 4 * static_cast<double>(survey.summaries.size());
      const bool   fillsPatch = std::any_of(survey.constants.begin(),
                                          survey.constants.end(),
                                          [value = value](auto & patch) { return patch.value == value; });
      if (area <= LargestBackgroundSide * LargestBackgroundSide &&
          (fillsPatch || count > 4 * lines * std::pow(chance, Block::Side)))
      {
        backgrounds.push_back({ value, static_cast<Offset>(area) });
      }
    }
  }
  return backgrounds;
}

bool
IsSpeckled(const std::vector<Patch> & patches)
{
  const size_t count = std::min(patches.size(), PatchesToLookAt);
  size_t       speckled = 0;
  size_t       lone = 0;
  for (size_t i = 0; i < count; ++i)
  {
    const size_t before = lone;
    ForEachCross(patches[i], [&](double pixel, const std::array<double, 4> & around) {
      lone += pixel != around[0] && std::count(around.begin(), around.end(), around[0]) == 4;
    });
    speckled += lone > before;
  }
  return 3 * speckled > count && lone > count && lone >= 12;
}

std::optional<Enlargement>
FindEnlargement(const std::vector<Patch> & patches)
{
  std::array<WeightedMean, 2> repeated;
  WeightedMean                rich;
  for (size_t i = 0; i < std::min(patches.size(), PatchesToLookAt); ++i)
  {
    for (size_t axis = 0; axis < 2; ++axis)
    {
      const DistinctLines lines(patches[i], axis == 0 ? 1 : Side, axis == 0 ? Side : 1);
      // Repeats that fill whole patches leave one change in each uncounted, at the patch's own border.
      repeated[axis].Add(lines.counted > 0 ? lines.repeats / (lines.counted + 1.0) : 0, lines.counted);
    }
    rich.Add(HasThreeValues(patches[i]));
  }
  Enlargement enlargement{ 1 / ((1 - repeated[0].Or(0)) * (1 - repeated[1].Or(0))), 0, 1, {} };
  // A chessboard is no enlarged noise.
  if (enlargement.area < 1.2 || rich.Or(0) < 0.7)
  {
    return std::nullopt;
  }
  for (const Patch & patch : patches)
  {
    const auto columns = DistinctLines(patch, 1, Side).offsets;
    const auto rows = DistinctLines(patch, Side, 1).offsets;
    Patch &    original = enlargement.originals.emplace_back(patch);
    original.values.fill(Field<double>::Missing);
    for (size_t y = 0; y < rows.size(); ++y)
    {
      for (size_t x = 0; x < columns.size(); ++x)
      {
        original.values[y * Side + x] = patch.values[rows[y] + columns[x]];
      }
    }
  }
  enlargement.sigma = QuietSigma(enlargement.originals, false);
  enlargement.redness =
    enlargement.sigma > 0 ? std::pow(QuietSigma(enlargement.originals, true) / enlargement.sigma, 2) : 1;
  return enlargement;
}
} // namespace itk::tnc::detail
