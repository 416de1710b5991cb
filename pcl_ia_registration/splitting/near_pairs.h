#pragma once

#include <pcl_ia_registration/splitting/cell.h>

namespace pcl_ia {

/// Finds the pairs of a cell afresh, without its ancestors' lists.
class NearPairs {
 public:
  /// The objective must outlive this.
  explicit NearPairs(const Objective& objective);

  /// Lists, by increasing source and with padding, at least those pairs that some pose of the cell
  /// brings within `distance`. Returns their number.
  int list(const Cell& cell, const Enclosure& enclosure, double distance,
           Buffer<PackedPair>& pairs) const;

 private:
  const Objective& objective_;
  /// The targets by increasing x.
  std::vector<int> order_;
  double extent_ = 0;
};

}  // namespace pcl_ia
