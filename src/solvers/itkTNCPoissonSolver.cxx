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
#include "solvers/itkTNCPoissonSolver.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
/** The complex values from one line of a working plane to the next. The extra cache line spares FFTW's strided
 * reads from conflicts. */
Offset
Pitch(Offset length)
{
  return RoundUp(length, MaximumLanes) + 8;
}

/** How many steps along the axis the solution's kernel takes to lose all but `accuracy` of its weight. */
Offset
Reach(const Grid & grid, unsigned int axis, const PoissonProblem & problem)
{
  const double coupling = problem.largestWeight / (grid.step[axis] * grid.step[axis]);
  const double pole = 2 * coupling / (1 + 2 * coupling + std::sqrt(1 + 4 * coupling));
  Offset       reach = 1;
  for (double tail = pole * pole; reach < 4 * grid.size[axis]; tail *= pole, ++reach)
  {
    if (tail * static_cast<double>(problem.order == 2 ? 1 + reach : 1) <= problem.accuracy)
    {
      break;
    }
  }
  return reach;
}

/** Unmeasured FFTW plans are two to four times faster for 4, 5 or 6 times a power of two than for other lengths. */
Offset
FriendlyLength(Offset length)
{
  Offset power = 2;
  while (6 * power < length)
  {
    power *= 2;
  }
  return std::max<Offset>(4, (length + power - 1) / power) * power;
}

/** The cheapest transform that gives `wanted` good values: a padded one, or one whole period. */
Offset
WindowLength(const Grid & grid, unsigned int axis, Offset wanted, const PoissonProblem & problem)
{
  const Offset period = PeriodOf(grid.periodic ? Symmetry::Periodic : Symmetry::Even, grid.size[axis]);
  const Offset reach = Reach(grid, axis, problem);
  const Offset padded = FriendlyLength(wanted + 2 * reach);
  const Offset periodCost = FriendlyLength(period) == period ? period : 3 * period;
  return periodCost <= padded || reach >= 4 * grid.size[axis] ? period : padded;
}
} // namespace

SliceWindows::SliceWindows(const Grid & grid, const PoissonProblem & problem)
  : width(grid.size[0])
{
  const unsigned int axes = grid.dimension - 1;
  const auto         area = [&](unsigned int halved) {
    for (unsigned int axis = 0; axis < axes; ++axis)
    {
      wanted[axis] = axis == halved ? (grid.size[axis] + 1) / 2 : grid.size[axis];
      length[axis] = WindowLength(grid, axis, wanted[axis], problem);
      margin[axis] = (length[axis] - wanted[axis]) / 2;
    }
    return length[0] * length[1];
  };
  halvedAxis = axes == 2 && area(1) <= area(0) ? 1 : 0;
  area(halvedAxis);
}

Offset
SliceWindows::SpectrumLength() const
{
  return RoundUp(2 * length[0] * length[1], MaximumLanes);
}

Offset
SliceWindows::PlaneLength() const
{
  const Offset transposed = length[1] > 1 ? length[0] * Pitch(length[1]) : 0;
  return 2 * (std::max(length[1] * Pitch(length[0]), transposed) + MaximumLanes);
}

Offset
SliceWindows::ScratchLength() const
{
  return 2 * PlaneLength() + 2 * RoundUp(std::max(length[0], width) + 2 * MaximumLanes, MaximumLanes);
}

