#pragma once

#include <pcl_ia_registration/starts/searcher.h>

namespace pcl_ia {

/// Proposes poses for clouds that sample surfaces, or curves in the plane, each in its own way.
void search_by_shape(Searcher& searcher);

}  // namespace pcl_ia
