#pragma once

#include <pcl_ia_registration/judge/evidence.h>
#include <pcl_ia_registration/points/model_in_scene.h>

namespace pcl_ia {

/// Measures the pose of a closed model in a sensor's picture of a scene. The model's hidden side is
/// no evidence against a pose, and lying in a table is none for it.
void measure_visibility(const Scene& scene, const Samples& samples, const ModelInScene& setting,
                        const Pose& pose, Evidence& evidence);

/// For ModelInScene::free_directions.
int free_directions_of_part(const Scene& scene, const Samples& samples);

}  // namespace pcl_ia
