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
#ifndef itkHeightFieldCurvatureImageFilter_h
#define itkHeightFieldCurvatureImageFilter_h

#include "detail/itkTNCCurvature.h"
#include "detail/itkTNCImageViews.h"
#include "detail/itkTNCMacros.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class HeightFieldCurvatureImageFilter
 * \brief Maps the mean, Gaussian or total normal curvature of the surface whose heights a 2D image holds.
 *
 * The total normal curvature of a surface v(x, y) is
 *
 * \f[ \int_0^{2\pi} \frac{|t^T \nabla^2 v \, t|}{\sqrt{1 + |\nabla v|^2} \, (1 + (\nabla v \cdot t)^2)} \, d\theta,
 *     \quad t = (\cos\theta, \sin\theta). \f]
 *
 * Heights are taken as they are, in the spacing's unit. A bowl has a positive mean curvature, and a dome a negative
 * one. Derivatives are central differences over 3x3 pixels; a pixel on a face takes its inner neighbour's. The result
 * is NaN wherever those pixels include one that is not finite.
 *
 * \ingroup ImageFeatureExtraction
 * \ingroup TotalNormalCurvature
 */
template <typename TInputImage, typename TOutputImage = Image<float, 2>>
class ITK_TEMPLATE_EXPORT HeightFieldCurvatureImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(HeightFieldCurvatureImageFilter);

  using Self = HeightFieldCurvatureImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  using InputImageType = TInputImage;
  using OutputImageType = TOutputImage;
  using OutputImageRegionType = typename TOutputImage::RegionType;
  using MeasureEnum = TotalNormalCurvatureEnums::Measure;

  static_assert(TInputImage::ImageDimension == 2 && TOutputImage::ImageDimension == 2, "A height field is 2D.");
  static_assert(tnc::detail::HasPlainBuffer<TInputImage> && std::is_arithmetic_v<typename TInputImage::PixelType>,
                "The input must be an itk::Image of scalars.");
  static_assert(tnc::detail::HasPlainBuffer<TOutputImage> && std::is_floating_point_v<typename TOutputImage::PixelType>,
                "The output must be an itk::Image of float or double.");

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "HeightFieldCurvatureImageFilter";
  }

  /** TotalNormal by default. */
  itkTNCSetGetMacro(Measure, MeasureEnum);

  /** How many directions around the circle the total normal curvature is summed over: from 3 to 3600, and 8 by
   * default. */
  itkTNCSetGetMacro(NumberOfDirections, unsigned int);

  /** On by default. */
  itkTNCSetGetMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

protected:
  HeightFieldCurvatureImageFilter() { this->ThreaderUpdateProgressOn(); }
  ~HeightFieldCurvatureImageFilter() override = default;

  void
  VerifyInputInformation() const override;

  void
  GenerateInputRequestedRegion() override;

  void
  DynamicThreadedGenerateData(const OutputImageRegionType & region) override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  tnc::detail::CurvatureSettings m_Settings;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#include "itkHeightFieldCurvatureImageFilter.hxx"
#endif

#endif
