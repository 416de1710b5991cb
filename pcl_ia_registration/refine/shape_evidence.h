#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/points/surface.h>
#include <pcl_ia_registration/refine/evidence.h>

namespace pcl_ia {

/// Judges a pose by how the two surfaces (or curves) lie on each other.
Evidence weigh_shapes(const Surface& source, const Surface& target, const MotionModel& model,
                      const Pose& pose);

}  // namespace pcl_ia
