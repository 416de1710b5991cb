#pragma once

// What is measured of one pose, beside SurfaceEvidence.

#include <pcl_ia_registration/judge/evidence.h>
#include <pcl_ia_registration/points/colour_field.h>
#include <pcl_ia_registration/points/model_in_scene.h>
#include <pcl_ia_registration/refine/point_descent.h>

namespace pcl_ia {

/// How many of the part's points land on their partners, and how unlikely that is by chance. On
/// dense surfaces wrong given pairs come in clusters that agree, so `beside_surfaces` they only add
/// to what those say.
void measure_consensus(const Scene& scene, const PointDescent& points, const Placement& placement,
                       bool beside_surfaces, Evidence& evidence);

/// How near the part's sample lies to the whole's points. Chance is taken from the clouds: in a
/// filled volume, a point that is displaced lies as near as it did.
void measure_proximity(const Scene& scene, const Samples& samples, const Pose& pose,
                       Evidence& evidence);

/// Measures the pose of a closed model in a sensor's picture of a scene. The model's hidden side is
/// no evidence against a pose, and lying in a table is none for it.
void measure_visibility(const Scene& scene, const Samples& samples, const ModelInScene& setting,
                        const Pose& pose, Evidence& evidence);

/// For ModelInScene::free_directions.
int free_directions_of_part(const Scene& scene, const Samples& samples);

/// How well the details of two clouds' colours agree where a pose lays the clouds on each other.
struct ColourAgreement {
  double correlation = 0;
  /// The log of how much likelier that is if they show the same surface than if they are unrelated.
  /// 0 for what unrelated colours often reach.
  double log_ratio = 0;
};

ColourAgreement weigh_colours(const ColourPair& colours, const Pose& pose);

}  // namespace pcl_ia
