# Before 5.4, ITK parses the headers in the oldest C++ that it supports. CastXML rejects the sized
# deallocation in GCC's C++17 library.
if(ITK_VERSION VERSION_LESS 5.4)
  foreach(_old 11 14)
    set(CMAKE_CXX${_old}_STANDARD_COMPILE_OPTION "${CMAKE_CXX17_STANDARD_COMPILE_OPTION} -fno-sized-deallocation")
    set(CMAKE_CXX${_old}_EXTENSION_COMPILE_OPTION "${CMAKE_CXX17_EXTENSION_COMPILE_OPTION} -fno-sized-deallocation")
  endforeach()
endif()

itk_wrap_module(TotalNormalCurvature)
set(WRAPPER_SUBMODULE_ORDER itkTotalNormalCurvatureEnums itkTotalNormalCurvatureImageFilterBase)
itk_auto_load_submodules()
itk_end_wrap_module()
