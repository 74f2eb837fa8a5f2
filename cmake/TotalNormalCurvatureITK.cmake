# Defines TotalNormalCurvature::ITK: the parts of ITK that the headers use. ITK 5's own targets carry no include
# paths. The function keeps this look-up from replacing the ITK_LIBRARIES of the user's own.
function(_TotalNormalCurvature_find_itk)
  find_package(ITK 5.2 REQUIRED COMPONENTS ITKCommon)
  if(ITK_USE_FFTWF OR ITK_USE_FFTWD)
    find_package(ITK 5.2 REQUIRED COMPONENTS ITKCommon ITKFFT)
  endif()
  add_library(TotalNormalCurvature::ITK INTERFACE IMPORTED)
  set_target_properties(TotalNormalCurvature::ITK PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${ITK_INCLUDE_DIRS}"
    INTERFACE_LINK_DIRECTORIES "${ITK_LIBRARY_DIRS}"
    INTERFACE_LINK_LIBRARIES "${ITK_LIBRARIES}"
  )
endfunction()

if(NOT TARGET TotalNormalCurvature::ITK)
  _TotalNormalCurvature_find_itk()
endif()
