#pragma once

#include <pcl_ia_registration/splitting/claim.h>
#include <pcl_ia_registration/splitting/kernels.h>
#include <pcl_ia_registration/splitting/sparse_problem.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

struct ProofProgress {
  /// The share of the poses that is ruled out.
  double closed = 0;
  /// The open cells' cubes of places for the sample's mean: the centre, and half the side.
  std::vector<Eigen::Vector4d> open{};
};
using ProofReport = std::function<void(const ProofProgress&)>;

/// Covers the poses with cells until each is exempt or proved to have no less than the claim's
/// energy, or until one holds a rival; docs/proof.md derives the bounds.
/// Tests pass the portable kernels, or faulty ones.
Outcome test_claim(const SparseProblem& problem, const Claim& claim, Run& run, Work& work,
                   const ProofReport& report, const Kernels& cell_kernels = kernels());

}  // namespace pcl_ia
