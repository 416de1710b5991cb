// Highway compiles this file once for each instruction set, and picks one at run time.

#include <pcl_ia_registration/splitting/kernels.h>
#include <pcl_ia_registration/support/vector_tag.h>

#include <algorithm>
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pcl_ia_registration/splitting/kernels_vector.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pcl_ia::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = PCL_IA_VECTORS(float, kKernelPadding);
using Words = hn::RebindToUnsigned<Floats>;
using Indices = hn::RebindToSigned<Floats>;

constexpr float kNoFloor = std::numeric_limits<float>::infinity();

/// For the members from `first` on that one vector holds.
template <int kDimensions, bool kHasBall>
void floors_in(const FamilyArrays& family, const PointArrays points, const FamilyPairs list,
               const FamilyFloors floors, int first) {
  const Floats d;
  const auto load = [&](const ByMember& values) HWY_ATTR { return hn::Load(d, values.of + first); };
  for (int row = 0, k = 0; row < list.rows; ++row) {
    float x[3] = {};
    float arm[3] = {};
    for (int m = 0; m < kDimensions; ++m) {
      x[m] = points.source[m][source_of(list.pairs[k])];
      arm[m] = std::abs(x[m]);
    }
    const auto along = [&](const ByMember* entries, const float* factors) HWY_ATTR {
      auto sum = load(entries[3]);
      for (int m = 0; m < kDimensions; ++m)
        sum = hn::MulAdd(load(entries[m]), hn::Set(d, factors[m]), sum);
      return sum;
    };
    const auto centre_x = along(family.centre[0], x);
    const auto centre_y = along(family.centre[1], x);
    const auto centre_z = along(family.centre[2], x);
    const auto reach_x = along(family.spread[0], arm);
    const auto reach_y = along(family.spread[1], arm);
    const auto reach_z = along(family.spread[2], arm);
    const auto ball =
        hn::Mul(load(family.ball),
                hn::Set(d, std::sqrt(arm[0] * arm[0] + arm[1] * arm[1] + arm[2] * arm[2])));
    auto least = hn::Set(d, kNoFloor);
    auto least_free = least;
    for (const int end = list.row_ends[row]; k < end; ++k) {
      const int target = target_of(list.pairs[k]);
      const auto add = [&](int axis, hn::Vec<Floats> centre, hn::Vec<Floats> reach,
                           hn::Vec<Floats> sum) HWY_ATTR {
        const auto apart = hn::Abs(hn::Sub(centre, hn::Set(d, points.target[axis][target])));
        const auto outside = hn::Max(hn::Sub(apart, reach), hn::Zero(d));
        return hn::MulAdd(outside, outside, sum);
      };
      auto floor = add(1, centre_y, reach_y, add(0, centre_x, reach_x, hn::Zero(d)));
      if (kDimensions == 3) floor = add(2, centre_z, reach_z, floor);
      if (kHasBall) {
        floor = hn::Max(hn::Sub(hn::Sqrt(floor), ball), hn::Zero(d));
        floor = hn::Mul(floor, floor);
      }
      const int column = list.columns[target];
      static constexpr float kBarred[2] = {0, kNoFloor};
      least = hn::Min(least, floor);
      least_free =
          hn::Min(least_free, hn::Add(floor, hn::Set(d, kBarred[column < list.contested ? 1 : 0])));
      hn::Store(floor, d, floors.pairs[k].of + first);
      hn::Store(hn::Min(floor, load(floors.columns[column])), d, floors.columns[column].of + first);
    }
    hn::Store(least, d, floors.rows[row].of + first);
    hn::Store(least_free, d, floors.free_rows[row].of + first);
  }
}

void family_floors(const FamilyArrays& family, const PointArrays& points, const FamilyPairs& list,
                   const FamilyFloors& floors) {
  const auto kernel = points.dimensions == 2
                          ? (family.has_ball ? floors_in<2, true> : floors_in<2, false>)
                          : (family.has_ball ? floors_in<3, true> : floors_in<3, false>);
  for (int first = 0; first < kFamilySize; first += static_cast<int>(hn::Lanes(Floats())))
    kernel(family, points, list, floors, first);
}

