# The numerics. They use no ITK header, so that the Python wheel can bind them beside any ITK.
add_library(TotalNormalCurvature STATIC
  image/itkTNCCrew.cxx
  image/itkTNCCurvature.cxx
  image/itkTNCGeometry.cxx
  image/itkTNCLimits.cxx
  image/itkTNCMemory.cxx
  image/itkTNCNoisePower.cxx
  image/itkTNCPixels.cxx
  image/itkTNCPointSpread.cxx
  kernels/itkTNCGroupKernels.cxx
  kernels/itkTNCKernels.cxx
  noise/itkTNCBlockSample.cxx
  noise/itkTNCBrightnessCurve.cxx
  noise/itkTNCChannels.cxx
  noise/itkTNCChoice.cxx
  noise/itkTNCDeblurringRule.cxx
  noise/itkTNCDetail.cxx
  noise/itkTNCMatrix.cxx
  noise/itkTNCNoise.cxx
  noise/itkTNCNoiseLevel.cxx
  noise/itkTNCNoiseSpectrum.cxx
  noise/itkTNCPatch.cxx
  noise/itkTNCPatterns.cxx
  noise/itkTNCPositionField.cxx
  noise/itkTNCRician.cxx
  noise/itkTNCRule.cxx
  noise/itkTNCSpikes.cxx
  noise/itkTNCSurvey.cxx
  noise/itkTNCVariation.cxx
  run/itkTNCAreas.cxx
  run/itkTNCBlending.cxx
  run/itkTNCChannelReader.cxx
  run/itkTNCCourse.cxx
  run/itkTNCMending.cxx
  run/itkTNCNotice.cxx
  run/itkTNCRun.cxx
  run/itkTNCSchedule.cxx
  run/itkTNCSettings.cxx
  run/itkTNCTile.cxx
  run/itkTNCTiling.cxx
  run/itkTotalNormalCurvatureEnums.cxx
  solvers/itkTNCConvolver.cxx
  solvers/itkTNCDeconvolutionSolver.cxx
  solvers/itkTNCFastSolver.cxx
  solvers/itkTNCFilling.cxx
  solvers/itkTNCHoles.cxx
  solvers/itkTNCPoissonSolver.cxx
  solvers/itkTNCPolynomialSolver.cxx
  solvers/itkTNCPyramid.cxx
  solvers/itkTNCRefinement.cxx
  solvers/itkTNCSplittingSolver.cxx
  solvers/itkTNCTransform.cxx
)
set_target_properties(TotalNormalCurvature PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(TotalNormalCurvature PUBLIC cxx_std_17)
get_filename_component(_root "${CMAKE_CURRENT_SOURCE_DIR}" DIRECTORY)
target_include_directories(TotalNormalCurvature
  PUBLIC "$<BUILD_INTERFACE:${_root}/include>"
  PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}"
)
if(NOT MSVC)
  # NaN marks missing pixels, so a user's -ffast-math must not reach this code. Nor should a missing build type.
  target_compile_options(TotalNormalCurvature PRIVATE
    -fno-fast-math -fno-math-errno -fno-trapping-math "$<$<OR:$<CONFIG:>,$<CONFIG:None>>:-O3>"
  )
endif()
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC does not align Windows' stack for AVX (its bug 54412).
  target_compile_options(TotalNormalCurvature PRIVATE -Wa,-muse-unaligned-vector-move)
endif()

find_package(Threads REQUIRED)
find_package(hwy 1.0 CONFIG REQUIRED)
target_link_libraries(TotalNormalCurvature PRIVATE hwy::hwy ${CMAKE_THREAD_LIBS_INIT})

include("${_root}/cmake/FFTW.cmake")
TotalNormalCurvature_link_fftw(TotalNormalCurvature)

if(itk-module STREQUAL "TotalNormalCurvature")
  itk_module_link_dependencies()
  itk_module_target(TotalNormalCurvature)
endif()
