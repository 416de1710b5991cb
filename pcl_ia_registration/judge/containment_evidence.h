#pragma once

#include <pcl_ia_registration/judge/evidence.h>
#include <pcl_ia_registration/points/samples.h>

namespace pcl_ia {

/// Judges a pose by the energy of the part's sample against the whole at full resolution, with each
/// point's share of it capped. The score is the inverse of that.
Evidence weigh_containment(const Scene& scene, const Samples& samples, const Pose& pose);

}  // namespace pcl_ia
