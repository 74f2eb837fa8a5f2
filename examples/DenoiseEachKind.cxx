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
// Colour, vector and 4D images need only their image type. Slices and masks need one setter each.
#include "itkFastTotalNormalCurvatureImageFilter.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"

template <typename TImage>
void
Denoise(const std::vector<std::string> & arguments)
{
  using FilterType = itk::FastTotalNormalCurvatureImageFilter<TImage>;
  auto filter = FilterType::New();
  filter->SetInput(itk::ReadImage<TImage>(arguments[1]));
  filter->SetSlicewise(arguments[0] == "slices");
  if (arguments.size() > 3)
  {
    filter->SetMaskImage(itk::ReadImage<typename FilterType::MaskImageType>(arguments[3]));
  }
  filter->Update();
  itk::WriteImage(filter->GetOutput(), arguments[2]);
}

int
main(int argc, char ** argv)
try
{
  const std::map<std::string, void (*)(const std::vector<std::string> &)> kinds{
    { "rgb", Denoise<itk::Image<itk::RGBPixel<unsigned char>, 2>> },   // channel by channel
    { "rgba", Denoise<itk::Image<itk::RGBAPixel<unsigned char>, 2>> }, // and alpha is copied
    { "vector", Denoise<itk::VectorImage<float, 3>> },                 // component by component
    { "series", Denoise<itk::Image<float, 4>> },                       // volume by volume
    { "slices", Denoise<itk::Image<float, 3>> }                        // slice by slice
  };
  if (argc < 4 || kinds.count(argv[1]) == 0)
  {
    throw std::invalid_argument("Usage: DenoiseEachKind rgb|rgba|vector|series|slices INPUT OUTPUT [MASK]");
  }
  kinds.at(argv[1])({ argv + 1, argv + argc });
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << std::endl;
  return EXIT_FAILURE;
}
