#pragma once

#include <pcl_ia_registration/judge/ranking.h>
#include <pcl_ia_registration/refine/fit_plan.h>

namespace pcl_ia {

/// Where the geometry leaves the pose open, lets colours propose poses and rank them. If they agree
/// convincingly under one, it wins, and the plan takes them in. Otherwise nothing changes.
/// Returns whether they had a say.
bool consult_colours(const HypothesisSet& hypotheses, Ranking& ranking, FitPlan& plan);

}  // namespace pcl_ia
