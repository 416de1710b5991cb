#include <pcl_ia_registration/points/sampling.h>

#include <pcl_ia_registration/points/key_table.h>
#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/median.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// About how many cubes are occupied, if that is near `expected`: each sets a bit of a table, and
/// the share left clear tells how many did.
double count_voxels(const PointTree& tree, double spacing, int expected) {
  constexpr int kProbesAVoxel = 5;
  constexpr int kFewestProbes = 4000;
  unsigned bits = 12;
  while (1 << bits < 8 * expected) ++bits;
  std::vector<std::uint8_t> table(std::size_t{1} << bits);
  const Buffer<TreePoint>& points = tree.points();
  const int stride = 1 + size_of(points) / std::max(2 * kProbesAVoxel * expected, kFewestProbes);
  const double per_spacing = 1 / spacing;
  for (std::size_t k = 0; k < points.size(); k += stride)
    table[scramble(voxel_key(points[k].at.cast<double>(), per_spacing)) >> (64 - bits)] = 1;
  const int clear = size_of(table) - std::accumulate(table.begin(), table.end(), 0);
  return -size_of(table) * std::log((clear + 0.5) / (size_of(table) + 0.5));
}

/// Of a point and its neighbours, nearest first: whether one of them lies opposite the nearest.
bool lies_midway(const Points& patch) {
  constexpr double kExact = 0.01;
  return size_of(patch) > 2 &&
         std::any_of(patch.begin() + 2, patch.end(), [&](const Vector3& other) {
           return (other + patch[1] - 2 * patch[0]).norm() < kExact * (patch[1] - patch[0]).norm();
         });
}

}  // namespace

Points voxel_sample(const Points& points, double spacing) {
  KeyTable table(points.size());
  std::vector<Eigen::Vector4d> sums;
  for (const Vector3& point : points) {
    const int voxel = table.number_of(voxel_key(point, 1 / spacing));
    sums.resize(table.size(), Eigen::Vector4d::Zero());
    sums[voxel] += point.homogeneous();
  }
  Points centroids;
  for (const Eigen::Vector4d& sum : sums) centroids.emplace_back(sum.hnormalized());
  return centroids;
}

double spacing_for(const PointTree& tree, int count, double finest) {
  constexpr int kMostSteps = 12;
  constexpr double kCloseEnough = 0.3;  // One more step by the power law then lands within 10%.
  if (size_of(tree.points()) <= count) return finest;
  // The count goes as spacing^-dimension. Begin with a surface of unit radius, and learn the power.
  double spacing = std::max(finest, 3 / std::sqrt(count));
  double dimension = 1.8;
  double excess = std::log(count_voxels(tree, spacing, count) / count);
  for (int step = 0; step < kMostSteps; ++step) {
    const double next = std::max(finest, spacing * std::exp(excess / dimension));
    if (std::abs(excess) < kCloseEnough || next == spacing) return next;
    const double next_excess = std::log(count_voxels(tree, next, count) / count);
    dimension = std::clamp((excess - next_excess) / std::log(next / spacing), 0.8, 3.0);
    spacing = next;
    excess = next_excess;
  }
  return spacing;
}

std::vector<int> farthest_points(const Points& points, int count) {
  std::vector<int> chosen;
  std::vector<double> room(points.size(), kInfinity);
  for (int next = 0; size_of(chosen) < std::min(count, size_of(points));) {
    chosen.push_back(next);
    for (std::size_t k = 0; k < points.size(); ++k)
      room[k] = std::min(room[k], (points[k] - points[next]).squaredNorm());
    room[next] = -1;
    next = static_cast<int>(std::max_element(room.begin(), room.end()) - room.begin());
  }
  return chosen;
}

