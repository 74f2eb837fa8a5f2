#ifndef itkTNCPool_h
#define itkTNCPool_h

#include "noise/itkTNCStatistics.h"

namespace itk::tnc::detail
{
/** A block's powers at middle and high frequencies, over the shape and over what is already explained. */
struct Reading
{
  double middle;
  double high;
  double middleMisfit; // the logarithms of the two over the last fit
  double highMisfit;
};

/** Sums over blocks that should share a level of noise. Noise gives their middle and high frequencies the same power,
 * and lets the two vary independently. Detail gives the middle ones more, and comes and goes in both at once. */
struct Pool
{
  double weight{ 0.0 };
  double squaredWeight{ 0.0 };
  double middle{ 0.0 };
  double high{ 0.0 };
  double middleMisfit{ 0.0 };
  double highMisfit{ 0.0 };
  double misfitProduct{ 0.0 };

  void
  Add(double share, const Reading & block)
  {
    weight += share;
    squaredWeight += share * share;
    middle += share * block.middle;
    high += share * block.high;
    middleMisfit += share * block.middleMisfit;
    highMisfit += share * block.highMisfit;
    misfitProduct += share * block.middleMisfit * block.highMisfit;
  }

  /** How many blocks of equal weight would say as much. */
  double
  Blocks() const
  {
    return squaredWeight > 0 ? weight * weight / squaredWeight : 0;
  }

  /** The middle power over the high one, less what luck explains. */
  double
  Redness() const
  {
    return high > 0 ? std::max(middle / high / (1 + 0.5 / std::sqrt(this->Blocks())), 1.0) : 1;
  }

  /** The variance of a logarithmic factor that a block's two powers have in common, less what real noise shows. */
  double
  Patchiness() const
  {
    return high > 0 ? std::max((misfitProduct - middleMisfit * highMisfit / weight) / weight - 0.06, 0.0) : 0;
  }

  /** From 0 to 1: whether the blocks vary as little as noise does. */
  double
  Steadiness() const
  {
    return Ramp(this->Patchiness(), 0.3, 0.05);
  }

  /** The noise can hardly be above this. */
  double
  Ceiling() const
  {
    return high > 0 ? high / weight * (1 + 0.6 / std::sqrt(this->Blocks())) : HUGE_VAL;
  }

  /** The high power less the detail in it, which is taken to be `share` of the excess in the middle. Where the
   * blocks are patchy, the noise is that of the quieter ones. */
  double
  Variance(double share) const
  {
    return high > 0
             ? high / weight * std::max(1 - share * (this->Redness() - 1), 0.3) * std::exp(-2 * this->Patchiness())
             : 1;
  }
};
} // namespace itk::tnc::detail

#endif