template <typename T>
PoissonSolver<T>::PoissonSolver(const Grid & grid, const PoissonProblem & problem, const Team & team, Arena * arena)
  : m_Grid(grid)
  , m_Problem(problem)
  , m_Team(team)
  , m_Kernels(SelectKernels<T>(grid.dimension))
  , m_Windows(grid, problem)
  , m_Symbol(m_Windows.SpectrumLength())
  , m_Scratch(team, m_Windows.ScratchLength(), arena)
{
  const auto [lengthX, lengthY] = m_Windows.length;
  std::array<std::vector<double>, 2> symbols;
  for (unsigned int axis = 0; axis < 2; ++axis)
  {
    for (Offset k = 0; k < m_Windows.length[axis]; ++k)
    {
      const double angle = Pi * static_cast<double>(k) / static_cast<double>(m_Windows.length[axis]);
      symbols[axis].push_back(std::pow(2 * std::sin(angle) / grid.step[axis], 2));
    }
  }
  auto symbol = m_Symbol.begin();
  for (const double alongX : symbols[0])
  {
    for (const double alongY : symbols[1])
    {
      symbol = std::fill_n(symbol, 2, static_cast<T>(alongX + alongY));
    }
  }

  // FFTW reads strided input well but writes strided output badly, so a 3D slice's spectrum is left transposed.
  using Shape = typename Transform<T>::Shape;
  Executor &   executor = team.GetExecutor();
  T * const    from = m_Scratch[0];
  T * const    to = from + m_Windows.PlaneLength();
  const Offset pitchX = Pitch(lengthX);
  const Offset pitchY = Pitch(lengthY);
  m_ForwardX.emplace(executor, Shape{ lengthX, lengthY, 1, pitchX, pitchX }, false, from, to);
  if (grid.dimension == 2)
  {
    m_InverseX.emplace(executor, Shape{ lengthX, 1, 1, pitchX, pitchX }, true, from, to);
    return;
  }
  m_ForwardY.emplace(executor, Shape{ lengthY, lengthX, pitchX, 1, lengthY }, false, from, to);
  m_InverseY.emplace(executor, Shape{ lengthY, lengthX, 1, lengthY, pitchY }, true, from, to);
  m_InverseX.emplace(executor, Shape{ lengthX, lengthY, pitchY, 1, pitchX }, true, from, to);
}

template <typename T>
void
PoissonSolver<T>::ContinueRow(const T * row, int sign, Symmetry symmetry, Offset begin, T * continued) const
{
  const Offset width = m_Grid.size[0];
  const Offset length = m_Windows.length[0];
  // Runs are copied whole, forward or mirrored, since finding each sample apart costs more than the transform.
  for (Offset i = 0; i < length;)
  {
    const Sample sample = Continue(symmetry, width, begin + i);
    const bool   mirrored = Wrap(begin + i, PeriodOf(symmetry, width)) >= width;
    const Offset ahead = mirrored ? sample.index + 1 : width - sample.index - (symmetry == Symmetry::Odd);
    const Offset run = sample.sign == 0 ? 1 : std::min(ahead, length - i);
    const T *    from = row + sample.index;
    if (mirrored)
    {
      std::reverse_copy(from + 1 - run, from + 1, continued + i);
    }
    else
    {
      std::copy_n(from, run, continued + i);
    }
    if (const auto factor = static_cast<T>(sign * sample.sign); factor != 1)
    {
      std::for_each(continued + i, continued + i + run, [factor](T & value) { value *= factor; });
    }
    i += run;
  }
}

template <typename T>
void
PoissonSolver<T>::TransformSlice(const Field<T> &                field,
                                 Offset                          slice,
                                 const std::array<Symmetry, 3> & symmetry,
                                 T *                             scratch) const
{
  const SliceWindows & windows = m_Windows;
  T * const            packed = scratch;
  T * const            halfway = packed + windows.PlaneLength();
  T * const            real = halfway + windows.PlaneLength();
  T * const            imaginary = real + (windows.ScratchLength() - 2 * windows.PlaneLength()) / 2;
  for (Offset line = 0; line < windows.length[1]; ++line)
  {
    for (T * const half : { real, imaginary })
    {
      std::array<Offset, 2> start{ -windows.margin[0], line - windows.margin[1] };
      start[windows.halvedAxis] += half == real ? 0 : windows.wanted[windows.halvedAxis];
      if (m_Grid.dimension == 2)
      {
        this->ContinueRow(field.Slice(slice), 1, symmetry[0], start[0], half);
        continue;
      }
      const Sample row = Continue(symmetry[1], m_Grid.size[1], start[1]);
      this->ContinueRow(field.Row(row.index, slice), row.sign, symmetry[0], start[0], half);
    }
    m_Kernels.Interleave(real, imaginary, packed + 2 * line * Pitch(windows.length[0]), windows.length[0]);
  }
  T * const spectrum = field.Slice(slice);
  m_ForwardX->Apply(packed, m_ForwardY ? halfway : spectrum);
  if (m_ForwardY)
  {
    m_ForwardY->Apply(halfway, spectrum);
  }
  std::fill(spectrum + 2 * windows.length[0] * windows.length[1], spectrum + windows.SpectrumLength(), T{});
}

