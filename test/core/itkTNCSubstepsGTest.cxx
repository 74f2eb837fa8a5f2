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
// The pointwise kernels, compiled here for the baseline target so that they can be called one by one.
#include "kernels/itkTNCKernels.h"

#include <gtest/gtest.h>
#include "kernels/itkTNCTargets.h"

#include <hwy/highway.h>

#include <cmath>
#include <numeric>
#include <numeric>
#include <random>

HWY_BEFORE_NAMESPACE();
namespace itk::tnc::detail::test
{
#include "kernels/itkTNCVector.inc"
#include "kernels/itkTNCDifferences.inc"
#include "kernels/itkTNCSubsteps.inc"

template <typename TDimension>
class Substeps : public ::testing::Test
{
protected:
  static constexpr unsigned int D = TDimension::value;
  using Point = std::array<double, D>;
  using Square = std::array<Point, D>;

  Substeps()
  {
    for (unsigned int k = 0; k < D; ++k)
    {
      m_Directions.emplace_back()[k] = 1;
    }
    for (unsigned int k = 0; k < D; ++k)
    {
      for (unsigned int j = k + 1; j < D; ++j)
      {
        for (const double sign : { 1, -1 })
        {
          m_Directions.emplace_back()[k] = std::sqrt(0.5);
          m_Directions.back()[j] = sign * std::sqrt(0.5);
        }
      }
    }
  }

  double
  Draw()
  {
    return m_Normal(m_Engine);
  }

  Point
  DrawPoint(Vector<double> (&lanes)[D])
  {
    Point point{};
    for (unsigned int k = 0; k < D; ++k)
    {
      lanes[k] = Splat<double>(point[k] = this->Draw());
    }
    return point;
  }

  Square
  DrawSymmetric()
  {
    Square h{};
    for (unsigned int k = 0; k < D; ++k)
    {
      for (unsigned int j = 0; j <= k; ++j)
      {
        h[k][j] = h[j][k] = this->Draw();
      }
    }
    return h;
  }

  static Symmetric<double, D>
  ToLanes(const Square & h)
  {
    Symmetric<double, D> lanes;
    for (unsigned int k = 0; k < D; ++k)
    {
      for (unsigned int j = 0; j <= k; ++j)
      {
        (j == k ? lanes.diagonal[k] : lanes.mixed[k + j - 1]) = Splat<double>(h[k][j]);
      }
    }
    return lanes;
  }

  static Point
  FromLanes(const Vector<double> (&lanes)[D])
  {
    Point point{};
    std::transform(std::begin(lanes), std::end(lanes), point.begin(), [](auto lane) { return hn::GetLane(lane); });
    return point;
  }

  static double
  Dot(const Point & a, const Point & b)
  {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }

  static double
  Bend(const Square & h, const Point & t)
  {
    return std::inner_product(
      t.begin(), t.end(), h.begin(), 0.0, std::plus<>(), [&](double c, auto & row) { return c * Dot(row, t); });
  }

  double
  SlopeObjective(const Point & q, const Point & p, const Square & h, double weight) const
  {
    double objective = (Dot(q, q) - 2 * Dot(q, p) + Dot(p, p)) / 2;
    for (const Point & t : m_Directions)
    {
      objective += weight * std::abs(Bend(h, t)) / (1 + std::pow(Dot(q, t), 2));
    }
    return objective;
  }