void family_least(const ByMember* values, int size, int k, FamilyLimits limits,
                  FamilySelection& selection) {
  const Floats d;
  const Indices whole;
  const auto most = hn::Set(whole, k);
  for (int first = 0; first < kFamilySize; first += static_cast<int>(hn::Lanes(d))) {
    const auto count_below = [&](hn::Vec<Floats> level) HWY_ATTR {
      // The sign of a difference counts a value, and two sums keep the adders busy.
      const auto is_below = [&](int i) HWY_ATTR {
        return hn::ShiftRight<31>(
            hn::BitCast(Words(), hn::Sub(hn::Load(d, values[i].of + first), level)));
      };
      auto even = size % 2 == 1 ? is_below(size - 1) : hn::Zero(Words());
      auto odd = hn::Zero(Words());
      for (int i = 0; i + 1 < size; i += 2) {
        even = hn::Add(even, is_below(i));
        odd = hn::Add(odd, is_below(i + 1));
      }
      return hn::BitCast(whole, hn::Add(even, odd));
    };
    const auto overshoots = [&](hn::Vec<Floats> level) HWY_ATTR {
      return hn::RebindMask(d, hn::Gt(count_below(level), most));
    };
    const auto select_at = [&](hn::Vec<Floats> level) HWY_ATTR {
      auto sum = hn::Zero(d);
      auto missing = hn::Set(d, static_cast<float>(k));
      for (int i = 0; i < size; ++i) {
        const auto value = hn::Load(d, values[i].of + first);
        sum = hn::Add(sum, hn::IfThenElseZero(hn::Lt(value, level), value));
        missing = hn::Sub(missing, hn::IfThenElseZero(hn::Lt(value, level), hn::Set(d, 1)));
      }
      // Too many below the level would cancel the sum, and with it its precision.
      const auto bound =
          hn::IfThenZeroElse(hn::Lt(missing, hn::Zero(d)), hn::MulAdd(missing, level, sum));
      hn::Store(bound, d, selection.bound.of + first);
      hn::Store(level, d, selection.level.of + first);
      return bound;
    };
    constexpr float kUsualLevel = 0.125F;
    const auto horizon = hn::Set(d, limits.horizon);
    // Most families are closed by a wide margin, at any reasonable level.
    const auto usual = hn::Min(horizon, hn::Set(d, kUsualLevel * limits.ceiling));
    if (hn::AllTrue(d, hn::Ge(select_at(usual), hn::Set(d, limits.ceiling)))) continue;
    auto root = hn::Zero(d);
    float step = std::sqrt(limits.horizon);
    for (int halving = 0; halving < kFamilySteps; ++halving) {
      step /= 2;
      const auto higher = hn::Add(root, hn::Set(d, step));
      root = hn::IfThenElse(overshoots(hn::Mul(higher, higher)), root, higher);
    }
    select_at(hn::IfThenElse(overshoots(horizon), hn::Mul(root, root), horizon));
  }
}

void family_needs(const FamilyPairs& list_given, const FamilyFloors& floors_given,
                  const FamilySelections& selections_given, FamilyLimits limits,
                  std::uint32_t* needs) {
  // Copies, which the stores cannot alias.
  const FamilyPairs list = list_given;
  const FamilyFloors floors = floors_given;
  const FamilySelections selections = selections_given;
  const Floats d;
  for (int first = 0; first < kFamilySize; first += static_cast<int>(hn::Lanes(d))) {
    const auto load = [&](const ByMember& values)
                          HWY_ATTR { return hn::Load(d, values.of + first); };
    const auto limit = [&](const FamilySelection& selection, const ByMember& counted) HWY_ATTR {
      return hn::Add(hn::Min(load(counted), load(selection.level)),
                     hn::Sub(hn::Set(d, limits.ceiling), load(selection.bound)));
    };
    for (int row = 0, k = 0; row < list.rows; ++row) {
      const auto by_row =
          hn::Min(limit(selections.rows, floors.rows[row]), hn::Set(d, limits.horizon));
      for (const int end = list.row_ends[row]; k < end; ++k) {
        const int column = list.columns[target_of(list.pairs[k])];
        const ByMember* const owners[2] = {&floors.free_rows[row], &floors.columns[column]};
        const auto least =
            hn::Min(hn::Min(by_row, limit(selections.columns, floors.columns[column])),
                    limit(selections.mixed, *owners[column < list.contested ? 1 : 0]));
        std::uint8_t bits[8] = {};
        hn::StoreMaskBits(d, hn::Lt(load(floors.pairs[k]), least), bits);
        needs[k] = (first == 0 ? 0 : needs[k]) | (bits[0] | bits[1] << 8U) << first;
      }
    }
  }
}

