#pragma once

#include <pcl_ia_registration/support/shuffle.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <vector>

namespace pcl_ia {

/// For each of 8 x 8 x 8 voxels, the number of a surfel in its tile.
using Brick = std::array<std::uint16_t, 512>;

/// Bounds the memory of a level's bricks. Its tiles keep the first ones for good, and the others
/// take turns in the slots of this cache. Any number of threads may use it.
class BrickCache {
 public:
  /// There are a quarter as many slots as bricks that may be kept.
  explicit BrickCache(int most_kept) : room_(most_kept), slot_count_(most_kept / 4 + 1) {}

  /// Whether the caller may keep one more brick.
  bool take_room() const { return room_ > 0 && room_-- > 0; }

  /// One voxel of the brick that `key` names. Calls `fill` unless a slot still holds that brick.
  template <typename Fill>
  std::uint16_t look_up(const void* key, int voxel, const Fill& fill) const {
    std::call_once(allocated_, [&] { slots_ = std::vector<Slot>(slot_count_); });
    Slot& slot = slots_[scramble(reinterpret_cast<std::uintptr_t>(key)) % slot_count_];
    const std::lock_guard<std::mutex> lock(slot.mutex);
    if (slot.key != key) {
      slot.key = nullptr;  // In case `fill` throws.
      fill(slot.brick);
      slot.key = key;
    }
    return slot.brick[voxel];
  }

 private:
  struct Slot {
    std::mutex mutex;
    const void* key = nullptr;
    Brick brick;
  };

  mutable std::atomic<int> room_;
  std::size_t slot_count_;
  /// Lazy would make all threads take one lock for each look-up.
  mutable std::once_flag allocated_;
  mutable std::vector<Slot> slots_;
};

}  // namespace pcl_ia
