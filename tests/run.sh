#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
cmake/install_packages.sh build test
cmake -S . -B build -DBUILD_TESTING=ON -DPCL_IA_BUILD_PYTHON=ON -DPython_EXECUTABLE=/usr/bin/python3 "$@"
cmake --build build --parallel "$(nproc)"
# A test that hangs then fails by name. The slowest takes seconds.
ctest --test-dir build --parallel "$(nproc)" --timeout 600 --output-on-failure
