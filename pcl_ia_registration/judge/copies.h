#pragma once

#include <pcl_ia_registration/judge/reading.h>

namespace pcl_ia {

/// The whole may hold the part more than once: the user says so, or it is a model in a scene.
bool may_hold_copies(const Reading& reading);

/// Whether a point of the whole lies on the part under the inverse of `back`.
bool lies_on_part(const Reading& reading, const Pose& back, const Vector3& point);

/// The share of the part that has a counterpart in the whole.
double share_on_whole(const Reading& reading, const Pose& pose);

/// The part cannot be under both poses: they explain the same points of the whole, or pass through
/// each other. So do the poses of a symmetry.
bool exclude_each_other(const Candidate& one, const Pose& other);

/// Of these candidates, which are best first, those that are likely and may all stand together.
std::vector<Pose> clear_copies(const std::vector<const Candidate*>& ranked);

}  // namespace pcl_ia
