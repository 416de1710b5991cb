#pragma once

#include <pcl_ia_registration/refine/final_fit.h>

namespace pcl_ia {

/// Sets Result::distances and Result::inliers, under the final fit.
void measure_deviations(const Scene& scene, const Samples& samples, const FinalFit& fit,
                        Workers& workers, Result& result);

}  // namespace pcl_ia
