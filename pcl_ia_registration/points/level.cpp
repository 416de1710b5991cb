#include <pcl_ia_registration/points/level.h>

#include <algorithm>
#include <utility>

namespace pcl_ia {

Level::Level(const PointTree& tree, float spacing, bool planar, int most_bricks)
    : tree_(tree),
      spacing_(spacing),
      per_spacing_(1 / spacing),
      planar_(planar),
      cache_(most_bricks) {
  // Floats resolve voxels no further out, where there can only be stray points.
  constexpr float kFarthest = 1 << 17;
  // An odd fraction keeps the voxels' faces off the origin and off the lattices of made-up data.
  constexpr float kOffLattice = 0.381966F;
  const Eigen::Array3f low = (tree.box().min().array() * per_spacing_).max(-kFarthest);
  const Eigen::Array3f high = (tree.box().max().array() * per_spacing_).min(kFarthest);
  offset_ = (Tile::kReach - low).ceil() + kOffLattice;
  voxels_ = high + offset_ + Tile::kReach;
}

Level::~Level() {
  for (const std::atomic<const Entry*>& bucket : buckets_) {
    for (const Entry* entry = bucket; entry != nullptr;) delete std::exchange(entry, entry->next);
  }
}

const Tile& Level::build(std::uint64_t key) const {
  std::unique_lock<std::mutex> lock(inserting_);
  const Entry* entry = find(key);
  if (entry == nullptr) {
    std::atomic<const Entry*>& bucket = buckets_[bucket_of(key)];
    entry = new Entry{key, bucket, {nullptr}, {}};
    bucket = entry;
  }
  lock.unlock();
  constexpr std::uint64_t kMask = (1U << 21U) - 1;
  const Eigen::Array3f place(key & kMask, key >> 21U & kMask, key >> 42U);
  const Tile& made = entry->made.get([&] {
    return Tile(tree_, (place * Tile::kAcross - offset_) * spacing_, spacing_, planar_, cache_);
  });
  entry->ready = &made;
  return made;
}

void Level::near(const float (&points)[3][kPointBlock], int count, float scale,
                 const Surfel** found) const {
  static_assert(Tile::kBricksAcross == 7 && Tile::kBrick == 8, "as the kernel takes them to be");
  VoxelBlock block;
  point_kernels().locate(points, count, scale * per_spacing_, offset_.data(), voxels_.data(),
                         block);
  std::array<int, kPointBlock> inside;
  int size = 0;
  const Surfel* const nowhere = &Tile::nowhere();
  for (int k = 0; k < count; ++k) {
    found[k] = nowhere;
    inside[size] = k;
    size += block.tile[0][k] >= 0 ? 1 : 0;
  }
  for (int n = 0; n < size; ++n) {
    const int k = inside[n];
    found[k] = &tile(key_of(block.tile[0][k], block.tile[1][k], block.tile[2][k]))
                    .near(block.brick[k], block.voxel[k]);
  }
}

std::vector<std::uint64_t> Level::keys_in(const Box& region) const {
  const Box covered(-offset_ * spacing_, (voxels_ - offset_) * spacing_);
  const Box wanted = region.intersection(covered);
  const auto key_at = [&](const Vector3f& point) {
    const Eigen::Array3i place =
        (point.array() * per_spacing_ + offset_).max(0).min(voxels_).cast<int>() / Tile::kAcross;
    return key_of(place.x(), place.y(), place.z());
  };
  std::vector<std::uint64_t> keys;
  const auto note = [&](std::uint64_t key) {
    if (keys.empty() || keys.back() != key) keys.push_back(key);
  };
  tree_.walk(
      [&](const PointTree::Node& node) {
        if (!wanted.intersects(node.box)) return false;
        if (key_at(node.box.min()) != key_at(node.box.max())) return true;
        note(key_at(node.box.min()));
        return false;
      },
      [&](const TreePoint& point) {
        if (wanted.contains(point.at)) note(key_at(point.at));
      });
  std::sort(keys.begin(), keys.end());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  return keys;
}

std::vector<const Tile*> Level::tiles_in(const Box& region) const {
  Workers alone(1);
  return tiles_in(region, alone);
}

std::vector<const Tile*> Level::tiles_in(const Box& region, Workers& workers) const {
  const std::vector<std::uint64_t> keys = keys_in(region);
  std::vector<const Tile*> tiles(keys.size());
  workers.for_each(size_of(keys), [&](int k) { tiles[k] = &tile(keys[k]); });
  return tiles;
}

}  // namespace pcl_ia
