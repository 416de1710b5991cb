#pragma once

#include <pcl_ia_registration/starts/searcher.h>

namespace pcl_ia {

/// Proposes poses for clouds whose points correspond one to one, among any amount of clutter.
void search_by_points(Searcher& searcher);

}  // namespace pcl_ia
