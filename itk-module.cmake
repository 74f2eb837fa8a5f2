set(DOCUMENTATION "Edge-preserving denoising and deblurring of images, volumes and height fields by total normal curvature, \
and curvature maps of height fields.")

# Where ITK plans FFTW transforms of its own, the filters take its lock.
set(_TotalNormalCurvature_DEPENDS ITKCommon)
if(ITK_USE_FFTWF OR ITK_USE_FFTWD)
  list(APPEND _TotalNormalCurvature_DEPENDS ITKFFT)
endif()

itk_module(TotalNormalCurvature
  DEPENDS ${_TotalNormalCurvature_DEPENDS}
  TEST_DEPENDS ITKTestKernel ITKGoogleTest
  DESCRIPTION "${DOCUMENTATION}"
  EXCLUDE_FROM_DEFAULT
)
set(TotalNormalCurvature_EXPORT_CODE_BUILD "find_package(hwy CONFIG REQUIRED)")
set(TotalNormalCurvature_EXPORT_CODE_INSTALL "${TotalNormalCurvature_EXPORT_CODE_BUILD}")
