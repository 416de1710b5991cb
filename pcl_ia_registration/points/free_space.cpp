#include <pcl_ia_registration/points/free_space.h>

#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>
#include <optional>

namespace pcl_ia {
namespace {

struct Eye {
  Vector3 position;
  double hidden;
};

/// A random search for the position that sees most of a scan.
class EyeSearch {
 public:
  EyeSearch(const Surfels& surfels, double spacing, bool planar)
      : surfels_(surfels), spacing_(spacing), planar_(planar) {
    Points points;
    for (const Surfel& surfel : surfels) points.push_back(surfel.point);
    spread_ = Spread(points);
    // From inside a room to well away from an object.
    for (int k = 0; k < kFirstTries; ++k) {
      tried_.push_back(
          look_from(spread_.mean +
                    spread_.radius() * std::exp(3.5 * unit_noise(key_++) - 1.8) * direction()));
    }
  }

  /// The best position that is not on the same side of the centroid as `other`.
  Eye best(const std::optional<Eye>& other) {
    Eye best{spread_.mean, kInfinity};
    for (const Eye& eye : tried_) {
      const bool is_across =
          !other || (eye.position - spread_.mean).dot(other->position - spread_.mean) <= 0;
      if (is_across && eye.hidden < best.hidden) best = eye;
    }
    for (int step = 0; step < kImprovements; ++step) {
      const double stride = 0.4 * std::pow(0.92, step) *
                            ((best.position - spread_.mean).norm() + spread_.radius() / 2);
      const Eye next = look_from(best.position + stride * direction());
      if (next.hidden < best.hidden) best = next;
    }
    return best;
  }

 private:
  Eye look_from(const Vector3& position) const {
    return {position, DepthMap(surfels_, position, spacing_).hidden_share()};
  }

  Vector3 direction() {
    const double height = planar_ ? 0 : 2 * unit_noise(key_++) - 1;
    const double heading = 2 * kPi * unit_noise(key_++);
    const double level = std::sqrt(1 - square(height));
    return {level * std::cos(heading), level * std::sin(heading), height};
  }

  /// The position need only be rough, and each try costs a depth map.
  static constexpr int kFirstTries = 48;
  static constexpr int kImprovements = 16;

  const Surfels& surfels_;
  double spacing_;
  bool planar_;
  Spread spread_;
  std::uint64_t key_ = 0;
  std::vector<Eye> tried_;
};

}  // namespace

DepthMap::DepthMap(const Surfels& surfels, const Vector3& eye, double pixel)
    : eye_(eye.cast<float>()) {
  constexpr int kRangeSample = 64;
  constexpr double kMostPixels = 200;
  constexpr float kBehind = 3;     // In pixels.
  constexpr float kGrazing = 0.5;  // A cosine; a sensor sees little at a flatter angle.
  constexpr float kGrazingCost = 0.3F;
  double log_range = 0;
  const std::vector<int> sample = spread_indices(size_of(surfels), kRangeSample);
  for (const int k : sample)
    log_range += std::log((surfels[k].point - eye).norm() + pixel) / size_of(sample);
  side_ = 2 * static_cast<int>(std::clamp(kPi / 2 * std::exp(log_range) / pixel, 3.0, kMostPixels) /
                               2) +
          1;
  // Unseen pixels are negative, and count as far while the map is drawn.
  depths_.assign(std::size_t{6} * side_ * side_, -kFar);

  std::vector<std::pair<int, float>> drawn;
  drawn.reserve(surfels.size());
  float cost = 0;
  for (const Surfel& surfel : surfels) {
    const Eigen::Vector3f ray = surfel.point.cast<float>() - eye_;
    const float range = ray.norm();
    if (!(range > 0)) continue;
    drawn.emplace_back(pixel_of(ray), range);
    float& depth = depths_[drawn.back().first];
    depth = std::min(std::abs(depth), range);
    cost += kGrazingCost *
            std::max(0.0F, 1 - std::abs(surfel.normal.cast<float>().dot(ray)) / (kGrazing * range));
  }
  for (const auto& [at, range] : drawn)
    cost += range > depths_[at] + kBehind * static_cast<float>(pixel) ? 1 : 0;
  hidden_share_ = static_cast<double>(cost) / size_of(surfels);
}

FreeSpace::FreeSpace(const Surface& surface, const Surfels& coarse, double coarse_spacing,
                     bool planar)
    : pixel_(2 * surface.spacing()) {  // Wide enough for the sample to leave no holes.
  constexpr double kMostHidden = 0.3;  // A model merged from many views hides about half.
  EyeSearch search(coarse, coarse_spacing, planar);
  const Eye first = search.best(std::nullopt);
  if (first.hidden > kMostHidden) return;
  sides_.emplace_back(surface.surfels(), first.position, pixel_);
  sides_.emplace_back(surface.surfels(), search.best(first).position, pixel_);
}

double FreeSpace::intruders(const Surfels& surfels, const Pose& pose) const {
  // In pixels. Nearer is the surface itself; further out the eye's position matters too much.
  constexpr double kNearest = 2.0;
  constexpr double kFarthest = 8.0;
  constexpr int kCounted = 1500;
  const int stride = size_of(surfels) / kCounted + 1;
  int fewest = sides_.empty() ? 0 : size_of(surfels);
  for (const DepthMap& side : sides_) {
    int count = 0;
    for (int k = 0; k < size_of(surfels) && count < fewest; k += stride) {
      const double clearance = side.clearance(pose(surfels[k].point));
      count += clearance > kNearest * pixel_ && clearance < kFarthest * pixel_ ? stride : 0;
    }
    fewest = std::min(fewest, count);
  }
  return fewest;
}

}  // namespace pcl_ia
