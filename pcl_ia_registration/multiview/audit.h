#pragma once

#include <pcl_ia_registration/multiview/pose_graph.h>

namespace pcl_ia {

/// Adds the figures to a set that is placed as the graph has it, with its joins in the same order.
/// With Options::evaluate, the given poses are held against the graph's, and take their place.
SetAudit audit_of(const ScanSet& scans, const PoseGraph& graph, ScanSetResult set,
                  const Options& options, Workers& workers);

}  // namespace pcl_ia
