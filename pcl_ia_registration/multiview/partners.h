#pragma once

#include <pcl_ia_registration/multiview/scan_set.h>

namespace pcl_ia {

/// For each usable scan, the others by how likely they are to overlap it: those that the user's
/// guesses put on it, then its neighbours in the list, then the rest by how alike they look.
std::vector<std::vector<int>> likely_partners(const ScanSet& scans, Workers& workers);

}  // namespace pcl_ia
