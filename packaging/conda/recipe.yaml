# rattler-build build --recipe packaging/conda --channel conda-forge
context:
  version: 0.4.0

recipe:
  name: pcl_ia_registration
  version: ${{ version }}

source:
  path: ../..

outputs:
  - package:
      name: pcl_ia_registration
    build:
      script:
        - cmake -S . -B conda-build -G Ninja $CMAKE_ARGS -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX=$PREFIX
          -DCMAKE_INSTALL_LIBDIR=lib -DBUILD_TESTING=OFF -DPCL_IA_BUILD_SAMPLES=OFF
        - cmake --build conda-build --parallel $CPU_COUNT
        - cmake --install conda-build
    requirements:
      build:
        - ${{ compiler('c') }}
        - ${{ compiler('cxx') }}
        - ${{ stdlib('c') }}
        - cmake
        - ninja
      host:
        - pcl 1.15.*
        - eigen
        - libboost-devel
        - lemon
        - libhwy
        - liblzf
        - libpng
        - libjpeg-turbo
        - yaml-cpp
        - zlib
        - laszip 3.4.*
      run:
        - laszip 3.4.*  # It exports no pin of its own.
        # The class is a template, so its users compile against these too.
        - eigen
        - libboost-devel
      run_exports:
        - ${{ pin_subpackage('pcl_ia_registration', upper_bound='x.x') }}
    tests:
      - script:
          - pcl_ia_register tests/released/version3/source.xyz tests/released/version3/target.xyz --output aligned.laz
        files:
          source:
            - tests/released/version3/source.xyz
            - tests/released/version3/target.xyz

  - package:
      name: pcl_ia
    build:
      script: $PYTHON -m pip install . --no-deps --no-build-isolation
    requirements:
      build:
        - ${{ compiler('c') }}
        - ${{ compiler('cxx') }}
        - ${{ stdlib('c') }}
        - cmake
        - ninja
      host:
        - python
        - pip
        - scikit-build-core >=0.10
        - pybind11 >=2.12
        - eigen
        - libboost-devel
        - lemon
        - libhwy
        - liblzf
        - libpng
        - libjpeg-turbo
        - yaml-cpp
        - zlib
        - laszip 3.4.*
      run:
        - python
        - numpy >=1.22
        - laszip 3.4.*
    tests:
      - script:
          - python tests/python/alignment_test.py
          - python tests/python/audit_test.py
        files:
          source:
            - tests/python/
            - pyproject.toml

about:
  summary: Global point cloud registration with the interface of PCL's ICP
  license: BSD-3-Clause
  license_file: LICENSE
