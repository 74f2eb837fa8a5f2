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
#ifndef itkTNCReference_h
#define itkTNCReference_h

#include <array>
#include <functional>
#include <vector>

// The model and the paper's loop, written down plainly with sparse matrices. It shares no code with the module.
namespace reference
{
using Values = std::vector<double>;

struct Matrix
{
  struct Entry
  {
    size_t row;
    size_t column;
    double value;
  };

  Values
  operator*(const Values & x) const;

  /** y += factor * transpose * x */
  void
  AddTransposed(double factor, const Values & x, Values & y) const;

  std::vector<Entry> entries;
};

struct Lattice
{
  Lattice(const std::vector<size_t> & size, const Values & step, bool periodic);

  size_t                           dimension;
  size_t                           points;
  std::vector<Matrix>              forward;    // v to p_k
  std::vector<std::vector<Matrix>> backward;   // p_k to H_kj
  std::vector<Values>              hasSlope;   // 1 where p_k is free, and 0 on a last Neumann face
  std::vector<Values>              directions; // unit vectors
};

struct Weights
{
  double alpha;
  double beta;
  double gamma;
  double tau;
  double eta{ 1.0 };
};

/** Curvature, total variation and fidelity. */
std::array<double, 3>
Energy(const Lattice & lattice, const Weights & weights, const Values & f, const Values & v);

/** Solves (1 + weight K) u = f. */
Values
Smooth(const Lattice & lattice, double weight, const Values & f);

/** The four fractional steps, with every subproblem solved. */
Values
SplittingLoop(const Lattice & lattice, const Weights & weights, const Values & f, Values u, int iterations);

/** Minimises weight |grad v| + (f - v)^2 / 2 by projected gradient steps on the dual problem. */
Values
TotalVariation(const Lattice & lattice, double weight, const Values & f);
} // namespace reference

#endif
