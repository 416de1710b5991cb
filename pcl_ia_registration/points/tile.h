#pragma once

#include <pcl_ia_registration/points/brick_cache.h>
#include <pcl_ia_registration/points/point_tree.h>
#include <pcl_ia_registration/points/surfel.h>

#include <array>
#include <atomic>

namespace pcl_ia {

/// A cube of an even sample: the centroid of the points in each occupied voxel, with its normal.
///
/// It finds near surfels by one look-up, in bricks of voxels that each name the surfel nearest
/// their centre. Ranking poses takes millions of searches that need not be exact (benchmark:
/// neighbours). A brick is filled when it is first looked into.
class Tile {
 public:
  /// near() sees this many voxels far, so the tile also holds a margin as wide.
  static constexpr int kReach = 4;
  static constexpr int kBrick = 2 * kReach;
  static constexpr int kBricksAcross = 7;
  static constexpr int kAcross = kBricksAcross * kBrick;

  /// `corner` is where the tile's first voxel begins. The cache must outlive the tile.
  Tile(const PointTree& tree, const Vector3f& corner, float spacing, bool planar,
       const BrickCache& cache);
  ~Tile();
  Tile(const Tile&) = delete;
  Tile& operator=(const Tile&) = delete;

  /// Those within the tile itself.
  const Surfel* begin() const { return surfels_.data(); }
  const Surfel* end() const { return surfels_.data() + own_; }
  int size() const { return own_; }

  /// The surfel near a voxel, numbered as in a VoxelBlock. If there is none, it has no normal and
  /// lies very far away, so that callers need no branch.
  const Surfel& near(int brick_number, int voxel) const {
    const Brick* brick = bricks_[brick_number].load(std::memory_order_acquire);
    const std::size_t found = brick != nullptr ? (*brick)[voxel] : look_up(brick_number, voxel);
    return surfels_[std::min(found, surfels_.size() - 1)];
  }
  static const Surfel& nowhere();

 private:
  static_assert(Brick().size() == std::size_t{kBrick} * kBrick * kBrick);
  static constexpr std::uint16_t kNone = 0xFFFF;
  /// With the margin. Each brick's surfels are those of 2 x 2 x 2 bins.
  static constexpr int kBinsAcross = kBricksAcross + 1;

  static const Brick* empty_brick();
  /// For a brick that is not kept, or not yet.
  std::uint16_t look_up(int at, int voxel) const;
  /// The four runs of `binned_` that hold a brick's surfels.
  std::array<std::pair<int, int>, 4> runs_of(int at) const;
  void fill(int at, Brick& brick) const;

  const BrickCache& cache_;
  /// Where the margin begins.
  Vector3f origin_;
  float per_spacing_;
  bool planar_;
  /// The last is nowhere().
  Surfels surfels_;
  int own_ = 0;
  std::vector<std::uint16_t> binned_;
  std::array<std::uint16_t, kBinsAcross * kBinsAcross * kBinsAcross + 1> bin_begin_{};
  mutable std::array<std::atomic<const Brick*>,
                     std::size_t{kBricksAcross} * kBricksAcross * kBricksAcross>
      bricks_{};
};

/// All of these tiles' own.
Surfels surfels_in(const std::vector<const Tile*>& tiles);

}  // namespace pcl_ia
