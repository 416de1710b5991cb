#pragma once

#include <pcl_ia_registration/concave/domain.h>
#include <pcl_ia_registration/concave/kernels.h>

#include <memory>

namespace pcl_ia {

/// Pairs followed by kKernelPadding valid ones that do not count.
struct PairList {
  std::vector<PackedPair> padded;

  int size() const { return size_of(padded) - kKernelPadding; }
};

/// A box of transformations, with the pairs that a matching below the threshold may use in it.
struct Cell {
  ParameterBox box;
  std::shared_ptr<const PairList> pairs;
  /// If the box holds a global minimiser below the threshold, its energy is at least this.
  double bound = 0;
  /// The box's share of the domain.
  double share = 1;
};

/// Bounds the energy on cells; docs/proof.md derives the bounds. One object serves one thread.
class CellBound {
 public:
  /// The bounds hold for a global minimiser in the cell or, if `of_any_pose`, for all its poses.
  CellBound(const Objective& objective, const MotionModel& model, const Kernels& kernels,
            bool of_any_pose = false);

  /// The cell with every pair.
  Cell root(const ParameterBox& box) const;

  /// Raises the cell's bound, to `threshold` or more if it holds no global minimiser below that.
  /// A cell that stays open loses the pairs that no longer matter.
  void tighten(Cell& cell, double threshold);

  /// Halves the cell last tightened where that shrinks the points' reach most, and returns the
  /// other half. Nothing if that reach is below `least`, which by default rounding sets.
  std::optional<Cell> split(Cell& cell, double least = 1e-11) const;

  /// Of the cell last tightened: its centre, and how far from there it moves points (RMS).
  Pose centre_of(const Cell& cell) const;
  double reach_of(const Cell& cell, const Spread& points) const;

  /// The best matching met in any cell.
  const Minimum& best() const { return best_; }
  /// Grows in proportion to the time spent, but is the same on every run.
  std::uint64_t effort() const { return effort_; }

 private:
  struct PairCost {
    double cost;
    PackedPair pair;
  };

  CellArrays arrays_of(const Cell& cell) const;
  double first_order(Cell& cell, double threshold);
  double second_order(const Cell& cell, double threshold);
  double relaxed_bound(int (*side_of)(PackedPair));
  double greedy_cost();
  double exact_bound(double threshold);
  void consider(Matching matching);
  void measure_levers();

  const Objective& objective_;
  const MotionModel& model_;
  const Kernels& kernels_;
  bool of_any_pose_;
  std::array<std::vector<float>, 3> source_;
  std::array<std::vector<float>, 3> target_;
  Vector3 source_extent_ = Vector3::Zero();
  double target_extent_ = 0;

  Enclosure enclosure_;
  /// The mean |coordinates| of the source points that are still in play.
  Vector3 levers_ = Vector3::Ones();
  std::vector<float> floors_;
  std::vector<float> row_floors_;
  std::vector<float> column_floors_;
  std::vector<PackedPair> kept_;
  std::vector<PairCost> arcs_;
  std::vector<double> minima_;
  Minimum best_;
  std::uint64_t effort_ = 0;
};

}  // namespace pcl_ia
