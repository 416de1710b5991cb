#pragma once

#include <pcl_ia_registration/judge/hypotheses.h>

namespace pcl_ia {

/// The whole may hold the part more than once: the user says so, or it is a model in a scene.
bool may_hold_copies(const HypothesisSet& hypotheses);

/// Whether a point of the whole lies on the part under the inverse of `back`.
bool lies_on_part(const HypothesisSet& hypotheses, const Pose& back, const Vector3& point);

/// The share of the part that has a counterpart in the whole.
double share_on_whole(const HypothesisSet& hypotheses, const Pose& pose);

/// The part cannot be under both poses: they explain the same points of the whole, or pass through
/// each other. So do the poses of a symmetry.
bool exclude_each_other(const HypothesisSet& hypotheses, const Candidate& one,
                        const Candidate& other);

/// `other` is likely enough on its own, and may stand beside the winner. It is then no rival.
bool is_another_copy(const HypothesisSet& hypotheses, const Candidate& winner,
                     const Candidate& other);

/// The candidates that are likely and may all stand together, best first.
std::vector<Pose> clear_copies(const HypothesisSet& hypotheses);

}  // namespace pcl_ia
