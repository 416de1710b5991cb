#pragma once

#include <pcl_ia_registration/judge/plan.h>
#include <pcl_ia_registration/splitting/sparse_problem.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// The inner approximation for a sparse problem, on a budget. It runs on the first points of the
/// sample and the points of the whole that the known minima match them with, so every matching
/// that it meets is one of the full problem too. Returns a pose if it lowered that energy.
std::optional<Pose> approximate_near(const SparseProblem& problem,
                                     const std::vector<Placed>& minima, const SolverPlan& plan,
                                     bool trusted, Run& run, Work& work);

}  // namespace pcl_ia
