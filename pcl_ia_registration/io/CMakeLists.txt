# The file formats. Only the tool and the samples link them, so the library needs none of these.
find_package(PkgConfig REQUIRED)
pkg_check_modules(codecs REQUIRED IMPORTED_TARGET libpng libturbojpeg liblzf)

pcl_ia_helper_library(
  pcl_ia_io
  canny.cpp
  cells.cpp
  disk.cpp
  field.cpp
  pcd.cpp
  picture.cpp
  ply.cpp
  read_points.cpp
  table.cpp
  table_layout.cpp
  text.cpp
  transform_file.cpp
  write_points.cpp)
target_link_libraries(pcl_ia_io PRIVATE Boost::boost PkgConfig::codecs)
