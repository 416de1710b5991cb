#pragma once

// The inner loops of voting, on plain arrays; see points/point_kernels.h.

#include <pcl_ia_registration/points/point_kernels.h>

namespace pcl_ia {

// Odd counts put right angles, which buildings are full of, in the middle of a bin.
constexpr int kElevationBins = 15;
constexpr int kBinsAcrossAFace = 5;
constexpr int kBucketsALength = kElevationBins * 3 * kBinsAcrossAFace * kBinsAcrossAFace;
/// A bearing is in 64ths of a turn, and votes are counted in 32nds.
constexpr unsigned kBearingBits = 6;
constexpr int kTurns = 32;

struct VoteKernels {
  /// `offsets`, in spacings, and `normals` are the partners' in the first surfel's frame. A feature
  /// is a bucket for what a rigid motion leaves unchanged of a pair, and below it the partner's
  /// bearing about the first normal. Pairs longer than `reach` are left out, and so are those in
  /// one plane: they are the commonest and say the least. Returns how many are written.
  int (*pair_features)(const float (&offsets)[3][kPointBlock],
                       const float (&normals)[3][kPointBlock], int count, float reach,
                       std::uint32_t* features);

  /// For each surfel's kTurns tallies, the largest sum of two neighbours. One more is read.
  void (*peak_heights)(const std::uint16_t* votes, int surfels, std::uint16_t* heights);
};

const VoteKernels& vote_kernels();
const VoteKernels& portable_vote_kernels();

}  // namespace pcl_ia
