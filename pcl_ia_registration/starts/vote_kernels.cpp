// Highway compiles these loops once for each instruction set, and picks one at run time.

#include <pcl_ia_registration/starts/vote_kernels.h>
#include <pcl_ia_registration/support/vector_tag.h>

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pcl_ia_registration/starts/vote_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pcl_ia::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = PCL_IA_VECTORS(float, 16);
using Wholes = hn::RebindToSigned<Floats>;
using FloatLanes = hn::Vec<Floats>;
using WholeLanes = hn::Vec<Wholes>;

HWY_INLINE FloatLanes all(float value) {
  return hn::Set(Floats(), value);
}

/// The bin as a float. Precondition: -1 ≤ value ≤ 1.
HWY_INLINE FloatLanes bin_of(FloatLanes value, int bins) {
  const FloatLanes half = all(0.4999F * static_cast<float>(bins));
  return hn::Floor(hn::MulAdd(value, half, half));
}

/// The cell of a cube map that an axis passes through; opposite directions share it.
HWY_INLINE FloatLanes axis_bin(FloatLanes x, FloatLanes y, FloatLanes z) {
  const auto on_x = hn::Ge(hn::Abs(x), hn::Max(hn::Abs(y), hn::Abs(z)));
  const auto on_z = hn::AndNot(on_x, hn::Ge(hn::Abs(z), hn::Abs(y)));
  const FloatLanes major = hn::IfThenElse(on_x, x, hn::IfThenElse(on_z, z, y));
  const FloatLanes per_major = hn::Div(all(1), hn::Add(major, hn::CopySign(all(1e-6F), major)));
  const FloatLanes face = hn::IfThenZeroElse(on_x, hn::IfThenElse(on_z, all(2), all(1)));
  const FloatLanes row = bin_of(hn::Mul(hn::IfThenElse(on_x, y, x), per_major), kBinsAcrossAFace);
  const FloatLanes column =
      bin_of(hn::Mul(hn::IfThenElse(on_z, y, z), per_major), kBinsAcrossAFace);
  return hn::MulAdd(hn::MulAdd(face, all(kBinsAcrossAFace), row), all(kBinsAcrossAFace), column);
}

/// atan2(y, x) in 64ths of a turn.
HWY_INLINE WholeLanes bearing_of(FloatLanes x, FloatLanes y) {
  const FloatLanes ratio = hn::Div(hn::Sub(hn::Abs(x), hn::Abs(y)),
                                   hn::Add(hn::Add(hn::Abs(x), hn::Abs(y)), all(1e-6F)));
  const FloatLanes from_y_axis =
      hn::MulAdd(ratio, hn::MulAdd(hn::Mul(ratio, ratio), all(-2), all(10)), all(8));
  const FloatLanes angle = hn::CopySign(hn::Sub(all(16), hn::CopySign(from_y_axis, x)), y);
  return hn::And(hn::ConvertTo(Wholes(), hn::Add(angle, all(64.5F))), hn::Set(Wholes(), 63));
}

int pair_features(const PlainPose& to_frame, const PlainPose& turn,
                  const float* const (&partners)[6], int count, float reach,
                  std::uint32_t* features) {
  constexpr float kCoplanarSlope = 0.12F;
  constexpr float kParallel = 0.95F;
  const Floats d;
  const hn::RebindToUnsigned<Floats> bits;
  for (int k = 0; k < count; k += static_cast<int>(hn::Lanes(d))) {
    const auto image = [&](const float(&row)[4], int first) HWY_ATTR {
      FloatLanes sum = hn::MulAdd(all(row[0]), hn::LoadU(d, partners[first] + k), all(row[3]));
      sum = hn::MulAdd(all(row[1]), hn::LoadU(d, partners[first + 1] + k), sum);
      return hn::MulAdd(all(row[2]), hn::LoadU(d, partners[first + 2] + k), sum);
    };
    const FloatLanes height = image(to_frame.rows[0], 0);
    const FloatLanes x = image(to_frame.rows[1], 0);
    const FloatLanes y = image(to_frame.rows[2], 0);
    const FloatLanes across = hn::MulAdd(x, x, hn::Mul(y, y));
    const FloatLanes radius = hn::Sqrt(across);
    const FloatLanes length = hn::Sqrt(hn::MulAdd(height, height, across));
    const FloatLanes up = image(turn.rows[0], 3);
    const auto coplanar = hn::And(hn::Ge(hn::Mul(all(kCoplanarSlope), radius), hn::Abs(height)),
                                  hn::Ge(hn::Abs(up), all(kParallel)));
    // A partner that is too near has no bearing.
    const auto in_reach = hn::And(hn::Ge(radius, all(1)), hn::Le(length, all(reach - 0.01F)));
    const auto kept = hn::AndNot(coplanar, in_reach);

    const FloatLanes normal_x = image(turn.rows[1], 3);
    const FloatLanes normal_y = image(turn.rows[2], 3);
    const FloatLanes axis =
        axis_bin(hn::Mul(up, radius), hn::MulAdd(normal_x, x, hn::Mul(normal_y, y)),
                 hn::NegMulAdd(normal_x, y, hn::Mul(normal_y, x)));
    const FloatLanes elevation =
        bin_of(hn::Div(height, hn::Add(hn::Abs(height), radius)), kElevationBins);
    const FloatLanes bucket =
        hn::MulAdd(hn::MulAdd(hn::Floor(length), all(kElevationBins), elevation),
                   all(3 * kBinsAcrossAFace * kBinsAcrossAFace), axis);
    const WholeLanes feature =
        hn::Or(hn::ShiftLeft<kBearingBits>(hn::ConvertTo(Wholes(), bucket)), bearing_of(x, y));
    hn::StoreU(hn::BitCast(bits, hn::IfThenElseZero(hn::RebindMask(Wholes(), kept), feature)), bits,
               features + k);
  }
  // No feature is 0. Highway 1.0's CompressStore copies a table in each call.
  int size = 0;
#pragma GCC unroll 4
  for (int k = 0; k < count; ++k) {
    const std::uint32_t feature = features[k];
    features[size] = feature;
    size += feature != 0 ? 1 : 0;
  }
  return size;
}

