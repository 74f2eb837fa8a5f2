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
#ifndef itkHeightFieldCurvatureImageFilter_hxx
#define itkHeightFieldCurvatureImageFilter_hxx

#include "itkHeightFieldCurvatureImageFilter.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
HeightFieldCurvatureImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() const
{
  using namespace tnc::detail;
  Superclass::VerifyInputInformation();
  WithITKExceptions(this->GetNameOfClass(), [this] { Validate(m_Settings, LayoutOf(*this->GetInput())); });
}

template <typename TInputImage, typename TOutputImage>
void
HeightFieldCurvatureImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  auto & input = const_cast<InputImageType &>(*this->GetInput());
  auto   region = this->GetOutput()->GetRequestedRegion();
  region.PadByRadius(tnc::detail::CurvatureRadius);
  region.Crop(input.GetLargestPossibleRegion());
  input.SetRequestedRegion(region);
}

template <typename TInputImage, typename TOutputImage>
void
HeightFieldCurvatureImageFilter<TInputImage, TOutputImage>::DynamicThreadedGenerateData(
  const OutputImageRegionType & region)
{
  using namespace tnc::detail;
  const InputImageType & input = *this->GetInput();
  MapCurvature(m_Settings, LayoutOf(input), ViewOf(input), ViewOf(*this->GetOutput()), BoxOf(input, region));
}

template <typename TInputImage, typename TOutputImage>
void
HeightFieldCurvatureImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Measure: " << m_Settings.Measure << std::endl;
  os << indent << "NumberOfDirections: " << m_Settings.NumberOfDirections << std::endl;
  os << indent << "UseImageSpacing: " << (m_Settings.UseImageSpacing ? "On" : "Off") << std::endl;
}
} // namespace itk

#endif
