#pragma once

#include <Eigen/Geometry>

#include <algorithm>
#include <numeric>
#include <vector>

namespace pcl_ia {

/// Cuts a simple polygon, convex or not, by clipping its ears. Calls `visit` with the positions of
/// each triangle's corners, in the polygon's own sense.
template <typename Visit>
void for_each_triangle(const std::vector<Eigen::Vector3d>& corners, const Visit& visit) {
  if (corners.size() < 3) return;
  if (corners.size() == 3) return visit(0, 1, 2);
  Eigen::Vector3d normal = Eigen::Vector3d::Zero();
  for (std::size_t k = 2; k < corners.size(); ++k)
    normal += (corners[k - 1] - corners[0]).cross(corners[k] - corners[0]);
  const auto turn = [&](std::size_t a, std::size_t b, std::size_t c) {
    return (corners[b] - corners[a]).cross(corners[c] - corners[a]).dot(normal);
  };
  const std::size_t size = corners.size();
  std::vector<std::size_t> next(size);
  std::iota(next.begin(), next.end(), 1);
  next.back() = 0;
  // If any corner lies in a triangle, one that is not convex does.
  std::vector<std::size_t> dents;
  for (std::size_t k = 0; k < size; ++k) {
    if (turn(k, next[k], next[next[k]]) <= 0) dents.push_back(next[k]);
  }
  std::size_t a = 0;
  for (std::size_t left = size, passed = 0; left >= 3;) {
    const std::size_t b = next[a];
    const std::size_t c = next[b];
    const auto is_inside = [&](std::size_t k) {
      return corners[k] != corners[a] && corners[k] != corners[b] && corners[k] != corners[c] &&
             turn(a, b, k) >= 0 && turn(b, c, k) >= 0 && turn(c, a, k) >= 0;
    };
    // A polygon that crosses itself may have no ear, and what is left of it becomes a fan.
    const bool has_no_ear = passed >= left;
    if (has_no_ear || (turn(a, b, c) >= 0 && std::none_of(dents.begin(), dents.end(), is_inside))) {
      visit(a, b, c);
      next[a] = c;
      --left;
      if (!has_no_ear) passed = 0;
    } else {
      a = b;
      ++passed;
    }
  }
}

}  // namespace pcl_ia
