#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/points/cloud.h>
#include <pcl_ia_registration/points/kd_tree.h>
#include <pcl_ia_registration/support/workers.h>

namespace pcl_ia {

/// Both clouds and the model in working coordinates: centred, and of radius about 1. A model that
/// does not scale has one unit for both clouds.
class Scene {
 public:
  /// Two clouds that each lie in a plane are a 2D problem, once it is known which way up one lies
  /// on the other.
  enum class Side { as_guessed, turned_over };

  /// Throws InvalidInput. The options must be valid and outlive the scene.
  Scene(const PointView& source, const PointView& target, const Options& options, Workers& workers,
        Side side = Side::as_guessed);

  const Options& options() const { return options_; }
  const MotionModel& model() const { return *model_; }
  const Cloud& source() const { return clouds_[0]; }
  const Cloud& target() const { return clouds_[1]; }
  const KdTree& source_tree() const { return *trees_[0]; }
  const KdTree& target_tree() const { return *trees_[1]; }
  /// The median distance between neighbours.
  double source_spacing() const { return spacings_[0]; }
  double target_spacing() const { return spacings_[1]; }
  const Pose& guess() const { return guess_; }

  /// The model is rigid2d in the clouds' planes, though the user's is rigid3d.
  bool is_flattened() const { return flattened_; }
  /// The other Side is a possible answer too. Not if both planes are level, where ICP keeps them
  /// so.
  bool has_other_side() const { return flattened_ && !is_level(); }

  std::size_t larger_size() const {
    return std::max(source().points().size(), target().points().size());
  }
  /// Small enough for the solver to take the clouds untouched.
  bool is_small() const;
  /// The user's n_p on the whole clouds, or 0.
  std::size_t requested_matches() const;
  /// Which cloud is a line, in words; empty if neither is.
  const std::string& degeneracy() const { return degeneracy_; }
  /// A match shorter than this is exact to the precision of the input.
  double exact_distance() const;

  Transform to_user(const Pose& pose) const;
  /// The nearest member of the model.
  Pose from_user(const Transform& transform) const;

  /// Whether a pose is within the user's limits about the guess.
  bool allows(const Pose& pose) const;

 private:
  bool is_level() const;
  void flatten(Side side);

  const Options& options_;
  ModelPtr model_;
  std::array<Cloud, 2> clouds_;
  std::array<std::unique_ptr<KdTree>, 2> trees_;
  std::array<double, 2> spacings_{};
  std::string degeneracy_;
  bool flattened_ = false;
  Pose guess_;
};

}  // namespace pcl_ia
