# The file formats. Only the tool and the samples link them, so the library needs none of these.
find_package(PNG REQUIRED)
pcl_ia_find_library(pcl_ia_turbojpeg turbojpeg.h turbojpeg)
pcl_ia_find_library(pcl_ia_lzf lzf.h lzf liblzf)
add_library(pcl_ia_codecs INTERFACE)
target_link_libraries(pcl_ia_codecs INTERFACE PNG::PNG pcl_ia_turbojpeg pcl_ia_lzf)

pcl_ia_helper_library(
  pcl_ia_io
  canny.cpp
  cells.cpp
  colours.cpp
  disk.cpp
  faces.cpp
  field.cpp
  fitting.cpp
  floats.cpp
  graph_file.cpp
  las.cpp
  las_extra_bytes.cpp
  las_layout.cpp
  las_writer.cpp
  meanings.cpp
  merge_points.cpp
  move_points.cpp
  obj.cpp
  pairs_file.cpp
  pcd.cpp
  picture.cpp
  ply.cpp
  ply_camera.cpp
  ply_writer.cpp
  precision.cpp
  read_points.cpp
  stl.cpp
  table.cpp
  table_columns.cpp
  table_layout.cpp
  table_writer.cpp
  text.cpp
  transform_file.cpp
  write_points.cpp)
target_link_libraries(pcl_ia_io PRIVATE Boost::boost pcl_ia_codecs)
