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
#ifndef itkTotalNormalCurvatureImageFilter_h
#define itkTotalNormalCurvatureImageFilter_h

#include "itkTotalNormalCurvatureImageFilterBase.h"

namespace itk
{
/** \class TotalNormalCurvatureImageFilter
 * \brief Denoises an image by total normal curvature, with the operator splitting of Lu, Chen and Duan.
 *
 * Each iteration takes four fractional steps in the slopes p and the Hessian H: the curvature's pointwise problems (a
 * fixed point for p, then a subproblem for H), a shrinkage of p, and two screened Poisson solves that bring H back to
 * the gradient of p, and p to that of the image. The steady state nears the energy's minimum as Tau shrinks.
 *
 * FastTotalNormalCurvatureImageFilter gives as good an image in a fraction of the time. The base class describes the
 * energy and the parameters that the two share.
 *
 * \tparam TInternalPrecision float or double. Float is enough for pixels of any type and offset; double serves
 * tolerances below about 1e-7.
 *
 * \sa TotalNormalCurvatureImageFilterBase
 * \ingroup ImageEnhancement
 * \ingroup TotalNormalCurvature
 */
template <typename TInputImage, typename TOutputImage = TInputImage, typename TInternalPrecision = float>
class ITK_TEMPLATE_EXPORT TotalNormalCurvatureImageFilter
  : public TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(TotalNormalCurvatureImageFilter);

  using Self = TotalNormalCurvatureImageFilter;
  using Superclass = TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  using InternalPrecisionType = TInternalPrecision;
  using InitializationEnum = TotalNormalCurvatureEnums::Initialization;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "TotalNormalCurvatureImageFilter";
  }

  /** The time step. While it is unset, manual weights use the paper's 0.01, automatic ones choose their own, and the
   * getter gives the value last used. */
  itkTNCSetGetUnsetMacro(Tau, double, this->GetFirstModel().tau);

  /** The weight of the slopes' evolution against the Hessian's. It is 1 by default. */
  itkTNCSetGetMacro(Eta, double);

  /** Begin with longer steps, and add momentum. The steady state stays the same. On by default; off gives the paper's
   * plain loop. */
  itkTNCSetGetMacro(UseAcceleration, bool);
  itkBooleanMacro(UseAcceleration);

  /** Direct by default. */
  itkTNCSetGetMacro(Initialization, InitializationEnum);

  /** The smoothed start solves u - InitialSmoothing * Laplacian(u) = f. It is 0.5 by default. */
  itkTNCSetGetMacro(InitialSmoothing, double);

  /** Of the fixed point for p: the paper's rho_1 (0.8 by default, and at most 1), the change that ends it (1e-5) and
   * its limit (10). */
  itkTNCSetGetMacro(FixedPointRelaxation, double);
  itkTNCSetGetMacro(FixedPointTolerance, double);
  itkTNCSetGetMacro(MaximumNumberOfFixedPointIterations, unsigned int);

  /** Of the subproblem for H: the change that ends it (1e-5 by default), and the paper's I_max (1). */
  itkTNCSetGetMacro(HessianTolerance, double);
  itkTNCSetGetMacro(MaximumNumberOfHessianIterations, unsigned int);

protected:
  TotalNormalCurvatureImageFilter()
    : Superclass(tnc::detail::Method::Splitting, tnc::detail::IsDoublePrecision<TInternalPrecision>())
  {}
  ~TotalNormalCurvatureImageFilter() override = default;
};
} // namespace itk

#endif
