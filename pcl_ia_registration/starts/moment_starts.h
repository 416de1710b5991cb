#pragma once

#include <pcl_ia_registration/models/model.h>

namespace pcl_ia {

/// Poses that carry one set's mean and covariance onto the other's. They are near the truth when
/// the sets overlap almost wholly, whatever the points are samples of.
std::vector<Pose> moment_starts(const MotionModel& model, const Spread& source,
                                const Spread& target);

}  // namespace pcl_ia
