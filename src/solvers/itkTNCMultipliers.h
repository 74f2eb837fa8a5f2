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
#ifndef itkTNCMultipliers_h
#define itkTNCMultipliers_h

#include "detail/itkTNCModel.h"
#include "image/itkTNCTeam.h"
#include "kernels/itkTNCKernels.h"

#include <utility>

namespace itk::tnc::detail
{
/** The regulariser's half of an ADMM iteration: the multipliers a and y of p = grad v and G = Hessian v. */
template <typename T>
class Multipliers
{
public:
  Multipliers(const Settings & settings, const Grid & grid, const Model & model, Arena & arena)
    : relaxation(static_cast<T>(settings.HasFixedSchedule() ? 1.75 : 1.6))
    , m_GradientBound(static_cast<T>(model.beta / model.gamma))
    , m_CurvatureBound(static_cast<T>(model.alpha * Pi / grid.Directions() / model.gamma))
    , m_Substeps(SelectKernels<T>(grid.dimension).FastSubsteps)
  {
    if (AreCompact(settings))
    {
      m_Compact = MakeBuffer<int32_t>(Count(grid) / 2, &arena, false);
    }
    else
    {
      m_Plain = MakeBuffer<T>(Count(grid), &arena, false);
    }
  }

  static size_t
  Bytes(const Settings & settings, const Grid & grid)
  {
    return Count(grid) * (AreCompact(settings) ? sizeof(int16_t) : sizeof(T));
  }

  struct Fields
  {
    Guide<T>           guide;
    const Field<T> &   solution;
    const Field<T> &   residual;
    const uint8_t *    wholeRows;
    const Scratch<T> & scratch;
  };

  /** Steps them, and subtracts grad'(2 a+ - a) + Hessian' A'(2 y+ - y) from the residual. */
  void
  Step(const Fields & fields, double gradientPenalty, double hessianPenalty, const Team & team)
  {
    const FastArguments<T> arguments{ fields.guide,
                                      &fields.solution,
                                      &fields.residual,
                                      m_Plain.get(),
                                      m_Compact.get(),
                                      ++m_Iteration == 1,
                                      fields.wholeRows,
                                      m_GradientBound,
                                      m_CurvatureBound,
                                      static_cast<T>(gradientPenalty),
                                      static_cast<T>(hessianPenalty),
                                      relaxation };
    team.ForEachRowExclusively(fields.solution.GetGrid(), [&](Offset y, Offset z, unsigned int worker) {
      m_Substeps(arguments, y, z, fields.scratch[worker]);
    });
  }

  /** Takes each iteration's squared change. The curvature weights lag by an iteration. On small intensity scales that
   * can go round in circles, until the penalties are large enough. */
  bool
  GoInCircles(double squares)
  {
    constexpr unsigned int interval = 10;
    return m_Iteration % interval == 0 && squares > 0.95 * std::exchange(m_EarlierSquares, squares);
  }

  const T relaxation;

private:
  /** Sixteen bits would keep an iteration from reaching a fine tolerance, so they serve the fixed schedule only. */
  static bool
  AreCompact(const Settings & settings)
  {
    return !settings.doublePrecision && settings.HasFixedSchedule();
  }

  static size_t
  Count(const Grid & grid)
  {
    return grid.Rows() * grid.PaddedWidth() * (grid.dimension + grid.Directions());
  }

  const T                                  m_GradientBound;
  const T                                  m_CurvatureBound;
  const decltype(Kernels<T>::FastSubsteps) m_Substeps;
  Buffer<T>                                m_Plain;
  Buffer<int32_t>                          m_Compact;
  unsigned int                             m_Iteration{ 0 };
  double                                   m_EarlierSquares{ std::numeric_limits<double>::infinity() };
};
} // namespace itk::tnc::detail

#endif
