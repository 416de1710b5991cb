#include <pcl_ia_registration/concave/kernels.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace pcl_ia {
namespace portable {
namespace {

void lesser(const double* a, const double* b, int size, double* out) {
  for (int k = 0; k < size; ++k) out[k] = std::min(a[k], b[k]);
}

int relax(const PathFront& front, const double* costs, double offset, int row) {
  int nearest = -1;
  double least = std::numeric_limits<double>::infinity();
  for (int j = 0; j < front.size; ++j) {
    const double through = offset + costs[j] - front.potential[j];
    if (through < front.distance[j]) {
      front.distance[j] = through;
      front.previous[j] = row;
    }
    if (front.distance[j] < least) {
      least = front.distance[j];
      nearest = j;
    }
  }
  return nearest;
}

void pair_floors(const CellArrays& cell, const PointArrays& points, const PackedPair* pairs,
                 int size, float* floors) {
  for (int k = 0; k < size; ++k) {
    float squared = 0;
    float length = 0;
    for (int axis = 0; axis < points.dimensions; ++axis) {
      float apart = cell.centre[axis][3] - points.target[axis][target_of(pairs[k])];
      float reach = cell.spread[axis][3];
      for (int m = 0; m < points.dimensions; ++m) {
        const float x = points.source[m][source_of(pairs[k])];
        apart += cell.centre[axis][m] * x;
        reach += cell.spread[axis][m] * std::abs(x);
        if (m == axis) length += x * x;
      }
      const float outside = std::max(std::abs(apart) - reach, 0.0F);
      squared += outside * outside;
    }
    const float outside = std::max(std::sqrt(squared) - cell.ball * std::sqrt(length), 0.0F);
    floors[k] = outside * outside;
  }
}

Selection select_least(const float* values, int size, int k, float ceiling) {
  Selection best{0, 0};
  float low = 0;
  float high = std::sqrt(ceiling);
  float root = high;
  for (int step = 0; step <= kSelectionSteps; ++step) {
    const float level = root * root;
    float sum = 0;
    int below = 0;
    for (int i = 0; i < size; ++i) {
      sum += values[i] < level ? values[i] : 0;
      below += values[i] < level ? 1 : 0;
    }
    if (below <= k) best = {sum + static_cast<float>(k - below) * level, level};
    if (below == k || (step == 0 && below < k)) break;
    (below < k ? low : high) = root;
    root = (low + high) / 2;
  }
  return best;
}

int keep_pairs(const PackedPair* pairs, const float* floors, int size, const float* row_limits,
               const float* column_limits, PackedPair* kept) {
  int count = 0;
  for (int k = 0; k < size; ++k) {
    if (floors[k] < std::min(row_limits[source_of(pairs[k])], column_limits[target_of(pairs[k])])) {
      kept[count++] = pairs[k];
    }
  }
  return count;
}

float grid_floors(const GridArrays& grid, const GridQuery& query, float* floors) {
  float sum = 0;
  for (int k = 0; k < query.size && sum < query.enough; ++k) {
    // The cloud lies within the grid, so the way to it from outside leads at right angles in.
    float outside = 0;
    int index = 0;
    for (int axis = 2; axis >= 0; --axis) {
      const float at = query.points[axis][k] + query.shift[axis];
      const float within = std::clamp(at, 0.0F, static_cast<float>(grid.size[axis] - 1));
      outside += (at - within) * (at - within);
      index = index * grid.size[axis] + static_cast<int>(std::floor(within + 0.5F));
    }
    const auto steps = static_cast<float>(grid.words[index / 4] >> 8 * (index % 4) & 255U);
    const float inside = std::max(steps / kGridSteps - query.slack, 0.0F);
    const float gap = std::max(
        std::sqrt(inside * inside + outside) - (query.levers[k] * query.chord + query.reach), 0.0F);
    floors[k] = gap * gap;
    sum += std::min(floors[k], query.cap);
  }
  return sum;
}

}  // namespace
}  // namespace portable

const Kernels& portable_kernels() {
  static const Kernels table{portable::lesser,       portable::relax,      portable::pair_floors,
                             portable::select_least, portable::keep_pairs, portable::grid_floors};
  return table;
}

}  // namespace pcl_ia
