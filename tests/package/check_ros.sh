#!/usr/bin/env bash
# Builds a copy of this project with colcon, in a workspace with an ament package that depends on it.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
"$root/cmake/install_packages.sh" build ros
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/src/pcl_ia_registration" "$work/src/user"
git -C "$root" ls-files -z | tar -C "$root" --null -T - -c | tar -C "$work/src/pcl_ia_registration" -x

cd "$work/src/user"
cp "$root/tests/package/outside.cpp" .
cat >package.xml <<'END'
<package format="3">
  <name>user</name>
  <version>0.0.0</version>
  <description>Depends on the registration</description>
  <maintainer email="user@example.invalid">A user</maintainer>
  <license>BSD-3-Clause</license>
  <buildtool_depend>ament_cmake</buildtool_depend>
  <depend>pcl_ia_registration</depend>
  <export><build_type>ament_cmake</build_type></export>
</package>
END
cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.16)
project(user)
find_package(ament_cmake REQUIRED)
find_package(pcl_ia_registration REQUIRED)
add_executable(outside outside.cpp)
target_link_libraries(outside pcl_ia_registration::pcl_ia_registration)
install(TARGETS outside DESTINATION bin)
ament_package()
END

cd "$work"
# Debian's colcon and ament belong to Debian's Python.
PATH=/usr/bin:$PATH colcon build
bash -c 'source install/setup.bash && outside && pcl_ia_register --version'
echo "ros: the dependent package works"
