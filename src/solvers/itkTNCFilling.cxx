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
#include "solvers/itkTNCFilling.h"

#include "solvers/itkTNCHoles.h"
#include "solvers/itkTNCPyramid.h"

#include <cmath>
#include <numeric>

namespace itk::tnc::detail
{
namespace
{
struct Direction
{
  Offset step;
  double length; // squared
  double weight; // of a squared second difference
};

/** The squares of a bend and of a slope, and how many pixels they are summed over. */
using Pooled = std::array<float, 3>;

/** Arrays like the sheet's values, which are zero away from the holes. Each group of holes has its own places in them.
 */
struct Workshop
{
  explicit Workshop(const Sheet & filled)
    : sheet(filled)
  {
    const auto & step = sheet.grid.step;
    for (unsigned int k = 0; k < sheet.grid.dimension; ++k)
    {
      directions.push_back({ sheet.stride[k], step[k] * step[k], 1 });
      for (unsigned int j = 0; j < k; ++j)
      {
        // A diagonal's stencil is wider, and blurs more.
        directions.push_back({ sheet.stride[k] + sheet.stride[j], step[k] * step[k] + step[j] * step[j], 0.5 });
        directions.push_back({ sheet.stride[k] - sheet.stride[j], step[k] * step[k] + step[j] * step[j], 0.5 });
      }
    }
  }

  const Sheet &          sheet;
  std::vector<Direction> directions;
  Pyramid                pyramid{ sheet };
  const Buffer<float>    weights{ MakeBuffer<float>(sheet.length * sheet.grid.Directions()) }; // pixel by pixel
  const Buffer<double>   search{ MakeBuffer<double>(sheet.length) };
  const Buffer<double>   correction{ MakeBuffer<double>(sheet.length) };
  const Buffer<Pooled>   pooled{ MakeBuffer<Pooled>(2 * sheet.length) };
};

/** Fills one group of holes. Differences are divided by the spread of its values, so that any scale serves. */
class GroupSolver
{
public:
  GroupSolver(Workshop & shop, const HoleGroup & group, const Team & team, std::function<void()> onStep)
    : m_Shop(shop)
    , m_Values(shop.sheet.values)
    , m_Count(static_cast<Offset>(shop.directions.size()))
    , m_Holes(group.holes)
    , m_Zone(group.zone)
    , m_Team(team)
    , m_OnStep(std::move(onStep))
    , m_Splines(shop.pyramid, group.holes)
  {
    for (const Offset i : m_Zone)
    {
      m_Unit = std::max(m_Unit, std::abs(m_Values[i] / 2 - m_Values[m_Zone[0]] / 2));
    }
  }

  void
  Run(Fill fill)
  {
    if (!std::isnormal(m_Unit))
    {
      return;
    }
    this->ForEach(m_Zone, [&](size_t, Offset i) {
      for (Offset l = 0; l < m_Count; ++l)
      {
        this->Weight(i, l) = std::isnan(this->Bend(i, l)) ? 0 : static_cast<float>(this->PlainWeight(l));
      }
    });
    this->MeasureSurroundings();
    this->Solve(1e-6, 1000);
    // The first round weighs as the energy does. To spare large bends more than that from the start would split
    // creases.
    const int rounds = fill == Fill::Rough ? 0 : (m_Splines.AreNone() ? 4 : 16);
    for (int round = 0; round < rounds && this->Reweigh(std::min(0.5 + 1.35 * round / rounds, 1.5)); ++round)
    {
      this->Solve(m_Splines.AreNone() ? 1e-4 : 1e-5, 100);
    }
  }

private:
  /** Adds up task(number, index) over the pixels, in an order that the threads have no say in. */
  template <typename TTask>
  double
  Sum(const std::vector<Offset> & pixels, const TTask & task) const
  {
    constexpr size_t length = 2048;
    const auto       sumOf = [&](size_t piece) {
      double sum = 0;
      for (size_t j = piece * length; j < std::min(pixels.size(), (piece + 1) * length); ++j)
      {
        sum += task(j, pixels[j]);
      }
      return sum;
    };
    if (pixels.size() <= length)
    {
      return sumOf(0);
    }
    std::vector<double> sums((pixels.size() + length - 1) / length);
    m_Team.ForEach<KeepDenormals>(static_cast<Offset>(sums.size()),
                                  [&](Offset piece, unsigned int) { sums[piece] = sumOf(piece); });
    return std::accumulate(sums.begin(), sums.end(), 0.0);
  }

