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
#ifndef itkTNCSplittingSolver_h
#define itkTNCSplittingSolver_h

#include "solvers/itkTNCPoissonSolver.h"
#include "solvers/itkTNCSolver.h"

namespace itk::tnc::detail
{
/** The paper's four fractional steps. p^n is the gradient of u, and H^n that of q = p^{n-1/4}, so the state is u, q
 * and the multipliers of the H subproblem. With momentum a step starts from points beyond u and q. */
template <typename T>
class SplittingSolver : public Solver<T>
{
public:
  SplittingSolver(const Settings & settings, const Grid & grid, const Model & model, const Team & team, Arena & arena);

  static size_t
  Bytes(const Settings & settings, const Grid & grid, const Model & model, unsigned int workers);

  void
  Start() override;

  double
  Step(bool last) override;

  bool
  MayStop() const override
  {
    return m_Tau == m_LastTau;
  }

private:
  /** Steps 1 and 2: the curvature's subproblems for p and for H, then the shrinkage. */
  void
  SolvePointwiseSteps(double previousTau);

  /** Step 3: the nearest pair with H = grad p. */
  void
  ProjectOntoHessians(double momentum);

  /** Step 4: the u whose gradient is nearest to p, and which is near to f. `weight` is eta / (gamma tau). */
  void
  ProjectOntoGradients(double weight, double momentum);

  /** Solves for the increment whose right-hand side is in `residual`, and applies it. */
  void
  Advance(const PoissonSolver<T> & poisson,
          double                   weight,
          unsigned int             oddAxis,
          double                   momentum,
          const Field<T> &         residual,
          const Field<T> &         current,
          const Field<T> &         extrapolated);

  const Settings         m_Settings;
  const PoissonSolver<T> m_SlopePoisson;
  const PoissonSolver<T> m_SolutionPoisson;
  const Field<T>         m_ExtrapolatedSolution;
  std::vector<Field<T>>  m_Slopes;
  std::vector<Field<T>>  m_ExtrapolatedSlopes;
  std::vector<Field<T>>  m_Residuals;
  Buffer<T>              m_Multipliers;
  unsigned int           m_Iteration{ 0 };
  const double           m_Eta;
  const double           m_LastTau;
  double                 m_Tau;
};
} // namespace itk::tnc::detail

#endif
