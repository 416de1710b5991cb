#pragma once

// What the solver and the final fit are to do with a ranking's winner.

#include <pcl_ia_registration/judge/ranking.h>
#include <pcl_ia_registration/refine/fit_plan.h>

namespace pcl_ia {

/// How to refine the winner.
FitPlan plan_for(const HypothesisSet& hypotheses, const Ranking& ranking);

/// On small sets the least energy can be a collapsed source or floor on floor, so the evidence
/// usually ranks. The energy does where it is all there is, or is what the user asked to have
/// proved.
bool energy_decides(const HypothesisSet& hypotheses, const Ranking& ranking);

/// The part seems to lie wholly on a much larger whole, so the energy is a good guide to its pose.
bool seems_contained(const HypothesisSet& hypotheses, const Ranking& ranking);

}  // namespace pcl_ia
