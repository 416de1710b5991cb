# Defines hwy::hwy, for the build and for the installed static library. Older releases of Highway
# have no CMake file.
find_package(hwy QUIET)
if(NOT TARGET hwy::hwy)
  find_path(PCL_IA_HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)
  find_library(PCL_IA_HIGHWAY_LIBRARY hwy REQUIRED)
  add_library(hwy::hwy INTERFACE IMPORTED)
  target_include_directories(hwy::hwy INTERFACE "${PCL_IA_HIGHWAY_INCLUDE_DIR}")
  target_link_libraries(hwy::hwy INTERFACE "${PCL_IA_HIGHWAY_LIBRARY}")
endif()
