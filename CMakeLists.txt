cmake_minimum_required(VERSION 3.21)
# C is for PCL: its VTK dependency looks for MPI's C library.
project(
  pcl_ia_registration
  VERSION 0.3.0
  DESCRIPTION "Global point cloud registration with the interface of PCL's ICP"
  LANGUAGES C CXX)

include(CMakeDependentOption)
include(GNUInstallDirs)
if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_SHARED_LIBS "Build a shared library" ON)
  option(BUILD_TESTING "Build the tests" ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  endif()
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
option(PCL_IA_BUILD_TOOL "Build pcl_ia_register" ${PROJECT_IS_TOP_LEVEL})
cmake_dependent_option(PCL_IA_BUILD_SAMPLES "Build the samples" ON PCL_IA_BUILD_TOOL OFF)
cmake_dependent_option(PCL_IA_BUILD_VIEWERS "Build the viewers if PCL has visualization" ON
                       PCL_IA_BUILD_SAMPLES OFF)
cmake_dependent_option(PCL_IA_BUILD_BENCHMARKS "Build the benchmarks" OFF PCL_IA_BUILD_SAMPLES OFF)
option(PCL_IA_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(PCL_IA_WERROR "Treat warnings as errors" OFF)

include(cmake/find_pcl.cmake)
include(cmake/find_highway.cmake)
include(cmake/dependencies.cmake)
include(cmake/settings.cmake)

add_subdirectory(pcl_ia_registration)
if(PCL_IA_BUILD_TOOL)
  add_subdirectory(samples)
endif()
if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING AND PCL_IA_BUILD_TOOL)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(fitting)
endif()
if(PCL_IA_BUILD_BENCHMARKS)
  add_subdirectory(tests/benchmarks)
endif()
if(PCL_IA_INSTALL)
  include(cmake/package.cmake)
endif()
