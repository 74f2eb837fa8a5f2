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
#ifndef itkTNCPoissonSolver_h
#define itkTNCPoissonSolver_h

#include "kernels/itkTNCKernels.h"
#include "image/itkTNCTeam.h"
#include "solvers/itkTNCTransform.h"

#include <optional>
#include <vector>

namespace itk::tnc::detail
{
/** The problems (1 + c K)^order x = b, where K is minus the Laplacian, for every c up to `largestWeight`. */
struct PoissonProblem
{
  double       largestWeight;
  unsigned int order; // 1 or 2
  double       accuracy;
};

/** How a slice is laid out for FFTW.
 *
 * The solution is b convolved with a real kernel that decays geometrically. So a slice, continued beyond its faces as
 * far as that kernel reaches, can take a periodic transform of a length that suits FFTW, whatever its own size and
 * boundary. Two halves of the slice travel as the real and imaginary parts, which a real kernel never mixes. */
struct SliceWindows
{
  SliceWindows(const Grid & grid, const PoissonProblem & problem);

  /** The values in a slice's spectrum. */
  Offset
  SpectrumLength() const;

  /** The values in one of a worker's two working planes. */
  Offset
  PlaneLength() const;

  /** The values that each worker needs. */
  Offset
  ScratchLength() const;

  /** All the values that a PoissonSolver holds. */
  Offset
  SolverLength(unsigned int workers) const
  {
    return this->SpectrumLength() + workers * this->ScratchLength();
  }

  std::array<Offset, 2> length{ 1, 1 }; // of the transforms along x and y
  std::array<Offset, 2> margin{ 0, 0 }; // before the first wanted value
  std::array<Offset, 2> wanted{ 1, 1 };
  unsigned int          halvedAxis{ 0 };
  Offset                width; // of the grid
};

/** Transforms each slice with FFTW, and solves the banded systems that remain along the slowest axis. */
template <typename T>
class PoissonSolver
{
public:
  /** Receives (y, z, row of the solution). The row is padded to whole vectors. */
  using Consumer = std::function<void(Offset, Offset, const T *)>;

  static constexpr unsigned int NoOddAxis = 3;

  PoissonSolver(const Grid & grid, const PoissonProblem & problem, const Team & team, Arena * arena = nullptr);

  /** The field holds b and has room for SpectrumLength() in each slice; it is overwritten. The consumer may refill
   * the field's row that it is called for. With Neumann faces, the solution for a difference along `oddAxis` is zero
   * on that axis's last face. */
  void
  Solve(const Field<T> & field, double weight, unsigned int oddAxis, const Consumer & consume) const;

private:
  void
  ContinueRow(const T * row, int sign, Symmetry symmetry, Offset begin, T * continued) const;

  void
  TransformSlice(const Field<T> & field, Offset slice, const std::array<Symmetry, 3> & symmetry, T * scratch) const;

  void
  RestoreSlice(const Field<T> & field, Offset slice, const Consumer & consume, T * scratch) const;

  Grid           m_Grid;
  PoissonProblem m_Problem;
  const Team &   m_Team;
  Kernels<T>     m_Kernels;
  SliceWindows   m_Windows;
  std::vector<T> m_Symbol;
  Scratch<T>     m_Scratch;

  std::optional<Transform<T>> m_ForwardX;
  std::optional<Transform<T>> m_ForwardY;
  std::optional<Transform<T>> m_InverseY;
  std::optional<Transform<T>> m_InverseX;
};
} // namespace itk::tnc::detail

#endif
