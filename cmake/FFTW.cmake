# Finds FFTW in both precisions, and links a target to it. Where ITK has FFTW, the same copy must serve both, because
# they share its planner.
include(CheckCSourceCompiles)

function(TotalNormalCurvature_link_fftw target)
  set(_needs "TotalNormalCurvature needs FFTW 3.3.9 or later, in both precisions and with threads")
  set(_ask_itk "Configure ITK with ITK_USE_SYSTEM_FFTW=ON, or without FFTW")
  set(_library_hints ${ITK_FFTW_LIBDIR} ${FFTW_LIBDIR})
  set(_header_hints ${ITK_FFTW_INCLUDE_PATH} ${FFTW_INCLUDE})
  set(_only_there "")

  if((ITK_USE_FFTWF OR ITK_USE_FFTWD) AND NOT ITK_USE_SYSTEM_FFTW)
    if(NOT ITK_USE_FFTWF OR NOT ITK_USE_FFTWD OR ITK_VERSION VERSION_LESS 5.3)
      message(FATAL_ERROR "${_needs}, which ITK's own copy is not. ${_ask_itk}.")
    endif()
    if(ITK_SOURCE_DIR)
      # ITK has yet to build it, and ITKFFT brings its libraries.
      add_dependencies(${target} fftwf fftwd)
      target_include_directories(${target} SYSTEM PRIVATE "${ITK_BINARY_DIR}/fftw/include" ${FFTW_INCLUDE})
      return()
    endif()
    # ITK's versions disagree on where their copy lies, and do not all say.
    set(_versioned "ITK-${ITK_VERSION_MAJOR}.${ITK_VERSION_MINOR}")
    foreach(_root IN ITEMS "${ITK_DIR}/fftw" "${ITK_DIR}/../../..")
      list(APPEND _library_hints "${_root}/lib/${_versioned}" "${_root}/lib64/${_versioned}")
      list(APPEND _header_hints "${_root}/include/${_versioned}")
    endforeach()
    list(APPEND _library_hints "${ITK_DIR}/fftw/lib" "${ITK_DIR}/fftw/lib64" "${ITK_DIR}/../../${_versioned}")
    list(APPEND _header_hints "${ITK_DIR}/fftw/include")
    set(_only_there NO_DEFAULT_PATH)
  endif()

  find_path(TotalNormalCurvature_FFTW_INCLUDE_DIR fftw3.h HINTS ${_header_hints} ${_only_there})
  set(_header_folder "${TotalNormalCurvature_FFTW_INCLUDE_DIR}")
  if(ITK_USE_MKL OR ITK_USE_CUFFTW OR EXISTS "${_header_folder}/fftw3_mkl.h")
    message(FATAL_ERROR "${_needs}. MKL and cuFFTW take its function names, and cannot share a program with it.")
  endif()

  # Some builds, such as vcpkg's and conda's for Windows, keep the threads in the main libraries.
  set(_libraries "")
  foreach(_name fftw3f_threads fftw3_threads fftw3f fftw3)
    find_library(TotalNormalCurvature_${_name}_LIBRARY ${_name} HINTS ${_library_hints} ${_only_there})
  endforeach()
  if(NOT _header_folder OR NOT TotalNormalCurvature_fftw3f_LIBRARY OR NOT TotalNormalCurvature_fftw3_LIBRARY)
    message(FATAL_ERROR "${_needs}, and found none (Debian: libfftw3-dev).")
  endif()
  get_filename_component(_main_folder "${TotalNormalCurvature_fftw3_LIBRARY}" DIRECTORY)
  foreach(_name fftw3f_threads fftw3_threads fftw3f fftw3)
    get_filename_component(_folder "${TotalNormalCurvature_${_name}_LIBRARY}" DIRECTORY)
    if(_folder STREQUAL _main_folder OR NOT _name MATCHES "_threads$")
      list(APPEND _libraries "${TotalNormalCurvature_${_name}_LIBRARY}")
    endif()
  endforeach()

  set(CMAKE_REQUIRED_INCLUDES "${_header_folder}")
  set(CMAKE_REQUIRED_LIBRARIES ${_libraries} ${CMAKE_THREAD_LIBS_INIT})
  if(UNIX)
    list(APPEND CMAKE_REQUIRED_LIBRARIES m)
  endif()
  check_c_source_compiles("#include <fftw3.h>
    int main(void) {
      int (*volatile counts[])(void) = { fftw_planner_nthreads, fftwf_planner_nthreads };
      return counts[0]() + counts[1]();
    }" TotalNormalCurvature_FFTW_SERVES)
  if(NOT TotalNormalCurvature_FFTW_SERVES)
    unset(TotalNormalCurvature_FFTW_SERVES CACHE)
    message(FATAL_ERROR "${_needs}. The one in ${_main_folder} is older, or lacks threads.")
  endif()
  target_include_directories(${target} SYSTEM PRIVATE "${_header_folder}")
  target_link_libraries(${target} PRIVATE ${_libraries})
endfunction()
