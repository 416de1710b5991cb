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

/// A table of the moving cloud's pairs.
struct PairTable {
  /// For each bucket and one more, where its entries begin.
  const int* bucket_begin;
  /// A moving surfel, and below it its partner's bearing. kSpareEntries more may be read.
  const std::uint16_t* entries;
  /// Fuller buckets do not vote. At most kFullestBucket.
  int fullest;
};
constexpr int kFullestBucket = 256;
constexpr int kSpareEntries = 32;

struct VoteKernels {
  /// `partners` are columns of points and normals. `to_frame` takes the points into the first
  /// surfel's frame, in spacings, and `turn` the normals. A feature is a bucket for what a rigid
  /// motion leaves unchanged of a pair, and below it the partner's bearing about the first normal.
  /// Pairs longer than `reach` are left out, and so are those in one plane: they are the commonest
  /// and say the least. Returns how many are written; there must be room for 16 more.
  int (*pair_features)(const PlainPose& to_frame, const PlainPose& turn,
                       const float* const (&partners)[6], int count, float reach,
                       std::uint32_t* features);

  /// Each entry in a feature's bucket votes for its surfel and the turn between the two bearings.
  void (*cast_votes)(const std::uint32_t* features, int count, const PairTable& table,
                     std::uint16_t* votes);

  /// The first surfel from `first` on at which two neighbouring turns have more than `least` votes
  /// together; `surfels` if there is none. Each has kTurns tallies, and one more is read.
  int (*next_peak)(const std::uint16_t* votes, int first, int surfels, int least);
};

const VoteKernels& vote_kernels();
const VoteKernels& portable_vote_kernels();

}  // namespace pcl_ia
