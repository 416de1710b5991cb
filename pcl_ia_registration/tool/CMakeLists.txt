pcl_ia_helper_library(pcl_ia_command_line command_line.cpp graph_file.cpp input.cpp printing.cpp)
target_link_libraries(pcl_ia_command_line PUBLIC Boost::program_options pcl_ia_io pcl_ia_registration)

pcl_ia_program(pcl_ia_register SOURCES arguments.cpp idle_flags.cpp main.cpp many_files.cpp outputs.cpp watch.cpp LINKS pcl_ia_command_line pcl_ia_report)
target_compile_definitions(pcl_ia_register PRIVATE PCL_IA_VERSION="${PROJECT_VERSION}")
if(SKBUILD)
  install(TARGETS pcl_ia_register DESTINATION ${SKBUILD_SCRIPTS_DIR})
endif()
