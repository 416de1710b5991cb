#pragma once

#include <pcl_ia_registration/starts/searcher.h>

namespace pcl_ia {

/// Hands out the whole's surfels as references for voting, and says when enough have voted. Where
/// copies are wanted, it passes over the surfels of those that have been found.
class References {
 public:
  /// The surfels are in random order, and at most `most` of them vote. Both must outlive this.
  References(const Searcher& searcher, const Surfels& surfels, int most)
      : searcher_(searcher), surfels_(surfels), left_(most) {}

  /// The next round's; none at the end.
  Surfels draw(int count);

  /// Whether to vote again after a round. The schedule alone would if `is_unsettled`.
  bool wants_more(bool is_unsettled);

 private:
  bool lies_on_a_copy(const Surfel& surfel) const;

  const Searcher& searcher_;
  const Surfels& surfels_;
  int left_;
  int passed_ = 0;
  /// The inverse poses of the copies found, and how many surfels had been passed by the last.
  std::vector<Pose> copies_;
  int passed_at_last_copy_ = 0;
};

}  // namespace pcl_ia
