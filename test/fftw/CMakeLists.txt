# Looks FFTW up as the module does, with the ITK variables that Run.cmake sets.
cmake_minimum_required(VERSION 3.16.3)
project(FindFFTW LANGUAGES C)

include(../../cmake/FFTW.cmake)
add_library(user STATIC "${SOURCE}")
TotalNormalCurvature_link_fftw(user)
get_target_property(libraries user LINK_LIBRARIES)
message("Links ${libraries}.")
