TotalNormalCurvature_use_itk(ITKImageIO ITKGDCM ITKMetaIO ITKNIFTI ITKZLIB)
find_package(TIFF REQUIRED)
find_package(CLI11 2.1 CONFIG REQUIRED)
find_package(nlohmann_json 3.9 CONFIG REQUIRED)

add_library(TotalNormalCurvatureCommands STATIC
  Command.cxx
  Completeness.cxx
  DataBlock.cxx
  DicomSeries.cxx
  Header.cxx
  InputImage.cxx
  Messages.cxx
  NiftiHeader.cxx
  OutputImage.cxx
  StagedFile.cxx
  Streams.cxx
)
target_compile_definitions(TotalNormalCurvatureCommands PRIVATE "ITK_TNC_VERSION=\"${PROJECT_VERSION}\"")
target_include_directories(TotalNormalCurvatureCommands PUBLIC "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(TotalNormalCurvatureCommands PUBLIC TotalNormalCurvature CLI11::CLI11 TIFF::TIFF ${ITK_LIBRARIES})

add_executable(tnc-denoise tncDenoise.cxx DenoiseOptions.cxx Report.cxx)
target_link_libraries(tnc-denoise PRIVATE TotalNormalCurvatureCommands nlohmann_json::nlohmann_json)
add_executable(tnc-curvature tncCurvature.cxx)
target_link_libraries(tnc-curvature PRIVATE TotalNormalCurvatureCommands)

set_target_properties(tnc-denoise tnc-curvature PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin"
  INSTALL_RPATH_USE_LINK_PATH ON
)
install(TARGETS tnc-denoise tnc-curvature RUNTIME DESTINATION bin COMPONENT Runtime)
