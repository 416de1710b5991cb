#pragma once

#include <pcl_ia_registration/judge/hypotheses.h>

namespace pcl_ia {

/// Tries out many rough poses, and descends from the `count` most promising that are new.
/// Precondition: Descent::surface is admitted.
void follow_best(HypothesisSet& hypotheses, const std::vector<Pose>& rough, int count,
                 Origin origin);

}  // namespace pcl_ia
