#pragma once

#include <pcl_ia_registration/judge/trial.h>

namespace pcl_ia {

/// Proposes poses for a model in a scene, by aligning it to what is left of the scene without its
/// tables and walls. Precondition: Test::visibility applies.
void search_among_objects(Trial& trial);

}  // namespace pcl_ia
