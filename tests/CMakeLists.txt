find_package(GTest REQUIRED)
include(GoogleTest)

set(PCL_IA_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH "Real scans; tests that need them skip without")

function(pcl_ia_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 tests "" "" "SOURCES;LINKS")
  add_executable(${name} ${tests_SOURCES})
  pcl_ia_configure(${name})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE ${tests_LINKS} GTest::gtest_main)
  # The tests' own code is slow to optimise and quick to run.
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  gtest_discover_tests(${name} NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${name})
endfunction()

pcl_ia_tests(
  core_tests
  SOURCES core/assignment_test.cpp
          core/audit_test.cpp
          core/colour_test.cpp
          core/custom_model_test.cpp
          core/decide_test.cpp
          core/final_fit_test.cpp
          core/inner_test.cpp
          core/input_test.cpp
          core/information_test.cpp
          core/instances_test.cpp
          core/judge_test.cpp
          core/lazy_guess_test.cpp
          core/many_scans_test.cpp
          core/mesh_test.cpp
          core/mirror_test.cpp
          core/pairs_test.cpp
          core/part_test.cpp
          core/points_test.cpp
          core/sparse_test.cpp
          core/tracking_test.cpp
          core/triage_test.cpp
          core/kernels_test.cpp
          core/polar_test.cpp
          core/promises_test.cpp
          core/proof_test.cpp
          core/published_test.cpp
          core/real_scans_test.cpp
          core/recovery_test.cpp
          core/reduction_test.cpp
          core/reference.cpp
          core/robot_loop_test.cpp
          core/shapes_to_fit.cpp
          core/tiny_problems.cpp
          core/verdict_test.cpp
  LINKS pcl_ia_core pcl_ia_io pcl_ia_simulation)
target_compile_definitions(core_tests PRIVATE PCL_IA_DATA="${PCL_IA_DATA}")

pcl_ia_tests(
  file_tests
  SOURCES io/carrying_test.cpp
          io/columns_test.cpp
          io/counts_test.cpp
          io/disk_test.cpp
          io/formats_test.cpp
          io/fuzz_target.cpp
          io/grids_test.cpp
          io/las_test.cpp
          io/locale_test.cpp
          io/meshes_test.cpp
          io/pairs_file_test.cpp
          io/samples.cpp
          io/survey_test.cpp
          io/tables_test.cpp
          released/version3_laz_test.cpp
  LINKS pcl_ia_io pcl_ia_codecs)
target_compile_definitions(file_tests PRIVATE PCL_IA_RELEASED="${CMAKE_CURRENT_SOURCE_DIR}/released")

if(PCL_IA_WITH_PCL)
  # By its file, since PCL's `io` component would bring in VTK.
  get_filename_component(pcl_folder "${PCL_COMMON_LIBRARY}" DIRECTORY)
  find_library(PCL_IA_PCL_IO_LIBRARY pcl_io HINTS "${pcl_folder}" REQUIRED)
  find_library(PCL_IA_PCL_PLY_LIBRARY pcl_io_ply HINTS "${pcl_folder}" REQUIRED)
  pcl_ia_tests(reader_tests SOURCES io/pcl_readers_test.cpp
               LINKS pcl_ia_io pcl_ia_registration::pcl ${PCL_IA_PCL_IO_LIBRARY} ${PCL_IA_PCL_PLY_LIBRARY})

  pcl_ia_tests(pcl_tests SOURCES pcl/contract_test.cpp pcl/adapter_test.cpp pcl/habits_test.cpp pcl/mesh_test.cpp
               pcl/threads_test.cpp released/class_test.cpp released/version2_class_test.cpp
               released/version3_class_test.cpp
               LINKS pcl_ia_simulation pcl_ia_registration)
endif()

pcl_ia_tests(program_tests SOURCES programs/tool_test.cpp programs/many_files_test.cpp programs/safety_test.cpp
             programs/flags_test.cpp programs/audit_test.cpp programs/graph_test.cpp
             released/library_test.cpp released/tool_test.cpp released/version2_test.cpp released/version3_test.cpp
             LINKS pcl_ia_command_line pcl_ia_simulation)
target_compile_definitions(program_tests PRIVATE PCL_IA_PROGRAMS="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}"
                                                 PCL_IA_RELEASED="${CMAKE_CURRENT_SOURCE_DIR}/released")
add_dependencies(program_tests pcl_ia_register)
if(PCL_IA_BUILD_SAMPLES)
  target_sources(program_tests PRIVATE programs/fit_test.cpp)
  target_link_libraries(program_tests PRIVATE pcl_ia_comparison)
endif()
if(TARGET pcl_ia_compare_viewer)
  target_sources(program_tests PRIVATE programs/viewers_test.cpp)
  target_link_libraries(program_tests PRIVATE pcl_ia_codecs)
  add_dependencies(program_tests pcl_ia_compare_viewer pcl_ia_set_viewer pcl_ia_solver_viewer)
endif()

if(PCL_IA_BUILD_PYTHON)
  foreach(part python/alignment python/audit python/browser python/clouds released/version3)
    get_filename_component(name ${part} NAME)
    add_test(NAME Python.${name} COMMAND ${PCL_IA_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${part}_test.py)
    set_tests_properties(Python.${name} PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python SKIP_RETURN_CODE 77)
  endforeach()
endif()

add_test(NAME Layers.NoIncludePointsUp COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layers.sh)

# CMake names that were released.
foreach(name BUILD_SHARED_LIBS BUILD_TESTING PCL_IA_BUILD_TOOL PCL_IA_BUILD_SAMPLES PCL_IA_INSTALL PCL_IA_WERROR
             PCL_IA_BUILD_VIEWERS PCL_IA_BUILD_BENCHMARKS PCL_IA_DATA PCL_IA_WITH_PCL PCL_IA_BUILD_PYTHON)
  if(NOT DEFINED ${name})
    message(SEND_ERROR "The released option ${name} is gone")
  endif()
endforeach()
foreach(name pcl_ia_registration pcl_ia_registration::pcl_ia_registration pcl_ia_register)
  if(NOT TARGET ${name})
    message(SEND_ERROR "The released target ${name} is gone")
  endif()
endforeach()

# Each of these exits 0 only if its answer is right.
if(PCL_IA_BUILD_SAMPLES)
  foreach(sample check_icp compare drop_in recover_tracking find_shape pick_from_bin stitch)
    add_test(NAME Sample.${sample} COMMAND pcl_ia_${sample})
  endforeach()
endif()
