#pragma once

#include <pcl_ia_registration/concave/sparse_assignment.h>
#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/points/cloud.h>

namespace pcl_ia {

/// A pose, the best matching for it, and their energy.
struct Placed {
  Pose pose;
  Minimum minimum;
};

/// The energy of a few dozen points against every point of a cloud. Any thread may use it.
class SparseProblem {
 public:
  /// The model must not scale, and must outlive this. Precondition: both have `matches` points.
  SparseProblem(Points sample, const Cloud& whole, const MotionModel& model, int matches,
                AssignmentBackend backend)
      : sample_(std::move(sample)),
        whole_(whole),
        model_(&model),
        matches_(matches),
        backend_(backend) {}

  const Points& sample() const { return sample_; }
  const Cloud& whole() const { return whole_; }
  const MotionModel& model() const { return *model_; }
  int matches() const { return matches_; }

  /// The least energy of any matching if each moved point may stray by its `reach`.
  Minimum assign(const Points& moved, const std::vector<double>& reach = {}) const;
  Placed at(const Pose& pose) const { return {pose, assign(pose(sample_))}; }
  /// Alternates assignment and fit. Adds the assignments to `work`.
  Placed descend(const Pose& start, int most_steps, Work& work) const;

  /// A point of the whole, at full precision.
  Vector3 target(int point) const { return whole_.exact(whole_.original(point)); }

 private:
  Points sample_;
  Cloud whole_;
  const MotionModel* model_;
  int matches_;
  AssignmentBackend backend_;
};

}  // namespace pcl_ia
