# The core knows nothing of PCL. Tests and benchmarks link these objects to reach its insides.
add_library(
  pcl_ia_core OBJECT
  # The paper, in its own order.
  concave/jacobian_objective.cpp
  concave/model_objective.cpp
  concave/reduction.cpp
  concave/assignment.cpp
  concave/assignment_kernels.cpp
  concave/assignment_lemon.cpp
  concave/sparse_assignment.cpp
  concave/extension.cpp
  concave/polar.cpp
  concave/solver_state.cpp
  concave/inner_approximation.cpp
  # The rest.
  align.cpp
  conventions.cpp
  names.cpp
  judge/colour_evidence.cpp
  judge/copies.cpp
  judge/decide.cpp
  judge/log_odds.cpp
  judge/point_evidence.cpp
  judge/pool.cpp
  judge/reading.cpp
  judge/surface_evidence.cpp
  judge/visibility_evidence.cpp
  judge/weights.cpp
  mesh.cpp
  models/affine2d.cpp
  models/affine3d.cpp
  models/jacobians.cpp
  models/model.cpp
  models/parts.cpp
  models/rigid3d.cpp
  models/scale3d.cpp
  models/similarity2d.cpp
  models/similarity3d.cpp
  models/table.cpp
  models/yaw.cpp
  models/yawscale3d.cpp
  pipeline/alignment.cpp
  pipeline/check_options.cpp
  pipeline/close_rivals.cpp
  pipeline/colour_ranking.cpp
  pipeline/dense_minimiser.cpp
  pipeline/evaluation.cpp
  pipeline/local_phase.cpp
  pipeline/minimiser.cpp
  pipeline/plans.cpp
  pipeline/promises.cpp
  pipeline/readings.cpp
  pipeline/refusal.cpp
  pipeline/report.cpp
  pipeline/solver_budgets.cpp
  pipeline/solver_sets.cpp
  pipeline/sparse_approximation.cpp
  pipeline/sparse_minimiser.cpp
  points/bound_model.cpp
  points/cloud.cpp
  points/cloud_store.cpp
  points/coarse_sample.cpp
  points/colour_field.cpp
  points/depth_map.cpp
  points/viewpoint_search.cpp
  points/given_pairs.cpp
  points/level.cpp
  points/model_in_scene.cpp
  points/nearest_grid.cpp
  points/point_kernels.cpp
  points/point_tree.cpp
  points/prepared_points.cpp
  points/relief.cpp
  points/samples.cpp
  points/sampling.cpp
  points/scene.cpp
  points/silhouette.cpp
  points/supports.cpp
  points/surface.cpp
  points/survey.cpp
  points/tile.cpp
  points/triangle_tree.cpp
  points/views.cpp
  points/window.cpp
  refine/coarse_descent.cpp
  refine/comparison.cpp
  refine/deviations.cpp
  refine/final_fit.cpp
  refine/fit_kernels.cpp
  refine/information.cpp
  refine/matcher.cpp
  refine/noise.cpp
  refine/optimiser.cpp
  refine/other_face.cpp
  refine/plane_fit.cpp
  refine/point_descent.cpp
  refine/residuals.cpp
  refine/second_look.cpp
  refine/surface_descent.cpp
  refine/unchanged_part.cpp
  refine/weak_directions.cpp
  splitting/box_search.cpp
  splitting/cell_bound.cpp
  splitting/cell_search.cpp
  splitting/distance_grid.cpp
  splitting/domain.cpp
  splitting/enumeration.cpp
  splitting/kernels_portable.cpp
  splitting/kernels_vector.cpp
  splitting/near_pairs.cpp
  splitting/partition.cpp
  splitting/rigid_cells.cpp
  splitting/second_order.cpp
  splitting/sparse_problem.cpp
  splitting/sparse_proof.cpp
  starts/basis_trials.cpp
  starts/colour_search.cpp
  starts/moment_starts.cpp
  starts/near_rivals.cpp
  starts/pair_features.cpp
  starts/pair_search.cpp
  starts/pair_voting.cpp
  starts/point_search.cpp
  starts/references.cpp
  starts/searcher.cpp
  starts/shape_search.cpp
  starts/starts.cpp
  starts/symmetries.cpp
  starts/triage.cpp
  starts/vote_kernels.cpp
  support/cores.cpp
  support/linear_algebra.cpp
  support/workers.cpp
  # Many scans.
  align_all.cpp
  multiview/assembly.cpp
  multiview/audit.cpp
  multiview/joint_fit.cpp
  multiview/keypoints.cpp
  multiview/link_checks.cpp
  multiview/partners.cpp
  multiview/pose_equations.cpp
  multiview/pose_graph.cpp
  multiview/scan_set.cpp
)
pcl_ia_configure(pcl_ia_core)
set_target_properties(pcl_ia_core PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                             VISIBILITY_INLINES_HIDDEN ON)
set_source_files_properties(concave/assignment_kernels.cpp
                            concave/assignment_lemon.cpp
                            judge/weights.cpp
                            multiview/pose_graph.cpp
                            points/point_kernels.cpp
                            refine/fit_kernels.cpp
                            splitting/kernels_vector.cpp
                            starts/vote_kernels.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(pcl_ia_core PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(pcl_ia_core SYSTEM PRIVATE ${LEMON_INCLUDE_DIR})
target_link_libraries(pcl_ia_core PUBLIC Eigen3::Eigen Boost::boost hwy::hwy Threads::Threads)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Neither changes a result. They let loops with roots and selections be vectorised.
  target_compile_options(pcl_ia_core PRIVATE -fno-math-errno -fno-trapping-math)
  # A caller's debug build would otherwise get an alignment a hundred times slower.
  if(NOT PROJECT_IS_TOP_LEVEL)
    target_compile_options(pcl_ia_core PRIVATE -O3)
    target_compile_definitions(pcl_ia_core PRIVATE NDEBUG)
  endif()
endif()

add_library(pcl_ia_registration $<TARGET_OBJECTS:pcl_ia_core>)
add_library(pcl_ia_registration::pcl_ia_registration ALIAS pcl_ia_registration)
set_target_properties(pcl_ia_registration PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION
                                                     ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_features(pcl_ia_registration PUBLIC cxx_std_17)
target_include_directories(pcl_ia_registration INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(pcl_ia_registration INTERFACE $<IF:$<BOOL:${PCL_IA_WITH_PCL}>,pcl_ia_registration::pcl,Eigen3::Eigen>
                      PRIVATE hwy::hwy Threads::Threads)

if(PCL_IA_BUILD_TOOL OR PCL_IA_BUILD_PYTHON)
  add_subdirectory(io)
  add_subdirectory(report)
endif()
if(PCL_IA_BUILD_TOOL)
  add_subdirectory(tool)
endif()
if(PCL_IA_BUILD_PYTHON)
  add_subdirectory(python)
endif()
