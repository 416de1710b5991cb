#pragma once

#include <pcl_ia_registration/splitting/cell.h>

namespace pcl_ia {

/// The bound that closes the gap near a minimum; docs/proof.md derives it. One serves one thread.
class SecondOrder {
 public:
  /// It holds for a global minimiser in a cell or, if `of_any_pose`, for all the cell's poses.
  SecondOrder(const Objective& objective, const MotionModel& model, const Kernels& kernels,
              bool of_any_pose);

  /// It is only exact where that may lift it to the threshold.
  double bound(const Cell& cell, const Enclosure& enclosure, double threshold);

  /// The best matching met in any cell.
  const Minimum& best() const { return best_; }
  std::uint64_t effort() const { return effort_; }

 private:
  struct PairCost {
    double cost;
    PackedPair pair;
  };

  double relaxed_bound(int (*side_of)(PackedPair));
  double greedy_cost();
  double exact_bound(double threshold);
  void consider(Matching matching);

  const Objective& objective_;
  const MotionModel& model_;
  const Kernels& kernels_;
  bool of_any_pose_;
  std::size_t most_points_;
  double source_extent_ = 0;
  double target_extent_ = 0;
  Buffer<PackedPair> pairs_;
  std::vector<PairCost> arcs_;
  std::vector<double> minima_;
  Minimum best_;
  std::uint64_t effort_ = 0;
};

}  // namespace pcl_ia
