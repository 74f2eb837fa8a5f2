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
#ifndef itkTotalNormalCurvatureImageFilterBase_h
#define itkTotalNormalCurvatureImageFilterBase_h

#include "detail/itkTNCImageViews.h"
#include "detail/itkTNCMacros.h"
#include "detail/itkTNCRun.h"
#include "itkImageToImageFilter.h"

namespace itk
{
/** \class TotalNormalCurvatureImageFilterBase
 * \brief The model, the parameters and the pipeline behaviour of the total normal curvature filters.
 *
 * With f the input and v the output, both divided by IntensityScale, the filters minimise the sum over all pixels of
 *
 * \f[ \alpha \frac{\pi}{L} \sum_{l=1}^{L} \frac{|t_l^T \nabla^2 v \, t_l|}{1 + (\nabla v \cdot t_l)^2}
 *     + \beta |\nabla v| + \frac{\gamma}{2} (f - v)^2 \f]
 *
 * for L = 4 directions in 2D and 9 in 3D. Lengths are in units of the smallest spacing.
 *
 * No parameter needs setting: the weights follow, pixel by pixel, an estimate of how the noise varies with brightness
 * and position. NoiseModel, NoiseSigma, NoiseMap and Strength adjust that. In this automatic mode a constant background
 * keeps its value, and the result stays within the input's range.
 * Setting Alpha, Beta or Gamma leaves automatic mode; the others then take the paper's 0.1, 0.4 and 10, and
 * IntensityScale the image's range. A parameter with an Unset method is chosen by the filter while it is not set.
 *
 * Pixels may be scalars, or RGB, RGBA or vectors of any arithmetic type. Channels are filtered apart unless they share
 * their structure, and an alpha channel is copied. A fourth axis is time, and each volume is filtered apart. One
 * channel of one volume (or slice, see Slicewise) is a part, and has its own noise estimate. Integer output is rounded
 * and clamped. Pixels that are not finite, or outside the mask, are copied and have no effect on the others.
 *
 * The filters stream: a region needs a halo around it, after one pass over the whole input to estimate the noise. The
 * output does not depend on the number of threads. An IterationEvent follows each iteration.
 *
 * T. Lu, K. Chen and Y. Duan, Total Normal Curvature Regularization and its Minimization for Surface and Image
 * Smoothing, arXiv:2512.18968.
 *
 * \sa FastTotalNormalCurvatureImageFilter
 * \sa TotalNormalCurvatureImageFilter
 * \sa TotalNormalCurvatureDeconvolutionImageFilter
 * \ingroup ImageEnhancement
 * \ingroup TotalNormalCurvature
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT TotalNormalCurvatureImageFilterBase : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(TotalNormalCurvatureImageFilterBase);

  using Self = TotalNormalCurvatureImageFilterBase;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  const char *
  GetNameOfClass() const override
  {
    return "TotalNormalCurvatureImageFilterBase";
  }

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

  using InputImageType = TInputImage;
  using OutputImageType = TOutputImage;
  using MaskImageType = Image<unsigned char, ImageDimension>;
  using NoiseMapImageType = Image<float, ImageDimension>;
  using NoiseModelEnum = TotalNormalCurvatureEnums::NoiseModel;
  using BoundaryEnum = TotalNormalCurvatureEnums::Boundary;

  static_assert(ImageDimension <= 4 && ImageDimension == TOutputImage::ImageDimension,
                "The images must have one dimension, of at most 4.");
  static_assert(tnc::detail::HasPlainBuffer<TInputImage> && tnc::detail::HasPlainBuffer<TOutputImage>,
                "The images must be itk::Image or itk::VectorImage, with components of an arithmetic type.");

  /** Optional, of any integer type, and on the input's grid but for rounding. Only pixels where it is not zero are
   * filtered. The getter gives null for another type than MaskImageType. */
  itkSetInputMacro(MaskImage, MaskImageType);
  template <typename TLabel>
  void
  SetMaskImage(const Image<TLabel, ImageDimension> * mask)
  {
    static_assert(std::is_integral_v<TLabel>, "A mask's pixels are integers.");
    this->ProcessObject::SetInput("MaskImage", const_cast<Image<TLabel, ImageDimension> *>(mask));
  }
  template <typename TMask>
  void
  SetMaskImage(const SmartPointer<TMask> & mask)
  {
    this->SetMaskImage(mask.GetPointer());
  }
  virtual const MaskImageType *
  GetMaskImage() const
  {
    return dynamic_cast<const MaskImageType *>(this->ProcessObject::GetInput("MaskImage"));
  }

