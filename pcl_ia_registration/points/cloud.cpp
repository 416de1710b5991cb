#include <pcl_ia_registration/points/cloud.h>

#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {

std::vector<std::pair<int, int>> Cloud::runs_in(const Box& region) const {
  const auto shrink = static_cast<float>(per_scale_);
  const Box within(region.min() * shrink, region.max() * shrink);
  std::vector<std::pair<int, int>> runs;
  const auto add = [&](int begin, int end) {
    if (runs.empty() || runs.back().second != begin) runs.emplace_back(begin, end);
    runs.back().second = end;
  };
  const PointTree& tree = points_->tree();
  tree.walk(
      [&](const PointTree::Node& node) {
        if (!within.contains(node.box)) return within.intersects(node.box);
        add(static_cast<int>(node.begin), static_cast<int>(node.end));
        return false;
      },
      [&](const TreePoint& point) {
        const auto position = static_cast<int>(&point - tree.points().data());
        if (within.contains(point.at)) add(position, position + 1);
      });
  return runs;
}

void Cloud::nearest_of_each(const Vector3* queries, int count, double reach, int* found) const {
  std::array<Vector3f, kPointBlock> own;
  for (int k = 0; k < count; ++k) own[k] = (queries[k] * per_scale_).cast<float>();
  points_->tree().nearest_of_each(own.data(), count, static_cast<float>(reach * per_scale_), found);
}

int Cloud::count_in(const Box& region) const {
  int count = 0;
  for (const auto& [begin, end] : runs_in(region)) count += end - begin;
  return count;
}

IndexedPoints Cloud::some_in(const Box& region, int most, Workers& workers) const {
  const std::vector<std::pair<int, int>> runs = runs_in(region);
  std::vector<int> positions = spread_indices(count_in(region), most);
  auto run = runs.begin();
  int skipped = 0;
  for (int& rank : positions) {
    for (; rank - skipped >= run->second - run->first; ++run) skipped += run->second - run->first;
    rank += run->first - skipped;
  }
  return points_at(positions, workers);
}

IndexedPoints Cloud::even_in(const Box& region, int most, double spacing, Workers& workers,
                             std::vector<float>& stands_for) const {
  constexpr float kPatchWidth = 4;  // In spacings.
  struct Patch {
    int begin;
    int size;
    float area;
  };
  const auto shrink = static_cast<float>(per_scale_);
  const auto per_spacing = static_cast<float>(scale_ / spacing);
  const Box within(region.min() * shrink, region.max() * shrink);
  std::vector<Patch> patches;
  points_->tree().walk(
      [&](const PointTree::Node& node) {
        if (!within.intersects(node.box)) return false;
        const Vector3f sides = (node.box.sizes() * per_spacing).cwiseMax(1);
        if (node.second != 0 && sides.maxCoeff() > kPatchWidth) return true;
        const auto size = static_cast<int>(node.end - node.begin);
        const float area =
            survey().projection().planar ? sides.maxCoeff() : sides.prod() / sides.minCoeff();
        patches.push_back(
            {static_cast<int>(node.begin), size, std::min(static_cast<float>(size), area)});
        return false;
      },
      [](const TreePoint& /*point*/) {});
  // Each patch gives `density` points a voxel, or all that it has. Their sum is concave in the
  // density, so Newton's method rises to the root.
  double density = 0;
  for (double missing = most; missing >= 1;) {
    double open_area = 0;
    missing = most;
    for (const Patch& patch : patches) {
      missing -= std::min<double>(patch.size, density * patch.area);
      open_area += density * patch.area < patch.size ? patch.area : 0;
    }
    if (open_area == 0) break;
    density += missing / open_area;
  }
  std::vector<int> positions;
  double due = 0;
  for (const Patch& patch : patches) {
    const double quota = std::min<double>(patch.size, density * patch.area);
    due += quota;
    const int count = std::min(patch.size, static_cast<int>(due) - size_of(positions));
    for (int k = 0; k < count; ++k) {
      positions.push_back(patch.begin +
                          static_cast<int>((k + unit_noise(patch.begin)) * patch.size / count));
      stands_for.push_back(static_cast<float>(patch.size / quota));
    }
  }
  return points_at(positions, workers);
}

IndexedPoints Cloud::points_at(const std::vector<int>& positions, Workers& workers) const {
  IndexedPoints set;
  set.original.resize(positions.size());
  set.points.resize(positions.size());
  // Each point is a cache miss in the user's cloud.
  workers.for_ranges(size_of(positions), 4 * kPointBlock, [&](int begin, int end) {
    for (int k = begin; k < end; ++k) set.original[k] = original(positions[k]);
    for (int k = begin; k < end; ++k) set.points[k] = exact(set.original[k]);
  });
  return set;
}

IndexedPoints Cloud::some(int most) const {
  Workers alone(1);
  return some_in(widened(box(), kInfinity), most, alone);
}

IndexedPoints Cloud::whole() const {
  IndexedPoints set = survey().whole();
  for (Vector3& point : set.points) point *= scale_;
  return set;
}

}  // namespace pcl_ia
