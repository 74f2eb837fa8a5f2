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
#ifndef itkTNCDeconvolutionSolver_h
#define itkTNCDeconvolutionSolver_h

#include "image/itkTNCGeometry.h"
#include "solvers/itkTNCConvolver.h"
#include "solvers/itkTNCMultipliers.h"
#include "solvers/itkTNCSolver.h"

namespace itk::tnc::detail
{
/** The fast solver's ADMM for the fidelity |M (f - H v)|^2, where H blurs and M keeps the pixels that have data:
 *
 *   (H'H + r0 + r1 K + r2 K^2) (v+ - v) = H'M (f - H v) - (2 n+ - n) - grad'(2 a+ - a) - Hessian' A'(2 y+ - y).
 *
 * v lives on a wider grid, whose margin has no data, so nothing is assumed about what lies beyond a face. The operator
 * leaves M out, which shortens the steps there but does not move their limit. n is the multiplier of v >= 0. */
template <typename T>
class DeconvolutionSolver : public Solver<T>
{
public:
  using Point = std::array<Offset, 3>;

  DeconvolutionSolver(const Settings & settings,
                      const Geometry & geometry,
                      const Grid &     grid,
                      const Model &    model,
                      const Team &     team,
                      Arena &          arena);

  static size_t
  Bytes(const Settings & settings,
        const Geometry & geometry,
        const Grid &     grid,
        const Model &    model,
        unsigned int     workers);

  void
  Start() override;

  double
  Step(bool last) override;

  bool
  MayStop() const override;

  Energy
  ComputeEnergy(const Point & begin, const Point & end) override;

private:
  struct Extension
  {
    /** An axis that spans the period of an image of this size needs no margin. */
    Extension(const Settings & settings, const Geometry & geometry, const Grid & inner, const Index & imageSize);

    Grid  grid;
    Point margin{}; // before the data
  };

  /** The row of one of the base's fields at a row of the wider grid, or null in the margin. */
  T *
  Inner(const Field<T> & field, Offset y, Offset z) const;

  /** Starts v as a blur of the data, which reaches over missing pixels. */
  void
  Spread();

  /** Fills the margin with the nearest values. */
  void
  Extend(const Field<T> & inner, const Field<T> & wide) const;

  /** Subtracts the bound's part from a row of the residual, and steps n. */
  void
  Bound(Offset y, Offset z, T penalty, T * residual) const;

  const Extension            m_Extension;
  const Grid &               m_Wide{ m_Extension.grid };
  const Convolver<T>         m_Convolver;
  Multipliers<T>             m_Multipliers;
  const Field<T>             m_WideSolution;
  const Field<T>             m_Residual; // the regulariser's part
  const Field<T>             m_Misfit;   // f - H v, on the data's grid
  std::optional<Field<T>>    m_WideLevel;
  std::optional<Field<T>>    m_BoundMultiplier;
  const Scratch<T>           m_WideScratch;
  const std::vector<uint8_t> m_WideRows;
  unsigned int               m_Iteration{ 0 };
  const double               m_Reach; // of the blur, in steps
  const double               m_LargestGrowth;
  double                     m_Growth{ 1.0 }; // of the penalties
};
} // namespace itk::tnc::detail

#endif
