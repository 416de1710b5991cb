#pragma once

#include <pcl_ia_registration/points/given_pairs.h>

namespace pcl_ia {

/// The given pairs that a pose bears out.
struct Consensus {
  /// One to one, as increasing positions among the pairs.
  std::vector<int> inliers;
  /// None of them is longer.
  double gate = 0;
  /// A bound on -log of the chance that as many pairs would be as short, were all of them wrong.
  double surprise = 0;
};

/// Moves the part onto the whole by the user's pairs. It is told no threshold: the inliers are
/// those whose number and lengths are least likely by chance. Any number of threads may use it.
class PairDescent {
 public:
  /// Within its room, chance is that of points strewn in `chance_dimension` dimensions. Throws
  /// InvalidInput.
  PairDescent(const Scene& scene, int chance_dimension, Workers& workers);

  const std::vector<GivenPair>& pairs() const { return pairs_; }

  Consensus consensus_at(const Pose& pose) const;
  /// Alternates that with least squares.
  Pose descend(const Pose& start, const MotionModel& model) const;

 private:
  /// A pair's position, after what it is sorted by.
  using Keyed = std::pair<double, int>;

  /// Sorts, and drops each pair that shares a point with an earlier one.
  void keep_one_to_one(std::vector<Keyed>& keyed) const;

  const Scene& scene_;
  int chance_dimension_;
  std::vector<GivenPair> pairs_;
  /// By whole_place: the distance to the third neighbour among those places.
  std::vector<double> rooms_;
};

}  // namespace pcl_ia
