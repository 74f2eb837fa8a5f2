name: Build, test, package

on: [push, pull_request]

jobs:
  cxx:
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-cxx.yml@v5.4.6
    with:
      os-list: '["ubuntu-24.04"]'
      apt-packages: libfftw3-dev libhwy-dev
      cmake-options: -DTotalNormalCurvature_BUILD_APPS:BOOL=OFF

  python:
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-package-python.yml@v5.4.6
    secrets:
      pypi_password: ${{ secrets.pypi_password }}