  template <typename TTask>
  void
  ForEach(const std::vector<Offset> & pixels, const TTask & task) const
  {
    this->Sum(pixels, [&](size_t j, Offset i) { return task(j, i), 0.0; });
  }

  /** Adds up task(index, direction) over the zone, where there is a bend. */
  template <typename TTask>
  double
  SumOverBends(const TTask & task) const
  {
    return this->Sum(m_Zone, [&](size_t, Offset i) {
      double sum = 0;
      for (Offset l = 0; l < m_Count; ++l)
      {
        sum += this->Weight(i, l) > 0 ? task(i, l) : 0;
      }
      return sum;
    });
  }

  float &
  Weight(Offset i, Offset l) const
  {
    return m_Shop.weights[i * m_Count + l];
  }

  double
  PlainWeight(Offset l) const
  {
    return m_Shop.directions[l].weight / (m_Shop.directions[l].length * m_Shop.directions[l].length);
  }

  /** The second difference, or NaN. */
  double
  Bend(Offset i, Offset l) const
  {
    const Offset step = m_Shop.directions[l].step;
    return ((m_Values[i - step] - m_Values[i]) + (m_Values[i + step] - m_Values[i])) / m_Unit;
  }

  double
  SquaredSlope(Offset i, Offset l) const
  {
    const Direction & direction = m_Shop.directions[l];
    const double      rise = (m_Values[i + direction.step] - m_Values[i - direction.step]) / m_Unit;
    return rise * rise / (4 * direction.length);
  }

  /** At a hole, half the energy's derivative. `from(index)` gives a pixel's value less the hole's. */
  template <typename TValues>
  double
  Derivative(Offset i, const TValues & from) const
  {
    double sum = 0;
    for (Offset l = 0; l < m_Count; ++l)
    {
      const Offset step = m_Shop.directions[l].step;
      const double tension = m_Tension * m_Shop.directions[l].length;
      const auto   beside = [&](Offset k) {
        const float weight = this->Weight(i + k, l);
        return weight > 0 ? weight * ((1 - tension) * from(i + 2 * k) - 2 * from(i + k)) : 0;
      };
      const float weight = this->Weight(i, l);
      sum += beside(-step) + beside(step) - (weight > 0 ? 2 * weight * (from(i - step) + from(i + step)) : 0);
    }
    return sum;
  }

