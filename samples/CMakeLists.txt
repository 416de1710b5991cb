find_package(Boost REQUIRED COMPONENTS program_options)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(PkgConfig REQUIRED)
pkg_check_modules(codecs REQUIRED IMPORTED_TARGET libpng libturbojpeg liblzf)

function(pcl_ia_helper_library name)
  add_library(${name} STATIC ${ARGN})
  pcl_ia_configure(${name})
  target_include_directories(${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PUBLIC Eigen3::Eigen)
endfunction()

function(pcl_ia_program name)
  cmake_parse_arguments(PARSE_ARGV 1 program "" "" "SOURCES;LINKS")
  add_executable(${name} ${program_SOURCES})
  pcl_ia_configure(${name})
  target_link_libraries(${name} PRIVATE ${program_LINKS} pcl_ia_registration)
endfunction()

pcl_ia_helper_library(
  pcl_ia_files
  files/canny.cpp
  files/cells.cpp
  files/disk.cpp
  files/field.cpp
  files/pcd.cpp
  files/picture.cpp
  files/ply.cpp
  files/read_points.cpp
  files/table.cpp
  files/table_layout.cpp
  files/text.cpp
  files/transform_file.cpp
  files/write_points.cpp)
target_link_libraries(pcl_ia_files PRIVATE Boost::boost PkgConfig::codecs)

pcl_ia_helper_library(pcl_ia_command_line tool/command_line.cpp tool/printing.cpp)
target_link_libraries(pcl_ia_command_line PUBLIC Boost::program_options pcl_ia_files)

pcl_ia_helper_library(pcl_ia_simulation simulation/random.cpp simulation/scans.cpp simulation/shapes.cpp
                      simulation/world.cpp)

pcl_ia_program(pcl_ia_register SOURCES tool/arguments.cpp tool/main.cpp LINKS pcl_ia_command_line)
target_compile_definitions(pcl_ia_register PRIVATE PCL_IA_VERSION="${PROJECT_VERSION}")

if(NOT PCL_IA_BUILD_SAMPLES)
  set_target_properties(pcl_ia_simulation PROPERTIES EXCLUDE_FROM_ALL ON)
  return()
endif()

pcl_ia_helper_library(pcl_ia_comparison comparison/icp.cpp comparison/inputs.cpp)
target_link_libraries(pcl_ia_comparison PUBLIC pcl_ia_command_line pcl_ia_simulation pcl_ia_registration)

pcl_ia_program(pcl_ia_compare SOURCES compare.cpp LINKS pcl_ia_comparison)
pcl_ia_program(pcl_ia_drop_in SOURCES drop_in.cpp LINKS pcl_ia_comparison)
pcl_ia_program(pcl_ia_recover_tracking SOURCES recover_tracking.cpp LINKS pcl_ia_comparison)
pcl_ia_program(pcl_ia_find_shape SOURCES find_shape.cpp LINKS pcl_ia_command_line pcl_ia_simulation)

if(PCL_IA_BUILD_VIEWERS)
  add_subdirectory(viewers)
endif()
