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
#include "solvers/itkTNCSplittingSolver.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
/** The solves are posed for increments, so their error does not move the steady state. */
constexpr double PoissonAccuracy = 1e-4;

// Acceleration: tau falls from FirstTau eta / gamma to its own value, and steps gather momentum.
constexpr double FirstTau = 5;
constexpr double TauDecay = 0.9;
constexpr double LargestMomentum = 0.86;

/** A sharp bend costs less on a steeper slope, so the fixed point makes the pixels beside a high edge overshoot. On the
 * paper's scale no edge is high; on the automatic scale they all are, and only this much of a bend may pull. */
constexpr float LargestAutomaticBend = 0.4F;

// With powers of 2 and 4, the loop at any width would be the plain one on pixels that are that wide. One more in tau
// keeps the splitting's error below the little noise that is left there.
double
EtaFor(const Settings & settings, const Model & model)
{
  return settings.Eta / (model.width * model.width);
}

double
TauFor(const Model & model)
{
  return model.tau / std::pow(model.width, 5);
}

PoissonProblem
SlopeProblem(const Settings & settings, const Model & model)
{
  return { 1 / EtaFor(settings, model), 1, PoissonAccuracy };
}

bool
StartsSmoothed(const Settings & settings)
{
  return settings.Initialization == TotalNormalCurvatureEnums::Initialization::Smoothed;
}

PoissonProblem
SolutionProblem(const Settings & settings, const Model & model)
{
  const double starting = StartsSmoothed(settings) ? settings.InitialSmoothing : 0.0;
  return { std::max(EtaFor(settings, model) / (model.gamma * TauFor(model)), starting), 1, PoissonAccuracy };
}

/** Step 4 borrows the first residual of step 3. */
Offset
ResidualLength(const Settings & settings, const Grid & grid, const Model & model, unsigned int axis)
{
  return std::max(SliceWindows(grid, SlopeProblem(settings, model)).SpectrumLength(),
                  axis == 0 ? SliceWindows(grid, SolutionProblem(settings, model)).SpectrumLength() : 0);
}

size_t
MultiplierCount(const Grid & grid)
{
  return grid.Rows() * grid.PaddedWidth() * grid.Directions();
}
} // namespace

template <typename T>
SplittingSolver<T>::SplittingSolver(const Settings & settings,
                                    const Grid &     grid,
                                    const Model &    model,
                                    const Team &     team,
                                    Arena &          arena)
  : Solver<T>(grid, model, team, arena)
  , m_Settings(settings)
  , m_SlopePoisson(grid, SlopeProblem(settings, model), team, &arena)
  , m_SolutionPoisson(grid, SolutionProblem(settings, model), team, &arena)
  , m_ExtrapolatedSolution(grid, 0, &arena)
  , m_Multipliers(MakeBuffer<T>(MultiplierCount(grid), &arena))
  , m_Eta(EtaFor(settings, model))
  , m_LastTau(TauFor(model))
  , m_Tau(m_LastTau)
{
  for (unsigned int axis = 0; axis < grid.dimension; ++axis)
  {
    m_Slopes.emplace_back(grid, 0, &arena);
    m_ExtrapolatedSlopes.emplace_back(grid, 0, &arena);
    m_Residuals.emplace_back(grid, ResidualLength(settings, grid, model, axis), &arena);
  }
}

template <typename T>
size_t
SplittingSolver<T>::Bytes(const Settings & settings, const Grid & grid, const Model & model, unsigned int workers)
{
  size_t bytes = Solver<T>::CommonBytes(grid, model, workers) + (1 + 2 * grid.dimension) * Field<T>::Bytes(grid) +
                 MultiplierCount(grid) * sizeof(T);
  for (const PoissonProblem & problem : { SlopeProblem(settings, model), SolutionProblem(settings, model) })
  {
    bytes += SliceWindows(grid, problem).SolverLength(workers) * sizeof(T);
  }
  for (unsigned int axis = 0; axis < grid.dimension; ++axis)
  {
    bytes += Field<T>::Bytes(grid, ResidualLength(settings, grid, model, axis));
  }
  return bytes;
}

template <typename T>
void
SplittingSolver<T>::Start()
{
  const Grid & grid = this->m_Grid;
  this->FindTrend();
  const double width = this->m_Model.width;
  this->StartFromBlur(m_Settings.HasAutomaticWeights() ? width * width / 2 : 0, m_ExtrapolatedSolution);
  this->m_Team.ForEachRow(grid, [&](Offset y, Offset z, unsigned int) {
    this->m_Solution.SetGhosts(this->m_Solution.Row(y, z));
    std::copy_n(this->m_Solution.Row(y, z) - 1, grid.size[0] + 2, m_ExtrapolatedSolution.Row(y, z) - 1);
  });
  if (StartsSmoothed(m_Settings))
  {
    // The slopes are still zero, so this solves (1 + epsilon K) u = f.
    this->ProjectOntoGradients(m_Settings.InitialSmoothing, 0);
  }
  this->m_Team.ForEachRow(grid, [&](Offset y, Offset z, unsigned int) {
    for (unsigned int axis = 0; axis < grid.dimension; ++axis)
    {
      for (const Field<T> * field : { &m_Slopes[axis], &m_ExtrapolatedSlopes[axis] })
      {
        this->m_Kernels.Difference(this->m_Solution, field->Row(y, z), axis, y, z);
        field->SetGhosts(field->Row(y, z));
      }
    }
  });
}