template <typename T>
void
PoissonSolver<T>::RestoreSlice(const Field<T> & field, Offset slice, const Consumer & consume, T * scratch) const
{
  const SliceWindows & windows = m_Windows;
  T * const            packed = scratch;
  T * const            halfway = packed + windows.PlaneLength();
  T * const            real = halfway + windows.PlaneLength();
  T * const            imaginary = real + (windows.ScratchLength() - 2 * windows.PlaneLength()) / 2;
  if (m_InverseY)
  {
    m_InverseY->Apply(field.Slice(slice), halfway);
  }
  m_InverseX->Apply(m_InverseY ? halfway : field.Slice(slice), packed);
  for (Offset y = 0; y < windows.wanted[1]; ++y)
  {
    const T * const line = packed + 2 * ((y + windows.margin[1]) * Pitch(windows.length[0]) + windows.margin[0]);
    m_Kernels.Deinterleave(line, real, imaginary, windows.wanted[0]);
    if (windows.halvedAxis == 0)
    {
      std::copy_n(imaginary, m_Grid.size[0] - windows.wanted[0], real + windows.wanted[0]);
    }
    else if (y + windows.wanted[1] < m_Grid.size[1])
    {
      consume(y + windows.wanted[1], slice, imaginary);
    }
    consume(m_Grid.dimension == 2 ? slice : y, m_Grid.dimension == 2 ? 0 : slice, real);
  }
}

template <typename T>
void
PoissonSolver<T>::Solve(const Field<T> & field, double weight, unsigned int oddAxis, const Consumer & consume) const
{
  std::array<Symmetry, 3> symmetry{};
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    symmetry[axis] = m_Grid.periodic ? Symmetry::Periodic : (axis == oddAxis ? Symmetry::Odd : Symmetry::Even);
  }
  m_Team.ForEach(m_Grid.Slices(), [&](Offset slice, unsigned int worker) {
    this->TransformSlice(field, slice, symmetry, m_Scratch[worker]);
  });

  const unsigned int       slowest = m_Grid.dimension - 1;
  const ColumnArguments<T> arguments{ &field,
                                      m_Symbol.data(),
                                      static_cast<T>(weight),
                                      static_cast<T>(weight / (m_Grid.step[slowest] * m_Grid.step[slowest])),
                                      1 / static_cast<T>(m_Windows.length[0] * m_Windows.length[1]),
                                      m_Problem.order,
                                      1 + Reach(m_Grid, slowest, m_Problem),
                                      symmetry[slowest] };
  const Offset             columns = m_Windows.SpectrumLength();
  const Offset block = std::min(RoundUp(columns / (2 * m_Team.Workers()) + 1, MaximumLanes), arguments.MaximumWidth);
  m_Team.ForEach((columns + block - 1) / block, [&](Offset i, unsigned int) {
    m_Kernels.SolveColumns(arguments, i * block, std::min(block, columns - i * block));
  });

  m_Team.ForEach(m_Grid.Slices(), [&](Offset slice, unsigned int worker) {
    this->RestoreSlice(field, slice, consume, m_Scratch[worker]);
  });
}

template class PoissonSolver<float>;
template class PoissonSolver<double>;
} // namespace itk::tnc::detail
