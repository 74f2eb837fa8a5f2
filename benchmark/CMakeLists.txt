TotalNormalCurvature_use_itk(ITKAnisotropicSmoothing ITKCurvatureFlow ITKDeconvolution ITKDenoising ITKImageFeature ITKIOMeta)

add_executable(tnc-time-filter TimeFilter.cxx)
target_link_libraries(tnc-time-filter PRIVATE TotalNormalCurvature ${ITK_LIBRARIES})
# ITK's own denoisers index a third axis in a branch that 2D never takes.
target_compile_options(tnc-time-filter PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-Wno-array-bounds>")

add_executable(tnc-time-deconvolution TimeDeconvolution.cxx)
target_link_libraries(tnc-time-deconvolution PRIVATE TotalNormalCurvature ${ITK_LIBRARIES})
add_executable(tnc-time-iteration TimeIteration.cxx)
target_link_libraries(tnc-time-iteration PRIVATE TotalNormalCurvature ${ITK_LIBRARIES})

set_target_properties(tnc-time-filter tnc-time-deconvolution tnc-time-iteration
  PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin"
)
