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
#include "solvers/itkTNCPolynomialSolver.h"

#include <cmath>
#include <numeric>

namespace itk::tnc::detail
{
namespace
{
constexpr double LongestStep = 1.1;
constexpr Offset HighestDegree = 10;
constexpr Offset MostRows = 64; // of a block within a slice

using Polynomial = std::vector<double>; // from the lowest power

/** K = half (1 - X), where X takes the weighted mean of a pixel's neighbours and lies between -1 and 1. */
double
HalfRange(const Grid & grid)
{
  double half = 0;
  for (unsigned int axis = 0; axis < grid.dimension; ++axis)
  {
    half += 2 / (grid.step[axis] * grid.step[axis]);
  }
  return half;
}

/** With 1 + c K = c half (pole - X), the relative error 1 - p(X) (1 + c K)^2 must be 1 and level at the pole. A mix of
 * two Chebyshev polynomials meets that, and stays small between -1 and 1. Gives nothing if the degree is too high. */
Polynomial
Approximate(const Grid & grid, double weight, double accuracy)
{
  const double scale = weight * HalfRange(grid);
  const double pole = 1 + 1 / scale;
  const double angle = std::acosh(pole);
  Polynomial   lower{ 0, 1 };
  Polynomial   upper{ -1, 0, 2 };
  for (Offset degree = 1; degree <= HighestDegree; ++degree)
  {
    lower.resize(upper.size() + 1);
    for (size_t i = 0; i < lower.size(); ++i)
    {
      lower[i] = (i > 0 ? 2 * upper[i - 1] : 0) - lower[i];
    }
    lower.swap(upper);

    const auto   n = static_cast<double>(degree + 1);
    const double mix = (n + 1) * std::sinh((n + 1) * angle) / (n * std::sinh(n * angle));
    const double atPole = std::cosh((n + 1) * angle) - mix * std::cosh(n * angle);
    if (1 + mix > accuracy * std::abs(atPole))
    {
      continue;
    }
    Polynomial p(upper.size());
    for (size_t i = 0; i < p.size(); ++i)
    {
      p[i] = (i == 0) - (upper[i] - mix * (i < lower.size() ? lower[i] : 0)) / atPole;
    }
    for (int division = 0; division < 2; ++division)
    {
      for (size_t i = p.size() - 1; i > 0; --i)
      {
        p[i - 1] += pole * p[i];
        p[i] /= -scale;
      }
      p.erase(p.begin());
    }
    // Over-relaxation would turn a step that is much too long into a growing one.
    const double shortening = std::min(LongestStep / (1 + (1 + mix) / std::abs(atPole)), 1.0);
    std::for_each(p.begin(), p.end(), [shortening](double & coefficient) { coefficient *= shortening; });
    return p;
  }
  return {};
}

Offset
RowLength(const Grid & grid)
{
  return grid.PaddedWidth() + MaximumLanes;
}

Offset
PlaneLength(const Grid & grid)
{
  return RowLength(grid) * (grid.dimension == 3 ? std::min(grid.size[1], MostRows) + 2 * HighestDegree : 1);
}

/** Three slices for each power but the last, which needs one row. */
Offset
ScratchLength(const Grid & grid, Offset degree)
{
  return 3 * degree * PlaneLength(grid) + RowLength(grid) + 2 * MaximumLanes;
}
} // namespace

template <typename T>
bool
PolynomialSolver<T>::Suits(const Grid & grid, double weight)
{
  return !Approximate(grid, weight, Accuracy).empty();
}

template <typename T>
size_t
PolynomialSolver<T>::Bytes(const Grid & grid, unsigned int workers)
{
  return workers * ScratchLength(grid, HighestDegree) * sizeof(T);
}

template <typename T>
PolynomialSolver<T>::PolynomialSolver(const Grid & grid, double weight, const Team & team, Arena * arena)
  : m_Grid(grid)
  , m_Team(team)
  , m_Kernels(SelectKernels<T>(grid.dimension))
  , m_Coefficients(Approximate(grid, weight, Accuracy))
  , m_Scratch(team, ScratchLength(grid, static_cast<Offset>(m_Coefficients.size()) - 1), arena)
{
  std::reverse(m_Coefficients.begin(), m_Coefficients.end());
  for (unsigned int axis = 0; axis < grid.dimension; ++axis)
  {
    m_Shares[axis] = static_cast<T>(1 / (grid.step[axis] * grid.step[axis] * HalfRange(grid)));
  }
}

// Horner's scheme, as a wave through the slices: each power follows one slice behind the last, and is needed one pixel
// less far around the block. A value does not depend on the block that computes it.
template <typename T>
void
PolynomialSolver<T>::SolveBlock(const Field<T> &                            field,
                                Span                                        rows,
                                Span                                        slices,
                                const typename PoissonSolver<T>::Consumer & consume,
                                T *                                         scratch) const
{
  const bool   volume = m_Grid.dimension == 3;
  const Offset degree = static_cast<Offset>(m_Coefficients.size()) - 1;
  const Offset width = m_Grid.size[0];
  const Offset rowLength = RowLength(m_Grid);
  const Offset planeLength = PlaneLength(m_Grid);
  const auto   widen = [&](Span span, Offset by, Offset size) {
    return m_Grid.periodic ? Span{ span.begin - by, span.end + by }
                             : Span{ std::max<Offset>(span.begin - by, 0), std::min(span.end + by, size) };
  };
  const Offset firstRow = volume ? rows.begin - degree : 0;
  const auto   planeOf = [&](Offset power, Offset slice) {
    return scratch + MaximumLanes + rowLength + (3 * power + (slice + 3 * HighestDegree) % 3) * planeLength;
  };

  for (Offset front = slices.begin - degree; front < slices.end + degree; ++front)
  {
    for (Offset power = 0; power <= degree; ++power)
    {
      const Offset slice = front - power;
      if (const Span needed = widen(slices, degree - power, m_Grid.Slices());
          slice < needed.begin || slice >= needed.end)
      {
        continue;
      }
      // Beyond a Neumann face lies the pixel itself.
      const Span   across = widen({ slice, slice + 1 }, 1, m_Grid.Slices());
      const Offset last = std::max<Offset>(power - 1, 0);
      const T *    planes[3] = { planeOf(last, across.begin), planeOf(last, slice), planeOf(last, across.end - 1) };
      T * const    plane = power < degree ? planeOf(power, slice) : nullptr;
      const Offset z = Wrap(slice, m_Grid.Slices());
      const Span   span = volume ? widen(rows, degree - power, m_Grid.size[1]) : Span{ 0, 1 };
      for (Offset y = span.begin; y < span.end; ++y)
      {
        const Offset    at = (y - firstRow) * rowLength;
        const T * const given = volume ? field.Row(m_Grid.periodic ? Wrap(y, m_Grid.size[1]) : y, z) : field.Row(z, 0);
        T * const       row = plane ? plane + at : scratch + MaximumLanes;
        const auto      coefficient = static_cast<T>(m_Coefficients[power]);
        if (power == 0)
        {
          std::transform(given, given + width, row, [coefficient](T value) { return coefficient * value; });
        }
        else
        {
          const Span around = volume ? widen({ y, y + 1 }, 1, m_Grid.size[1]) : span;
          m_Kernels.AddNeighbours(
            { given,
              coefficient,
              planes[1] + at,
              { planes[0] + at, planes[2] + at },
              { planes[1] + at + (around.begin - y) * rowLength, planes[1] + at + (around.end - 1 - y) * rowLength },
              m_Shares },
            row,
            width);
        }
        row[-1] = row[m_Grid.periodic ? width - 1 : 0];
        row[width] = row[m_Grid.periodic ? 0 : width - 1];
        if (!plane)
        {
          volume ? consume(y, z, row) : consume(z, 0, row);
        }
      }
    }
  }
}

template <typename T>
void
PolynomialSolver<T>::Solve(const Field<T> & field, const typename PoissonSolver<T>::Consumer & consume) const
{
  const Offset height = m_Grid.RowsPerSlice();
  const Offset depth = m_Grid.Slices();
  const Offset strips = (height + MostRows - 1) / MostRows;
  const Offset slabs =
    std::clamp<Offset>(m_Team.Workers() / std::gcd<Offset>(m_Team.Workers(), strips), 1, (depth + 7) / 8);
  m_Team.ForEach(strips * slabs, [&](Offset block, unsigned int worker) {
    const Offset strip = block % strips;
    const Offset slab = block / strips;
    this->SolveBlock(field,
                     { strip * height / strips, (strip + 1) * height / strips },
                     { slab * depth / slabs, (slab + 1) * depth / slabs },
                     consume,
                     m_Scratch[worker]);
  });
}

template class PolynomialSolver<float>;
template class PolynomialSolver<double>;
} // namespace itk::tnc::detail
