#pragma once

#include <pcl_ia_registration/refine/final_fit.h>

namespace pcl_ia {

/// Sets Result::distances and Result::inliers, under the final fit.
void measure_deviations(const Scene& scene, const Samples& samples, const FinalFit& fit,
                        Workers& workers, Result& result);

/// The distance from a cloud's surface, which goes on for a little beyond each of its points.
/// `offset` is from the nearest of them, and `normal` is 0 if that has none.
double distance_from_patch(const Cloud& cloud, const Vector3& offset, const Vector3& normal);

}  // namespace pcl_ia
