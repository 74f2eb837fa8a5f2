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
// Smooths a height field whose heights are in the spacing's unit, and maps its mean curvature.
#include "itkFastTotalNormalCurvatureImageFilter.h"
#include "itkHeightFieldCurvatureImageFilter.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"

int
main(int argc, char ** argv)
try
{
  if (argc != 3)
  {
    throw std::invalid_argument("Usage: MapCurvature INPUT OUTPUT");
  }
  using ImageType = itk::Image<float, 2>;
  const auto heights = itk::ReadImage<ImageType>(argv[1]);

  auto smoother = itk::FastTotalNormalCurvatureImageFilter<ImageType>::New();
  smoother->SetInput(heights);

  auto curvature = itk::HeightFieldCurvatureImageFilter<ImageType>::New();
  curvature->SetInput(smoother->GetOutput());
  curvature->SetMeasure(itk::TotalNormalCurvatureEnums::Measure::Mean);
  curvature->Update();
  itk::WriteImage(curvature->GetOutput(), argv[2]);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << std::endl;
  return EXIT_FAILURE;
}
