#pragma once

#include "simulation/random.h"

#include <optional>
#include <vector>

namespace pcl_ia::simulation {

enum class Workpiece {
  lever,  ///< It has no symmetry.
  tee,    ///< A half turn lays it on itself.
};

/// A part's closed surface, and a depth picture of copies of it from a camera at the origin. In
/// metres.
struct Bin {
  Cloud part;
  Cloud scene;
  std::vector<Eigen::Affine3d> poses;

  /// The copy whose pose this is, to within a millimetre and a symmetry.
  std::optional<std::size_t> copy_at(const Eigen::Matrix4d& pose) const;

  /// The motions that lay the part on itself.
  std::vector<Eigen::Affine3d> symmetries;
};

/// Up to nine copies lie side by side in any orientation. Further ones lie over the gaps between
/// those, and hide parts of them.
Bin fill_bin(Workpiece piece, int count, std::uint64_t seed);

}  // namespace pcl_ia::simulation
