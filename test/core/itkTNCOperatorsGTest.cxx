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
// The differences and the Poisson solver, against the reference's matrices.
#include "solvers/itkTNCPolynomialSolver.h"
#include "itkTNCReference.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace
{
using namespace itk::tnc::detail;
using reference::Values;

std::vector<Grid>
AwkwardGrids()
{
  std::vector<Grid> grids;
  for (const bool periodic : { false, true })
  {
    for (const std::array<Offset, 3> size : std::vector<std::array<Offset, 3>>{ { 2, 2, 1 },
                                                                                { 3, 1, 1 },
                                                                                { 101, 1, 1 },
                                                                                { 2, 67, 1 },
                                                                                { 16, 32, 1 },
                                                                                { 131, 47, 1 },
                                                                                { 257, 5, 1 },
                                                                                { 2, 2, 2 },
                                                                                { 7, 5, 3 },
                                                                                { 17, 2, 13 },
                                                                                { 37, 41, 5 },
                                                                                { 5, 73, 11 },
                                                                                { 79, 3, 2 } })
    {
      const unsigned int dimension = size[2] > 1 ? 3 : 2;
      grids.push_back({ dimension, size, { 1.0, 1.0, 1.0 }, periodic });
      grids.push_back({ dimension, size, { 1.5, 1.0, 4.0 }, periodic });
    }
  }
  return grids;
}

reference::Lattice
LatticeOf(const Grid & grid)
{
  return { { grid.size.begin(), grid.size.begin() + grid.dimension },
           { grid.step.begin(), grid.step.end() },
           grid.periodic };
}

std::string
NameOf(const Grid & grid)
{
  return ::testing::PrintToString(std::tuple(grid.size, grid.step, grid.periodic));
}

Values
RandomValues(size_t count, unsigned int seed)
{
  std::mt19937                     engine(seed);
  std::normal_distribution<double> normal;
  Values                           values(count);
  std::generate(values.begin(), values.end(), [&] { return normal(engine); });
  return values;
}

template <typename T>
void
Fill(const Field<T> & field, const Values & values)
{
  const Grid & grid = field.GetGrid();
  for (Offset row = 0; row < grid.Rows(); ++row)
  {
    T * const to = field.Row(row % grid.size[1], row / grid.size[1]);
    std::copy_n(values.begin() + row * grid.size[0], grid.size[0], to);
    field.SetGhosts(to);
  }
}

/** (1 + weight K) x, where K sums these differences' squares. */
Values
Screened(const std::vector<reference::Matrix> & differences, double weight, const Values & x)
{
  Values result = x;
  for (const auto & difference : differences)
  {
    difference.AddTransposed(weight, difference * x, result);
  }
  return result;
}

/** The largest residual of (1 + weight K)^order x = b, with K for the image or for its slopes along oddAxis. */
template <typename T>
double
PoissonResidual(const Grid & grid, const PoissonProblem & problem, double weight, unsigned int oddAxis)
{
  const auto lattice = LatticeOf(grid);
  Values     b = RandomValues(lattice.points, 1);
  if (oddAxis < 3)
  {
    std::transform(b.begin(), b.end(), lattice.hasSlope[oddAxis].begin(), b.begin(), std::multiplies<>());
  }
  Executor       executor;
  const Team     team(executor, 1);
  const Field<T> field(grid, SliceWindows(grid, problem).SpectrumLength());
  Fill(field, b);
  Values x(b.size());
  PoissonSolver<T>(grid, problem, team).Solve(field, weight, oddAxis, [&](Offset y, Offset z, const T * row) {
    std::copy_n(row, grid.size[0], x.begin() + (z * grid.size[1] + y) * grid.size[0]);
  });
  for (unsigned int pass = 0; pass < problem.order; ++pass)
  {
    x = Screened(oddAxis < 3 ? lattice.backward[oddAxis] : lattice.forward, weight, x);
  }
  double largest = 0;
  for (size_t i = 0; i < b.size(); ++i)
  {
    largest = std::max(std::abs(x[i] - b[i]), largest);
  }
  return largest;
}

TEST(Poisson, ResidualsVanishOnOddAndPrimeSizes)
{
  for (const Grid & grid : AwkwardGrids())
  {
    SCOPED_TRACE(NameOf(grid));
    EXPECT_LT(PoissonResidual<double>(grid, { 10, 1, 1e-13 }, 10, 3), 1e-10);
    EXPECT_LT(PoissonResidual<double>(grid, { 10, 1, 1e-13 }, 0.01, 3), 1e-10);
    EXPECT_LT(PoissonResidual<double>(grid, { 0.65, 2, 1e-13 }, 0.65, 3), 1e-10);
    EXPECT_LT(PoissonResidual<double>(grid, { 1e4, 1, 1e-13 }, 1e4, 3), 1e-7);
    for (unsigned int axis = 0; axis < grid.dimension; ++axis)
    {
      EXPECT_LT(PoissonResidual<double>(grid, { 1, 1, 1e-13 }, 1, axis), 1e-10) << "slopes along " << axis;
    }
  }
}

TEST(Poisson, ResidualsFollowTheAccuracyInSinglePrecision)
{
  for (const Grid & grid : AwkwardGrids())
  {
    SCOPED_TRACE(NameOf(grid));
    EXPECT_LT(PoissonResidual<float>(grid, { 10, 1, 1e-4 }, 10, 3), 2e-3);
    EXPECT_LT(PoissonResidual<float>(grid, { 1, 1, 1e-4 }, 1, 0), 2e-3);
  }
}

// The polynomial is between 0.75 and 1.1 times the inverse at every frequency, so no residual is larger than this.
TEST(Poisson, ThePolynomialIsWithinAQuarterOfTheSolution)
{
  for (const Grid & grid : AwkwardGrids())
  {
    SCOPED_TRACE(NameOf(grid));
    constexpr double weight = 0.57;
    if (!PolynomialSolver<double>::Suits(grid, weight))
    {
      continue;
    }
    const auto          lattice = LatticeOf(grid);
    const Values        b = RandomValues(lattice.points, 1);
    Executor            executor;
    const Team          team(executor, 1);
    const Field<double> field(grid);
    Values              x(b.size());
    Fill(field, b);
    PolynomialSolver<double>(grid, weight, team).Solve(field, [&](Offset y, Offset z, const double * row) {
      std::copy_n(row, grid.size[0], x.begin() + (z * grid.size[1] + y) * grid.size[0]);
    });
    x = Screened(lattice.forward, weight, Screened(lattice.forward, weight, x));
    std::transform(x.begin(), x.end(), b.begin(), x.begin(), std::minus<>());
    EXPECT_LT(std::inner_product(x.begin(), x.end(), x.begin(), 0.0),
              0.25 * 0.25 * std::inner_product(b.begin(), b.end(), b.begin(), 0.0));
  }
  EXPECT_TRUE(PolynomialSolver<double>::Suits({ 2, { 131, 47, 1 } }, 0.57));
  EXPECT_TRUE(PolynomialSolver<double>::Suits({ 3, { 37, 41, 5 } }, 0.57));
}

// With f = u = 0 and a weight of 1, the fidelity residual is the adjoint of the gradient applied to p.
TEST(Differences, GradientAndDivergenceAreAdjointAroundHolesToo)
{
  for (const Grid & grid : AwkwardGrids())
  {
    SCOPED_TRACE(NameOf(grid));
    const auto kernels = SelectKernels<double>(grid.dimension);
    const auto count = static_cast<size_t>(grid.Rows() * grid.size[0]);
    Values     values = RandomValues(count, 1);
    std::replace_if(
      values.begin(), values.end(), [](double v) { return v > 1.5; }, Field<double>::Missing);
    const Field<double> u(grid);
    const Field<double> zero(grid);
    Fill(u, values);
    Fill(zero, Values(count));

    std::vector<double>        row(grid.PaddedWidth());
    std::vector<Field<double>> p;
    double                     gap = 0;
    for (unsigned int axis = 0; axis < grid.dimension; ++axis)
    {
      Values slopes = RandomValues(count, 2 + axis);
      for (Offset r = 0; r < grid.Rows(); ++r)
      {
        kernels.Difference(u, row.data(), axis, r % grid.size[1], r / grid.size[1]);
        for (Offset x = 0; x < grid.size[0]; ++x)
        {
          double & slope = slopes[r * grid.size[0] + x];
          gap += std::isnan(row[x]) ? 0 : row[x] * slope;
          slope += 0 * row[x];
        }
      }
      Fill(p.emplace_back(grid), slopes);
    }
    for (Offset r = 0; r < grid.Rows(); ++r)
    {
      kernels.FidelityResidual(zero, zero, p.data(), 1, row.data(), r % grid.size[1], r / grid.size[1]);
      for (Offset x = 0; x < grid.size[0]; ++x)
      {
        const double value = values[r * grid.size[0] + x];
        gap -= std::isnan(value) ? row[x] : row[x] * value;
      }
    }
    EXPECT_NEAR(gap, 0, 1e-10);
  }
}
} // namespace
