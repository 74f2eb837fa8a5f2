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
#ifndef itkTNCFastSolver_h
#define itkTNCFastSolver_h

#include "solvers/itkTNCMultipliers.h"
#include "solvers/itkTNCPolynomialSolver.h"
#include "solvers/itkTNCSolver.h"

namespace itk::tnc::detail
{
/** ADMM with p = grad v and G = Hessian v as split variables, written for v and the multipliers a and y alone:
 *
 *   (1 + r1 K + r2 K^2) (v+ - v) = f - v - grad'(2 a+ - a) - Hessian' A'(2 y+ - y),
 *
 * all divided by gamma. r1 = 2 c and r2 = c^2 make the operator the square of 1 + c K. */
template <typename T>
class FastSolver : public Solver<T>
{
public:
  FastSolver(const Settings & settings, const Grid & grid, const Model & model, const Team & team, Arena & arena);

  static size_t
  Bytes(const Settings & settings, const Grid & grid, const Model & model, unsigned int workers);

  void
  Start() override;

  double
  Step(bool last) override;

private:
  /** v += factor * increment on one row, and the row's residual starts anew. */
  void
  Relax(Offset y, Offset z, const T * increment, T factor);

  const PoissonProblem               m_Problem;
  std::optional<PolynomialSolver<T>> m_Polynomial; // Either this, which needs a second residual,
  std::optional<PoissonSolver<T>>    m_Poisson;    // or this.
  std::vector<Field<T>>              m_Residuals;  // The first is being summed, and the last starts the next.
  Multipliers<T>                     m_Multipliers;
  double                             m_Penalty;
};
} // namespace itk::tnc::detail

#endif
