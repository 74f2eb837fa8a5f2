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
#ifndef itkTotalNormalCurvatureDeconvolutionImageFilter_h
#define itkTotalNormalCurvatureDeconvolutionImageFilter_h

#include "itkTotalNormalCurvatureImageFilterBase.h"

namespace itk
{
/** \class TotalNormalCurvatureDeconvolutionImageFilter
 * \brief Deblurs and denoises an image whose blur is known, with no other settings.
 *
 * It minimises the base class's energy with the fidelity \f$ (f - h * v)^2 \f$, where h is the kernel. The weights come
 * from the noise and the kernel, and Strength scales them. Nothing is assumed about what lies beyond the image's faces,
 * unless the boundary is periodic. The result may leave the input's range.
 *
 * As in ITK's other deconvolution filters, the kernel's centre is its pixel at half its size, rounded down, and its
 * origin and direction are ignored. Unlike there, its spacing must be the input's, unless UseImageSpacing is off. One
 * kernel serves all channels and volumes: for a series it is one pixel long in time.
 *
 * The base class describes the other parameters. Refine and the Rician noise model do not apply, and throw.
 *
 * \tparam TKernelImage An image of scalars: by default the input's type, or one of floats for an input with channels.
 * \tparam TInternalPrecision float or double.
 *
 * \sa TotalNormalCurvatureImageFilterBase
 * \ingroup ImageEnhancement
 * \ingroup TotalNormalCurvature
 */
template <typename TInputImage,
          typename TKernelImage = std::conditional_t<std::is_arithmetic_v<typename TInputImage::PixelType>,
                                                     TInputImage,
                                                     Image<float, TInputImage::ImageDimension>>,
          typename TOutputImage = TInputImage,
          typename TInternalPrecision = float>
class ITK_TEMPLATE_EXPORT TotalNormalCurvatureDeconvolutionImageFilter
  : public TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(TotalNormalCurvatureDeconvolutionImageFilter);

  using Self = TotalNormalCurvatureDeconvolutionImageFilter;
  using Superclass = TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using KernelImageType = TKernelImage;
  using InternalPrecisionType = TInternalPrecision;

  static_assert(std::is_arithmetic_v<typename TKernelImage::PixelType> &&
                  TKernelImage::ImageDimension == TInputImage::ImageDimension,
                "The kernel must be an image of scalars, with the input's dimension.");

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "TotalNormalCurvatureDeconvolutionImageFilter";
  }

  /** The point spread function. An update throws if it is empty, is not finite or sums to zero. */
  itkSetInputMacro(KernelImage, KernelImageType);
  itkGetInputMacro(KernelImage, KernelImageType);

  /** Divide the kernel by its sum, so that the result keeps the input's level. Off by default, as in ITK. */
  itkTNCSetGetMacro(Normalize, bool);
  itkBooleanMacro(Normalize);

  /** Keep the result at or above zero. Channels are then filtered apart. Off by default. */
  itkTNCSetGetMacro(NonNegative, bool);
  itkBooleanMacro(NonNegative);

protected:
  TotalNormalCurvatureDeconvolutionImageFilter();
  ~TotalNormalCurvatureDeconvolutionImageFilter() override = default;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#include "itkTotalNormalCurvatureDeconvolutionImageFilter.hxx"
#endif

#endif
