#!/usr/bin/env bash
# Leaves in FOLDER a manylinux wheel for this machine's python3, with the module, the tool and all
# libraries that they need but NumPy. It installs Debian's libraries, and conda-forge's build tools.
set -euo pipefail
(($# == 1)) || { echo "Usage: $0 FOLDER" >&2; exit 2; }
command -v micromamba >/dev/null || { echo "$0 needs micromamba, to install its build tools" >&2; exit 2; }
mkdir -p "$1"
folder=$(cd "$1" && pwd)
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$root/cmake/install_packages.sh" core
version=$(python3 -c 'import sys; print("%d.%d" % sys.version_info[:2])')
tools=$work/tools
micromamba create -q -y -p "$tools" -c conda-forge "python=$version" pip wheel scikit-build-core 'pybind11>=2.12' ninja auditwheel patchelf
mkdir "$work/bin"
# Only these two, since CMake would look for libraries beside any folder on the path.
ln -s "$tools/bin/ninja" "$tools/bin/patchelf" "$work/bin"
export PATH=$work/bin:$PATH

# The system's compiler and libraries, because conda's C++ library is newer than manylinux allows.
env -u CONDA_PREFIX CC=gcc CXX=g++ "$tools/bin/python" -m pip wheel "$root" --no-build-isolation --no-deps --no-index -w "$work/plain" \
  -C cmake.define.PCL_IA_BUILD_TOOL=ON -C cmake.define.PCL_IA_LASZIP_LIBRARY=OFF \
  -C "cmake.define.pybind11_DIR=$("$tools/bin/python" -m pybind11 --cmakedir)"
"$tools/bin/python" -m auditwheel repair "$work"/plain/*.whl -w "$work/repaired"

# The licences of the libraries that are inside, as files or as headers.
"$tools/bin/python" -m wheel unpack "$work"/repaired/*.whl -d "$work/unpacked"
licences=$(echo "$work"/unpacked/*/*.dist-info)/licenses
for package in libeigen3-dev liblemon-dev libhwy-dev liblzf-dev libpng-dev libjpeg62-turbo libyaml-cpp-dev; do
  cp "/usr/share/doc/$package/copyright" "$licences/${package%-dev}.txt"
done
cp "$(dpkg -L "$(dpkg-query -W -f '${Depends}' libboost-dev | cut -d ' ' -f 1)" | grep '/copyright$')" "$licences/libboost.txt"
cp "$(find "$tools"/lib/python*/site-packages/pybind11-*.dist-info -name 'LICENSE*' | head -1)" "$licences/pybind11.txt"
# Debian's files refer to these by name.
cp /usr/share/common-licenses/{Apache-2.0,MPL-2.0} "$licences"
"$tools/bin/python" -m wheel pack "$work"/unpacked/* -d "$folder"
