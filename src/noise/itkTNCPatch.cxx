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
#include "noise/itkTNCPatch.h"

#include "kernels/itkTNCKernels.h"

#include <cmath>
#include <numeric>
#include <vector>

namespace itk::tnc::detail
{
namespace
{
constexpr Offset Side = Block::Side;
using Values = std::array<float, Patch::Area>;
using Pixels = std::array<double, Block::Area>;

/** The matrix that transforms a patch's four blocks at once, and each coefficient's band. */
struct Tables
{
  Tables()
  {
    constexpr std::array<double, Block::Rings - 1> ringEnds{ 2.3, 3.7, 5.2, 7 };
    for (Offset v = 0; v < Side; ++v)
    {
      for (Offset u = 0; u < Side; ++u)
      {
        const double angle = Pi * static_cast<double>(v) * (static_cast<double>(u) + 0.5) / Side;
        const auto   entry = static_cast<float>(std::sqrt((v == 0 ? 1.0 : 2.0) / Side) * std::cos(angle));
        for (const Offset half : { Offset{ 0 }, Side })
        {
          cosine[(half + v) * Patch::Side + half + u] = entry;
          transposed[(half + u) * Patch::Side + half + v] = entry;
        }
        const auto ring = std::upper_bound(ringEnds.begin(), ringEnds.end(), std::hypot(u, v)) - ringEnds.begin();
        if (u * v > 0 || u + v == 2 || u + v == 3)
        {
          members[u * v > 0 ? ring : Block::Axes].push_back(v * Patch::Side + u);
        }
        ramp[v] += std::sqrt(1.0F * Side) * entry * static_cast<float>(u);
      }
    }
  }

