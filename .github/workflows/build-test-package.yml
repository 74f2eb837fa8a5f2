# This has never been run. ITK's reusable workflows do not serve: they add Windows and macOS jobs without FFTW or Highway.
name: Build, test, package

on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-24.04
    container:
      image: debian:12
      # The sanitizers turn address randomisation off.
      options: --security-opt seccomp=unconfined
    steps:
      - run: apt-get update && apt-get install --yes git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD" && .ci/run

  wheels:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2022]
    runs-on: ${{ matrix.os }}
    env:
      VCPKG_ROOT: ${{ github.workspace }}/build-vcpkg
    steps:
      - uses: actions/checkout@v4
      - if: runner.os != 'Linux'
        uses: actions/checkout@v4
        with:
          repository: microsoft/vcpkg
          path: build-vcpkg
      - run: pipx run cibuildwheel==4.4.0 --output-dir dist
      - uses: actions/upload-artifact@v4
        with:
          name: wheels-${{ matrix.os }}
          path: dist/*.whl
