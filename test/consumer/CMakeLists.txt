# An outside project. It enables C++ only, and never looks for ITK itself.
cmake_minimum_required(VERSION 3.16.3)
project(Consumer LANGUAGES CXX)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(TotalNormalCurvature GIT_REPOSITORY "${REPOSITORY}" GIT_TAG main)
  FetchContent_MakeAvailable(TotalNormalCurvature)
else()
  find_package(TotalNormalCurvature 1.0 REQUIRED)
endif()

add_executable(consumer Consumer.cxx)
target_link_libraries(consumer PRIVATE TotalNormalCurvature::TotalNormalCurvature)
