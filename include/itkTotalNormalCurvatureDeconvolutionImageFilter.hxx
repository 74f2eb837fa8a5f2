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
#ifndef itkTotalNormalCurvatureDeconvolutionImageFilter_hxx
#define itkTotalNormalCurvatureDeconvolutionImageFilter_hxx

#include "itkTotalNormalCurvatureDeconvolutionImageFilter.h"

namespace itk
{
template <typename TInputImage, typename TKernelImage, typename TOutputImage, typename TInternalPrecision>
TotalNormalCurvatureDeconvolutionImageFilter<TInputImage, TKernelImage, TOutputImage, TInternalPrecision>::
  TotalNormalCurvatureDeconvolutionImageFilter()
  : Superclass(tnc::detail::Method::Deconvolution, tnc::detail::IsDoublePrecision<TInternalPrecision>())
{
  this->AddRequiredInputName("KernelImage");
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage, typename TInternalPrecision>
void
TotalNormalCurvatureDeconvolutionImageFilter<TInputImage, TKernelImage, TOutputImage, TInternalPrecision>::
  GenerateInputRequestedRegion()
{
  Superclass::GenerateInputRequestedRegion();
  const_cast<KernelImageType *>(this->GetKernelImage())->SetRequestedRegionToLargestPossibleRegion();
}

template <typename TInputImage, typename TKernelImage, typename TOutputImage, typename TInternalPrecision>
void
TotalNormalCurvatureDeconvolutionImageFilter<TInputImage, TKernelImage, TOutputImage, TInternalPrecision>::
  GenerateData()
{
  using namespace tnc::detail;
  WithITKExceptions(this->GetNameOfClass(), [this] {
    const Layout                    layout = LayoutOf(*this->GetKernelImage());
    PipelineSource<KernelImageType> kernel(this->GetKernelImage(), nullptr, nullptr);
    this->m_Settings.blur =
      PointSpread::Of(layout.Whole().Pixels() > 0 ? kernel.Read(layout.Whole()).pixels : View{}, 1, layout.spacing);
  });
  Superclass::GenerateData();
}
} // namespace itk

#endif
