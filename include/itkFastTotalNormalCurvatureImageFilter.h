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
#ifndef itkFastTotalNormalCurvatureImageFilter_h
#define itkFastTotalNormalCurvatureImageFilter_h

#include "itkTotalNormalCurvatureImageFilterBase.h"

namespace itk
{
/** \class FastTotalNormalCurvatureImageFilter
 * \brief Denoises an image by total normal curvature, with no settings and in a few iterations.
 *
 * It keeps edges and corners sharp without total variation's staircases. It minimises the same energy as
 * TotalNormalCurvatureImageFilter, by ADMM with one pair of FFTW transforms an iteration, and is the class to use
 * unless the paper's own algorithm is wanted. The base class describes the energy and all the parameters.
 *
 * \tparam TInternalPrecision float or double. Float is enough for pixels of any type and offset; double serves
 * tolerances below about 1e-7.
 *
 * \sa TotalNormalCurvatureImageFilterBase
 * \ingroup ImageEnhancement
 * \ingroup TotalNormalCurvature
 */
template <typename TInputImage, typename TOutputImage = TInputImage, typename TInternalPrecision = float>
class ITK_TEMPLATE_EXPORT FastTotalNormalCurvatureImageFilter
  : public TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastTotalNormalCurvatureImageFilter);

  using Self = FastTotalNormalCurvatureImageFilter;
  using Superclass = TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  using InternalPrecisionType = TInternalPrecision;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "FastTotalNormalCurvatureImageFilter";
  }

protected:
  FastTotalNormalCurvatureImageFilter()
    : Superclass(tnc::detail::Method::Fast, tnc::detail::IsDoublePrecision<TInternalPrecision>())
  {}
  ~FastTotalNormalCurvatureImageFilter() override = default;
};
} // namespace itk

#endif
