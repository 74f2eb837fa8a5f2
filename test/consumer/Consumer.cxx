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
#include "itkFastTotalNormalCurvatureImageFilter.h"

// Total variation alone moves each of two pixels by beta / gamma of their difference.
int
main()
try
{
  using ImageType = itk::Image<float, 2>;
  auto image = ImageType::New();
  image->SetRegions(ImageType::SizeType{ { 2, 1 } });
  image->Allocate(true);
  image->SetPixel({ { 1, 0 } }, 100);
  auto filter = itk::FastTotalNormalCurvatureImageFilter<ImageType>::New();
  filter->SetInput(image);
  filter->SetAlpha(0);
  filter->Update();
  return std::abs(filter->GetOutput()->GetPixel({ { 0, 0 } }) - 4) < 0.01 ? EXIT_SUCCESS : EXIT_FAILURE;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << std::endl;
  return EXIT_FAILURE;
}
