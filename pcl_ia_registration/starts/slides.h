#pragma once

#include <pcl_ia_registration/judge/trial.h>

namespace pcl_ia {

/// A floor and a wall fix all of a pose but where it lies along them, and outvote the little that
/// does. This slides the best poses so far along their loosest direction.
void search_by_sliding(Trial& trial);

}  // namespace pcl_ia