Selection select_least(const float* values, int size, int k, float ceiling) {
  const Floats d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  float low = 0;
  float high = std::sqrt(ceiling);
  float root = high;
  int below_low = 0;
  for (int step = 0; step <= kSelectionSteps; ++step) {
    const auto level = hn::Set(d, root * root);
    int below = 0;
    for (int i = 0; i < size; i += lanes) {
      below += static_cast<int>(hn::CountTrue(d, hn::Lt(hn::LoadU(d, values + i), level)));
    }
    if (below <= k) below_low = below;
    (below <= k ? low : high) = root;
    if (below == k || (step == 0 && below < k)) break;
    root = (low + high) / 2;
  }
  const float level = low * low;
  auto sum = hn::Zero(d);
  for (int i = 0; i < size; i += lanes) {
    const auto value = hn::LoadU(d, values + i);
    sum = hn::Add(sum, hn::IfThenElseZero(hn::Lt(value, hn::Set(d, level)), value));
  }
  return {hn::GetLane(hn::SumOfLanes(d, sum)) + static_cast<float>(k - below_low) * level, level};
}

int keep_pairs(const PackedPair* pairs, const std::uint32_t* needs, int size, int member,
               PackedPair* kept) {
  const Words d;
  int count = 0;
  for (int k = 0; k < size; k += static_cast<int>(hn::Lanes(d))) {
    const auto keep = hn::And(hn::TestBit(hn::LoadU(d, needs + k), hn::Set(d, 1U << member)),
                              hn::FirstN(d, size - k));
    hn::StoreU(hn::Compress(hn::LoadU(d, pairs + k), keep), d, kept + count);
    count += static_cast<int>(hn::CountTrue(d, keep));
  }
  return count;
}

float grid_floors(const GridArrays& grid, const GridQuery& query, float* floors) {
  const Floats d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  auto sum = hn::Zero(d);
  for (int k = 0; k < query.size; k += lanes) {
    auto outside = hn::Zero(d);
    auto index = hn::Zero(Indices());
    for (int axis = 2; axis >= 0; --axis) {
      const auto at = hn::Add(hn::LoadU(d, query.points[axis] + k), hn::Set(d, query.shift[axis]));
      const auto within =
          hn::Min(hn::Max(at, hn::Zero(d)), hn::Set(d, static_cast<float>(grid.size[axis] - 1)));
      outside = hn::MulAdd(hn::Sub(at, within), hn::Sub(at, within), outside);
      index = hn::Add(hn::Mul(index, hn::Set(Indices(), grid.size[axis])),
                      hn::ConvertTo(Indices(), hn::Add(within, hn::Set(d, 0.5F))));
    }
    const auto words = hn::GatherIndex(Words(), grid.words, hn::ShiftRight<2>(index));
    const auto bits = hn::ShiftLeft<3>(hn::And(hn::BitCast(Words(), index), hn::Set(Words(), 3U)));
    const auto steps =
        hn::BitCast(Indices(), hn::And(hn::Shr(words, bits), hn::Set(Words(), 255U)));
    const auto inside = hn::Max(
        hn::MulSub(hn::ConvertTo(d, steps), hn::Set(d, 1.0F / kGridSteps), hn::Set(d, query.slack)),
        hn::Zero(d));
    const auto reach = hn::MulAdd(hn::LoadU(d, query.levers + k), hn::Set(d, query.chord),
                                  hn::Set(d, query.reach));
    const auto gap =
        hn::Max(hn::Sub(hn::Sqrt(hn::MulAdd(inside, inside, outside)), reach), hn::Zero(d));
    const auto floor = hn::IfThenElseZero(hn::FirstN(d, query.size - k), hn::Mul(gap, gap));
    hn::StoreU(floor, d, floors + k);
    sum = hn::Add(sum, hn::Min(floor, hn::Set(d, query.cap)));
    const bool may_stop = k + lanes < query.size && (k + lanes) % kKernelPadding == 0;
    if (may_stop && hn::GetLane(hn::SumOfLanes(d, sum)) >= query.enough) break;
  }
  return hn::GetLane(hn::SumOfLanes(d, sum));
}

const Kernels* kernel_table() {
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
  return &portable_kernels();
#else
  static const Kernels table{family_floors, family_least, family_needs,
                             select_least,  keep_pairs,   grid_floors};
  return &table;
#endif
}

}  // namespace pcl_ia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pcl_ia {

HWY_EXPORT(kernel_table);

const Kernels& widest_kernels() {
  return *HWY_DYNAMIC_DISPATCH(kernel_table)();
}

const Kernels& kernels() {
  static const Kernels& chosen = widest_kernels();
  return chosen;
}

}  // namespace pcl_ia
#endif