  std::vector<Point>               m_Directions;
  std::mt19937                     m_Engine{ 1 };
  std::normal_distribution<double> m_Normal;
};

using Dimensions = ::testing::Types<std::integral_constant<unsigned int, 2>, std::integral_constant<unsigned int, 3>>;
TYPED_TEST_SUITE(Substeps, Dimensions, );

// The largest weight is far beyond where the plain fixed point contracts.
TYPED_TEST(Substeps, SlopeFixedPointIsStationaryAndGoesDownhill)
{
  constexpr unsigned int N = TypeParam::value;
  for (int trial = 0; trial < 60; ++trial)
  {
    const double   weight = std::array{ 0.01, 0.3, 10.0 }[trial % 3];
    Vector<double> lanes[N];
    Mask<double>   exists[N];
    std::fill_n(exists, N, Exists(Splat<double>(0)));
    const auto p = this->DrawPoint(lanes);
    const auto h = this->DrawSymmetric();

    const FixedPointArguments<double> arguments{ weight, 0.8, 1e-12, 100000 };
    SlopeFixedPoint<double, N>        problems[1];
    problems[0].Start(lanes, exists, this->ToLanes(h), arguments);
    SolveSlopeFixedPoints(problems, 1, arguments);
    const auto q = this->FromLanes(problems[0].q);

    EXPECT_LE(this->SlopeObjective(q, p, h, weight), this->SlopeObjective(p, p, h, weight));
    for (unsigned int k = 0; k < N; ++k)
    {
      auto above = q;
      auto below = q;
      above[k] += 1e-5;
      below[k] -= 1e-5;
      EXPECT_NEAR(
        (this->SlopeObjective(above, p, h, weight) - this->SlopeObjective(below, p, h, weight)) / 2e-5, 0, 1e-6);
    }
  }
}

// G = B - sum y_l t_l t_l' is optimal when |y_l| <= bound_l, and y_l (t_l' G t_l) = bound_l |t_l' G t_l|.
TYPED_TEST(Substeps, HessianSweepsReachTheSubgradientCondition)
{
  constexpr unsigned int N = TypeParam::value;
  for (int trial = 0; trial < 60; ++trial)
  {
    const double           weight = std::array{ 0.05, 0.5, 5.0 }[trial % 3];
    Vector<double>         lanes[N];
    const auto             p = this->DrawPoint(lanes);
    const auto             b = this->DrawSymmetric();
    Directional<double, N> y;
    std::fill_n(y.along, y.Count, Splat<double>(0));
    const auto primal = [&] {
      auto g = b;
      for (unsigned int m = 0; m < y.Count * N * N; ++m)
      {
        const auto & t = this->m_Directions[m / (N * N)];
        g[m / N % N][m % N] -= hn::GetLane(y.along[m / (N * N)]) * t[m / N % N] * t[m % N];
      }
      return g;
    };
    for (int sweep = 0; sweep < 20000; ++sweep)
    {
      if (hn::GetLane(SweepHessianDual(y, this->ToLanes(primal()), CurvatureWeights<double, N>(lanes, weight))) < 1e-12)
      {
        break;
      }
    }
    for (unsigned int l = 0; l < y.Count; ++l)
    {
      const double bound = weight / (1 + std::pow(this->Dot(p, this->m_Directions[l]), 2));
      const double bend = this->Bend(primal(), this->m_Directions[l]);
      EXPECT_LE(std::abs(hn::GetLane(y.along[l])), bound + 1e-12);
      EXPECT_NEAR(hn::GetLane(y.along[l]) * bend, bound * std::abs(bend), 1e-8);
    }
  }
}

TYPED_TEST(Substeps, ShrinkageMeetsItsOptimalityCondition)
{
  constexpr unsigned int N = TypeParam::value;
  for (int trial = 0; trial < 60; ++trial)
  {
    const double   threshold = std::array{ 0.0, 0.5, 2.0 }[trial % 3];
    Vector<double> lanes[N];
    const auto     p = this->DrawPoint(lanes);
    Shrink<double, N>(lanes, threshold);
    const auto   q = this->FromLanes(lanes);
    const double length = std::sqrt(this->Dot(q, q));
    EXPECT_EQ(length == 0, std::sqrt(this->Dot(p, p)) <= threshold);
    for (unsigned int k = 0; k < N && length > 0; ++k)
    {
      EXPECT_NEAR(q[k] - p[k] + threshold * q[k] / length, 0, 1e-12);
    }
  }
}

TYPED_TEST(Substeps, HessianAndItsAdjointAgreeWhateverIsMissing)
{
  constexpr unsigned int       N = TypeParam::value;
  const Differences<double, N> differences(Grid{ N, { 1, 1, 1 }, { 1.0, 1.7, 3.0 } });
  for (int trial = 0; trial < 200; ++trial)
  {
    const auto        draw = [&] { return Splat<double>(this->Draw() > 1 ? Field<double>::Missing : this->Draw()); };
    Slopes<double, N> p;
    for (unsigned int k = 0; k < N; ++k)
    {
      p.here[k] = draw();
      std::generate_n(p.behind[k], N, draw);
    }
    Vector<double> a[N];
    this->DrawPoint(a);
    const auto w = this->ToLanes(this->DrawSymmetric());
    const auto h = differences.Hessian(p);
    const auto adjoint = differences.Adjoint(p, a, w);
    auto       gap = Splat<double>(0);
    for (unsigned int k = 0; k < N; ++k)
    {
      gap += (a[k] - adjoint.here[k]) * OrZero(p.here[k]) + w.diagonal[k] * h.diagonal[k];
      for (unsigned int j = 0; j < N; ++j)
      {
        gap -= adjoint.behind[k][j] * OrZero(p.behind[k][j]);
        gap += j == k ? Splat<double>(0) : w.mixed[k + j - 1] * h.mixed[k + j - 1];
      }
    }
    EXPECT_NEAR(hn::GetLane(gap), 0, 1e-12);
  }
}
} // namespace itk::tnc::detail::test
HWY_AFTER_NAMESPACE();
