# The file formats. Only programs and the Python module link them, so the library needs none of these.
add_library(pcl_ia_codecs INTERFACE)
target_link_libraries(pcl_ia_codecs INTERFACE PNG::PNG JPEG::JPEG pcl_ia_lzf pcl_ia_yaml)

pcl_ia_helper_library(
  pcl_ia_io
  canny.cpp
  cells.cpp
  colours.cpp
  column_names.cpp
  coordinate_system.cpp
  counts.cpp
  disk.cpp
  faces.cpp
  field.cpp
  fitting.cpp
  floats.cpp
  height_grid.cpp
  las.cpp
  las_extra_bytes.cpp
  las_layout.cpp
  las_parts.cpp
  las_writer.cpp
  laz.cpp
  laz_batches.cpp
  meanings.cpp
  merge_points.cpp
  move_points.cpp
  obj.cpp
  occupancy_map.cpp
  pairs_file.cpp
  pcd.cpp
  picture.cpp
  pixels.cpp
  ply.cpp
  ply_camera.cpp
  ply_writer.cpp
  precision.cpp
  projection_file.cpp
  ptx.cpp
  read_points.cpp
  stl.cpp
  table.cpp
  table_columns.cpp
  table_layout.cpp
  table_writer.cpp
  text.cpp
  transform_file.cpp
  write_points.cpp)
target_link_libraries(pcl_ia_io PRIVATE Boost::boost Threads::Threads pcl_ia_codecs)
set_target_properties(pcl_ia_io PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)

find_path(PCL_IA_LASZIP_INCLUDE_DIR laszip/laszip_api.h)
find_library(PCL_IA_LASZIP_LIBRARY laszip)
if(PCL_IA_LASZIP_INCLUDE_DIR AND PCL_IA_LASZIP_LIBRARY)
  # Its header opens namespace std, so the file that includes it is compiled alone.
  set_source_files_properties(laz.cpp PROPERTIES COMPILE_DEFINITIONS PCL_IA_HAS_LASZIP SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(pcl_ia_io SYSTEM PRIVATE ${PCL_IA_LASZIP_INCLUDE_DIR})
  target_link_libraries(pcl_ia_io PRIVATE ${PCL_IA_LASZIP_LIBRARY})
else()
  message(STATUS "LASzip was not found, so LAZ files are refused")
endif()
