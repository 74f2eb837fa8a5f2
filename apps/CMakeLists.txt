# The wheel's numerics do not bring ITK's lock for FFTW with them.
set(_lock "")
if(ITK_USE_FFTWF OR ITK_USE_FFTWD)
  set(_lock ITKFFT)
endif()
TotalNormalCurvature_use_itk(ITKImageIO ITKGDCM ITKMINC ITKNIFTI ITKZLIB ${_lock})
find_package(EXPAT REQUIRED)
find_package(TIFF 4.4 REQUIRED)
find_package(CLI11 2.1 CONFIG REQUIRED)
find_package(nlohmann_json 3.9 CONFIG REQUIRED)

add_library(TotalNormalCurvatureCommands STATIC
  Aligned.cxx
  Arrangement.cxx
  Axes.cxx
  Command.cxx
  Input.cxx
  Losses.cxx
  Messages.cxx
  NoData.cxx
  Output.cxx
  StagedFile.cxx
  Streams.cxx
  SystemPosix.cxx
  formats/Bytes.cxx
  formats/DataBlock.cxx
  formats/Encoding.cxx
  formats/Format.cxx
  formats/Header.cxx
  formats/ItkFile.cxx
  formats/ItkGrid.cxx
  formats/MetaImage.cxx
  formats/Mgh.cxx
  formats/Minc.cxx
  formats/Mrc.cxx
  formats/Nifti.cxx
  formats/Nrrd.cxx
  formats/Palette.cxx
  formats/Picture.cxx
  formats/SliceFolder.cxx
  formats/Text.cxx
  formats/TextHeader.cxx
  formats/dicom/Derived.cxx
  formats/dicom/Dicom.cxx
  formats/dicom/Folder.cxx
  formats/dicom/Instance.cxx
  formats/dicom/Outline.cxx
  formats/dicom/Pixels.cxx
  formats/dicom/Slices.cxx
  formats/dicom/Stacks.cxx
  formats/dicom/Tags.cxx
  formats/tiff/Codec.cxx
  formats/tiff/Directory.cxx
  formats/tiff/GeoTiff.cxx
  formats/tiff/ImageJ.cxx
  formats/tiff/NewTiff.cxx
  formats/tiff/Ome.cxx
  formats/tiff/Page.cxx
  formats/tiff/PageReader.cxx
  formats/tiff/Stack.cxx
  formats/tiff/Tiff.cxx
  formats/tiff/Writer.cxx
)
set_source_files_properties(Command.cxx PROPERTIES COMPILE_DEFINITIONS "ITK_TNC_VERSION=\"${PROJECT_VERSION}\"")
set_source_files_properties(Command.cxx DenoiseOptions.cxx tncDenoise.cxx
  PROPERTIES COMPILE_OPTIONS "${TotalNormalCurvature_QUICK_TO_COMPILE}"
)
target_include_directories(TotalNormalCurvatureCommands PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(TotalNormalCurvatureCommands
  PUBLIC TotalNormalCurvature CLI11::CLI11 EXPAT::EXPAT TIFF::TIFF ${ITK_LIBRARIES}
)

add_executable(tnc-denoise
  tncDenoise.cxx DenoiseFiles.cxx DenoiseOptions.cxx Filter.cxx Lettering.cxx Preview.cxx Psf.cxx Report.cxx
)
target_link_libraries(tnc-denoise PRIVATE TotalNormalCurvatureCommands nlohmann_json::nlohmann_json)
add_executable(tnc-curvature tncCurvature.cxx)
target_link_libraries(tnc-curvature PRIVATE TotalNormalCurvatureCommands)

set_target_properties(tnc-denoise tnc-curvature PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin"
  INSTALL_RPATH_USE_LINK_PATH ON
)
if(NOT SKBUILD)
  install(TARGETS tnc-denoise tnc-curvature RUNTIME DESTINATION bin COMPONENT Runtime)
endif()
