include(GoogleTest)

# A minimal ITK that was built for wrapping has no test kernel, and runs the Python tests alone.
if(ITK_SOURCE_DIR OR "ITKTestKernel" IN_LIST ITK_MODULES_ENABLED)
  if(ITK_SOURCE_DIR OR itk-module STREQUAL "TotalNormalCurvature")
    itk_module_test()
    # Only the kernel's macros are used, and in ITK 6 its library would bring every image format with it.
    list(FILTER TotalNormalCurvature-Test_LIBRARIES EXCLUDE REGEX "ITKTestKernelModule")
    include_directories(SYSTEM ${ITKTestKernel_INCLUDE_DIRS})
  endif()
  if(NOT TARGET GTest::gtest_main AND NOT TARGET GTest::Main)
    find_package(GTest REQUIRED)
  endif()
  find_package(hwy CONFIG REQUIRED)

  function(TotalNormalCurvature_add_driver name)
    add_executable(${name} ${ARGN})
    target_include_directories(${name} PRIVATE "${TotalNormalCurvature_SOURCE_DIR}/src")
    target_link_libraries(${name} PRIVATE
      TotalNormalCurvature hwy::hwy ${TotalNormalCurvature-Test_LIBRARIES}
      "$<IF:$<TARGET_EXISTS:GTest::gtest_main>,GTest::gtest_main,GTest::Main>"
    )
    target_compile_options(${name} PRIVATE ${TotalNormalCurvature_QUICK_TO_COMPILE})
    gtest_discover_tests(${name} NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES LABELS TotalNormalCurvature)
  endfunction()

  include(core/Sources.cmake)
  TotalNormalCurvature_add_driver(TotalNormalCurvatureGTestDriver
    ${TotalNormalCurvature_CORE_TESTS}
    itkHeightFieldCurvatureImageFilterGTest.cxx
    itkTNCAutomaticGTest.cxx
    itkTNCDeconvolutionGTest.cxx
    itkTNCGeometryGTest.cxx
    itkTNCInterfaceGTest.cxx
    itkTNCMendingGTest.cxx
    itkTNCNoiseMapGTest.cxx
    itkTNCPixelsGTest.cxx
    itkTNCPropertiesGTest.cxx
    itkTNCRefinementGTest.cxx
    itkTNCSteadyStateGTest.cxx
    itkTNCStreamingGTest.cxx
    itkTNCStructureGTest.cxx
  )
  # Apart, so that ThreadSanitizer's build needs no more than this.
  TotalNormalCurvature_add_driver(TotalNormalCurvatureDeterminismGTestDriver itkTNCDeterminismGTest.cxx)
endif()

# Adds a file of test/python. The further arguments are environment variables.
function(TotalNormalCurvature_add_python_test name)
  add_test(NAME Python.${name}
    COMMAND "${Python3_EXECUTABLE}" -B -m pytest -q -p no:cacheprovider "${CMAKE_CURRENT_SOURCE_DIR}/python/test_${name}.py"
  )
  set_tests_properties(Python.${name} PROPERTIES
    ENVIRONMENT "TNC_PROGRAMS=${TotalNormalCurvature_PROGRAMS_DIR};${ARGN}" LABELS "TotalNormalCurvature;Python"
  )
endfunction()
set(TotalNormalCurvature_PROGRAMS_DIR "${TotalNormalCurvature_BINARY_DIR}/bin" CACHE PATH "Where the tests find tnc-denoise")
mark_as_advanced(TotalNormalCurvature_PROGRAMS_DIR)

if(TotalNormalCurvature_BUILD_APPS)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  foreach(_name command_options command_noise command_formats command_dicom command_errors command_memory
    command_containers command_dicom_output command_tiff command_companions command_restoration command_mutations cxx_examples
  )
    TotalNormalCurvature_add_python_test(${_name})
  endforeach()
  set_property(TEST Python.command_memory Python.command_mutations APPEND PROPERTY LABELS Slow)
endif()

if(ITK_WRAP_PYTHON AND itk-module STREQUAL "TotalNormalCurvature")
  foreach(_name functions wrapping)
    TotalNormalCurvature_add_python_test(${_name} "PYTHONPATH=${ITK_BINARY_DIR}/Wrapping/Generators/Python" TNC_MODULE=itk)
  endforeach()
endif()

if(TARGET TotalNormalCurvature::TotalNormalCurvature)
  foreach(_way find_package FetchContent)
    add_test(NAME Packaging.${_way}
      COMMAND "${CMAKE_COMMAND}" "-DWAY=${_way}" "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DBUILD=${PROJECT_BINARY_DIR}"
        "-DITK_DIR=${ITK_DIR}" -P "${CMAKE_CURRENT_SOURCE_DIR}/consumer/Run.cmake"
    )
    set_tests_properties(Packaging.${_way} PROPERTIES LABELS "TotalNormalCurvature;Packaging")
  endforeach()
  set_property(TEST Packaging.FetchContent APPEND PROPERTY LABELS Slow)

  add_test(NAME Packaging.FFTW
    COMMAND "${CMAKE_COMMAND}" "-DWORK=${CMAKE_CURRENT_BINARY_DIR}/fftw" "-DCOMPILER=${CMAKE_C_COMPILER}"
      -P "${CMAKE_CURRENT_SOURCE_DIR}/fftw/Run.cmake"
  )
  set_tests_properties(Packaging.FFTW PROPERTIES LABELS "TotalNormalCurvature;Packaging")
endif()
