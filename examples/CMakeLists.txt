TotalNormalCurvature_use_itk(ITKImageIO)

add_compile_options(${TotalNormalCurvature_QUICK_TO_COMPILE})
foreach(_example Denoise DenoiseEachKind MapCurvature StreamLargeVolume)
  add_executable(${_example} ${_example}.cxx)
  target_link_libraries(${_example} PRIVATE TotalNormalCurvature ${ITK_LIBRARIES})
  set_target_properties(${_example} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin/examples")
endforeach()
