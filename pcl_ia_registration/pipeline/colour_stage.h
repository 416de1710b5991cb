#pragma once

#include <pcl_ia_registration/judge/verdict.h>

namespace pcl_ia {

/// Where the geometry leaves the pose open, lets colours propose poses and rank them. If they agree
/// convincingly under one, it wins, and the plan takes them in. Otherwise nothing changes.
/// Returns whether they had a say.
bool consult_colours(const Trial& trial, Ranking& ranking, FitPlan& plan);

}  // namespace pcl_ia