  Values                                        cosine{};
  Values                                        transposed{};
  std::array<std::vector<Offset>, Block::Bands> members;
  std::array<float, Side>                       ramp{}; // the coefficients of a slope of 1
};

/** Puts missing pixels on the plane of the others, where they add no power. Returns how many there were. */
Offset
FillHoles(Pixels & pixels)
{
  // Sums down the columns vectorise.
  std::array<double, Side> zeros{};
  for (Offset row = 0; row < Block::Area; row += Side)
  {
    for (Offset x = 0; x < Side; ++x)
    {
      zeros[x] += 0 * pixels[row + x];
    }
  }
  if (std::accumulate(zeros.begin(), zeros.end(), 0.0) == 0)
  {
    return 0;
  }
  const auto missing = std::count_if(pixels.begin(), pixels.end(), [](double value) { return std::isnan(value); });
  if (missing > Block::Area / 4)
  {
    return missing;
  }
  const auto x = [](Offset i) { return static_cast<double>(i % Side); };
  const auto y = [](Offset i) { return std::floor(static_cast<double>(i) / Side); };
  const auto mean = [&](const auto & of) {
    double sum = 0;
    for (Offset i = 0; i < Block::Area; ++i)
    {
      sum += std::isnan(pixels[i]) ? 0 : of(i) / static_cast<double>(Block::Area - missing);
    }
    return sum;
  };
  const double level = mean([&](Offset i) { return pixels[i]; });
  const auto   dx = [x, middle = mean(x)](Offset i) { return x(i) - middle; };
  const auto   dy = [y, middle = mean(y)](Offset i) { return y(i) - middle; };
  const double xx = mean([&](Offset i) { return dx(i) * dx(i); });
  const double xy = mean([&](Offset i) { return dx(i) * dy(i); });
  const double yy = mean([&](Offset i) { return dy(i) * dy(i); });
  const double xv = mean([&](Offset i) { return dx(i) * (pixels[i] - level); });
  const double yv = mean([&](Offset i) { return dy(i) * (pixels[i] - level); });
  for (Offset i = 0; i < Block::Area; ++i)
  {
    if (std::isnan(pixels[i]))
    {
      pixels[i] = level + ((yy * xv - xy * yv) * dx(i) + (xx * yv - xy * xv) * dy(i)) / (xx * yy - xy * xy);
    }
  }
  return missing;
}

double
PlateauOf(const Pixels & pixels)
{
  for (Offset line = 0; line < 2 * Side; ++line)
  {
    const Offset first = line < Side ? line * Side : line - Side;
    const Offset stride = line < Side ? 1 : Side;
    Offset       equal = 1;
    while (equal < Side && pixels[first + equal * stride] == pixels[first])
    {
      ++equal;
    }
    if (equal == Side)
    {
      return pixels[first];
    }
  }
  return Field<double>::Missing;
}

/** Makes a thin border missing, such as the row of zeros in many MR slices. Returns whether there was one. */
bool
RemoveBorder(Pixels & pixels, double plateau)
{
  const auto equal = std::isnan(plateau) ? 0 : std::count(pixels.begin(), pixels.end(), plateau);
  if (equal == 0 || equal > 2 * Side)
  {
    return false;
  }
  std::replace(pixels.begin(), pixels.end(), plateau, Field<double>::Missing);
  return true;
}

/** Finds all but the slopes and the powers, and leaves the deviations from the mean, in the block's unit. */
void
MeasureValues(const Kernels<float> & kernels, Block & block, const Pixels & pixels, float * deviations)
{
  constexpr size_t      several = 5;
  Pixels                found;
  const BlockStatistics statistics = kernels.MeasureBlock(pixels.data(), found.data());
  if (statistics.unit == 0)
  {
    return;
  }
  for (Offset y = 0; y < Side; ++y)
  {
    std::transform(&found[y * Side], &found[y * Side] + Side, deviations + y * Patch::Side, [](double v) {
      return static_cast<float>(v);
    });
  }
  block.mean = statistics.mean;
  block.unit = statistics.unit;
  block.lowest = statistics.lowest;
  block.highest = statistics.highest;
  block.lowTie = statistics.atLowest >= several;
  block.highTie = statistics.atHighest >= several;
  block.isSpike = statistics.squares < 2.5;
}
} // namespace

PatchSummary::PatchSummary(const Patch & patch)
  : key(patch.key)
  , corner(patch.corner)
  , givenSigma(patch.givenSigma)
  , blocks{}
{
  static const Tables   tables;
  const auto            kernels = SelectKernels<float>(2);
  const auto            start = [](Offset quarter) { return quarter / 2 * Side * Patch::Side + quarter % 2 * Side; };
  Values                values{};
  std::array<Offset, 4> missing{};
  for (Offset quarter = 0; quarter < 4; ++quarter)
  {
    Pixels pixels;
    for (Offset y = 0; y < Side; ++y)
    {
      std::copy_n(&patch.values[start(quarter) + y * Patch::Side], Side, &pixels[y * Side]);
    }
    blocks[quarter].plateau = PlateauOf(pixels);
    blocks[quarter].holdsPlateau = !RemoveBorder(pixels, blocks[quarter].plateau);
    missing[quarter] = FillHoles(pixels);
    if (missing[quarter] <= Block::Area / 4)
    {
      MeasureValues(kernels, blocks[quarter], pixels, &values[start(quarter)]);
    }
  }

  const auto multiply = kernels.MultiplyMatrices;
  Values     halfway;
  multiply(tables.cosine.data(), values.data(), halfway.data());
  multiply(halfway.data(), tables.transposed.data(), values.data());
  for (Offset quarter = 0; quarter < 4; ++quarter)
  {
    float * const coefficients = &values[start(quarter)];
    const float   present = std::max(1 - static_cast<float>(missing[quarter]) / Block::Area, 0.5F);
    Block &       block = blocks[quarter];
    block.slope = { coefficients[1] / tables.ramp[1], coefficients[Patch::Side] / tables.ramp[1] };
    coefficients[3] -= block.slope[0] * tables.ramp[3];
    coefficients[3 * Patch::Side] -= block.slope[1] * tables.ramp[3];
    for (unsigned int band = 0; band < Block::Bands; ++band)
    {
      float sum = 0;
      for (const Offset i : tables.members[band])
      {
        sum += coefficients[i] * coefficients[i];
      }
      block.power[band] = sum / (Block::Coefficients[band] * present);
    }
  }
}
} // namespace itk::tnc::detail
