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
#ifndef itkTNCVariation_h
#define itkTNCVariation_h

#include "noise/itkTNCBlockSample.h"

namespace itk::tnc::detail
{
struct FittedNoise
{
  /** The factors that vary, for a sigma of `level` in the sample's unit. */
  NoiseVariation variation;
  double         level;
  /** The spread of the variance's logarithm by position that seemed real, but was too slight to be kept in full. */
  double dropped;
};

/** Fits the noise's dependence on brightness and position, and sets each block's variance. Either counts only as far as
 * it clearly varies, times `belief`. Rician noise has a known dependence on brightness, which the result leaves out. */
FittedNoise
FitVariation(const Geometry & geometry,
             const Survey &   survey,
             bool             rician,
             double           belief,
             BlockSample &    sample,
             const Team &     team);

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
