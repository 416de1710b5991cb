#pragma once

#include <pcl_ia_registration/multiview/pose_graph.h>

namespace pcl_ia {

/// Refines all poses together, by the point-to-plane distances at full resolution between all scans
/// of a group that overlap, linked or not. The noise model is the pairwise fit's.
void fit_jointly(const ScanSet& scans, PoseGraph& graph, Run& run);

}  // namespace pcl_ia