  /** Conjugate gradients, until the energy is within this share of its least. */
  void
  Solve(double tolerance, int mostSteps)
  {
    double * const      search = m_Shop.search.get();
    double * const      correction = m_Shop.correction.get();
    std::vector<double> residual(m_Holes.size());
    std::vector<double> product(m_Holes.size());
    std::vector<float>  inverse(m_Holes.size());
    this->ForEach(m_Holes, [&](size_t j, Offset i) {
      residual[j] = -this->Derivative(i, [&](Offset k) { return (m_Values[k] - m_Values[i]) / m_Unit; });
      correction[i] = this->Derivative(i, [](Offset) { return -1.0; });
      inverse[j] = correction[i] > 1e-35 ? static_cast<float>(1 / correction[i]) : 0;
      search[i] = 0;
    });
    m_Splines.Weigh(correction);
    double energy = this->SumOverBends([&](Offset i, Offset l) {
      const double length = m_Shop.directions[l].length;
      return this->Weight(i, l) *
             (std::pow(this->Bend(i, l), 2) + 4 * m_Tension * length * length * this->SquaredSlope(i, l));
    });
    // A plane has no energy, and is done when its bends are those of rounding.
    const double least = 1e-20 * this->SumOverBends([&](Offset i, Offset l) { return this->Weight(i, l); });
    double       before = HUGE_VAL;
    for (int steps = 0;; ++steps)
    {
      this->ForEach(m_Holes, [&](size_t j, Offset i) { correction[i] = residual[j]; });
      m_Splines.Correct(correction,
                        [&] { this->ForEach(m_Holes, [&](size_t j, Offset i) { correction[i] *= inverse[j]; }); });
      const double gap = this->Sum(m_Holes, [&](size_t j, Offset i) { return residual[j] * correction[i]; });
      if (steps == mostSteps || !(gap > tolerance * energy + least))
      {
        return;
      }
      this->ForEach(m_Holes,
                    [&, kept = gap / before](size_t, Offset i) { search[i] = correction[i] + kept * search[i]; });
      const double stiffness = this->Sum(m_Holes, [&](size_t j, Offset i) {
        product[j] = this->Derivative(i, [&](Offset k) { return search[k] - search[i]; });
        return product[j] * search[i];
      });
      if (!(stiffness > 0))
      {
        return;
      }
      const double length = gap / stiffness;
      this->ForEach(m_Holes, [&](size_t j, Offset i) {
        m_Values[i] += m_Unit * (length * search[i]);
        residual[j] -= length * product[j];
      });
      energy = std::max(energy - length * gap, 0.0);
      before = gap;
      m_OnStep ? m_OnStep() : void();
    }
  }

  /** Blurs the squared bends and slopes along one direction over the zone. */
  void
  Pool(Offset l) const
  {
    const Sheet & sheet = m_Shop.sheet;
    Pooled *      from = m_Shop.pooled.get();
    Pooled *      to = from + sheet.length;
    this->ForEach(m_Zone, [&](size_t, Offset i) {
      const double bend = this->Bend(i, l) / m_Shop.directions[l].length;
      from[i] = std::isnan(bend)
                  ? Pooled{}
                  : Pooled{ static_cast<float>(bend * bend), static_cast<float>(this->SquaredSlope(i, l)), 1 };
    });
    for (unsigned int pass = 0; pass < 2 * sheet.grid.dimension; ++pass, std::swap(from, to))
    {
      const Offset step = sheet.stride[pass / 2];
      const auto   share = static_cast<float>(std::pow(sheet.grid.step[pass / 2], -2));
      this->ForEach(m_Zone, [&](size_t, Offset i) {
        for (size_t n = 0; n < to[i].size(); ++n)
        {
          to[i][n] = from[i][n] + share * (from[i - step][n] + from[i + step][n]);
        }
      });
    }
  }

  /** A typical size of a measure over the bends that `counts` picks. The mean of the roots passes over a few large
   * ones. */
  template <typename TMeasure, typename TPicker>
  double
  Typical(const TMeasure & measure, const TPicker & counts) const
  {
    const double roots =
      this->SumOverBends([&](Offset i, Offset l) { return counts(i, l) ? std::sqrt(measure(i, l)) : 0; });
    return std::pow(roots / std::max(this->SumOverBends(counts), 1.0), 2);
  }

  double
  Curvature(Offset i, Offset l) const
  {
    return std::abs(this->Bend(i, l)) / m_Shop.directions[l].length;
  }

