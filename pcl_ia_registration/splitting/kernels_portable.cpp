#include <pcl_ia_registration/splitting/kernels.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace pcl_ia {
namespace portable {
namespace {

float floor_of(const FamilyArrays& family, int member, const PointArrays& points, PackedPair pair) {
  float squared = 0;
  float length = 0;
  for (int axis = 0; axis < points.dimensions; ++axis) {
    float apart = family.centre[axis][3].of[member] - points.target[axis][target_of(pair)];
    float reach = family.spread[axis][3].of[member];
    for (int m = 0; m < points.dimensions; ++m) {
      const float x = points.source[m][source_of(pair)];
      const float arm = std::abs(x);
      apart += family.centre[axis][m].of[member] * x;
      reach += family.spread[axis][m].of[member] * arm;
      if (m == axis) length += arm * arm;
    }
    const float outside = std::max(std::abs(apart) - reach, 0.0F);
    squared += outside * outside;
  }
  const float outside =
      std::max(std::sqrt(squared) - family.ball.of[member] * std::sqrt(length), 0.0F);
  return outside * outside;
}

void family_floors(const FamilyArrays& family, const PointArrays& points, const FamilyPairs& list,
                   const FamilyFloors& floors) {
  for (int member = 0; member < kFamilySize; ++member) {
    for (int row = 0, k = 0; row < list.rows; ++row) {
      float& least = floors.rows[row].of[member];
      float& least_free = floors.free_rows[row].of[member];
      for (least = least_free = std::numeric_limits<float>::infinity(); k < list.row_ends[row];
           ++k) {
        const int column = list.columns[target_of(list.pairs[k])];
        const float floor = floors.pairs[k].of[member] =
            floor_of(family, member, points, list.pairs[k]);
        least = std::min(least, floor);
        if (column >= list.contested) least_free = std::min(least_free, floor);
        floors.columns[column].of[member] = std::min(floors.columns[column].of[member], floor);
      }
    }
  }
}

void family_least(const ByMember* values, int size, int k, FamilyLimits limits,
                  FamilySelection& selection) {
  for (int member = 0; member < kFamilySize; ++member) {
    const auto count_below = [&](float level) {
      return std::count_if(values, values + size,
                           [&](const ByMember& v) { return v.of[member] < level; });
    };
    float root = 0;
    float step = std::sqrt(limits.horizon);
    for (int halving = 0; halving < kFamilySteps; ++halving) {
      step /= 2;
      if (count_below((root + step) * (root + step)) <= k) root += step;
    }
    const float level = count_below(limits.horizon) <= k ? limits.horizon : root * root;
    float sum = static_cast<float>(k - count_below(level)) * level;
    for (int i = 0; i < size; ++i) sum += values[i].of[member] < level ? values[i].of[member] : 0;
    selection.bound.of[member] = sum;
    selection.level.of[member] = level;
  }
}

void family_needs(const FamilyPairs& list, const FamilyFloors& floors,
                  const FamilySelections& selections, FamilyLimits limits, std::uint32_t* needs) {
  for (int row = 0, k = 0; row < list.rows; ++row) {
    for (; k < list.row_ends[row]; ++k) {
      const int column = list.columns[target_of(list.pairs[k])];
      needs[k] = 0;
      for (int member = 0; member < kFamilySize; ++member) {
        const auto allows = [&](const FamilySelection& selection, const ByMember& counted) {
          return floors.pairs[k].of[member] <
                 std::min(counted.of[member], selection.level.of[member]) +
                     (limits.ceiling - selection.bound.of[member]);
        };
        if (floors.pairs[k].of[member] < limits.horizon &&
            allows(selections.rows, floors.rows[row]) &&
            allows(selections.columns, floors.columns[column]) &&
            allows(selections.mixed,
                   column < list.contested ? floors.columns[column] : floors.free_rows[row])) {
          needs[k] |= 1U << member;
        }
      }
    }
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

int keep_pairs(const PackedPair* pairs, const std::uint32_t* needs, int size, int member,
               PackedPair* kept) {
  int count = 0;
  for (int k = 0; k < size; ++k) {
    if ((needs[k] >> member & 1U) != 0) kept[count++] = pairs[k];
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
  static const Kernels table{portable::family_floors, portable::family_least,
                             portable::family_needs,  portable::select_least,
                             portable::keep_pairs,    portable::grid_floors};
  return table;
}

}  // namespace pcl_ia
