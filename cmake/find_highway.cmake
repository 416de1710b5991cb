# Defines hwy::hwy if Highway is there, for the build and for the installed static library. Its older
# releases have no CMake file.
find_package(hwy QUIET)
if(NOT TARGET hwy::hwy)
  find_path(PCL_IA_HIGHWAY_INCLUDE_DIR hwy/highway.h)
  find_library(PCL_IA_HIGHWAY_LIBRARY hwy)
  if(PCL_IA_HIGHWAY_INCLUDE_DIR AND PCL_IA_HIGHWAY_LIBRARY)
    add_library(hwy::hwy INTERFACE IMPORTED)
    target_include_directories(hwy::hwy INTERFACE "${PCL_IA_HIGHWAY_INCLUDE_DIR}")
    target_link_libraries(hwy::hwy INTERFACE "${PCL_IA_HIGHWAY_LIBRARY}")
  endif()
endif()
