#pragma once

#include <pcl_ia_registration/judge/hypotheses.h>

namespace pcl_ia {

/// Proposes poses for a model in a scene, by aligning it to what is left of the scene without its
/// tables and walls. Precondition: they are a model in a scene.
void search_among_objects(HypothesisSet& hypotheses);

}  // namespace pcl_ia
