find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

pybind11_add_module(_core NO_EXTRAS
  binding/Arrays.cxx binding/Job.cxx binding/Keywords.cxx binding/Module.cxx binding/ThreadPool.cxx
)
target_include_directories(_core PRIVATE "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(_core PRIVATE TotalNormalCurvature)
target_compile_definitions(_core PRIVATE "ITK_TNC_VERSION=\"${PROJECT_VERSION}\"")
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # The numerics' symbols stay private, in case the SWIG module is loaded too.
  target_link_options(_core PRIVATE "LINKER:--exclude-libs,ALL")
endif()
install(TARGETS _core LIBRARY DESTINATION itk_tnc)

# A wheel that holds the SWIG module has the functions under itk already.
if(NOT WRAP_ITK_INSTALL_COMPONENT_IDENTIFIER)
  install(FILES hook/itk_tnc.pth hook/_itk_tnc_hook.py DESTINATION .)
endif()

# The commands lie inside the package, from where they can find the libraries that are bundled with it.
if(TotalNormalCurvature_BUILD_APPS)
  foreach(_command tnc-denoise tnc-curvature)
    install(TARGETS ${_command} RUNTIME DESTINATION itk_tnc/_bin)
    install(PROGRAMS launcher.py DESTINATION "${SKBUILD_SCRIPTS_DIR}" RENAME ${_command})
  endforeach()
endif()
