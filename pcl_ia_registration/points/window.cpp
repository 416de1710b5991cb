#include <pcl_ia_registration/points/window.h>

#include <pcl_ia_registration/points/key_table.h>

#include <hwy/cache_control.h>

namespace pcl_ia {
namespace {

/// Rounds up, to one of two steps in each doubling.
double on_ladder(double value) {
  return std::exp2(std::ceil(2 * std::log2(value)) / 2);
}

/// How far a point is from the centre along any axis; not finite for an invalid one.
double reach_of(const Vector3& offset, bool planar) {
  const double across = std::max(std::abs(offset.x()), std::abs(offset.y()));
  return (planar ? across : std::max(across, std::abs(offset.z()))) + 0 * offset.sum();
}

/// Widens the window if need be, and returns about how many points it holds.
std::size_t count_within(const PointView& view, Window& window) {
  constexpr int kProbes = 2048;
  constexpr std::size_t kFewest = 2000;
  std::vector<double> reaches;
  for (const int k : spread_indices(static_cast<int>(view.size), kProbes)) {
    const double reach = reach_of(point_of(view, k) - window.centre, window.planar);
    if (std::isfinite(reach)) reaches.push_back(reach);
  }
  if (reaches.empty()) return 0;
  const auto enough = reaches.begin() + static_cast<std::ptrdiff_t>(std::min(
                                            reaches.size() - 1, 1 + kFewest * kProbes / view.size));
  std::nth_element(reaches.begin(), enough, reaches.end());
  window.half_side = std::max(window.half_side, *enough);
  return view.size / kProbes * std::count_if(reaches.begin(), reaches.end(), [&](double reach) {
           return reach <= window.half_side;
         });
}

}  // namespace

Window window_on_scan() {
  constexpr std::size_t kEnough = 30000;  // Three times the final fit's query points.
  return {Vector3::Zero(), kInfinity, false, kEnough};
}

Window window_around(const Survey& scan, const Pose& guess) {
  constexpr std::size_t kLookedAt = 200000;
  constexpr int kFarthestOneIn = 50;  // A lidar's few longest rays would double the window.
  // In radii. A scan then covers about 20,000 voxels, or 1,000 in the plane.
  constexpr double kVoxel = 0.0125;
  constexpr double kPlanarVoxel = 0.005;
  std::vector<double> ranges;
  for (const Vector3& point : scan.sample()) ranges.push_back(point.norm());
  const auto far = ranges.end() - 1 - size_of(ranges) / kFarthestOneIn;
  std::nth_element(ranges.begin(), far, ranges.end());
  const double reach = on_ladder((*far + 1) * scan.radius());
  const double cell = reach / 2;
  const bool planar = scan.projection().planar;
  return {(guess(scan.centre()) / cell).array().round() * cell, reach + cell / 2, planar, kLookedAt,
          on_ladder((planar ? kPlanarVoxel : kVoxel) * scan.radius())};
}

Positions positions_in(const PointView& view, Window window) {
  // A bit for each hashed voxel. The few that collide lose their point.
  constexpr unsigned kBits = 23;
  constexpr double kMostVoxels = 1e12;
  const std::size_t inside = count_within(view, window);
  const std::size_t count = inside <= window.most ? view.size : view.size * window.most / inside;
  const double per_voxel = window.half_side < kMostVoxels * window.voxel ? 1 / window.voxel : 0;
  std::vector<std::uint64_t> seen(per_voxel > 0 ? (1U << kBits) / 64 : 0);
  Positions positions(count);
  std::size_t taken = 0;
  const double stride = static_cast<double>(view.size) / static_cast<double>(count);
  for (std::size_t k = 0; k < count; ++k) {
    // A fixed stride would beat with a scanner's rows, so each step is jittered.
    const auto first = static_cast<std::size_t>(static_cast<double>(k) * stride);
    const std::size_t run =
        std::min(view.size, static_cast<std::size_t>(static_cast<double>(k + 1) * stride)) - first;
    positions[k] = static_cast<std::uint32_t>(first + ((scramble(k) >> 32U) * run >> 32U));
  }
  for (std::size_t k = 0; k < count; ++k) {
    // Each point is a cache miss, so it is asked for well ahead.
    const std::size_t ahead = positions[std::min(k + 32, count - 1)] * view.stride;
    view.floats != nullptr ? hwy::Prefetch(view.floats + ahead)
                           : hwy::Prefetch(view.doubles + ahead);
    const std::uint32_t position = positions[k];
    const Vector3 offset = point_of(view, position) - window.centre;
    if (!(reach_of(offset, window.planar) <= window.half_side)) continue;
    positions[taken] = position;
    if (seen.empty()) {
      ++taken;
      continue;
    }
    const std::uint64_t bit =
        scramble(voxel_key({offset.x(), offset.y(), window.planar ? 0 : offset.z()}, per_voxel)) >>
        (64 - kBits);
    taken += ~seen[bit / 64] >> bit % 64 & 1U;
    seen[bit / 64] |= std::uint64_t{1} << bit % 64;
  }
  return {positions.begin(), positions.begin() + static_cast<std::ptrdiff_t>(taken)};
}

}  // namespace pcl_ia
