// Highway compiles these loops once for each instruction set, and picks one at run time.

#include <pcl_ia_registration/starts/vote_kernels.h>

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pcl_ia_registration/starts/vote_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pcl_ia::HWY_NAMESPACE {

/// Precondition: -1 ≤ value ≤ 1.
HWY_INLINE int bin_of(float value, int bins) {
  return static_cast<int>((value + 1) * (0.4999F * static_cast<float>(bins)));
}

/// 1 if a ≥ b, else 0, with no branch for the compiler to make of it.
HWY_INLINE float at_least(float a, float b) {
  return 0.5F + std::copysign(0.5F, a - b);
}

/// The cell of a cube map that an axis passes through; opposite directions share it.
HWY_INLINE int axis_bin(float x, float y, float z) {
  const float on_x = at_least(x * x, y * y) * at_least(x * x, z * z);
  const float on_z = (1 - on_x) * at_least(z * z, y * y);
  const float major = on_x * x + on_z * z + (1 - on_x - on_z) * y;
  const float first = on_x * y + (1 - on_x) * x;
  const float second = on_z * y + (1 - on_z) * z;
  const float per_major = 1 / (major + std::copysign(1e-6F, major));
  const int face = static_cast<int>(1 - on_x + on_z);
  return (face * kBinsAcrossAFace + bin_of(first * per_major, kBinsAcrossAFace)) *
             kBinsAcrossAFace +
         bin_of(second * per_major, kBinsAcrossAFace);
}

/// atan2(sine, cosine) in 64ths of a turn.
HWY_INLINE int bearing_of(float cosine, float sine) {
  const float ratio =
      (std::abs(cosine) - std::abs(sine)) / (std::abs(cosine) + std::abs(sine) + 1e-6F);
  const float from_sine_axis = 8 + ratio * (10 - 2 * ratio * ratio);
  return static_cast<int>(64.5F + std::copysign(16 - std::copysign(from_sine_axis, cosine), sine)) &
         63;
}

int pair_features(const float (&offsets)[3][kPointBlock], const float (&normals)[3][kPointBlock],
                  int count, float reach, std::uint32_t* features) {
  constexpr float kCoplanarSlope = 0.12F;
  constexpr float kParallel = 0.95F;
  alignas(64) std::int32_t all[kPointBlock];
  for (int k = 0; k < (count + 15) / 16 * 16; ++k) {
    const float height = offsets[0][k];
    const float across = offsets[1][k] * offsets[1][k] + offsets[2][k] * offsets[2][k];
    const float radius = std::sqrt(across) + 1e-6F;
    const float per_radius = 1 / radius;
    const float cosine = offsets[1][k] * per_radius;
    const float sine = offsets[2][k] * per_radius;
    const float length = std::sqrt(across + height * height);
    const int elevation = bin_of(height / (std::abs(height) + radius), kElevationBins);
    const int axis = axis_bin(normals[0][k], normals[1][k] * cosine + normals[2][k] * sine,
                              normals[2][k] * cosine - normals[1][k] * sine);
    const float coplanar = at_least(kCoplanarSlope * radius, std::abs(height)) *
                           at_least(std::abs(normals[0][k]), kParallel);
    // A partner that is too near has no bearing.
    const float kept = (1 - coplanar) * at_least(radius, 1) * at_least(reach - 0.01F, length);
    const int bucket = static_cast<int>(kept * length) * kBucketsALength +
                       elevation * (kBucketsALength / kElevationBins) + axis;
    all[k] = static_cast<int>(kept) * (bucket * 64 + bearing_of(cosine, sine) + 1) - 1;
  }
  int size = 0;
  for (int k = 0; k < count; ++k) {
    features[size] = static_cast<std::uint32_t>(all[k]);
    size += all[k] >= 0 ? 1 : 0;
  }
  return size;
}

void peak_heights(const std::uint16_t* votes, int surfels, std::uint16_t* heights) {
  for (int k = 0; k < surfels; ++k, votes += kTurns) {
    // The last sum reaches into the next surfel's tallies, so it is masked and done apart.
    std::uint16_t most = votes[kTurns - 1] + votes[0];
    for (std::uint16_t turn = 0; turn < kTurns; ++turn) {
      const std::uint16_t mask = turn + 1 < kTurns ? 0xFFFF : 0;
      most = std::max<std::uint16_t>(most, (votes[turn] + votes[turn + 1]) & mask);
    }
    heights[k] = most;
  }
}

const VoteKernels* vote_kernel_table() {
  static const VoteKernels table{pair_features, peak_heights};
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
