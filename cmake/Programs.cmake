# The commands, the examples and the benchmark. They need more of ITK than the module does.

# Finds these ITK modules for the current directory, with their image formats registered.
macro(TotalNormalCurvature_use_itk)
  find_package(ITK REQUIRED COMPONENTS ${ARGN})
  if(ITK_VERSION_MAJOR LESS 6)
    include("${ITK_USE_FILE}")
    include_directories(SYSTEM ${ITK_INCLUDE_DIRS})
  else()
    itk_generate_factory_registration()
    set(ITK_LIBRARIES ${ITK_INTERFACE_LIBRARIES})
  endif()
endmacro()

# A minimal ITK, such as one built for wrapping, has no image formats.
set(_programs OFF)
if(TotalNormalCurvature_IS_TOP_LEVEL AND UNIX AND NOT SKBUILD AND "ITKIOGDCM" IN_LIST ITK_MODULES_ENABLED)
  set(_programs ON)
endif()
option(TotalNormalCurvature_BUILD_APPS "Build tnc-denoise and tnc-curvature" ${_programs})
option(TotalNormalCurvature_BUILD_BENCHMARK "Build the programs that benchmark/run measures with" OFF)

macro(TotalNormalCurvature_add_programs)
  if(TotalNormalCurvature_BUILD_APPS)
    add_subdirectory(apps)
  endif()
  if(TotalNormalCurvature_BUILD_APPS AND BUILD_TESTING)
    add_subdirectory(examples)
  endif()
  if(TotalNormalCurvature_BUILD_BENCHMARK)
    add_subdirectory(benchmark)
  endif()
endmacro()
