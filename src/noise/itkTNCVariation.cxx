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
#include "noise/itkTNCVariation.h"

#include "noise/itkTNCBrightnessCurve.h"
#include "noise/itkTNCPositionField.h"
#include "noise/itkTNCRician.h"

namespace itk::tnc::detail
{
namespace
{
/** A position along an axis lies between the middles of this cell and the next. */
struct CellPlace
{
  CellPlace(const NoiseVariation & variation, unsigned int axis, Offset position)
  {
    const auto   size = static_cast<double>(variation.cellSize[axis]);
    const auto   last = static_cast<double>(variation.cells[axis] - 1);
    const double place = std::clamp((static_cast<double>(position) + 0.5) / size - 0.5, 0.0, last);
    cell = static_cast<Offset>(place);
    next = std::min(cell + 1, variation.cells[axis] - 1);
    towardsNext = place - static_cast<double>(cell);
  }

  Offset cell;
  Offset next;
  double towardsNext;
};

/** Beyond these, what a factor calls noise is taken for a texture. */
struct Limits
{
  double patchiness;
  double mismatch;
};

// Few textures follow brightness as noise does, but any may fill a corner of the image.
constexpr Limits ForCurve{ 0.45, 0.9 };
constexpr Limits ForField{ 0.18, 0.26 };

/** Fits the curve and the field in turn, each to what the other leaves. */
class Fitter
{
public:
  Fitter(const Geometry & geometry, BlockSample & sample, bool rician, const Team & team)
    : curve(sample)
    , field(geometry, sample, team)
    , m_Sample(sample)
    , m_Team(team)
    , m_Rician(rician)
    , m_Blocks(sample.entries.size())
  {
    team.ForEach<KeepDenormals>(static_cast<Offset>(m_Blocks.size()), [&](Offset i, unsigned int) {
      const auto & entry = sample.entries[i];
      // As for the shape, this ratio picks flat blocks without picking quiet or white ones.
      const float  bend = sample.Power(entry, { 0, Block::Axes }) / sample.Power(entry, { 1, 2, 3, 4 });
      const double squared = std::pow(std::min(bend, 1e4F), 2);
      const float  middle = sample.Power(entry, { 2 });
      const float  top = sample.Power(entry, { 4 });
      m_Blocks[i] = { middle,
                      sample.Power(entry, { 3 }),
                      top,
                      std::log(middle),
                      std::log(top),
                      entry.weight / (1 + squared / 16),
                      entry.weight / (1 + squared * squared / 32) };
    });
    std::vector<double> tops(m_Blocks.size());
    std::transform(m_Blocks.begin(), m_Blocks.end(), tops.begin(), [](auto & block) { return block.top; });
    curve.Flatten(Quantile(tops, 0.5), 0);
  }

  void
  FitCurve()
  {
    if (m_Rician)
    {
      ++m_Fits;
      return;
    }
    this->Fill(curve, &Measured::lenientWeight, [&](size_t i, double) { return field.At(i); });
    curve.Fit();
    ++m_Fits;
  }

  void
  FitField()
  {
    this->Fill(field, &Measured::strictWeight, [&](size_t i, double expected) { return expected / field.At(i); });
    field.Fit();
    ++m_Fits;
  }

  /** How far the blocks' highest frequencies lie from the fit, on average. */
  double
  Misfit() const
  {
    WeightedMean misfit;
    for (size_t i = 0; i < m_Blocks.size(); i += this->Stride())
    {
      misfit.Add(std::abs(m_Blocks[i].logTop - std::log(static_cast<float>(this->Observed(i)))),
                 m_Blocks[i].lenientWeight);
    }
    return misfit.Or(0);
  }

  /** From 0 to 1: whether the places that the curve or the field calls noisiest look like noise. A texture, such as a
   * lawn, may do so from near by. But taken as a whole it has another spectrum than the noise, and is often patchy. */
  template <typename TFactor>
  double
  Belief(const TFactor & factor, const Limits & limits) const
  {
    auto         values = this->ValuesOf(factor);
    const double quiet = Quantile(values, 0.1);
    const double loudest = Quantile(values, 0.9);
    Pool         loud;
    WeightedMean fall;
    for (size_t i = 0; i < m_Blocks.size(); i += this->Stride())
    {
      const double expected = this->Observed(i);
      const double weight =
        m_Blocks[i].lenientWeight * Ramp(factor.At(i) / quiet, 1.1, 2) * std::min(factor.At(i) / loudest, 1.0);
      loud.Add(weight, this->Read(i, expected, expected));
      fall.Add(m_Blocks[i].logMiddle - m_Blocks[i].logTop, weight);
    }
    // The logarithm of a ring with few coefficients reads low.
    const double mismatch = std::abs(fall.Or(0) + 0.06);
    // The spectrum of correlated noise may itself vary a little.
    const double tolerated = limits.mismatch + 0.08 * std::log(std::max(m_Sample.shape[2], 1.0F));
    return Ramp(mismatch, tolerated + 0.14, tolerated) *
           (1 - Ramp(loud.Patchiness(), limits.patchiness / 4, limits.patchiness) * Ramp(mismatch, 0.1, 0.3));
  }