// Buckets are short and lie all over the table. So they are fetched ahead, and their votes are
// listed by whole vectors and counted later, in a loop that has no branch to mispredict.
void cast_votes(const std::uint32_t* features, int count, const PairTable& table,
                std::uint16_t* votes) {
  constexpr int kAhead = 8;
  constexpr int kBatch = 1024;
  const PCL_IA_VECTORS(std::uint16_t, 16) d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto mask = hn::Set(d, (1U << kBearingBits) - 1);
  std::uint16_t listed[kBatch + kFullestBucket + kSpareEntries];
  int size = 0;
  for (int k = 0; k < count; ++k) {
    if (k + 2 * kAhead < count) {
      hwy::Prefetch(table.bucket_begin + (features[k + 2 * kAhead] >> kBearingBits));
      const std::uint16_t* const coming =
          table.entries + table.bucket_begin[features[k + kAhead] >> kBearingBits];
      hwy::Prefetch(coming);
      hwy::Prefetch(coming + 31);
    }
    const int* const bucket = table.bucket_begin + (features[k] >> kBearingBits);
    const int length = bucket[1] - bucket[0] > table.fullest ? 0 : bucket[1] - bucket[0];
    const auto bearing = hn::Set(d, static_cast<std::uint16_t>(features[k]));
    const auto list = [&](int first) HWY_ATTR {
      const auto entry = hn::LoadU(d, table.entries + bucket[0] + first);
      const auto vote = hn::Or(hn::AndNot(mask, entry), hn::And(mask, hn::Sub(bearing, entry)));
      hn::StoreU(hn::ShiftRight<1>(vote), d, listed + size + first);
    };
    int first = 0;
    do {
      list(first);
      list(first + lanes);
      first += 2 * lanes;
    } while (first < length);
    size += length;
    if (size < kBatch && k + 1 < count) continue;
#pragma GCC unroll 8
    for (int n = 0; n < size; ++n) ++votes[listed[n]];
    size = 0;
  }
}

int next_peak(const std::uint16_t* votes, int first, int surfels, int least) {
  const PCL_IA_VECTORS(std::uint16_t, 16) d;
  const hn::RebindToSigned<decltype(d)> whole;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto bar = hn::Set(whole, static_cast<std::int16_t>(std::min(least, 0x7FFF)));
  for (int k = first; k < surfels; ++k) {
    const std::uint16_t* const own = votes + k * kTurns;
    const auto sums = [&](int turn) HWY_ATTR {
      return hn::BitCast(whole, hn::Add(hn::LoadU(d, own + turn), hn::LoadU(d, own + turn + 1)));
    };
    // The last sum reaches into the next surfel's tallies, so it is masked and done apart.
    auto most = hn::IfThenElseZero(hn::FirstN(whole, lanes - 1), sums(kTurns - lanes));
    for (int turn = 0; turn + lanes < kTurns; turn += lanes) most = hn::Max(most, sums(turn));
    if (!hn::AllFalse(whole, hn::Gt(most, bar)) || own[0] + own[kTurns - 1] > least) return k;
  }
  return surfels;
}

const VoteKernels* vote_kernel_table() {
  static const VoteKernels table{pair_features, cast_votes, next_peak};
  return &table;
}

}  // namespace pcl_ia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pcl_ia {

HWY_EXPORT(vote_kernel_table);

const VoteKernels& vote_kernels() {
  return *HWY_DYNAMIC_DISPATCH(vote_kernel_table)();
}

const VoteKernels& portable_vote_kernels() {
  return *HWY_STATIC_DISPATCH(vote_kernel_table)();
}

}  // namespace pcl_ia
#endif
