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
#include "solvers/itkTNCFastSolver.h"

namespace itk::tnc::detail
{
namespace
{
/** c. Stronger smoothing spreads further, and is less convex. */
double
FirstPenalty(const Settings & settings, const Grid & grid, const Model & model)
{
  return (settings.HasFixedSchedule() && grid.dimension == 2 ? 0.57 : 0.65) * std::max(settings.Strength, 1.0) *
         model.width * model.width;
}

/** The solve is posed for an increment, so its error slows the iteration a little but does not move its limit. */
PoissonProblem
ProblemFor(const Settings & settings, const Grid & grid, const Model & model)
{
  constexpr double largestGrowth = 12;
  return { FirstPenalty(settings, grid, model) * (settings.HasFixedSchedule() ? 1 : largestGrowth), 2, 6e-3 };
}
} // namespace

template <typename T>
FastSolver<T>::FastSolver(const Settings & settings,
                          const Grid &     grid,
                          const Model &    model,
                          const Team &     team,
                          Arena &          arena)
  : Solver<T>(grid, model, team, arena)
  , m_Problem(ProblemFor(settings, grid, model))
  , m_Multipliers(settings, grid, model, arena)
  , m_Penalty(FirstPenalty(settings, grid, model))
{
  if (settings.HasFixedSchedule() && PolynomialSolver<T>::Suits(grid, m_Penalty))
  {
    m_Polynomial.emplace(grid, m_Penalty, team, &arena);
    m_Residuals.emplace_back(grid, 0, &arena);
    m_Residuals.emplace_back(grid, 0, &arena);
  }
  else
  {
    m_Poisson.emplace(grid, m_Problem, team, &arena);
    m_Residuals.emplace_back(grid, SliceWindows(grid, m_Problem).SpectrumLength(), &arena);
  }
}

template <typename T>
size_t
FastSolver<T>::Bytes(const Settings & settings, const Grid & grid, const Model & model, unsigned int workers)
{
  // A wide model stands for narrower ones too.
  const SliceWindows windows(grid, ProblemFor(settings, grid, model));
  const size_t       byTransforms =
    windows.SolverLength(workers) * sizeof(T) + Field<T>::Bytes(grid, windows.SpectrumLength());
  const size_t byPolynomial = PolynomialSolver<T>::Bytes(grid, workers) + 2 * Field<T>::Bytes(grid);
  return Solver<T>::CommonBytes(grid, model, workers) +
         std::max(byTransforms, settings.HasFixedSchedule() ? byPolynomial : 0) + Multipliers<T>::Bytes(settings, grid);
}

template <typename T>
void
FastSolver<T>::Relax(Offset y, Offset z, const T * increment, T factor)
{
  T * const solution = this->m_Solution.Row(y, z);
  this->RowSums(y, z)[0] = this->m_Kernels.Relax(
    this->m_Data.Row(y, z), increment, factor, solution, m_Residuals.back().Row(y, z), this->m_Grid.size[0]);
  this->m_Solution.SetGhosts(solution);
}

template <typename T>
void
FastSolver<T>::Start()
{
  this->FindTrend();
  this->StartFromBlur(this->m_Model.width * this->m_Model.width / 2, m_Residuals.back());
  this->m_Team.ForEachRow(this->m_Grid,
                          [&](Offset y, Offset z, unsigned int) { this->Relax(y, z, this->m_Data.Row(y, z), 0); });
}

template <typename T>
double
FastSolver<T>::Step(bool last)
{
  std::reverse(m_Residuals.begin(), m_Residuals.end());
  const double c = m_Penalty;
  m_Multipliers.Step(
    { this->m_Guide, this->m_Solution, m_Residuals.front(), this->m_WholeRows.data(), this->m_Scratch },
    2 * c,
    c * c,
    this->m_Team);

  // Overshooting helps only the iterations that follow.
  const T    factor = last ? T{ 1 } : m_Multipliers.relaxation;
  const auto relax = [&](Offset y, Offset z, const T * increment) { this->Relax(y, z, increment, factor); };
  m_Polynomial ? m_Polynomial->Solve(m_Residuals.front(), std::cref(relax))
               : m_Poisson->Solve(m_Residuals.front(), c, PoissonSolver<T>::NoOddAxis, std::cref(relax));
  const double squares = this->Total(0);
  if (m_Multipliers.GoInCircles(squares))
  {
    m_Penalty = std::min(1.5 * m_Penalty, m_Problem.largestWeight);
  }
  return squares;
}

template class FastSolver<float>;
template class FastSolver<double>;
} // namespace itk::tnc::detail
