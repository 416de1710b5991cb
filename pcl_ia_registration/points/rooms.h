#pragma once

#include <pcl_ia_registration/points/cloud.h>

namespace pcl_ia {

/// The room of a point is the distance to its third neighbour: the local spacing of a cloud.
class Rooms {
 public:
  Rooms(const Cloud& cloud, Workers& workers) : cloud_(cloud) {
    constexpr int kMostKept = 20000;  // Of a larger cloud, few are ever asked for.
    if (cloud.size() > kMostKept) return;
    kept_.resize(cloud.size());
    workers.for_ranges(cloud.size(), 512, [&](int begin, int end) {
      Neighbours found;
      for (int k = begin; k < end; ++k) kept_[k] = measure(k, found);
    });
  }

  /// How many neighbours a room holds.
  int neighbours() const { return std::min(3, cloud_.size() - 1); }

  double operator[](int point) const {
    if (!kept_.empty()) return kept_[point];
    Neighbours found;
    return measure(point, found);
  }

 private:
  double measure(int point, Neighbours& found) const {
    cloud_.find(cloud_.point(point), neighbours() + 1, found);
    return cloud_.radius() * std::sqrt(found.squared_distances.back());
  }

  Cloud cloud_;
  std::vector<double> kept_;
};

}  // namespace pcl_ia
