# The tests that need no ITK, as a project of their own for cross compilers. GoogleTest is built from its source.
cmake_minimum_required(VERSION 3.16.3)
project(TotalNormalCurvatureCoreTests LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 17)
set(GOOGLETEST_SOURCE_DIR /usr/src/googletest CACHE PATH "GoogleTest's source")
option(BUILD_GMOCK "" OFF)
add_subdirectory("${GOOGLETEST_SOURCE_DIR}" googletest EXCLUDE_FROM_ALL)

add_compile_options(-Wall -Wextra -Wshadow -Werror -Wno-psabi)
add_subdirectory(../../src src)

find_package(hwy CONFIG REQUIRED)
include(Sources.cmake)
add_executable(core-tests ${TotalNormalCurvature_CORE_TESTS})
target_compile_options(core-tests PRIVATE -O1)
target_include_directories(core-tests PRIVATE . ../../src)
target_link_libraries(core-tests PRIVATE TotalNormalCurvature hwy::hwy gtest_main)
