#pragma once

#include <pcl_ia_registration/multiview/scan_set.h>

namespace pcl_ia {

/// The surfels of a scan whose surroundings are least like the rest of it.
struct Keypoints {
  Surfels surfels;
  SurfelColumns columns;
  /// A unit column for each. No pose changes them.
  Eigen::MatrixXf descriptors;
};

/// For each scan; none for one that is not usable. The descriptors are reduced to the directions
/// in which this set's differ most.
std::vector<Keypoints> keypoints_of(const ScanSet& scans, Workers& workers);

/// A few rough poses, each fitted to a group of matching keypoints that keep their distances.
std::vector<Pose> poses_between(const Keypoints& source, const Keypoints& target,
                                const ScanSet& scans);

}  // namespace pcl_ia