Texture texture_of(const PointTree& tree, bool planar) {
  constexpr int kProbes = 151;
  constexpr int kPatch = 9;
  constexpr double kFinest = 1e-6;  // The tree's floats resolve no less.
  struct Patch {
    float radius;
    bool is_solid;
  };
  const Buffer<TreePoint>& points = tree.points();
  std::vector<float> nearest;
  std::vector<double> thickness;
  std::vector<Patch> patches;
  Neighbours found;
  Points around;
  double on_lattice = 0;
  for (const int probe : spread_indices(size_of(points), kProbes)) {
    tree.find(points[probe].at, kPatch, found);
    nearest.push_back(found.squared_distances[std::min(1, size_of(found.positions) - 1)]);
    around.clear();
    for (const int k : found.positions) around.emplace_back(points[k].at.cast<double>());
    on_lattice += lies_midway(around) ? 1 : 0;
    const Vector3 variances = spectrum3_of(Spread(around).covariance).values;
    thickness.push_back(std::max(0.0, variances[planar ? 1 : 0]));
    patches.push_back({std::sqrt(found.squared_distances.back()),
                       variances[planar ? 1 : 0] > (planar ? 0.15 : 0.08) * variances[2]});
  }
  Texture texture;
  texture.lattice_share = on_lattice / (size_of(patches) + 1);
  texture.spacing = std::max<double>(std::sqrt(median_of(std::move(nearest))), kFinest);
  // The fitted plane takes three of the patch's degrees of freedom.
  texture.roughness = std::sqrt(median_of(std::move(thickness)) * kPatch / (kPatch - 3));

  // A haze is a tenth of the points or more, far sparser than the densest, and fills space.
  constexpr float kFarSparser = 2.5F;
  std::sort(patches.begin(), patches.end(),
            [](const Patch& a, const Patch& b) { return a.radius < b.radius; });
  texture.patch_radius = patches[patches.size() / 2].radius;
  const float dense = patches[patches.size() / 5].radius;
  const auto sparse = std::partition_point(patches.begin(), patches.end(), [&](const Patch& patch) {
    return patch.radius <= kFarSparser * dense;
  });
  const auto is_solid = [](const Patch& patch) { return patch.is_solid; };
  texture.solid_share =
      static_cast<double>(std::count_if(patches.begin(), patches.end(), is_solid)) /
      size_of(patches);
  const auto solid = std::count_if(sparse, patches.end(), is_solid);
  if (10 * solid > size_of(patches) && 4 * solid > 3 * (patches.end() - sparse))
    texture.haze_cube = kFarSparser * dense;
  return texture;
}

Buffer<TreePoint> outline_of(const PointTree& tree, Workers& workers) {
  constexpr int kMostPoints = 100000;
  // In radii of the neighbourhood, the neighbours' mean lies 0.4 from a point on a sharp rim, and
  // 0.1 from one in an even scatter.
  constexpr int kNeighbours = 48;
  constexpr float kLeastShift = 0.27F;
  Buffer<TreePoint> some;
  for (const int k : spread_indices(size_of(tree.points()), kMostPoints))
    some.push_back(tree.points()[k]);
  const PointTree thinned(std::move(some), PointTree::Repeats::keep, workers);
  const Buffer<TreePoint>& points = thinned.points();
  std::vector<char> is_outline(points.size());
  workers.for_ranges(size_of(points), 512, [&](int begin, int end) {
    Neighbours found;
    for (int k = begin; k < end; ++k) {
      thinned.find(points[k].at, kNeighbours, found);
      Vector3f shift = Vector3f::Zero();
      for (const int j : found.positions) shift += (points[j].at - points[k].at) / kNeighbours;
      is_outline[k] = static_cast<char>(shift.squaredNorm() >
                                        kLeastShift * kLeastShift * found.squared_distances.back());
    }
  });
  Buffer<TreePoint> outline;
  for (int k = 0; k < size_of(points); ++k) {
    if (is_outline[k] != 0) outline.push_back(points[k]);
  }
  return outline;
}

Buffer<TreePoint> without_haze(const PointTree& tree, double cube) {
  constexpr int kCompany = 3;
  KeyTable table(4096);
  std::vector<int> counts;
  const auto voxel_of = [&](const TreePoint& point) {
    return table.number_of(voxel_key(point.at.cast<double>(), 1 / cube));
  };
  for (const TreePoint& point : tree.points()) {
    const int voxel = voxel_of(point);
    counts.resize(table.size());
    ++counts[voxel];
  }
  Buffer<TreePoint> kept;
  std::copy_if(tree.points().begin(), tree.points().end(), std::back_inserter(kept),
               [&](const TreePoint& point) { return counts[voxel_of(point)] >= kCompany; });
  return kept;
}

}  // namespace pcl_ia