  /** Optional, and on the input's grid: each pixel's sigma, in the input's units, for all channels. It replaces the
   * estimate. Pixels where it is zero are copied. */
  itkSetInputMacro(NoiseMap, NoiseMapImageType);
  virtual const NoiseMapImageType *
  GetNoiseMap() const
  {
    return dynamic_cast<const NoiseMapImageType *>(this->ProcessObject::GetInput("NoiseMap"));
  }

  /** The noise's standard deviation, in the input's units: one level everywhere, or one for each channel or each part.
   * The getter gives the first part's, and while it is unset the last estimate. */
  virtual void
  SetNoiseSigma(double sigma)
  {
    this->SetNoiseSigmas(std::vector<double>{ sigma });
  }
  virtual void
  SetNoiseSigmas(const std::vector<double> & sigmas)
  {
    if (m_Settings.NoiseSigma != sigmas)
    {
      m_Settings.NoiseSigma = sigmas;
      this->Modified();
    }
  }
  virtual void
  UnsetNoiseSigma()
  {
    this->SetNoiseSigmas(std::vector<double>());
  }
  virtual double
  GetNoiseSigma() const
  {
    return m_Settings.NoiseSigma.empty() ? this->GetFirstModel().noiseSigma : m_Settings.NoiseSigma.front();
  }

  /** Auto, the default, lets the noise vary with brightness and position. Uniform keeps one level for each part. Rician
   * is for MR magnitudes, and removes their bias too, which lowers the means of dark areas. */
  itkTNCSetGetMacro(NoiseModel, NoiseModelEnum);

  /** In automatic mode, filter channels that share their structure together. On by default. */
  itkTNCSetGetMacro(JointChannels, bool);
  itkBooleanMacro(JointChannels);

  /** Multiplies alpha and beta. It is 1 by default, usually between 0.5 and 2, and at most 100. */
  itkTNCSetGetMacro(Strength, double);

  /** Add a second pass over the input, which groups similar blocks and brings fine texture back. It takes several times
   * as long, and is for denoising only. Off by default. */
  itkTNCSetGetMacro(Refine, bool);
  itkBooleanMacro(Refine);

  /** Give pixels that are not finite the values that continue their surroundings, which may leave the input's range.
   * Those outside the mask are still copied. Off by default. */
  itkTNCSetGetMacro(FillMissing, bool);
  itkBooleanMacro(FillMissing);

  /** Find hot and dead pixels, which neither the noise nor their neighbours in the slice explain, and fill them
   * likewise. Off by default. */
  itkTNCSetGetMacro(RemoveSpikes, bool);
  itkBooleanMacro(RemoveSpikes);

  /** The weights of curvature, total variation and fidelity. While one is unset, its getter gives the value last
   * used. */
  itkTNCSetGetUnsetMacro(Alpha, double, this->GetFirstModel().alpha);
  itkTNCSetGetUnsetMacro(Beta, double, this->GetFirstModel().beta);
  itkTNCSetGetUnsetMacro(Gamma, double, this->GetFirstModel().gamma);

  /** Whether none of the three weights is set. */
  bool
  GetAutomaticWeights() const
  {
    return m_Settings.HasAutomaticWeights();
  }

  /** The difference between neighbours that counts as a slope of 1. Steeper slopes are edges, and bend freely. For a
   * height field with true slopes, it is the smallest spacing in the heights' unit. */
  itkTNCSetGetUnsetMacro(IntensityScale, double, this->GetFirstModel().intensityScale);

  /** Neumann by default. */
  itkTNCSetGetMacro(Boundary, BoundaryEnum);

  /** On by default. */
  itkTNCSetGetMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

  /** Filter each slice along the third axis as a 2D image. Off by default. */
  itkTNCSetGetMacro(Slicewise, bool);
  itkBooleanMacro(Slicewise);

  /** Stop once the relative change is at most this. While it is unset, manual weights use 1e-5, and automatic ones run
   * a fixed, small number of iterations. */
  itkTNCSetGetUnsetMacro(Tolerance, double, tnc::detail::manual::Tolerance);

  /** 2000 by default. */
  itkTNCSetGetMacro(MaximumNumberOfIterations, unsigned int);

  /** Work in tiles that take at most this many bytes, besides the input and the output. While it is unset, the getter
   * gives 0, and the machine's free memory is the limit. */
  itkTNCSetGetUnsetMacro(MaximumMemory, uint64_t, 0);

  /** Compute the result's energy, for the getters below. Off by default. */
  itkTNCSetGetMacro(ComputeEnergy, bool);
  itkBooleanMacro(ComputeEnergy);

  /** The parts of the last update are counted by channel first, then by slice and by time. */
  SizeValueType
  GetNumberOfParts() const
  {
    return m_Models.size();
  }

