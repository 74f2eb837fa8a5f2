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
#include "itkTNCReference.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace reference
{
namespace
{
constexpr double Pi = 3.14159265358979323846;

using VectorField = std::vector<Values>; // [k][point]
using MatrixField = std::vector<Values>; // [k * dimension + j][point]

double
Dot(const Values & a, const Values & b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void
Add(double factor, const Values & x, Values & y)
{
  std::transform(x.begin(), x.end(), y.begin(), y.begin(), [factor](double a, double b) { return b + factor * a; });
}

/** Solves (shift + sum of M'M) x = b by conjugate gradients, from the given x. */
void
Solve(double shift, const std::vector<Matrix> & matrices, const Values & b, Values & x)
{
  const auto apply = [&](const Values & v) {
    Values result(v.size());
    Add(shift, v, result);
    for (const Matrix & matrix : matrices)
    {
      matrix.AddTransposed(1, matrix * v, result);
    }
    return result;
  };
  Values residual = b;
  Add(-1, apply(x), residual);
  Values direction = residual;
  for (double squares = Dot(residual, residual); squares > 1e-18;)
  {
    const Values image = apply(direction);
    const double length = squares / Dot(direction, image);
    Add(length, direction, x);
    Add(-length, image, residual);
    const double previous = squares;
    squares = Dot(residual, residual);
    Values next = residual;
    Add(squares / previous, direction, next);
    direction = next;
  }
}

VectorField
Gradient(const Lattice & lattice, const Values & v)
{
  VectorField p;
  for (const Matrix & difference : lattice.forward)
  {
    p.push_back(difference * v);
  }
  return p;
}

MatrixField
Hessian(const Lattice & lattice, const VectorField & p)
{
  MatrixField h;
  for (size_t k = 0; k < lattice.dimension; ++k)
  {
    for (const Matrix & difference : lattice.backward[k])
    {
      h.push_back(difference * p[k]);
    }
  }
  return h;
}

double
Slope(const VectorField & p, const Values & t, size_t i)
{
  double slope = 0;
  for (size_t k = 0; k < t.size(); ++k)
  {
    slope += p[k][i] * t[k];
  }
  return slope;
}

double
Bend(const MatrixField & h, const Values & t, size_t i)
{
  double bend = 0;
  for (size_t m = 0; m < h.size(); ++m)
  {
    bend += t[m / t.size()] * h[m][i] * t[m % t.size()];
  }
  return bend;
}

double
Length(const VectorField & p, size_t i)
{
  return std::sqrt(std::accumulate(p.begin(), p.end(), 0.0, [i](double sum, auto & c) { return sum + c[i] * c[i]; }));
}

void
SolveForSlopes(const Lattice & lattice, double weight, const MatrixField & h, VectorField & p, size_t i)
{
  const auto            d = lattice.dimension;
  std::array<double, 3> start{};
  for (size_t k = 0; k < d; ++k)
  {
    start[k] = p[k][i];
  }
  for (int iteration = 0; iteration < 4; ++iteration)
  {
    auto next = start;
    for (const Values & t : lattice.directions)
    {
      const double slope = Slope(p, t, i);
      const double force = 2 * weight * std::abs(Bend(h, t, i)) * slope / std::pow(1 + slope * slope, 2);
      for (size_t k = 0; k < d; ++k)
      {
        next[k] += force * t[k];
      }
    }
    for (size_t k = 0; k < d; ++k)
    {
      p[k][i] = next[k] * lattice.hasSlope[k][i];
    }
  }
}

/** Coordinate ascent on the dual, from the last step's multipliers. */
void
SolveForHessian(const Lattice & lattice, double weight, const VectorField & p, MatrixField & h, Values & dual, size_t i)
{
  const auto subtract = [&](double amount, const Values & t) {
    for (size_t m = 0; m < h.size(); ++m)
    {
      h[m][i] -= amount * t[m / t.size()] * t[m % t.size()];
    }
  };
  for (size_t l = 0; l < dual.size(); ++l)
  {
    subtract(dual[l], lattice.directions[l]);
  }
  for (double change = 1; change > 1e-8;)
  {
    change = 0;
    for (size_t l = 0; l < dual.size(); ++l)
    {
      const Values & t = lattice.directions[l];
      const double   bound = weight / (1 + std::pow(Slope(p, t, i), 2));
      const double   step = std::clamp(dual[l] + Bend(h, t, i), -bound, bound) - dual[l];
      subtract(step, t);
      dual[l] += step;
      change = std::max(change, std::abs(step));
    }
  }
}
} // namespace

Values
Matrix::operator*(const Values & x) const
{
  Values y(x.size());
  for (const Entry & entry : entries)
  {
    y[entry.row] += entry.value * x[entry.column];
  }
  return y;
}

void
Matrix::AddTransposed(double factor, const Values & x, Values & y) const
{
  for (const Entry & entry : entries)
  {
    y[entry.column] += factor * entry.value * x[entry.row];
  }
}

Lattice::Lattice(const std::vector<size_t> & size, const Values & step, bool periodic)
  : dimension(size.size())
  , points(std::accumulate(size.begin(), size.end(), size_t{ 1 }, std::multiplies<>()))
  , forward(dimension)
  , backward(dimension, std::vector<Matrix>(dimension))
  , hasSlope(dimension, Values(points))
{
  // The point one step on, or `points` if there is none.
  const auto move = [&](size_t i, size_t axis, int by) {
    const size_t stride = std::accumulate(size.data(), size.data() + axis, size_t{ 1 }, std::multiplies<>());
    const size_t at = i / stride % size[axis];
    const size_t to = (at + size[axis] + by) % size[axis];
    return periodic || to == at + by ? i + (to - at) * stride : points;
  };
  for (size_t k = 0; k < dimension; ++k)
  {
    for (size_t i = 0; i < points; ++i)
    {
      if (const size_t next = move(i, k, 1); next < points)
      {
        hasSlope[k][i] = 1;
        forward[k].entries.insert(forward[k].entries.end(), { { i, next, 1 / step[k] }, { i, i, -1 / step[k] } });
      }
    }
    for (size_t j = 0; j < dimension; ++j)
    {
      for (size_t i = 0; i < points; ++i)
      {
        const size_t previous = move(i, j, -1);
        if (previous < points || j == k)
        {
          backward[k][j].entries.push_back({ i, i, hasSlope[k][i] / step[j] });
        }
        if (previous < points)
        {
          backward[k][j].entries.push_back({ i, previous, -hasSlope[k][previous] / step[j] });
        }
      }
    }
    directions.emplace_back(dimension)[k] = 1;
    for (size_t j = 0; j < 2 * k; ++j)
    {
      Values & diagonal = directions.emplace_back(dimension);
      diagonal[k] = std::sqrt(0.5);
      diagonal[j / 2] = j % 2 ? diagonal[k] : -diagonal[k];
    }
  }
}

std::array<double, 3>
Energy(const Lattice & lattice, const Weights & weights, const Values & f, const Values & v)
{
  const VectorField     p = Gradient(lattice, v);
  const MatrixField     h = Hessian(lattice, p);
  const double          weight = weights.alpha * Pi / static_cast<double>(lattice.directions.size());
  std::array<double, 3> terms{};
  for (size_t i = 0; i < lattice.points; ++i)
  {
    for (const Values & t : lattice.directions)
    {
      terms[0] += weight * std::abs(Bend(h, t, i)) / (1 + std::pow(Slope(p, t, i), 2));
    }
    terms[1] += weights.beta * Length(p, i);
    terms[2] += weights.gamma / 2 * std::pow(f[i] - v[i], 2);
  }
  return terms;
}

Values
Smooth(const Lattice & lattice, double weight, const Values & f)
{
  Values b(f.size());
  Values u = f;
  Add(1 / weight, f, b);
  Solve(1 / weight, lattice.forward, b, u);
  return u;
}

Values
SplittingLoop(const Lattice & lattice, const Weights & weights, const Values & f, Values u, int iterations)
{
  const auto [alpha, beta, gamma, tau, eta] = weights;
  const size_t        d = lattice.dimension;
  const double        weight = tau * alpha * Pi / static_cast<double>(lattice.directions.size());
  VectorField         p = Gradient(lattice, u);
  VectorField         projected = p;
  MatrixField         h = Hessian(lattice, p);
  std::vector<Values> duals(lattice.points, Values(lattice.directions.size()));
  for (int n = 0; n < iterations; ++n)
  {
    for (size_t i = 0; i < lattice.points; ++i)
    {
      SolveForSlopes(lattice, weight / eta, h, p, i);
      SolveForHessian(lattice, weight, p, h, duals[i], i);
      const double kept = std::max(0.0, 1 - tau * beta / eta / std::max(Length(p, i), 1e-300));
      for (Values & component : p)
      {
        component[i] *= kept;
      }
    }

    for (size_t k = 0; k < d; ++k)
    {
      Values b(lattice.points);
      Add(eta, p[k], b);
      for (size_t j = 0; j < d; ++j)
      {
        lattice.backward[k][j].AddTransposed(1, h[k * d + j], b);
      }
      Solve(eta, lattice.backward[k], b, projected[k]);
    }
    h = Hessian(lattice, projected);

    Values b(lattice.points);
    Add(gamma * tau / eta, f, b);
    for (size_t k = 0; k < d; ++k)
    {
      lattice.forward[k].AddTransposed(1, projected[k], b);
    }
    Solve(gamma * tau / eta, lattice.forward, b, u);
    p = Gradient(lattice, u);
  }
  return u;
}

Values
TotalVariation(const Lattice & lattice, double weight, const Values & f)
{
  VectorField dual(lattice.dimension, Values(lattice.points));
  Values      v = f;
  for (int n = 0; n < 6000; ++n)
  {
    for (size_t k = 0; k < lattice.dimension; ++k)
    {
      Add(0.48 / static_cast<double>(lattice.dimension), lattice.forward[k] * v, dual[k]);
    }
    for (size_t i = 0; i < lattice.points; ++i)
    {
      const double factor = weight / std::max(Length(dual, i), weight);
      for (Values & component : dual)
      {
        component[i] *= factor;
      }
    }
    v = f;
    for (size_t k = 0; k < lattice.dimension; ++k)
    {
      lattice.forward[k].AddTransposed(-1, dual[k], v);
    }
  }
  return v;
}
} // namespace reference
