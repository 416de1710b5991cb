#!/usr/bin/env bash
# Installs the missing Debian packages of each group named: core, build, python, test, check, ros.
set -euo pipefail
core="g++ make cmake libeigen3-dev libboost-program-options-dev liblemon-dev libhwy-dev liblzf-dev
      libpng-dev libjpeg-dev libyaml-cpp-dev"
python="python3-dev python3-numpy pybind11-dev"
declare -A groups=(
  [core]=$core
  [build]="$core libpcl-dev libgtest-dev"
  [python]=$python
  [test]="$python libbenchmark-dev libnanoflann-dev xvfb xauth libgl1-mesa-dri python3-scipy
          chromium locales"
  [check]="clang clang-format clang-tidy libclang-rt-dev libomp-dev ninja-build git dpkg-dev file
           flake8 mypy"
  [ros]="git colcon python3-colcon-cmake python3-colcon-ros python3-colcon-bash python3-colcon-metadata
         python3-colcon-recursive-crawl python3-colcon-library-path ament-cmake"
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
