#pragma once

#include <pcl_ia_registration/support/geometry.h>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace pcl_ia {

/// Scatters the bits of a key (the SplitMix64 finaliser). It is the library's only randomness, so
/// results are the same on every run and standard library.
constexpr std::uint64_t scramble(std::uint64_t key) {
  key += 0x9E3779B97F4A7C15ULL;
  key = (key ^ (key >> 30U)) * 0xBF58476D1CE4E5B9ULL;
  key = (key ^ (key >> 27U)) * 0x94D049BB133111EBULL;
  return key ^ (key >> 31U);
}

/// A fixed number in [0, 1) for each key.
constexpr double unit_noise(std::uint64_t key) {
  return static_cast<double>(scramble(key) >> 11U) * 0x1p-53;
}

/// A fixed direction for each key: in space, or in the x-y plane.
inline Vector3 unit_direction(std::uint64_t key, int dimensions) {
  const double z = dimensions == 3 ? 2 * unit_noise(2 * key) - 1 : 0;
  const double angle = 2 * kPi * unit_noise(2 * key + 1);
  const double across = std::sqrt(1 - z * z);
  return {across * std::cos(angle), across * std::sin(angle), z};
}

/// 0 to size - 1 in a fixed random order.
inline std::vector<int> shuffled_indices(int size) {
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  for (int k = 1; k < size; ++k) std::swap(order[k], order[scramble(k) % (k + 1)]);
  return order;
}

/// At most `most` increasing indices below `size`: one at random from each of as many equal runs,
/// because a fixed stride would beat with the rows of an organised cloud.
inline std::vector<int> spread_indices(int size, int most) {
  const std::int64_t count = std::min(size, most);
  std::vector<int> chosen(count);
  for (std::int64_t k = 0; k < count; ++k) {
    const std::int64_t begin = k * size / count;
    const std::int64_t length = (k + 1) * size / count - begin;
    chosen[k] = static_cast<int>(begin + scramble(k) % length);
  }
  return chosen;
}

}  // namespace pcl_ia
