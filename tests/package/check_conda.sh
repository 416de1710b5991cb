#!/usr/bin/env bash
# Builds and tests the conda packages into FOLDER, and runs the PCL class's tests against them and their PCL.
set -euo pipefail
(($# >= 1)) || { echo "Usage: $0 FOLDER [OPTION OF rattler-build...]" >&2; exit 2; }
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
micromamba create -q -y -p "$work/tools" -c conda-forge rattler-build
"$work/tools/bin/rattler-build" build --recipe "$root/packaging/conda" --channel conda-forge --output-dir "$@"

micromamba create -q -y -p "$work/user" -c "$(realpath "$1")" -c conda-forge pcl_ia_registration cxx-compiler cmake ninja gtest
micromamba run -p "$work/user" cmake -S "$root/tests/package/class" -B "$work/build" -G Ninja -DCMAKE_PREFIX_PATH="$work/user"
micromamba run -p "$work/user" cmake --build "$work/build" --parallel "$(nproc)"
"$work/build/pcl_tests" --gtest_brief=1
