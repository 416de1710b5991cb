#!/usr/bin/env bash
# Installs the missing Debian packages of each group named: build, test, check.
set -euo pipefail
declare -A groups=(
  [build]="g++ make cmake libpcl-dev libeigen3-dev libboost-program-options-dev liblemon-dev
           libhwy-dev liblzf-dev libpng-dev libjpeg-dev libyaml-cpp-dev libgtest-dev"
  [test]="libbenchmark-dev libnanoflann-dev xvfb xauth libgl1-mesa-dri python3-numpy python3-scipy
          python3-dev pybind11-dev"
  [check]="clang clang-format clang-tidy libclang-rt-dev libomp-dev ninja-build git dpkg-dev file
           flake8 mypy"
)

missing=()
for group in "$@"; do
  for package in ${groups[$group]}; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
done
((${#missing[@]})) || exit 0

echo "Installing: ${missing[*]}"
as_root=()
((EUID == 0)) || as_root=(sudo)
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