  /** Where the surroundings bend as much as they slope, as in a texture, a slope says little of what lies further on.
   * It is then charged for too, as total variation does. */
  void
  MeasureSurroundings()
  {
    const auto isKnown = [&](Offset i, Offset l) {
      const Offset step = m_Shop.directions[l].step;
      const auto   at = [&](Offset k) { return m_Shop.sheet.states[k] == Sheet::State::Known; };
      return at(i - step) && at(i) && at(i + step);
    };
    m_BendAround = this->Typical([&](Offset i, Offset l) { return this->Curvature(i, l); }, isKnown);
    const double slope =
      this->Typical([&](Offset i, Offset l) { return std::sqrt(this->SquaredSlope(i, l)); }, isKnown);
    m_Tension = slope > 0 ? 0.012 * std::pow(std::min(m_BendAround / slope, 0.5) / 0.5, 4) : 0;
  }

  /** A weight falls with the squared bend to this power. False if nothing bends. */
  bool
  Reweigh(double power) const
  {
    const auto   any = [](Offset, Offset) { return true; };
    const double typical = this->Typical([&](Offset i, Offset l) { return this->Curvature(i, l); }, any);
    // Bends like those around the holes are the surface's own, and count in full.
    const double gentle = std::pow(2.5 * m_BendAround, 2) + typical * typical;
    const double steep =
      36 * this->SumOverBends([&](Offset i, Offset l) { return this->SquaredSlope(i, l); }) / this->SumOverBends(any) +
      gentle;
    if (!(gentle > 1e-24))
    {
      return false;
    }
    for (Offset l = 0; l < m_Count; ++l)
    {
      this->Pool(l);
      this->ForEach(m_Zone, [&](size_t, Offset i) {
        if (float & weight = this->Weight(i, l); weight > 0)
        {
          const auto [bend, slope, count] = m_Shop.pooled[i];
          const double fall = std::pow(static_cast<float>(gentle / (gentle + bend / count)), static_cast<float>(power));
          weight = static_cast<float>(this->PlainWeight(l) * std::max(fall * steep / (steep + slope / count), 1e-6));
        }
      });
    }
    return true;
  }

  Workshop &                  m_Shop;
  double * const              m_Values;
  const Offset                m_Count; // of directions
  const std::vector<Offset> & m_Holes;
  const std::vector<Offset> & m_Zone;
  const Team &                m_Team;
  const std::function<void()> m_OnStep;
  Pyramid::Splines            m_Splines;
  double                      m_Unit{ 0.0 };
  double                      m_BendAround{ 0.0 };
  double                      m_Tension{ 0.0 }; // the weight of a squared rise over two steps, against a squared bend's
};
} // namespace

size_t
FillingBytes(const Grid & grid)
{
  // The workshop's arrays; and the lists of pixels, the solver's vectors and the splines.
  constexpr size_t lists = 64;
  return Sheet(grid).length * (grid.Directions() * sizeof(float) + 2 * sizeof(double) + 2 * sizeof(Pooled) + lists);
}

void
FillHoles(const Sheet & sheet, Fill fill, const Team & team, const std::function<void()> & onStep)
{
  if (std::find(sheet.states, sheet.states + sheet.length, Sheet::State::Hole) == sheet.states + sheet.length)
  {
    return;
  }
  const std::vector<HoleGroup> groups = GroupHoles(sheet);
  Workshop                     shop(sheet);
  // A large group takes the whole team, and small ones go side by side.
  constexpr size_t large = 16384;
  for (size_t first = 0, end = 0; first < groups.size(); first = end)
  {
    size_t pixels = 0;
    for (; end < groups.size() && groups[end].zone.size() < large && pixels < 4 * large * team.Workers(); ++end)
    {
      pixels += groups[end].zone.size();
    }
    if (end == first)
    {
      GroupSolver(shop, groups[end++], team, onStep).Run(fill);
      continue;
    }
    team.ForEach<KeepDenormals>(static_cast<Offset>(end - first), [&](Offset i, unsigned int) {
      GroupSolver(shop, groups[first + i], Team(team.GetExecutor(), 1), {}).Run(fill);
    });
    onStep ? onStep() : void();
  }
}
} // namespace itk::tnc::detail
