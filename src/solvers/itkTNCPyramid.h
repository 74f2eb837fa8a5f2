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
#ifndef itkTNCPyramid_h
#define itkTNCPyramid_h

#include "image/itkTNCSheet.h"

#include <vector>

namespace itk::tnc::detail
{
/** Quadratic B-splines of ever greater width that fit inside a sheet's holes. A preconditioner that corrects along all
 * of them at once (Bramble, Pasciak and Xu) lets a wide hole converge in about as many steps as a narrow one. */
class Pyramid
{
public:
  explicit Pyramid(const Sheet & sheet);

  /** The splines within one group of holes. Those of groups that do not touch may be used at the same time. */
  class Splines
  {
  public:
    Splines(Pyramid & pyramid, const std::vector<Offset> & holes);

    /** The holes are too thin for any. */
    bool
    AreNone() const
    {
      return m_Levels.empty();
    }

    /** Estimates each spline's energy from the operator's diagonal, which is given like the sheet's values. */
    void
    Weigh(double * diagonal);

    /** Calls onPixels() once the residual has been read, and then adds the splines' correction to what that left. */
    template <typename TFunction>
    void
    Correct(double * residual, const TFunction & onPixels) const
    {
      this->Restrict(residual);
      onPixels();
      this->Prolong(residual);
    }

  private:
    struct Spline
    {
      std::array<int32_t, 3> at;
      float                  energy;
    };

    void
    Restrict(const double * pixels) const;

    void
    Prolong(double * pixels) const;

    Pyramid &                        m_Pyramid;
    std::vector<std::vector<Spline>> m_Levels; // from the first one above the pixels
  };

private:
  using Point = std::array<Offset, 3>;

  struct Level
  {
    Offset
    IndexOf(const Point & at) const
    {
      return first + at[0] + at[1] * stride[1] + at[2] * stride[2];
    }

    Point                size;
    Point                stride;
    Offset               first;
    std::array<bool, 3>  isHalved; // from the level below
    double               energyRatio;
    std::vector<uint8_t> isFree; // It fits, and no group has taken it yet.
    Buffer<double>       values;
  };

  /** Calls visit(index, share) for what a spline of this level is made of in the level below. */
  template <typename TPoint, typename TVisitor>
  void
  ForEachPart(size_t level, const TPoint & at, const TVisitor & visit) const;

  const Sheet &      m_Sheet;
  std::vector<Level> m_Levels; // The first is the pixels'.
};
} // namespace itk::tnc::detail

#endif
