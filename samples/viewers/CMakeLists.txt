find_package(PCL QUIET COMPONENTS visualization)
if(NOT TARGET pcl_visualization)
  message(STATUS "PCL has no visualization module, so the viewers are not built")
  return()
endif()

# Only window.cpp sees PCLVisualizer, whose headers are the slowest of all.
pcl_ia_helper_library(pcl_ia_window window.cpp)
target_include_directories(pcl_ia_window PUBLIC ${PROJECT_SOURCE_DIR}/samples)
target_link_libraries(pcl_ia_window PRIVATE pcl_visualization ${VTK_LIBRARIES} $<$<NOT:$<PLATFORM_ID:Darwin>>:X11>)

pcl_ia_program(pcl_ia_compare_viewer SOURCES compare_viewer.cpp LINKS pcl_ia_window pcl_ia_comparison)
pcl_ia_program(pcl_ia_solver_viewer SOURCES solver_viewer.cpp LINKS pcl_ia_window pcl_ia_comparison)
pcl_ia_program(pcl_ia_set_viewer SOURCES set_viewer.cpp LINKS pcl_ia_window pcl_ia_comparison)
