# Tries cmake/FFTW.cmake on stand-ins for the ways in which FFTW is installed.
file(REMOVE_RECURSE "${WORK}")
file(WRITE "${WORK}/empty.c" "")
# conda's would put its real FFTW first.
unset(ENV{CFLAGS})
unset(ENV{LDFLAGS})

# Makes a header, and two libraries that hold the function.
function(install_fftw headers libraries function)
  file(WRITE "${headers}/fftw3.h" "int fftw_${function}(void); int fftwf_${function}(void);")
  file(MAKE_DIRECTORY "${libraries}")
  foreach(precision "" f)
    file(WRITE "${WORK}/fftw.c" "int fftw${precision}_${function}(void) { return 1; }")
    execute_process(COMMAND "${COMPILER}" -shared -fPIC "${WORK}/fftw.c" -o "${libraries}/libfftw3${precision}.so")
  endforeach()
endfunction()

function(expect pattern)
  file(REMOVE_RECURSE "${WORK}/build")
  execute_process(
    COMMAND "${CMAKE_COMMAND}" -S "${CMAKE_CURRENT_LIST_DIR}" -B "${WORK}/build" "-DSOURCE=${WORK}/empty.c"
      "-DCMAKE_C_COMPILER=${COMPILER}" ${ARGN}
    OUTPUT_QUIET ERROR_VARIABLE text
  )
  string(REGEX REPLACE "[ \n]+" " " text "${text}")
  if(NOT text MATCHES "${pattern}")
    message(SEND_ERROR "With ${ARGN}, expected ${pattern} but got: ${text}")
  endif()
endfunction()

# Threads in the main libraries are not mixed with the system's separate ones.
install_fftw("${WORK}/combined/include" "${WORK}/combined/lib" planner_nthreads)
expect("Links [^;]*/combined/lib/libfftw3f.so;[^;]*/combined/lib/libfftw3.so[.]" "-DCMAKE_PREFIX_PATH=${WORK}/combined")

install_fftw("${WORK}/old/include" "${WORK}/old/lib" init_threads)
expect("older, or lacks threads" "-DCMAKE_PREFIX_PATH=${WORK}/old")

file(WRITE "${WORK}/combined/include/fftw3_mkl.h" "")
expect("MKL" "-DCMAKE_PREFIX_PATH=${WORK}/combined")

# ITK's own copy, of which ITK says nothing from 5.4.6 on.
install_fftw("${WORK}/itk/include/ITK-5.4" "${WORK}/itk/lib/ITK-5.4" planner_nthreads)
file(MAKE_DIRECTORY "${WORK}/itk/lib/cmake/ITK-5.4")
set(bundled -DITK_USE_FFTWF=ON -DITK_USE_FFTWD=ON -DITK_VERSION_MAJOR=5 -DITK_VERSION_MINOR=4
  "-DITK_DIR=${WORK}/itk/lib/cmake/ITK-5.4"
)
expect("Links [^;]*/itk/lib/ITK-5.4/libfftw3f.so;" ${bundled} -DITK_VERSION=5.4.6)
expect("ITK_USE_SYSTEM_FFTW=ON" ${bundled} -DITK_VERSION=5.2.1)
