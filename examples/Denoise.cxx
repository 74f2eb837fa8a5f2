// Denoises a volume with no settings.
#include "itkFastTotalNormalCurvatureImageFilter.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"

int
main(int argc, char ** argv)
try
{
  if (argc != 3)
  {
    throw std::invalid_argument("Usage: Denoise INPUT OUTPUT");
  }
  using ImageType = itk::Image<float, 3>;
  auto filter = itk::FastTotalNormalCurvatureImageFilter<ImageType>::New();
  filter->SetInput(itk::ReadImage<ImageType>(argv[1]));
  filter->Update();
  itk::WriteImage(filter->GetOutput(), argv[2]);
  std::cout << "Noise sigma: " << filter->GetNoiseSigmaUsed() << std::endl;
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << std::endl;
  return EXIT_FAILURE;
}
