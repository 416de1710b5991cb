#!/usr/bin/env bash
# Builds and runs a user's project against the package in each of its forms, and with each
# compiler and standard. Usage: check.sh BUILD_FOLDER
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

outside() {
  local name=$1
  shift
  if cmake -S "$root/tests/package" -B "$work/$name" -G Ninja "$@" >"$work/$name.log" 2>&1 &&
    cmake --build "$work/$name" >>"$work/$name.log" 2>&1 && "$work/$name/outside" &&
    ! ldd "$work/$name/outside" | grep -E 'vtk|Qt'; then
    echo "package: $name works"
  else
    cat "$work/$name.log"
    echo "package: $name failed"
    return 1
  fi
}

cmake --install "$build" --prefix "$work/prefix" >/dev/null
"$work/prefix/bin/pcl_ia_register" --version
cpack --config "$build/CPackConfig.cmake" -B "$work/cpack" >/dev/null
dpkg-deb --extract "$work"/cpack/*.deb "$work/deb"
"$work/deb/usr/bin/pcl_ia_register" --version

# A repository of the files as they are now, committed or not.
mkdir "$work/repository"
tar -C "$root" -c CMakeLists.txt cmake pcl_ia_registration | tar -C "$work/repository" -x
git -C "$work/repository" init -q -b main
git -C "$work/repository" add .
git -C "$work/repository" -c user.name=check -c user.email=check@localhost commit -qm snapshot

outside fetched-static-g++17 -DGIT_URL="file://$work/repository" &
fetched=$!
outside prefix-g++20 -DCMAKE_PREFIX_PATH="$work/prefix" -DCMAKE_CXX_STANDARD=20
outside prefix-clang17 -DCMAKE_PREFIX_PATH="$work/prefix" -DCMAKE_CXX_COMPILER=clang++
outside deb-clang20 -DCMAKE_PREFIX_PATH="$work/deb/usr" -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_STANDARD=20

# With an older standard in the flags, the remedy must be the first error, and nearly the only one.
if outside old-standard -DCMAKE_PREFIX_PATH="$work/prefix" -DLATE_FLAGS=-std=c++14 >/dev/null; then exit 1; fi
grep -m 1 'error:' "$work/old-standard.log" | grep -q 'needs C++17'
(($(grep -c 'error:' "$work/old-standard.log") <= 2))
echo "package: old-standard names its remedy"
wait $fetched
