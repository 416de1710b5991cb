#pragma once

#include <pcl_ia_registration/align_all.h>

namespace pcl_ia::io {

/// In g2o's text format: a VERTEX_SE3:QUAT for each scan, an EDGE_SE3:QUAT for each join, and a FIX
/// for each group's first scan.
std::string format_g2o(const ScanSetResult& result);

}  // namespace pcl_ia::io
