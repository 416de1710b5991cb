#pragma once

#include <pcl_ia_registration/align_all.h>

namespace pcl_ia::tool {

/// A round place among a scan's points if they are far from its origin, and else 0.
Eigen::Vector3d offset_for(const Eigen::Matrix3Xd& points);

/// In g2o's text format: a VERTEX_SE3:QUAT for each scan, an EDGE_SE3:QUAT for each join, and a FIX
/// for each group's first scan. A vertex is the pose of a scan less its offset, which a remark
/// states.
std::string format_g2o(const ScanSetResult& result, const std::vector<Eigen::Vector3d>& offsets);

}  // namespace pcl_ia::tool
