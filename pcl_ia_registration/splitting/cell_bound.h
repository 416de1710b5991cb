#pragma once

#include <pcl_ia_registration/splitting/near_pairs.h>
#include <pcl_ia_registration/splitting/second_order.h>

#include <boost/container/static_vector.hpp>

namespace pcl_ia {

using Family = boost::container::static_vector<Cell, kFamilySize>;

/// Bounds the energy on cells; docs/proof.md derives the bounds. One object serves one thread.
class CellBound {
 public:
  /// The bounds hold for a global minimiser in the cell or, if `of_any_pose`, for all its poses.
  CellBound(const Objective& objective, const MotionModel& model, const Kernels& kernels,
            bool of_any_pose = false);

  /// The cell with every pair.
  Cell root(const ParameterBox& box) const;

  /// Halves a cell up to four times, each where that shrinks the points' reach most, but never a
  /// side that reaches less than `least`, which by default rounding sets. A part's bound is
  /// `threshold` or more if it holds no global minimiser below that, and the others lose the pairs
  /// that no longer matter. Empty if no side can be halved.
  Family split(const Cell& cell, double threshold, double least = 1e-11);

  /// A cell's centre, and how far from there it moves points (RMS).
  Pose centre_of(const Cell& cell) const;
  double reach_of(const Cell& cell, const Spread& points) const;

  /// The best matching met in any cell.
  const Minimum& best() const { return second_order_.best(); }
  /// Grows in proportion to the time spent, but is the same on every run.
  std::uint64_t effort() const { return effort_ + second_order_.effort(); }

 private:
  Vector3 levers_of(const PairList& list) const;
  bool is_fine(const Cell& cell, const Enclosure& enclosure, const Vector3& levers,
               double threshold) const;
  Family halve(const Cell& cell, const Vector3& levers, double least) const;
  void enter(const Cell& cell, const Enclosure& enclosure, int member);
  FamilyPairs index(const PairList& list);
  ByMember first_order(PairList& list, double threshold);

  const Objective& objective_;
  const MotionModel& model_;
  const Kernels& kernels_;
  SecondOrder second_order_;
  NearPairs near_pairs_;
  std::array<std::vector<float>, 3> source_;
  std::array<std::vector<float>, 3> target_;
  Vector3 source_extent_ = Vector3::Zero();
  double target_extent_ = 0;

  FamilyArrays family_{};
  /// That of the cell being split. Most families are closed, and never need a copy of their own.
  PairList list_;
  std::vector<int> row_ends_;
  Buffer<int> row_of_;
  std::vector<float> shares_;
  std::vector<int> columns_;
  std::vector<float> demands_;
  int column_count_ = 0;
  std::uint64_t effort_ = 0;
};

}  // namespace pcl_ia