  /** Smoothing flattens a peak, and a slope at a face. Fitting what is left gives most of that back. */
  void
  RefineField(double share)
  {
    this->Fill(field, &Measured::strictWeight, [](size_t, double expected) { return expected; });
    field.Refine(share);
  }

  struct Verdict
  {
    double share; // of the variation, that was kept
    double level;
    double dropped;
  };

  /** Flattens the curve or the field as far as its spread could be chance or detail. */
  template <typename TFactor>
  Verdict
  Judge(TFactor & factor, double belief)
  {
    auto             values = this->ValuesOf(factor);
    const Logarithms logarithms(values);
    const double     chance = 0.12 + 0.6 / std::sqrt(static_cast<double>(m_Blocks.size()));
    const double     share = belief * Ramp(logarithms.deviation, chance, 2 * chance);
    // A variation that is not believed may be detail, and then the noise is at the quiet end.
    const double level = GeometricBlend(Quantile(values, 0.1), std::exp(logarithms.mean), belief);
    factor.Flatten(level, share);
    return { share, level, (belief - share) * std::max(logarithms.deviation - chance / 2, 0.0) };
  }

  /** The variance that the fit expects in a block. */
  double
  Observed(size_t i) const
  {
    const double variance = curve.At(i) * field.At(i);
    if (!m_Rician)
    {
      return variance;
    }
    // Luck in a background block's mean must not read as a signal.
    const double mean =
      (m_Sample.entries[i].mean + m_Sample.offset / m_Sample.unit) / std::sqrt(variance * m_Sample.TotalOfShape());
    return variance * RicianVariance(mean * (1 - 0.2 * Ramp(mean, 2.5, 1.4)));
  }

  BrightnessCurve curve;
  PositionField   field;

private:
  struct Measured
  {
    double middle;
    double high;
    double top;
    float  logMiddle;
    float  logTop;
    double lenientWeight;
    double strictWeight;
  };

  /** Statistics of the whole need no more than a few thousand blocks. */
  size_t
  Stride() const
  {
    return 1 + m_Blocks.size() / 2048;
  }

  template <typename TFactor>
  std::vector<double>
  ValuesOf(const TFactor & factor) const
  {
    std::vector<double> values;
    for (size_t i = 0; i < m_Blocks.size(); i += this->Stride())
    {
      values.push_back(factor.At(i));
    }
    return values;
  }

  /** Once there is a fit, a lone block may not stand far above it. */
  Reading
  Read(size_t i, double expected, double explained) const
  {
    const Measured & block = m_Blocks[i];
    const double     outer = block.high + block.top;
    const double     scale = m_Fits > 0 && outer > 8 * expected ? 8 * expected / (outer * explained) : 1 / explained;
    if (m_Fits < 3)
    {
      // So far, what the fit has yet to find would pass for patchiness.
      return { scale * block.middle, scale * block.high, scale * block.top, 0, 0 };
    }
    const float logarithm = std::log(static_cast<float>(expected));
    return { scale * block.middle,
             scale * block.high,
             scale * block.top,
             std::clamp(block.logMiddle - logarithm, -3.0F, 3.0F),
             std::clamp(block.logTop - logarithm, -3.0F, 3.0F) };
  }

  /** Gives a factor each block's reading, over what `explained` takes out of the expected variance. */
  template <typename TFactor, typename TExplained>
  void
  Fill(TFactor & factor, double Measured::*weight, const TExplained & explained) const
  {
    std::vector<Reading> readings(m_Blocks.size());
    m_Team.ForEach<KeepDenormals>(static_cast<Offset>(readings.size()), [&](Offset i, unsigned int) {
      const double expected = this->Observed(i);
      readings[i] = this->Read(i, expected, explained(i, expected));
    });
    for (size_t i = 0; i < readings.size(); ++i)
    {
      factor.Add(i, m_Blocks[i].*weight, readings[i]);
    }
  }