  /** The values that the last update used for a part, with Strength applied. */
  double
  GetNoiseSigmaUsed(SizeValueType part = 0) const
  {
    return this->GetModel(part).noiseSigma;
  }
  double
  GetAlphaUsed(SizeValueType part = 0) const
  {
    return this->GetModel(part).alpha;
  }
  double
  GetBetaUsed(SizeValueType part = 0) const
  {
    return this->GetModel(part).beta;
  }
  double
  GetGammaUsed(SizeValueType part = 0) const
  {
    return this->GetModel(part).gamma;
  }
  double
  GetIntensityScaleUsed(SizeValueType part = 0) const
  {
    return this->GetModel(part).intensityScale;
  }

  /** Makes an image of the last update's sigma at each pixel of the output's buffered region, with 0 where a pixel was
   * copied. It reads the input again. */
  typename NoiseMapImageType::Pointer
  GetNoiseMapUsed(unsigned int channel = 0);

  /** One line on what would surprise a user about the last update, such as that no noise was found; or nothing. The
   * update gives it as a warning too. */
  std::string
  GetNotice() const
  {
    return m_Notice;
  }

  /** Of the last update, over all channels. The filled pixels include the spikes. */
  SizeValueType
  GetNumberOfSpikes() const
  {
    return static_cast<SizeValueType>(m_Outcome.spikes);
  }

  SizeValueType
  GetNumberOfFilledPixels() const
  {
    return static_cast<SizeValueType>(m_Outcome.filled);
  }

  /** In an observer, these describe the part or tile at hand. After an update they give the most iterations, the
   * largest change and whether all converged. The change is the norm of the last step over that of the input minus its
   * mean. A fixed number of iterations counts as converged unless the limit cut it short. */
  unsigned int
  GetElapsedIterations() const
  {
    return this->GetOutcome().iterations;
  }
  double
  GetRelativeChange() const
  {
    return this->GetOutcome().relativeChange;
  }
  bool
  GetConverged() const
  {
    return this->GetOutcome().converged;
  }

  /** The energy and its weighted terms. In an observer they are computed on each call, for the part or tile at hand.
   * After an update they are sums over the output, and throw unless ComputeEnergy was on. */
  double
  GetEnergy() const
  {
    return this->GetEnergyTerms().Total();
  }
  double
  GetCurvatureEnergy() const
  {
    return this->GetEnergyTerms().curvature;
  }
  double
  GetTotalVariationEnergy() const
  {
    return this->GetEnergyTerms().totalVariation;
  }
  double
  GetFidelityEnergy() const
  {
    return this->GetEnergyTerms().fidelity;
  }

protected:
  TotalNormalCurvatureImageFilterBase(tnc::detail::Method method, bool doublePrecision);
  ~TotalNormalCurvatureImageFilterBase() override = default;

  void
  VerifyPreconditions() const override;

  void
  VerifyInputInformation() const override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  template <typename, typename, typename>
  friend class TotalNormalCurvatureImageFilter;

  template <typename, typename, typename, typename>
  friend class TotalNormalCurvatureDeconvolutionImageFilter;

  static constexpr std::array<const char *, 2> CompanionNames{ { "MaskImage", "NoiseMap" } };

  /** The mask or the noise map, whatever its pixel type, or null. Throws if it is no image of scalars. */
  ImageBase<ImageDimension> *
  GetCompanion(const char * name) const;

  tnc::detail::PipelineSource<TInputImage>
  MakeSource() const
  {
    return { this->GetInput(), this->GetCompanion("MaskImage"), this->GetCompanion("NoiseMap") };
  }

  /** When the settings or an input's values last changed. */
  ModifiedTimeType
  GetValuesTime() const;

  /** Estimates the noise over the whole input, unless an earlier piece of a stream has done so. */
  void
  UpdateModels(tnc::detail::Source & source);

  void
  Iterate(tnc::detail::Run & run);

  const tnc::detail::Model &
  GetModel(SizeValueType part) const;

  tnc::detail::Model
  GetFirstModel() const;

  const tnc::detail::Outcome &
  GetOutcome() const
  {
    return m_Run ? m_Run->Current() : m_Outcome;
  }

  tnc::detail::Energy
  GetEnergyTerms() const;

  tnc::detail::Settings           m_Settings;
  std::vector<tnc::detail::Model> m_Models;
  ModifiedTimeType                m_ModelsTime{ 0 };
  std::string                     m_Notice;
  const tnc::detail::Run *        m_Run{ nullptr };
  tnc::detail::Outcome            m_Outcome;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#include "itkTotalNormalCurvatureImageFilterBase.hxx"
#endif

#endif