template <typename T>
double
SplittingSolver<T>::Step(bool)
{
  const double previousTau = m_Tau;
  const double n = ++m_Iteration;
  double       momentum = 0;
  if (m_Settings.UseAcceleration)
  {
    const double firstTau = FirstTau * m_Settings.Eta / this->m_Model.gamma * (m_LastTau / this->m_Model.tau);
    m_Tau = std::max(m_LastTau, firstTau * std::pow(TauDecay, n));
    momentum = std::min(LargestMomentum, (n - 1) / (n + 2));
  }
  this->SolvePointwiseSteps(previousTau);
  this->ProjectOntoHessians(momentum);
  this->ProjectOntoGradients(m_Eta / (this->m_Model.gamma * m_Tau), momentum);
  return this->Total(0);
}

template <typename T>
void
SplittingSolver<T>::SolvePointwiseSteps(double previousTau)
{
  const double                eta = m_Eta;
  const SplittingArguments<T> arguments{ this->m_Guide,
                                         &m_ExtrapolatedSolution,
                                         m_ExtrapolatedSlopes.data(),
                                         m_Residuals.data(),
                                         m_Multipliers.get(),
                                         static_cast<T>(m_Tau / previousTau),
                                         { static_cast<T>(m_Tau * this->DirectionWeight() / eta),
                                           static_cast<T>(m_Settings.FixedPointRelaxation),
                                           static_cast<T>(m_Settings.FixedPointTolerance),
                                           m_Settings.MaximumNumberOfFixedPointIterations,
                                           m_Settings.HasAutomaticWeights()
                                             ? static_cast<T>(LargestAutomaticBend / this->m_Model.width)
                                             : std::numeric_limits<T>::max() },
                                         static_cast<T>(m_Tau * this->DirectionWeight()),
                                         static_cast<T>(m_Settings.HessianTolerance),
                                         m_Settings.MaximumNumberOfHessianIterations,
                                         static_cast<T>(m_Tau * this->m_Model.beta / eta),
                                         static_cast<T>(1 / eta) };
  this->m_Team.ForEachRowExclusively(this->m_Grid, [&](Offset y, Offset z, unsigned int worker) {
    this->m_Kernels.SplittingSubsteps(arguments, y, z, this->m_Scratch[worker]);
  });
}

template <typename T>
void
SplittingSolver<T>::ProjectOntoHessians(double momentum)
{
  for (unsigned int axis = 0; axis < this->m_Grid.dimension; ++axis)
  {
    this->Advance(
      m_SlopePoisson, 1 / m_Eta, axis, momentum, m_Residuals[axis], m_Slopes[axis], m_ExtrapolatedSlopes[axis]);
  }
}

template <typename T>
void
SplittingSolver<T>::ProjectOntoGradients(double weight, double momentum)
{
  const Field<T> & residual = m_Residuals[0];
  this->m_Team.ForEachRow(this->m_Grid, [&](Offset y, Offset z, unsigned int) {
    this->m_Kernels.FidelityResidual(
      this->m_Data, m_ExtrapolatedSolution, m_Slopes.data(), static_cast<T>(weight), residual.Row(y, z), y, z);
  });
  this->Advance(m_SolutionPoisson,
                weight,
                m_SolutionPoisson.NoOddAxis,
                momentum,
                residual,
                this->m_Solution,
                m_ExtrapolatedSolution);
}

template <typename T>
void
SplittingSolver<T>::Advance(const PoissonSolver<T> & poisson,
                            double                   weight,
                            unsigned int             oddAxis,
                            double                   momentum,
                            const Field<T> &         residual,
                            const Field<T> &         current,
                            const Field<T> &         extrapolated)
{
  const auto advance = [&](Offset y, Offset z, const T * increment) {
    this->RowSums(y, z)[0] = this->m_Kernels.Advance(increment,
                                                     static_cast<T>(momentum),
                                                     current.Row(y, z),
                                                     extrapolated.Row(y, z),
                                                     residual.Row(y, z),
                                                     this->m_Grid.size[0]);
    current.SetGhosts(current.Row(y, z));
    extrapolated.SetGhosts(extrapolated.Row(y, z));
  };
  poisson.Solve(residual, weight, oddAxis, std::cref(advance));
}

template class SplittingSolver<float>;
template class SplittingSolver<double>;
} // namespace itk::tnc::detail
