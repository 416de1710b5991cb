pcl_ia_helper_library(pcl_ia_simulation simulation/bin.cpp simulation/building.cpp simulation/living_room.cpp
                      simulation/random.cpp simulation/scans.cpp simulation/shapes.cpp simulation/world.cpp)
target_include_directories(pcl_ia_simulation PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

if(NOT PCL_IA_BUILD_SAMPLES)
  set_target_properties(pcl_ia_simulation PROPERTIES EXCLUDE_FROM_ALL ON)
  return()
endif()

pcl_ia_helper_library(pcl_ia_comparison comparison/fit.cpp comparison/icp.cpp comparison/inputs.cpp)
target_link_libraries(pcl_ia_comparison PUBLIC pcl_ia_command_line pcl_ia_simulation pcl_ia_registration)

pcl_ia_program(pcl_ia_check_icp SOURCES check_icp.cpp LINKS pcl_ia_comparison)
pcl_ia_program(pcl_ia_compare SOURCES compare.cpp LINKS pcl_ia_comparison)
pcl_ia_program(pcl_ia_drop_in SOURCES drop_in.cpp LINKS pcl_ia_comparison)
pcl_ia_program(pcl_ia_recover_tracking SOURCES recover_tracking.cpp LINKS pcl_ia_comparison)
pcl_ia_program(pcl_ia_find_shape SOURCES find_shape.cpp LINKS pcl_ia_command_line pcl_ia_simulation)
pcl_ia_program(pcl_ia_pick_from_bin SOURCES pick_from_bin.cpp LINKS pcl_ia_simulation)
pcl_ia_program(pcl_ia_stitch SOURCES stitch.cpp LINKS pcl_ia_simulation)

if(PCL_IA_BUILD_VIEWERS)
  add_subdirectory(viewers)
endif()
