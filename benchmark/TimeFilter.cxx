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
// Runs one of ours or one of ITK's denoisers on a float MetaImage, and prints the median time of its updates.
#include "MedianTime.h"
#include "itkBilateralImageFilter.h"
#include "itkCurvatureAnisotropicDiffusionImageFilter.h"
#include "itkCurvatureFlowImageFilter.h"
#include "itkFastTotalNormalCurvatureImageFilter.h"
#include "itkGaussianRandomSpatialNeighborSubsampler.h"
#include "itkGradientAnisotropicDiffusionImageFilter.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkPatchBasedDenoisingImageFilter.h"
#include "itkTotalNormalCurvatureImageFilter.h"

namespace
{
template <typename TImage>
using FilterPointer = typename itk::ImageToImageFilter<TImage, TImage>::Pointer;

template <typename TFilter>
typename TFilter::Pointer
MakeDiffusion(const std::vector<double> & p)
{
  auto filter = TFilter::New();
  filter->SetNumberOfIterations(static_cast<unsigned int>(p.at(0)));
  filter->SetConductanceParameter(p.at(1));
  filter->SetTimeStep(TFilter::ImageDimension == 2 ? 0.125 : 0.0625);
  filter->InPlaceOff();
  return filter;
}

template <typename TImage>
FilterPointer<TImage>
MakePatchBased(const std::vector<double> & p)
{
  using FilterType = itk::PatchBasedDenoisingImageFilter<TImage, TImage>;
  using SamplerType = itk::Statistics::GaussianRandomSpatialNeighborSubsampler<typename FilterType::PatchSampleType,
                                                                               typename TImage::RegionType>;
  auto sampler = SamplerType::New();
  sampler->SetVariance(100);
  sampler->SetRadius(20);
  sampler->SetNumberOfResultsRequested(200);
  auto filter = FilterType::New();
  filter->SetSampler(sampler);
  filter->SetPatchRadius(2);
  filter->SetNumberOfIterations(static_cast<unsigned int>(p.at(0)));
  typename FilterType::RealArrayType bandwidth(1);
  bandwidth.Fill(p.at(1));
  filter->SetKernelBandwidthSigma(bandwidth);
  return filter.GetPointer();
}

template <typename TImage>
FilterPointer<TImage>
MakeFilter(const std::string & name, const std::vector<double> & p)
{
  if (name == "fast" || name == "refined")
  {
    auto filter = itk::FastTotalNormalCurvatureImageFilter<TImage>::New();
    filter->SetRefine(name == "refined");
    return filter.GetPointer();
  }
  if (name == "splitting" || name == "paper")
  {
    auto filter = itk::TotalNormalCurvatureImageFilter<TImage>::New();
    if (name == "paper")
    {
      filter->SetAlpha(0.1);
      filter->SetIntensityScale(255);
      filter->SetBoundary(itk::TotalNormalCurvatureEnums::Boundary::Periodic);
    }
    return filter.GetPointer();
  }
  if (name == "curvature-diffusion")
  {
    return MakeDiffusion<itk::CurvatureAnisotropicDiffusionImageFilter<TImage, TImage>>(p).GetPointer();
  }
  if (name == "gradient-diffusion")
  {
    return MakeDiffusion<itk::GradientAnisotropicDiffusionImageFilter<TImage, TImage>>(p).GetPointer();
  }
  if (name == "curvature-flow")
  {
    auto filter = itk::CurvatureFlowImageFilter<TImage, TImage>::New();
    filter->SetNumberOfIterations(static_cast<unsigned int>(p.at(0)));
    filter->SetTimeStep(p.at(1));
    filter->InPlaceOff();
    return filter.GetPointer();
  }
  if (name == "bilateral")
  {
    auto filter = itk::BilateralImageFilter<TImage, TImage>::New();
    filter->SetDomainSigma(p.at(0));
    filter->SetRangeSigma(p.at(1));
    return filter.GetPointer();
  }
  if (name == "patch-based")
  {
    return MakePatchBased<TImage>(p);
  }
  throw std::invalid_argument("There is no filter " + name);
}

template <unsigned int VDimension>
void
Time(const std::vector<std::string> & arguments)
{
  using ImageType = itk::Image<float, VDimension>;
  std::vector<double> parameters;
  for (size_t i = 5; i < arguments.size(); ++i)
  {
    parameters.push_back(std::stod(arguments[i]));
  }
  const auto               input = itk::ReadImage<ImageType>(arguments[2]);
  FilterPointer<ImageType> filter;
  std::cout << MedianTime(std::stoi(arguments[4]), [&] {
    filter = MakeFilter<ImageType>(arguments[1], parameters);
    filter->SetInput(input);
    filter->Update();
  }) << std::endl;
  itk::WriteImage(filter->GetOutput(), arguments[3]);
}
} // namespace

int
main(int argc, char ** argv)
try
{
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() < 5)
  {
    throw std::invalid_argument("Usage: tnc-time-filter DIMENSION FILTER INPUT OUTPUT REPEATS [PARAMETER...]");
  }
  (arguments[0] == "2" ? Time<2> : Time<3>)(arguments);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << std::endl;
  return EXIT_FAILURE;
}
