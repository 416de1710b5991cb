#pragma once

#include <pcl_ia_registration/points/scene.h>
#include <pcl_ia_registration/refine/plane_fit.h>

namespace pcl_ia {

/// Result::information, from a fit at the final pose. `variance` is that of a height of weight 1.
Information information_of(const Scene& scene, const Pose& pose, const PlaneFit& fit,
                           double variance);

}  // namespace pcl_ia
