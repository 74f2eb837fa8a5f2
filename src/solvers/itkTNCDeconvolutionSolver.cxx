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
#include "solvers/itkTNCDeconvolutionSolver.h"

namespace itk::tnc::detail
{
namespace
{
// The first steps have high penalties, and so are smooth. They settle the margin, whose errors would ring otherwise.
constexpr double FirstPenalties = 3;

double
SettlingIterations(const Grid & grid)
{
  return grid.dimension == 2 ? 10 : 6;
}

/** The blur on a periodic grid, around the origin. It wraps if it is longer than the period. */
template <typename T>
typename Convolver<T>::Producer
KernelOn(const Grid & grid, const Geometry & geometry, const PointSpread & blur)
{
  std::vector<std::vector<std::pair<Offset, T>>> rows(grid.Rows());
  blur.ForEach([&](const Index & at, double value) {
    const auto place = [&](unsigned int k) { return Wrap(at[geometry.Axes()[k]], grid.size[k]); };
    rows[place(2) * grid.size[1] + place(1)].emplace_back(place(0), static_cast<T>(value));
  });
  return [rows = std::move(rows), height = grid.size[1]](Offset y, Offset z, T * kernel, T *) {
    for (const auto & [x, value] : rows[z * height + y])
    {
      kernel[x] += value;
    }
  };
}

double
ReachOf(const Geometry & geometry, const PointSpread & blur)
{
  double reach = 0;
  for (unsigned int k = 0; k < 3; ++k)
  {
    reach = std::max(reach, static_cast<double>(blur.Radius(geometry.Axes()[k])) * geometry.FrameGrid().step[k]);
  }
  return reach;
}
} // namespace

template <typename T>
DeconvolutionSolver<T>::Extension::Extension(const Settings & settings,
                                             const Geometry & geometry,
                                             const Grid &     inner,
                                             const Index &    imageSize)
  : grid(inner)
{
  // The transform joins opposite margins, and these pixels keep them further apart.
  const Offset spare = inner.dimension == 2 ? 16 : 2;
  const Box &  offsets = settings.blur.box;
  for (unsigned int k = 0; k < 3; ++k)
  {
    const unsigned int axis = geometry.Axes()[k];
    if (inner.size[k] > 1 && !(inner.periodic && inner.size[k] == imageSize[axis]))
    {
      const Offset needed = inner.size[k] + offsets.size[axis] - 1;
      grid.size[k] = Convolver<T>::FriendlyLength(needed + spare);
      margin[k] = offsets.index[axis] + offsets.size[axis] - 1 + (grid.size[k] - needed) / 2;
    }
  }
}

template <typename T>
DeconvolutionSolver<T>::DeconvolutionSolver(const Settings & settings,
                                            const Geometry & geometry,
                                            const Grid &     grid,
                                            const Model &    model,
                                            const Team &     team,
                                            Arena &          arena)
  : Solver<T>(grid, model, team, arena)
  , m_Extension(settings, geometry, grid, model.imageSize)
  , m_Convolver(m_Wide, KernelOn<T>(m_Wide, geometry, settings.blur), team, arena)
  , m_Multipliers(settings, m_Wide, model, arena)
  , m_WideSolution(m_Wide, 0, &arena)
  , m_Residual(m_Wide, 0, &arena)
  , m_Misfit(grid, 0, &arena)
  , m_WideScratch(team, SubstepScratchLength(m_Wide), &arena)
  , m_WideRows(m_Wide.Rows(), 1)
  , m_Reach(ReachOf(geometry, settings.blur))
  , m_LargestGrowth(settings.HasFixedSchedule() ? 1 : 1e3)
{
  if (model.followsNoise)
  {
    m_WideLevel.emplace(m_Wide, 0, &arena);
  }
  if (settings.NonNegative)
  {
    m_BoundMultiplier.emplace(m_Wide, 0, &arena);
  }
}

template <typename T>
size_t
DeconvolutionSolver<T>::Bytes(const Settings & settings,
                              const Geometry & geometry,
                              const Grid &     grid,
                              const Model &    model,
                              unsigned int     workers)
{
  const Grid wide = Extension(settings, geometry, grid, {}).grid;
  return Solver<T>::CommonBytes(grid, model, workers) + Field<T>::Bytes(grid) + Convolver<T>::Bytes(wide, workers) +
         Multipliers<T>::Bytes(settings, wide) +
         (2 + model.followsNoise + settings.NonNegative) * Field<T>::Bytes(wide) +
         workers * SubstepScratchLength(wide) * sizeof(T) + 32 * (wide.Rows() + settings.blur.values.size());
}

template <typename T>
T *
DeconvolutionSolver<T>::Inner(const Field<T> & field, Offset y, Offset z) const
{
  y -= m_Extension.margin[1];
  z -= m_Extension.margin[2];
  return y >= 0 && y < this->m_Grid.size[1] && z >= 0 && z < this->m_Grid.size[2] ? field.Row(y, z) : nullptr;
}

template <typename T>
void
DeconvolutionSolver<T>::Spread()
{
  using Complex = typename Convolver<T>::Complex;
  const Offset first = m_Extension.margin[0];
  const auto   c = static_cast<T>(std::max(0.5, m_Reach * m_Reach / 50));
  m_Convolver.Apply(
    [&](Offset y, Offset z, T * values, T * weights) {
      const T * const f = this->Inner(this->m_Data, y, z);
      for (Offset x = 0; f && x < this->m_Grid.size[0]; ++x)
      {
        values[first + x] = std::isnan(f[x]) ? 0 : f[x];
        weights[first + x] = std::isnan(f[x]) ? 0 : 1;
      }
    },
    [c](Complex & values, Complex & weights, Complex, T k) {
      const T gain = 1 / ((1 + c * k) * (1 + c * k));
      values *= gain;
      weights *= gain;
    },
    [&](Offset y, Offset z, const T * values, const T * weights) {
      if (T * const v = this->Inner(this->m_Solution, y, z))
      {
        // Far from any data, rounding is all that is left.
        const auto mean = [](T sum, T weight) { return sum / std::max(weight, T{ 1e-4F }); };
        std::transform(values + first, values + first + this->m_Grid.size[0], weights + first, v, mean);
      }
    });
}

template <typename T>
void
DeconvolutionSolver<T>::Extend(const Field<T> & inner, const Field<T> & wide) const
{
  const Point & margin = m_Extension.margin;
  const Point & size = this->m_Grid.size;
  this->m_Team.ForEachRow(m_Wide, [&](Offset y, Offset z, unsigned int) {
    const auto nearest = [&](Offset i, unsigned int k) { return std::clamp<Offset>(i - margin[k], 0, size[k] - 1); };
    const T * const from = inner.Row(nearest(y, 1), nearest(z, 2));
    T * const       row = wide.Row(y, z);
    std::fill_n(row, margin[0], from[0]);
    std::fill(std::copy_n(from, size[0], row + margin[0]), row + m_Wide.size[0], from[size[0] - 1]);
    wide.SetGhosts(row);
  });
}

template <typename T>
void
DeconvolutionSolver<T>::Start()
{
  using Complex = typename Convolver<T>::Complex;
  const Point & margin = m_Extension.margin;
  const Point & size = this->m_Grid.size;
  this->Spread();
  this->Extend(this->m_Solution, m_WideSolution);
  m_WideLevel ? this->Extend(*this->Level(), *m_WideLevel) : void();
  m_Convolver.Apply([&](Offset y, Offset z, T * v, T *) { std::copy_n(m_WideSolution.Row(y, z), m_Wide.size[0], v); },
                    [](Complex & v, Complex &, Complex blur, T) { v = Convolver<T>::Times(blur, v); },
                    [&](Offset y, Offset z, const T * blurred, const T *) {
                      if (const T * const f = this->Inner(this->m_Data, y, z))
                      {
                        std::transform(
                          f, f + size[0], blurred + margin[0], this->Inner(m_Misfit, y, z), std::minus<>());
                      }
                    });
}

template <typename T>
void
DeconvolutionSolver<T>::Bound(Offset y, Offset z, T penalty, T * residual) const
{
  const T         zero = static_cast<T>(-this->m_Model.offset / this->m_Model.intensityScale);
  const T         relaxation = m_Multipliers.relaxation;
  const T * const v = m_WideSolution.Row(y, z);
  T * const       n = m_BoundMultiplier->Row(y, z);
  for (Offset x = 0; x < m_Wide.size[0]; ++x)
  {
    const T next = std::min(n[x] + penalty * (v[x] - zero), T{});
    residual[x] -= 2 * next - n[x];
    n[x] += relaxation * (next - n[x]);
  }
}

template <typename T>
double
DeconvolutionSolver<T>::Step(bool last)
{
  using Complex = typename Convolver<T>::Complex;
  const Point & margin = m_Extension.margin;
  const Offset  width = this->m_Grid.size[0];
  const double  left = std::max(1 - m_Iteration++ / SettlingIterations(m_Wide), 0.0);
  const double  growth =
    m_Growth *
    std::pow(std::max(FirstPenalties / (this->m_Model.penalties[0] + this->m_Model.penalties[1]), 1.0), left);
  const auto r1 = static_cast<T>(growth * this->m_Model.penalties[0]);
  const auto r2 = static_cast<T>(growth * this->m_Model.penalties[1]);
  const T    r0 = m_BoundMultiplier ? r1 + r2 : 0;
  const T    factor = last ? T{ 1 } : m_Multipliers.relaxation;
  m_Multipliers.Step(
    { { m_WideLevel ? &*m_WideLevel : nullptr }, m_WideSolution, m_Residual, m_WideRows.data(), m_WideScratch },
    r1,
    r2,
    this->m_Team);

  const auto pose = [&](Offset y, Offset z, T * misfit, T * residual) {
    if (const T * const own = this->Inner(m_Misfit, y, z))
    {
      std::transform(own, own + width, misfit + margin[0], [](T value) { return std::isnan(value) ? 0 : value; });
    }
    // The rows come zeroed, so this clears the residual too.
    std::swap_ranges(residual, residual + m_Wide.PaddedWidth(), m_Residual.Row(y, z));
    m_BoundMultiplier ? this->Bound(y, z, r0, residual) : void();
  };
  const auto solve = [=](Complex & first, Complex & second, Complex blur, T k) {
    const T passed = blur.real() * blur.real() + blur.imag() * blur.imag();
    first = (Convolver<T>::Times(std::conj(blur), first) + second) * (factor / (passed + r0 + k * (r1 + r2 * k)));
    second = Convolver<T>::Times(blur, first);
  };
  const auto advance = [&](Offset y, Offset z, const T * increment, const T * blurred) {
    T * const v = m_WideSolution.Row(y, z);
    std::transform(v, v + m_Wide.size[0], increment, v, std::plus<>());
    m_WideSolution.SetGhosts(v);
    if (T * const misfit = this->Inner(m_Misfit, y, z))
    {
      const T * const f = this->m_Data.Row(y - margin[1], z - margin[2]);
      T * const       result = this->m_Solution.Row(y - margin[1], z - margin[2]);
      std::transform(misfit, misfit + width, blurred + margin[0], misfit, std::minus<>());
      std::transform(f, f + width, v + margin[0], result, [](T data, T value) { return value + 0 * data; });
      this->m_Solution.SetGhosts(result);
      this->RowSums(y - margin[1], z - margin[2]) = this->m_Kernels.Moments(increment + margin[0], width);
    }
  };
  m_Convolver.Apply(std::cref(pose), solve, std::cref(advance));

  // Moments passes over NaN.
  const bool   isWhole = this->Total(0) == static_cast<double>(this->m_Grid.Rows() * width);
  const double squares = isWhole ? this->Total(2) : HUGE_VAL;
  if (m_Multipliers.GoInCircles(squares))
  {
    m_Growth = std::min(1.5 * m_Growth, m_LargestGrowth);
  }
  return squares;
}

template <typename T>
bool
DeconvolutionSolver<T>::MayStop() const
{
  return m_Iteration > SettlingIterations(m_Wide);
}

template <typename T>
Energy
DeconvolutionSolver<T>::ComputeEnergy(const Point & begin, const Point & end)
{
  Energy energy = Solver<T>::ComputeEnergy(begin, end);
  this->m_Team.ForEachRow(this->m_Grid, [&](Offset y, Offset z, unsigned int) {
    const bool counted = y >= begin[1] && y < end[1] && z >= begin[2] && z < end[2];
    this->RowSums(y, z) = this->m_Kernels.Moments(m_Misfit.Row(y, z) + begin[0], counted ? end[0] - begin[0] : 0);
  });
  energy.fidelity = this->m_Model.gamma / 2 * this->Total(2);
  return energy;
}

template class DeconvolutionSolver<float>;
template class DeconvolutionSolver<double>;
} // namespace itk::tnc::detail
