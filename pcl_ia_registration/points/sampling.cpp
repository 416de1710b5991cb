#include <pcl_ia_registration/points/sampling.h>

#include <pcl_ia_registration/points/key_table.h>

#include <algorithm>

namespace pcl_ia {
namespace {

constexpr std::size_t kUsualVoxels = 4096;

std::uint64_t voxel_key(const Vector3& point, double per_spacing) {
  // The offset makes truncation a floor. Its odd fraction keeps the faces of the cubes off the
  // origin and off the lattices that made-up data lie on.
  constexpr double kOffset = 0x1p42 + 0.381966;
  constexpr std::uint64_t kMask = (1U << 21U) - 1;
  std::uint64_t key = 0;
  for (const double coordinate : point) {
    const auto cell = static_cast<std::int64_t>(coordinate * per_spacing + kOffset);
    key = key << 21U | (static_cast<std::uint64_t>(cell) & kMask);
  }
  return key;
}

/// Which cube each point is in, and how many points each cube has.
struct Voxels {
  std::vector<int> of_point;
  std::vector<int> counts;

  Voxels(const Points& points, double spacing) {
    KeyTable table(kUsualVoxels);
    of_point.reserve(points.size());
    for (const Vector3& point : points)
      of_point.push_back(table.number_of(voxel_key(point, 1 / spacing)));
    counts.resize(table.size());
    for (const int voxel : of_point) ++counts[voxel];
  }
};

}  // namespace

int count_voxels(const Points& points, double spacing) {
  return size_of(Voxels(points, spacing).counts);
}

Points voxel_sample(const Points& points, double spacing) {
  const Voxels voxels(points, spacing);
  Points centroids(voxels.counts.size(), Vector3::Zero());
  for (std::size_t k = 0; k < points.size(); ++k) centroids[voxels.of_point[k]] += points[k];
  for (std::size_t k = 0; k < centroids.size(); ++k) centroids[k] /= voxels.counts[k];
  return centroids;
}

Points dense_part(const Points& points, double spacing) {
  constexpr int kFarEmptier = 5;
  const Voxels voxels(points, spacing);
  std::vector<int> company;
  company.reserve(points.size());
  for (const int voxel : voxels.of_point) company.push_back(voxels.counts[voxel]);
  const auto well_filled = company.begin() + size_of(company) * 4 / 5;
  std::nth_element(company.begin(), well_filled, company.end());
  const auto is_dense = [&](int count) { return kFarEmptier * count > *well_filled; };
  if (2 * std::count_if(voxels.counts.begin(), voxels.counts.end(), is_dense) >
      size_of(voxels.counts))
    return points;
  Points dense;
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (is_dense(voxels.counts[voxels.of_point[k]])) dense.push_back(points[k]);
  }
  return dense;
}

double spacing_for(const Points& points, int count, double finest) {
  constexpr int kProbesAVoxel = 10;
  constexpr int kFewestProbes = 4000;
  constexpr int kMostSteps = 12;
  constexpr double kCloseEnough = 0.08;
  if (size_of(points) <= count) return finest;
  const Points probes =
      pick(points, spread_indices(size_of(points), std::max(kProbesAVoxel * count, kFewestProbes)));
  // The count goes as spacing^-dimension. Begin with a surface of unit radius, and learn the power.
  double spacing = std::max(finest, 4 / std::sqrt(count));
  double dimension = 2;
  double excess = std::log(count_voxels(probes, spacing) / static_cast<double>(count));
  for (int step = 0; step < kMostSteps; ++step) {
    const double next = std::max(finest, spacing * std::exp(excess / dimension));
    if (std::abs(excess) < kCloseEnough || next == spacing) return next;
    const double next_excess = std::log(count_voxels(probes, next) / static_cast<double>(count));
    dimension = std::clamp((excess - next_excess) / std::log(next / spacing), 0.8, 3.0);
    spacing = next;
    excess = next_excess;
  }
  return spacing;
}

Points pick(const Points& points, const std::vector<int>& indices) {
  Points chosen;
  chosen.reserve(indices.size());
  for (const int index : indices) chosen.push_back(points[index]);
  return chosen;
}

}  // namespace pcl_ia
