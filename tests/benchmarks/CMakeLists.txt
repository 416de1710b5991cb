find_package(benchmark REQUIRED)
find_package(nanoflann REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_library(PCL_IA_FEATURES_LIBRARY pcl_features REQUIRED)
find_library(PCL_IA_FILTERS_LIBRARY pcl_filters REQUIRED)
find_library(PCL_IA_CONSENSUS_LIBRARY pcl_sample_consensus REQUIRED)

pcl_ia_program(pcl_ia_peer_benchmark SOURCES cases.cpp chart.cpp outside_program.cpp peer_benchmark.cpp peers.cpp tally.cpp
               LINKS pcl_ia_comparison OpenMP::OpenMP_CXX ${PCL_IA_FEATURES_LIBRARY} ${PCL_IA_FILTERS_LIBRARY} ${PCL_IA_CONSENSUS_LIBRARY})
# GCC 12 sees a false use after free in Eigen, as PCL's estimators inline it.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
  target_compile_options(pcl_ia_peer_benchmark PRIVATE -Wno-use-after-free)
endif()
pcl_ia_program(pcl_ia_paper_benchmark SOURCES chart.cpp paper_benchmark.cpp LINKS pcl_ia_comparison)
pcl_ia_program(pcl_ia_scaling_benchmark SOURCES scaling_benchmark.cpp LINKS pcl_ia_command_line pcl_ia_simulation)

pcl_ia_helper_library(pcl_ia_fragment_pairs fragment_pairs.cpp)
target_link_libraries(pcl_ia_fragment_pairs PUBLIC pcl_ia_io)
pcl_ia_program(pcl_ia_3dmatch_benchmark SOURCES 3dmatch_benchmark.cpp cases.cpp LINKS pcl_ia_comparison pcl_ia_fragment_pairs)
if(TARGET program_tests)
  target_sources(program_tests PRIVATE 3dmatch_test.cpp)
  target_link_libraries(program_tests PRIVATE pcl_ia_fragment_pairs)
  add_dependencies(program_tests pcl_ia_3dmatch_benchmark)
endif()

add_executable(pcl_ia_margin_benchmark margin_benchmark.cpp)
pcl_ia_configure(pcl_ia_margin_benchmark)
target_link_libraries(pcl_ia_margin_benchmark PRIVATE pcl_ia_core pcl_ia_simulation)

add_executable(pcl_ia_kernel_benchmark kernel_benchmark.cpp)
pcl_ia_configure(pcl_ia_kernel_benchmark)
target_link_libraries(pcl_ia_kernel_benchmark PRIVATE pcl_ia_core pcl_ia_simulation benchmark::benchmark_main
                                                      nanoflann::nanoflann)
