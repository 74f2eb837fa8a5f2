#ifndef itkTNCVariation_h
#define itkTNCVariation_h

#include "noise/itkTNCBlockSample.h"

namespace itk::tnc::detail
{
/** Fits the noise's dependence on brightness and position, and sets each block's variance. Either counts only as far as
 * it clearly varies, times `belief`. Rician noise has a known dependence on brightness, which the result leaves out.
 *
 * Returns the factors that vary, for a sigma of `level`, in the sample's unit. */
NoiseVariation
FitVariation(const Geometry & geometry,
             const Survey &   survey,
             bool             rician,
             double           belief,
             BlockSample &    sample,
             double &         level);

/** The two factors on sigma, for one place. */
double
BrightnessFactor(const NoiseVariation & variation, double brightness);

double
PositionFactor(const NoiseVariation & variation, const Index & index);

/** The same for each pixel of a line, which starts again at 0 where it reaches the period. */
void
FactorsAlong(const NoiseVariation & variation, const Line & line, Offset period, double * factors);
} // namespace itk::tnc::detail

#endif
