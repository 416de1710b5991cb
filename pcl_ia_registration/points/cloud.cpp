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
