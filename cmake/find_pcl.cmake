# Defines pcl_ia_registration::pcl: the parts of PCL that the public headers need. It serves both
# the build and the installed package.

# A second find_package(PCL) would change the caller's PCL_LIBRARIES.
if(NOT TARGET pcl_search)
  find_package(PCL 1.12 QUIET REQUIRED COMPONENTS common kdtree search)
endif()

if(NOT TARGET pcl_ia_registration::pcl)
  # PCL's `registration` component would bring in VTK and Qt. Its library, which holds the
  # correspondence rejectors, needs neither.
  get_filename_component(PCL_IA_PCL_FOLDER "${PCL_COMMON_LIBRARY}" DIRECTORY)
  find_library(PCL_IA_REGISTRATION_LIBRARY pcl_registration HINTS "${PCL_IA_PCL_FOLDER}" REQUIRED)
  mark_as_advanced(PCL_IA_REGISTRATION_LIBRARY)
  add_library(pcl_ia_registration::pcl INTERFACE IMPORTED)
  target_link_libraries(pcl_ia_registration::pcl INTERFACE "${PCL_IA_REGISTRATION_LIBRARY}"
                                                           pcl_common pcl_kdtree pcl_search)
  # Point types that PCL has not precompiled instantiate FLANN in the caller's code.
  if(TARGET FLANN::FLANN)
    target_link_libraries(pcl_ia_registration::pcl INTERFACE FLANN::FLANN)
  endif()
endif()
