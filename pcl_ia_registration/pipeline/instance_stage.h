#pragma once

#include <pcl_ia_registration/pipeline/report.h>
#include <pcl_ia_registration/refine/fit_plan.h>

namespace pcl_ia {

struct Copy {
  Answer answer;
  /// How it was fitted, which was without the user's hooks.
  FitPlan plan;
};

/// Judges and refines the best candidate, sets aside those that it excludes, and goes on with the
/// rest. Returns those that converge, surest first and no more than Options::instances.
std::vector<Copy> take_copies(HypothesisSet& hypotheses, const Observer& observer);

}  // namespace pcl_ia
