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
#ifndef itkTNCPolynomialSolver_h
#define itkTNCPolynomialSolver_h

#include "solvers/itkTNCPoissonSolver.h"

namespace itk::tnc::detail
{
/** Solves (1 + c K)^2 x = b roughly, to between 0.75 and 1.1 times the solution at every frequency, by a polynomial in
 * K. For a small c that takes a few passes over slices that are still in the cache, and a third of the time of a pair
 * of transforms. */
template <typename T>
class PolynomialSolver
{
public:
  static constexpr double Accuracy = 0.18;

  /** False where transforms are faster. */
  static bool
  Suits(const Grid & grid, double weight);

  static size_t
  Bytes(const Grid & grid, unsigned int workers);

  PolynomialSolver(const Grid & grid, double weight, const Team & team, Arena * arena = nullptr);

  /** The consumer must leave the field alone. */
  void
  Solve(const Field<T> & field, const typename PoissonSolver<T>::Consumer & consume) const;

private:
  struct Span
  {
    Offset begin;
    Offset end;
  };

  void
  SolveBlock(const Field<T> &                            field,
             Span                                        rows,
             Span                                        slices,
             const typename PoissonSolver<T>::Consumer & consume,
             T *                                         scratch) const;

  Grid                m_Grid;
  const Team &        m_Team;
  Kernels<T>          m_Kernels;
  std::vector<double> m_Coefficients; // of the powers of the neighbours' weighted mean, from the highest
  std::array<T, 3>    m_Shares{};     // of each axis in that mean
  Scratch<T>          m_Scratch;
};
} // namespace itk::tnc::detail

#endif
