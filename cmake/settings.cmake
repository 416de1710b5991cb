# The compiler settings of every target of this project.
function(pcl_ia_configure target)
  set_target_properties(${target} PROPERTIES CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON CXX_EXTENSIONS OFF)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${PCL_IA_WERROR}>:-Werror>)
  endif()
  # GCC 12 sees a false overflow in PCL's TransformationEstimationSVD, despite -isystem.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT target MATCHES "_(core|io)$")
    target_compile_options(${target} PRIVATE -Wno-array-bounds)
  endif()
  # Eigen's headers take most of the time of each file, so files are compiled in groups.
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 22)
  endif()
endfunction()

# A library that programs share. It is not installed.
function(pcl_ia_helper_library name)
  add_library(${name} STATIC ${ARGN})
  pcl_ia_configure(${name})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PUBLIC Eigen3::Eigen)
endfunction()

function(pcl_ia_program name)
  cmake_parse_arguments(PARSE_ARGV 1 program "" "" "SOURCES;LINKS")
  add_executable(${name} ${program_SOURCES})
  pcl_ia_configure(${name})
  target_link_libraries(${name} PRIVATE ${program_LINKS} pcl_ia_registration)
endfunction()
