# Builds and installs the module without ITK's module macros, as the package TotalNormalCurvature.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

add_subdirectory(src)
add_library(TotalNormalCurvature::TotalNormalCurvature ALIAS TotalNormalCurvature)

include("${CMAKE_CURRENT_LIST_DIR}/TotalNormalCurvatureITK.cmake")
target_link_libraries(TotalNormalCurvature INTERFACE TotalNormalCurvature::ITK)
target_include_directories(TotalNormalCurvature
  INTERFACE "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/TotalNormalCurvature>"
)

set(_package "${CMAKE_INSTALL_LIBDIR}/cmake/TotalNormalCurvature")
install(TARGETS TotalNormalCurvature EXPORT TotalNormalCurvatureTargets ARCHIVE COMPONENT Development)
install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/TotalNormalCurvature" COMPONENT Development)
install(EXPORT TotalNormalCurvatureTargets NAMESPACE TotalNormalCurvature:: DESTINATION "${_package}"
  COMPONENT Development
)
configure_file("${CMAKE_CURRENT_LIST_DIR}/TotalNormalCurvatureConfig.cmake.in" package/TotalNormalCurvatureConfig.cmake @ONLY)
write_basic_package_version_file(package/TotalNormalCurvatureConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(
  FILES
    "${PROJECT_BINARY_DIR}/package/TotalNormalCurvatureConfig.cmake"
    "${PROJECT_BINARY_DIR}/package/TotalNormalCurvatureConfigVersion.cmake"
    "${CMAKE_CURRENT_LIST_DIR}/TotalNormalCurvatureITK.cmake"
  DESTINATION "${_package}"
  COMPONENT Development
)

if(TotalNormalCurvature_IS_TOP_LEVEL)
  # Off by default, so that building the commands needs neither GoogleTest nor Python.
  option(BUILD_TESTING "Build the tests and the examples" OFF)
  if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(test)
  endif()
endif()