  const BlockSample &   m_Sample;
  const Team &          m_Team;
  bool                  m_Rician;
  int                   m_Fits{ 0 };
  std::vector<Measured> m_Blocks;
};
} // namespace

FittedNoise
FitVariation(const Geometry & geometry,
             const Survey &   survey,
             bool             rician,
             double           belief,
             BlockSample &    sample,
             const Team &     team)
{
  // Brightness and position often go together. Whichever explains more by itself gets the first say.
  Fitter byCurve(geometry, sample, rician, team);
  Fitter byField = byCurve;
  byCurve.FitCurve();
  byField.FitField();
  Fitter & fitter = byCurve.Misfit() < byField.Misfit() ? byCurve : byField;
  if (&fitter == &byCurve)
  {
    fitter.FitField();
  }
  for (int round = 0; round < 2; ++round)
  {
    fitter.FitCurve();
    fitter.FitField();
  }
  fitter.FitCurve();
  // In noise that is blurred by more than a pixel, the outer rings hold little but the image.
  belief *= Ramp(std::log(sample.shape[2]), std::log(300), std::log(100));
  const auto curve = fitter.Judge(fitter.curve, belief * fitter.Belief(fitter.curve, ForCurve));
  fitter.FitField();
  const auto field = fitter.Judge(fitter.field, belief * fitter.Belief(fitter.field, ForField));

  NoiseVariation variation;
  const double   level = std::sqrt((curve.share > 0 ? 1 : curve.level) * (field.share > 0 ? 1 : field.level));
  if (curve.share > 0)
  {
    fitter.curve.Export(survey.lowest, survey.highest, variation);
  }
  if (field.share > 0)
  {
    fitter.RefineField(field.share * field.share);
    fitter.field.Export(variation);
  }
  for (size_t i = 0; i < sample.entries.size(); ++i)
  {
    sample.entries[i].variance = fitter.Observed(i);
  }
  return { variation, level, field.dropped };
}

double
BrightnessFactor(const NoiseVariation & variation, double brightness)
{
  const auto & knots = variation.brightness;
  if (knots.empty())
  {
    return 1;
  }
  const auto   next = std::upper_bound(knots.begin() + 1, knots.end() - 1, brightness) - knots.begin();
  const double length = knots[next] - knots[next - 1];
  const double share = length > 0 ? std::clamp((brightness - knots[next - 1]) / length, 0.0, 1.0) : 0;
  return std::sqrt((1 - share) * variation.byBrightness[next - 1] + share * variation.byBrightness[next]);
}

double
PositionFactor(const NoiseVariation & variation, const Index & index)
{
  double factor = 1;
  if (!variation.byPosition.empty())
  {
    FactorsAlong(variation, { index, 0, 1, 0 }, index[0] + 1, &factor);
  }
  return factor;
}

void
FactorsAlong(const NoiseVariation & variation, const Line & line, Offset period, double * factors)
{
  // First the line of cells between the four that surround it.
  const std::array<Offset, 3> strides{ 1, variation.cells[0], variation.cells[0] * variation.cells[1] };
  const unsigned int          a = (line.axis + 1) % 3;
  const unsigned int          b = (line.axis + 2) % 3;
  const CellPlace             alongA(variation, a, line.start[a]);
  const CellPlace             alongB(variation, b, line.start[b]);
  const auto                  atCell = [&](Offset cell) {
    const auto at = [&](Offset i, Offset j) {
      return variation.byPosition[cell * strides[line.axis] + i * strides[a] + j * strides[b]];
    };
    const auto between = [&](Offset j) {
      return at(alongA.cell, j) + alongA.towardsNext * (at(alongA.next, j) - at(alongA.cell, j));
    };
    return between(alongB.cell) + alongB.towardsNext * (between(alongB.next) - between(alongB.cell));
  };
  // The factor is linear from the middle of one cell to that of the next.
  const Offset size = variation.cellSize[line.axis];
  for (Offset done = 0; done < line.length;)
  {
    const Offset    first = (line.start[line.axis] + done) % period;
    const Offset    count = std::min({ size - (first + size - size / 2) % size, period - first, line.length - done });
    const CellPlace place(variation, line.axis, first);
    const double    here = atCell(place.cell);
    const double    rise = first < size / 2 ? 0 : atCell(place.next) - here;
    for (int i = 0; i < count; ++i)
    {
      factors[done + i] = here + rise * place.towardsNext + rise / static_cast<double>(size) * i;
    }
    done += count;
  }
}
} // namespace itk::tnc::detail
