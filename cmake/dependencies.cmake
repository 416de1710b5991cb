# What systems package in different ways.

# Eigen's version file refuses a request for 3.4 from version 5 on.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen 3.4 or later is needed, but ${Eigen3_DIR} has ${Eigen3_VERSION}")
endif()

# Only LEMON's templates are used. Its CMake file has one name on Debian and another upstream.
find_path(LEMON_INCLUDE_DIR lemon/network_simplex.h REQUIRED)

# A target for a library that has no CMake or pkg-config file everywhere. More arguments name
# folders in which its header may lie.
function(pcl_ia_find_library target header library)
  find_path(${target}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN} REQUIRED)
  find_library(${target}_LIBRARY ${library} REQUIRED)
  mark_as_advanced(${target}_INCLUDE_DIR ${target}_LIBRARY)
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  target_include_directories(${target} INTERFACE ${${target}_INCLUDE_DIR})
  target_link_libraries(${target} INTERFACE ${${target}_LIBRARY})
endfunction()
