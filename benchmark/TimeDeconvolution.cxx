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
// Runs our or one of ITK's deconvolution filters on a float MetaImage, and prints the median time of its updates.
#include "MedianTime.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkLandweberDeconvolutionImageFilter.h"
#include "itkRichardsonLucyDeconvolutionImageFilter.h"
#include "itkTikhonovDeconvolutionImageFilter.h"
#include "itkTotalNormalCurvatureDeconvolutionImageFilter.h"
#include "itkWienerDeconvolutionImageFilter.h"

namespace
{
/** ITK's filters are given single precision too, which is the faster. */
template <typename TImage>
typename itk::ImageToImageFilter<TImage, TImage>::Pointer
MakeFilter(const std::string & name, const TImage * kernel, double parameter)
{
  const auto make = [kernel](const auto & filter, const auto & set) {
    filter->SetKernelImage(kernel);
    set(*filter);
    return typename itk::ImageToImageFilter<TImage, TImage>::Pointer(filter.GetPointer());
  };
  const auto iterations = static_cast<unsigned int>(std::lround(std::min(parameter, 1e6)));
  if (name == "tnc")
  {
    return make(itk::TotalNormalCurvatureDeconvolutionImageFilter<TImage>::New(),
                [=](auto & f) { f.SetNonNegative(parameter != 0); });
  }
  if (name == "wiener")
  {
    return make(itk::WienerDeconvolutionImageFilter<TImage, TImage, TImage, float>::New(),
                [=](auto & f) { f.SetNoiseVariance(parameter); });
  }
  if (name == "tikhonov")
  {
    return make(itk::TikhonovDeconvolutionImageFilter<TImage, TImage, TImage, float>::New(),
                [=](auto & f) { f.SetRegularizationConstant(parameter); });
  }
  if (name == "richardson-lucy")
  {
    return make(itk::RichardsonLucyDeconvolutionImageFilter<TImage, TImage, TImage, float>::New(),
                [=](auto & f) { f.SetNumberOfIterations(iterations); });
  }
  if (name == "landweber")
  {
    return make(itk::LandweberDeconvolutionImageFilter<TImage, TImage, TImage, float>::New(), [=](auto & f) {
      f.SetNumberOfIterations(iterations);
      f.SetAlpha(1.5);
    });
  }
  throw std::invalid_argument("There is no filter " + name);
}

template <unsigned int VDimension>
void
Time(const std::vector<std::string> & arguments)
{
  using ImageType = itk::Image<float, VDimension>;
  const auto                                                      kernel = itk::ReadImage<ImageType>(arguments[0]);
  const auto                                                      input = itk::ReadImage<ImageType>(arguments[3]);
  typename itk::ImageToImageFilter<ImageType, ImageType>::Pointer filter;
  std::cout << MedianTime(std::stoi(arguments[5]), [&] {
    filter = MakeFilter<ImageType>(arguments[2], kernel, std::stod(arguments[6]));
    filter->SetInput(input);
    filter->Update();
  }) << std::endl;
  itk::WriteImage(filter->GetOutput(), arguments[4]);
}
} // namespace

int
main(int argc, char ** argv)
try
{
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() != 7)
  {
    throw std::invalid_argument("Usage: tnc-time-deconvolution KERNEL DIMENSION FILTER INPUT OUTPUT REPEATS PARAMETER");
  }
  (arguments[1] == "2" ? Time<2> : Time<3>)(arguments);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << std::endl;
  return EXIT_FAILURE;
}
