# A user's project. tests/package/check.sh builds it against each form of the package.
cmake_minimum_required(VERSION 3.21)
project(outside LANGUAGES CXX)
# CMake corrects a standard that it is given before project(), but does not see one after it.
string(APPEND CMAKE_CXX_FLAGS " ${LATE_FLAGS}")

if(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(pcl_ia_registration GIT_REPOSITORY ${GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(pcl_ia_registration)
else()
  find_package(pcl_ia_registration 0.1 REQUIRED)
endif()
if(TARGET VTK::CommonCore OR TARGET Qt5::Core)
  message(FATAL_ERROR "The package has brought in VTK or Qt")
endif()

add_executable(outside outside.cpp)
target_compile_options(outside PRIVATE -Wall -Wextra -Werror)
target_link_libraries(outside PRIVATE pcl_ia_registration::pcl_ia_registration)
