#include <pcl_ia_registration/splitting/near_pairs.h>

#include <algorithm>
#include <numeric>

namespace pcl_ia {

NearPairs::NearPairs(const Objective& objective)
    : objective_(objective), order_(objective.target().size()) {
  const Points& target = objective.target();
  std::iota(order_.begin(), order_.end(), 0);
  std::stable_sort(order_.begin(), order_.end(),
                   [&](int a, int b) { return target[a].x() < target[b].x(); });
  for (const Vector3& y : target) extent_ = std::max(extent_, y.norm());
}

int NearPairs::list(const Cell& cell, const Enclosure& enclosure, double distance,
                    Buffer<PackedPair>& pairs) const {
  constexpr double kRounding = 1e-12;  // Of the magnitudes.
  const Points& target = objective_.target();
  const Pose centre{enclosure.centre, shift_of(cell)};
  pairs.clear();
  for (int i = 0; i < size_of(objective_.source()); ++i) {
    const Vector3& x = objective_.source()[i];
    const Vector3 image = centre(x);
    const Vector3 box = enclosure.entries * x.cwiseAbs() + halves_of(cell);
    const double reach =
        distance + enclosure.ball * x.norm() +
        kRounding * (centre.linear.norm() * x.norm() + centre.shift.norm() + box.sum() + extent_);
    const auto offer = [&](int j) {
      if (((target[j] - image).cwiseAbs() - box).cwiseMax(0).squaredNorm() <= square(reach))
        pairs.push_back(pack_pair(i, j));
    };
    if (!objective_.network().empty()) {
      for (const int j : objective_.targets_of(i)) offer(j);
      continue;
    }
    auto j = std::partition_point(order_.begin(), order_.end(), [&](int k) {
      return target[k].x() < image.x() - box.x() - reach;
    });
    for (; j != order_.end() && target[*j].x() <= image.x() + box.x() + reach; ++j) offer(*j);
  }
  const int size = size_of(pairs);
  pairs.resize(size + kKernelPadding);
  return size;
}

}  // namespace pcl_ia
