// Highway compiles this file once for each instruction set, and picks one at run time.

#include <pcl_ia_registration/concave/kernels.h>

#include <algorithm>
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pcl_ia_registration/concave/kernels_vector.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pcl_ia::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, kKernelPadding>;
using Floats = hn::CappedTag<float, kKernelPadding>;
using Words = hn::RebindToUnsigned<Floats>;
using Indices = hn::RebindToSigned<Floats>;

// The two kernels on doubles have no padding. Their last vector overlaps the one before it, which
// is harmless because a second visit changes nothing.

void lesser(const double* a, const double* b, int size, double* out) {
  const Doubles d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  if (size < lanes) return portable_kernels().lesser(a, b, size, out);
  for (int next = 0; next < size; next += lanes) {
    const int k = std::min(next, size - lanes);
    hn::StoreU(hn::Min(hn::LoadU(d, a + k), hn::LoadU(d, b + k)), d, out + k);
  }
}

int relax(const PathFront& front_in, const double* costs, double offset, int row) {
  constexpr double kNone = std::numeric_limits<double>::infinity();
  const PathFront front = front_in;  // A copy, which the stores cannot alias.
  const Doubles d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  if (front.size < lanes) return portable_kernels().relax(front, costs, offset, row);
  const auto offsets = hn::Set(d, offset);
  const auto rows = hn::Set(d, static_cast<double>(row));
  const auto lower = [&](int j) HWY_ATTR {
    const auto through =
        hn::Sub(hn::Add(offsets, hn::LoadU(d, costs + j)), hn::LoadU(d, front.potential + j));
    const auto before = hn::LoadU(d, front.distance + j);
    const auto after = hn::Min(through, before);
    hn::StoreU(after, d, front.distance + j);
    hn::BlendedStore(rows, hn::Lt(through, before), d, front.previous + j);
    return after;
  };
  // Two vectors a step, or each minimum would wait for the last.
  auto least = hn::Set(d, kNone);
  int done = 0;
  for (; done + 2 * lanes <= front.size; done += 2 * lanes)
    least = hn::Min(least, hn::Min(lower(done), lower(done + lanes)));
  for (; done < front.size; done += lanes)
    least = hn::Min(least, lower(std::min(done, front.size - lanes)));
  least = hn::MinOfLanes(d, least);
  if (!(hn::GetLane(least) < kNone)) return -1;
  for (int next = 0;; next += lanes) {
    const int j = std::min(next, front.size - lanes);
    const auto nearest = hn::Eq(hn::LoadU(d, front.distance + j), least);
    if (!hn::AllFalse(d, nearest)) return j + static_cast<int>(hn::FindFirstTrue(d, nearest));
  }
}

HWY_INLINE hn::Vec<Indices> sources_of(hn::Vec<Words> pairs) {
  return hn::BitCast(Indices(), hn::ShiftRight<16>(pairs));
}

HWY_INLINE hn::Vec<Indices> targets_of(hn::Vec<Words> pairs) {
  return hn::BitCast(Indices(), hn::And(pairs, hn::Set(Words(), 0xFFFFU)));
}

template <int kDimensions>
void floors_in(const CellArrays cell, const PointArrays points, const PackedPair* pairs, int size,
               float* floors) {
  const Floats d;
  for (int k = 0; k < size; k += static_cast<int>(hn::Lanes(d))) {
    const auto packed = hn::LoadU(Words(), pairs + k);
    const auto x = hn::GatherIndex(d, points.source[0], sources_of(packed));
    const auto y = hn::GatherIndex(d, points.source[1], sources_of(packed));
    const auto z =
        kDimensions == 3 ? hn::GatherIndex(d, points.source[2], sources_of(packed)) : hn::Zero(d);
    auto squared = hn::Zero(d);
    for (int axis = 0; axis < kDimensions; ++axis) {
      const float* centre = cell.centre[axis];
      const float* spread = cell.spread[axis];
      auto apart = hn::Sub(hn::Set(d, centre[3]),
                           hn::GatherIndex(d, points.target[axis], targets_of(packed)));
      apart = hn::MulAdd(hn::Set(d, centre[0]), x, hn::MulAdd(hn::Set(d, centre[1]), y, apart));
      auto reach = hn::MulAdd(hn::Set(d, spread[0]), hn::Abs(x), hn::Set(d, spread[3]));
      reach = hn::MulAdd(hn::Set(d, spread[1]), hn::Abs(y), reach);
      if (kDimensions == 3) {
        apart = hn::MulAdd(hn::Set(d, centre[2]), z, apart);
        reach = hn::MulAdd(hn::Set(d, spread[2]), hn::Abs(z), reach);
      }
      const auto outside = hn::Max(hn::Sub(hn::Abs(apart), reach), hn::Zero(d));
      squared = hn::MulAdd(outside, outside, squared);
    }
    if (cell.ball > 0) {
      const auto length = hn::Sqrt(hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, z))));
      const auto outside =
          hn::Max(hn::NegMulAdd(hn::Set(d, cell.ball), length, hn::Sqrt(squared)), hn::Zero(d));
      squared = hn::Mul(outside, outside);
    }
    hn::StoreU(squared, d, floors + k);
  }
}

void pair_floors(const CellArrays& cell, const PointArrays& points, const PackedPair* pairs,
                 int size, float* floors) {
  (points.dimensions == 2 ? floors_in<2> : floors_in<3>)(cell, points, pairs, size, floors);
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

int keep_pairs(const PackedPair* pairs, const float* floors, int size, const float* row_limits,
               const float* column_limits, PackedPair* kept) {
  const Floats d;
  int count = 0;
  for (int k = 0; k < size; k += static_cast<int>(hn::Lanes(d))) {
    const auto packed = hn::LoadU(Words(), pairs + k);
    const auto limit = hn::Min(hn::GatherIndex(d, row_limits, sources_of(packed)),
                               hn::GatherIndex(d, column_limits, targets_of(packed)));
    const auto keep = hn::And(hn::Lt(hn::LoadU(d, floors + k), limit), hn::FirstN(d, size - k));
    const auto mask = hn::RebindMask(Words(), keep);
    hn::StoreU(hn::Compress(packed, mask), Words(), kept + count);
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
  static const Kernels table{lesser, relax, pair_floors, select_least, keep_pairs, grid_floors};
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
