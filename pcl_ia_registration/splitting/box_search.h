#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/splitting/distance_grid.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// Splitting on a budget, for a linear model between clouds of radius 1. It is a heuristic: it
/// looks only at moderate stretches, and ranks boxes by the capped distances at their centres.
class BoxSearch {
 public:
  /// The model must outlive this.
  BoxSearch(const Cloud& source, const Cloud& target, const MotionModel& model, Workers& workers);

  /// Halves all boxes level by level, and goes on with the best `width`. Returns the best poses of
  /// the last level, each well apart from the better ones.
  std::vector<Pose> search(int width, Run& run, Work& work) const;

 private:
  static constexpr int kSides = 3 + kMostLinearParameters;
  /// The shift, then the linear parameters.
  using Parameters = Eigen::Array<float, kSides, 1>;

  /// Some points of one cloud, and the distances to the other.
  struct Direction {
    Direction(const Cloud& from, const Cloud& onto, Workers& workers);
    /// The mean of the squared distances over `cap` squared, each at most 1.
    float misfit(const Pose& pose, double cap) const;

    Eigen::ArrayX3f points;
    int size = 0;
    DistanceGrid grid;
  };

  Pose pose_of(const Parameters& parameters) const;

  const MotionModel& model_;
  Direction forth_;
  Direction back_;
  Spread spread_;
  /// Along a curve, only boxes finer than the gaps between points tell poses apart.
  double last_reach_;
};

}  // namespace pcl_ia
