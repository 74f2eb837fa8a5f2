# rattler-build build --recipe conda/recipe.yaml --channel conda-forge
context:
  version: 1.1.0

package:
  name: itk-totalnormalcurvature
  version: ${{ version }}

source:
  path: ..

build:
  skip: win
  script:
    - cmake -G Ninja -S . -B build ${CMAKE_ARGS} -DCMAKE_INSTALL_PREFIX=$PREFIX -DCMAKE_INSTALL_LIBDIR=lib
      -DTotalNormalCurvature_BUILD_APPS=ON
    - cmake --build build --target install --parallel $CPU_COUNT
    # The commands are in bin already.
    - $PYTHON -m pip install --no-deps --no-build-isolation -Ccmake.define.CMAKE_DISABLE_FIND_PACKAGE_ITK=ON .

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake
    - ninja
  host:
    - cli11
    - eigen
    - expat
    - fftw
    - libhwy
    - libitk-devel 5.4.*
    - libtiff
    - nlohmann_json
    - pip
    - pybind11
    - python
    - scikit-build-core
    - tbb-devel
    - zlib
  run:
    - ${{ pin_compatible('libitk', upper_bound='x.x.x') }}
    - numpy >=1.22
    - python

tests:
  - script:
      - tnc-denoise --version | grep ${{ version }}
      - python test/python/check_installation.py
    files:
      source:
        - test/python/check_installation.py
  - script:
      - cmake -G Ninja -S test/consumer -B consumer -DCMAKE_PREFIX_PATH=$PREFIX
      - cmake --build consumer
      - consumer/consumer
    files:
      source:
        - test/consumer/
    requirements:
      run:
        - ${{ compiler('c') }}
        - ${{ compiler('cxx') }}
        - cmake
        - eigen
        - expat
        - libitk-devel 5.4.*
        - ninja
        - tbb-devel
        - zlib

about:
  summary: Edge-preserving denoising of images, volumes and height fields by total normal curvature
  description: The binaries link FFTW, and so fall under the GPL.
  license: Apache-2.0
  license_file: LICENSE
