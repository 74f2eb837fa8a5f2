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
