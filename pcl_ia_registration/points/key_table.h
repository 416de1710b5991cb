#pragma once

#include <pcl_ia_registration/support/shuffle.h>

#include <cstdint>
#include <vector>

namespace pcl_ia {

inline std::uint64_t voxel_key(const Vector3& point, double per_spacing) {
  // The offset makes truncation a floor. Its odd fraction keeps the faces of the cubes off the
  // origin and off the lattices that made-up data lie on.
  constexpr double kOffset = 0x1p42 + 0.381966;
  const auto cell = [&](int axis) {
    return static_cast<std::uint64_t>(
        static_cast<std::int64_t>(point[axis] * per_spacing + kOffset));
  };
  return (((cell(0) << 21U) + cell(1)) << 21U) + cell(2);
}

/// Numbers distinct 64-bit keys in order of first appearance. A whole cloud may pass through one,
/// and std::unordered_map would allocate for each.
class KeyTable {
 public:
  explicit KeyTable(std::size_t expected) { rebuild(expected); }

  int size() const { return static_cast<int>(keys_.size()); }

  int number_of(std::uint64_t key) {
    int& slot = find(key);
    if (slot >= 0) return slot;
    slot = size();
    keys_.push_back(key);
    if (2 * keys_.size() > slots_.size()) rebuild(2 * keys_.size());
    return size() - 1;
  }

 private:
  int& find(std::uint64_t key) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = scramble(key) & mask;
    while (slots_[at] >= 0 && keys_[slots_[at]] != key) at = (at + 1) & mask;
    return slots_[at];
  }

  void rebuild(std::size_t expected) {
    std::size_t capacity = 16;
    while (capacity < 2 * expected) capacity *= 2;
    slots_.assign(capacity, -1);
    keys_.reserve(expected);
    for (int k = 0; k < size(); ++k) find(keys_[k]) = k;
  }

  std::vector<int> slots_;
  std::vector<std::uint64_t> keys_;
};

}  // namespace pcl_ia
