#pragma once

#include <pcl_ia_registration/points/cloud.h>

namespace pcl_ia {

/// The room of a point is the distance to its third neighbour: the local spacing of a cloud.
class Rooms {
 public:
  Rooms(const Cloud& cloud, Workers& workers) : cloud_(cloud), size_(cloud.size()) {
    constexpr int kMostKept = 20000;  // Of a larger cloud, few are ever asked for.
    if (size_ <= kMostKept)
      keep_all(workers, [&](int k, Neighbours& found) { return measure(k, found); });
  }
  Rooms(const Points& points, Workers& workers) : size_(size_of(points)) {
    const PointTree tree(points);
    keep_all(workers, [&](int k, Neighbours& found) {
      tree.find(points[k].cast<float>(), neighbours() + 1, found);
      return std::sqrt(found.squared_distances.back());
    });
  }

  int size() const { return size_; }
  /// How many neighbours a room holds.
  int neighbours() const { return std::min(3, size_ - 1); }

  double operator[](int point) const {
    if (!kept_.empty()) return kept_[point];
    Neighbours found;
    return measure(point, found);
  }

 private:
  template <typename RoomOf>
  void keep_all(Workers& workers, const RoomOf& room_of) {
    kept_.resize(size_);
    workers.for_ranges(size_, 512, [&](int begin, int end) {
      Neighbours found;
      for (int k = begin; k < end; ++k) kept_[k] = room_of(k, found);
    });
  }

  double measure(int point, Neighbours& found) const {
    cloud_->find(cloud_->point(point), neighbours() + 1, found);
    return cloud_->radius() * std::sqrt(found.squared_distances.back());
  }

  std::optional<Cloud> cloud_;
  int size_;
  std::vector<double> kept_;
};

}  // namespace pcl_ia
