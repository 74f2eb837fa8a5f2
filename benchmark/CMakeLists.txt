TotalNormalCurvature_use_itk(ITKAnisotropicSmoothing ITKCurvatureFlow ITKDenoising ITKImageFeature ITKIOMeta)

add_executable(tnc-time-filter TimeFilter.cxx)
target_link_libraries(tnc-time-filter PRIVATE TotalNormalCurvature ${ITK_LIBRARIES})

add_executable(tnc-time-iteration TimeIteration.cxx)
target_link_libraries(tnc-time-iteration PRIVATE TotalNormalCurvature ${ITK_LIBRARIES})

set_target_properties(tnc-time-filter tnc-time-iteration PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
