# The PCL class's tests, against an installed package and whichever PCL that was built with.
cmake_minimum_required(VERSION 3.21)
project(class_tests LANGUAGES C CXX)
find_package(pcl_ia_registration REQUIRED)
find_package(GTest REQUIRED)
message(STATUS "PCL ${PCL_VERSION}")

set(root ${CMAKE_CURRENT_SOURCE_DIR}/../../..)
file(GLOB sources ${root}/tests/pcl/*.cpp ${root}/tests/released/*class_test.cpp ${root}/samples/simulation/*.cpp)
add_executable(pcl_tests ${sources})
set_target_properties(pcl_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
target_compile_options(pcl_tests PRIVATE -O1)
target_include_directories(pcl_tests PRIVATE ${root}/tests ${root}/samples)
target_link_libraries(pcl_tests PRIVATE pcl_ia_registration::pcl_ia_registration GTest::gtest_main)
