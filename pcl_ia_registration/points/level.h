#pragma once

#include <pcl_ia_registration/points/tile.h>
#include <pcl_ia_registration/support/lazy.h>

namespace pcl_ia {

/// An even sample of a cloud at one spacing. It is built tile by tile, where it is looked at, and
/// what it answers does not depend on what was built before. Any number of threads may use it.
class Level {
 public:
  /// A brick takes 1 kB, and a search of a rugged cloud looks into about one for each surfel.
  static constexpr int kMostBricks = 80000;

  /// The tree must outlive the level.
  Level(const PointTree& tree, float spacing, bool planar, int most_bricks = kMostBricks);
  ~Level();
  Level(const Level&) = delete;
  Level& operator=(const Level&) = delete;

  float spacing() const { return spacing_; }

  /// About the nearest surfel of each of the points times `scale`; Tile::nowhere() if none is
  /// within Tile::kReach spacings.
  void near(const float (&points)[3][kPointBlock], int count, float scale,
            const Surfel** found) const;

  /// The tiles that hold points and meet the region, in a fixed order.
  std::vector<const Tile*> tiles_in(const Box& region) const;
  /// The same, with those that are missing built side by side.
  std::vector<const Tile*> tiles_in(const Box& region, Workers& workers) const;

 private:
  struct Entry {
    std::uint64_t key;
    const Entry* next;
    /// `made`, to be read without a lock.
    mutable std::atomic<const Tile*> ready{nullptr};
    Lazy<Tile> made;
  };
  static constexpr unsigned kBucketBits = 10;

  static std::uint64_t key_of(std::uint64_t x, std::uint64_t y, std::uint64_t z) {
    return (z << 21U | y) << 21U | x;
  }
  static std::size_t bucket_of(std::uint64_t key) {
    return key * 0x9E3779B97F4A7C15ULL >> (64 - kBucketBits);
  }

  const Entry* find(std::uint64_t key) const {
    const Entry* entry = buckets_[bucket_of(key)].load(std::memory_order_acquire);
    while (entry != nullptr && entry->key != key) entry = entry->next;
    return entry;
  }
  const Tile& tile(std::uint64_t key) const {
    const Entry* entry = find(key);
    const Tile* ready = entry != nullptr ? entry->ready.load(std::memory_order_acquire) : nullptr;
    return ready != nullptr ? *ready : build(key);
  }
  const Tile& build(std::uint64_t key) const;
  std::vector<std::uint64_t> keys_in(const Box& region) const;

  const PointTree& tree_;
  float spacing_;
  float per_spacing_;
  bool planar_;
  BrickCache cache_;
  /// A point's voxel is point / spacing + offset_, which is below voxels_.
  Eigen::Array3f offset_;
  Eigen::Array3f voxels_;
  mutable std::mutex inserting_;
  mutable std::array<std::atomic<const Entry*>, 1U << kBucketBits> buckets_{};
};

}  // namespace pcl_ia
