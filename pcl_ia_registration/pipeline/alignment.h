#pragma once

#include <pcl_ia_registration/points/scene.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// How sure the starts alone are of their best pose.
double confidence_of_starts(const Scene& scene, Run& run);

/// The path of one align() for a built-in model.
Result align_scene(const Scene& scene, Run& run);

}  // namespace pcl_ia
