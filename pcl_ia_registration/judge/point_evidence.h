#pragma once

#include <pcl_ia_registration/judge/evidence.h>
#include <pcl_ia_registration/points/samples.h>
#include <pcl_ia_registration/refine/pair_descent.h>
#include <pcl_ia_registration/refine/point_descent.h>

namespace pcl_ia {

/// How many of the part's points land on one of the whole's, and how unlikely that is by chance.
void measure_coincidences(const PointDescent& points, const Cloud& whole,
                          const Placement& placement, Evidence& evidence);

/// How near the part's sample lies to the whole's points. Chance is taken from the clouds: in a
/// filled volume, a point that is displaced lies as near as it did.
void measure_proximity(const Scene& scene, const Samples& samples, const Pose& pose,
                       Evidence& evidence);

/// Given pairs are coincidences too. But on dense surfaces the wrong ones come in clusters that
/// agree, so `beside_surfaces` they only add to what those say.
void measure_consensus(const Scene& scene, const PairDescent& pairs, const Pose& pose,
                       bool beside_surfaces, Evidence& evidence);

}  // namespace pcl_ia
