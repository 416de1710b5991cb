#pragma once

#include <pcl_ia_registration/support/geometry.h>

#include <cstdint>

namespace pcl_ia {

/// Nearest neighbours by one look-up: each cell near the points holds the point nearest its centre.
/// Ranking poses takes millions of searches that need not be exact (benchmark: neighbours).
/// Space wraps around, so a caller must check the distance of what it gets.
class NearestField {
 public:
  /// Cells this many spacings from a point are filled.
  static constexpr int kReach = 4;
  static constexpr int kMostPoints = 1 << 17;

  NearestField(const Points& points, double spacing, bool planar);

  /// -1 if no point is near.
  int near(const Vector3& query) const {
    const Vector3 at = query * per_spacing_;
    if (!(at.squaredNorm() < square(kOrigin / 2))) return -1;
    const Cell cell = (at.array() + kOrigin).cast<std::int64_t>();
    const int brick = bricks_[brick_of(cell)];
    if (brick < 0) return -1;
    const std::int32_t entry = entries_[brick + within_brick(cell)];
    return entry >= kEmpty ? -1 : entry % kMostPoints;
  }

 private:
  using Cell = Eigen::Array<std::int64_t, 3, 1>;

  static constexpr int kBrick = 8;
  static constexpr int kBricksAcross = 32;
  /// Added to make truncation a floor. The plane z = 0 runs through the centres of cells.
  static constexpr double kOrigin = 0x1p40 + 0.5;
  /// An entry is its squared distance, in these parts of a squared spacing, and then the point.
  static constexpr int kDistanceSteps = 64;
  static constexpr std::int32_t kEmpty = kReach * kReach * kDistanceSteps * kMostPoints;

  template <std::uint64_t kStep, std::uint64_t kCount>
  static int digits_of(const Cell& cell) {
    const auto digit = [&](int axis) {
      return static_cast<std::uint64_t>(cell[axis]) / kStep % kCount;
    };
    return static_cast<int>((digit(2) * kCount + digit(1)) * kCount + digit(0));
  }
  static int brick_of(const Cell& cell) { return digits_of<kBrick, kBricksAcross>(cell); }
  static int within_brick(const Cell& cell) { return digits_of<1, kBrick>(cell); }

  void add(const Vector3& point, int index, bool planar);

  double per_spacing_;
  /// Where each brick of kBrick³ cells begins in entries_, or -1.
  std::vector<int> bricks_;
  std::vector<std::int32_t> entries_;
};

}  // namespace pcl_ia
