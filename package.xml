<?xml version="1.0"?>
<package format="3">
  <name>pcl_ia_registration</name>
  <version>0.4.0</version>
  <description>Global point cloud registration with the interface of PCL's ICP</description>
  <!-- The format requires an address. This one is reserved, and reaches nobody. -->
  <maintainer email="maintainers@example.invalid">The pcl_ia_registration maintainers</maintainer>
  <license>BSD-3-Clause</license>

  <buildtool_depend>cmake</buildtool_depend>
  <depend>eigen</depend>
  <depend>libpcl-all-dev</depend>
  <depend>libboost-program-options-dev</depend>
  <depend>libpng-dev</depend>
  <depend>libjpeg</depend>
  <depend>yaml-cpp</depend>
  <!-- cmake/install_packages.sh installs these and the rest: Highway, LEMON and LZF. -->
  <test_depend>gtest</test_depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
