cmake_minimum_required(VERSION 3.16.3...3.25)
# ITK's look-up of HDF5 needs the C language.
project(TotalNormalCurvature VERSION 1.1.0 LANGUAGES C CXX)

set(TotalNormalCurvature_LIBRARIES TotalNormalCurvature)
if(NOT CMAKE_CXX_STANDARD OR CMAKE_CXX_STANDARD MATCHES "^(11|14)$")
  set(CMAKE_CXX_STANDARD 17)
endif()

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(TotalNormalCurvature_IS_TOP_LEVEL ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  endif()
else()
  set(TotalNormalCurvature_IS_TOP_LEVEL OFF)
endif()

# For code that only passes work on to the numerics: the tests, the examples and the commands' flags.
set(TotalNormalCurvature_QUICK_TO_COMPILE "$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-Og>")

if(SKBUILD AND NOT WRAP_ITK_INSTALL_COMPONENT_IDENTIFIER)
  # pip's wheel binds the numerics without ITK, which only its commands need.
  add_subdirectory(src)
  find_package(ITK 5.2 QUIET COMPONENTS ITKCommon)
  include(cmake/Programs.cmake)
  TotalNormalCurvature_add_programs()
elseif(ITK_SOURCE_DIR)
  itk_module_impl()
else()
  find_package(ITK 5.2 REQUIRED COMPONENTS ITKCommon)
  include(cmake/Programs.cmake)
  # ITK's module macros come with a build tree only, and take over the whole project.
  if(EXISTS "${ITK_CMAKE_DIR}/ITKModuleMacros.cmake" AND TotalNormalCurvature_IS_TOP_LEVEL)
    # ITK would download these two for its tests. scripts/lint checks the style instead.
    option(ITK_USE_KWSTYLE "Check the style with KWStyle" OFF)
    option(ITK_USE_CLANG_FORMAT "Download ITK's clang-format" OFF)
    list(APPEND CMAKE_MODULE_PATH "${ITK_CMAKE_DIR}")
    include(ITKModuleExternal)
  else()
    include(cmake/Standalone.cmake)
  endif()
  TotalNormalCurvature_add_programs()
endif()

if(SKBUILD)
  add_subdirectory(wrapping/python)
endif()
