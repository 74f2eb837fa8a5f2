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
#ifndef itkTNCPool_h
#define itkTNCPool_h

#include "noise/itkTNCStatistics.h"

namespace itk::tnc::detail
{
/** A block's powers in its three outer rings, over the shape and over what is already explained. */
struct Reading
{
  double middle;
  double high;
  double top;
  double middleMisfit; // the logarithms of the first and the last over the fit so far
  double topMisfit;
};

/** Sums over blocks that should share a level of noise. Noise gives the three rings the same power, and lets them vary
 * independently. Detail has another spectrum, and comes and goes in all at once. */
struct Pool
{
  double weight{ 0.0 };
  double squaredWeight{ 0.0 };
  double middle{ 0.0 };
  double high{ 0.0 };
  double top{ 0.0 };
  double middleMisfit{ 0.0 };
  double topMisfit{ 0.0 };
  double misfitProduct{ 0.0 };

  void
  Add(double share, const Reading & block)
  {
    weight += share;
    squaredWeight += share * share;
    middle += share * block.middle;
    high += share * block.high;
    top += share * block.top;
    middleMisfit += share * block.middleMisfit;
    topMisfit += share * block.topMisfit;
    misfitProduct += share * block.middleMisfit * block.topMisfit;
  }

  bool
  IsEmpty() const
  {
    return !(top > 0 && squaredWeight > 0);
  }

  /** How many blocks of equal weight would say as much. */
  double
  Blocks() const
  {
    return weight * weight / squaredWeight;
  }

  /** The variance of a logarithmic factor that a block's rings have in common, less what real noise shows. */
  double
  Patchiness() const
  {
    return this->IsEmpty() ? 0 : std::max((misfitProduct - middleMisfit * topMisfit / weight) / weight - 0.06, 0.0);
  }

  /** From 0 to 1: whether the blocks hold noise. The middle ring and the outer two may differ by `factor`. */
  double
  Trust(double factor) const
  {
    if (this->IsEmpty())
    {
      return 0;
    }
    return Ramp(this->Blocks(), 1, 8) * Ramp(this->Texture(), 0.3, 0.05) *
           Ramp(this->Mismatch(), factor, 0.75 + factor / 4);
  }

  /** As Trust, by the outer two rings alone. A lens leaves no detail in them, however much lies further in. */
  double
  TrustAtTop() const
  {
    if (this->IsEmpty())
    {
      return 0;
    }
    return Ramp(this->Blocks(), 3, 12) * Ramp(this->Patchiness(), 0.3, 0.1) * Ramp(high / top, 1.5, 1.2) *
           Ramp(middle / top, 1, 1.3);
  }

  /** The noise can hardly be above this. */
  double
  Ceiling() const
  {
    return this->IsEmpty() ? HUGE_VAL
                           : this->Least() * (1 + 0.6 / std::sqrt(this->Blocks())) * (1 + 1 / this->Blocks());
  }

  /** The least power less the detail in it, which is taken to be `share` of the excess in the other rings. Where the
   * blocks are textured, the noise is that of the quieter ones. */
  double
  Variance(double share) const
  {
    return this->Least() * std::max(1 - share * (this->Mismatch() - 1), 0.3) * std::exp(-2 * this->Texture());
  }

  double
  VarianceAtTop() const
  {
    return top / weight * std::clamp(1 - 0.4 * (high / top - 1), 0.3, 1.0);
  }

private:
  double
  Outer() const
  {
    return 0.4 * high + 0.6 * top;
  }

  /** The factor by which chance may part the middle power from the outer. */
  double
  Luck() const
  {
    return 1 + 0.5 / std::sqrt(this->Blocks());
  }

  /** Detail is redder than white noise, but may be bluer than correlated noise. */
  double
  Least() const
  {
    return std::min(this->Outer(), middle * this->Luck()) / weight;
  }

  double
  Ratio() const
  {
    return std::max(middle / this->Outer(), this->Outer() / middle);
  }

  double
  Mismatch() const
  {
    return std::max(this->Ratio() / this->Luck(), 1.0);
  }

  /** Blocks that are patchy but have the noise's spectrum hold noise that changes too quickly to be followed. */
  double
  Texture() const
  {
    return this->Patchiness() * (0.15 + 0.85 * Ramp(this->Ratio(), 1.05, 1.3));
  }
};
} // namespace itk::tnc::detail

#endif
