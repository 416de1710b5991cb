#pragma once

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/points/cloud.h>
#include <pcl_ia_registration/points/triangle_tree.h>

namespace pcl_ia {

/// Two prepared clouds and a model in working coordinates: centred, and of radius about 1. A model
/// that does not scale has one unit for both clouds.
///
/// Poses take the part onto the whole. The part is the smaller cloud, or the source if the model
/// scales; only to_user() and from_user() need to know which.
class Scene {
 public:
  /// Throws InvalidInput. The options must be valid, and all arguments must outlive the scene.
  /// `model` is the options' own, or one that stands in for it. A positive `scale` narrows the
  /// scene to poses that enlarge the source about that many times; exactly, if the model is rigid.
  Scene(const PreparedPoints& source, const PreparedPoints& target, Model model,
        const Options& options, double scale = 0);

  /// The same with other points in the whole's place.
  Scene with_whole(const PreparedPoints& whole) const {
    return {swapped_ ? whole : source_.prepared(), swapped_ ? target_.prepared() : whole,
            model_name_, options_, scale_};
  }

  const std::optional<CustomModel>& custom_model() const { return options_.custom_model; }
  const std::optional<std::vector<Match>>& pairs() const { return options_.pairs; }
  /// In the target's units; 0 if the user stated none.
  double stated_noise() const { return options_.noise; }
  bool is_planar() const { return model_->traits().planar; }
  const MotionModel& model() const { return *model_; }
  /// The same without the user's limits on scale.
  const MotionModel& free_model() const { return *free_model_; }
  /// For trials by the thousand: without the limits, if they would make each fit a descent.
  const MotionModel& trial_model() const { return model_->fits_exactly() ? *model_ : *free_model_; }
  const Cloud& source() const { return source_; }
  const Cloud& target() const { return target_; }
  bool is_swapped() const { return swapped_; }
  const Cloud& part() const { return swapped_ ? target_ : source_; }
  const Cloud& whole() const { return swapped_ ? source_ : target_; }
  const Sensor& sensor_of(const Cloud& cloud) const {
    return &cloud == &source_ ? options_.source_sensor : options_.target_sensor;
  }
  const ColourView& colours_of(const Cloud& cloud) const {
    return &cloud == &source_ ? options_.source_colours : options_.target_colours;
  }
  /// At most `most` of the points in a region to which those colours belong: the cloud's own, or
  /// its mesh's vertices.
  IndexedPoints coloured_points(const Cloud& cloud, const Box& region, int most,
                                Workers& workers) const;
  /// Null unless the cloud is a mesh's sample.
  const detail::MeshStore* mesh_of(const Cloud& cloud) const;
  /// Null unless the cloud is a mesh's sample, and the model is built in and not planar.
  const TriangleTree* triangles_of(const Cloud& cloud) const;
  /// From a pose of the part to one of the source, or back.
  Pose of_source(const Pose& pose) const { return swapped_ ? pose.inverse() : pose; }
  const Pose& guess() const { return guess_; }
  /// As the user gave it, whether or not the model holds it.
  const Transform& given_guess() const { return options_.guess; }

  /// Lengths in the two clouds can be compared: the model is rigid, or the scale about known.
  bool shares_unit() const { return shares_unit_; }
  /// The geometric mean of a pose's scales.
  double scale_of(const Pose& pose) const;
  /// It does not collapse space, and is near the scale that the scene was narrowed to, if any.
  bool is_in_scope(const Pose& pose) const;
  /// How many points an even sample needs to resolve a scan's features.
  static int usual_sample(bool planar) { return planar ? 1000 : 5000; }
  int usual_sample() const { return usual_sample(model_->traits().planar); }
  /// The whole's area over the part's, or its length in 2D. 1 unless they share a unit.
  double size_ratio() const { return size_ratio_; }
  /// The model is rigid2d in the clouds' planes, though the user's is rigid3d.
  bool is_flattened() const { return model_->traits().planar && flattens_; }
  /// Both clouds fill an area or a volume.
  bool is_filled() const {
    return source_.prepared().is_filled() && target_.prepared().is_filled();
  }
  /// Small enough for the solver to take all pairs of points.
  bool is_small() const;
  /// A cloud has more points than a search among corresponding points can take.
  bool is_dense() const;
  /// The user's n_p, if it was given as a number; else 0.
  std::size_t stated_matches() const { return options_.matches; }
  /// The user's n_p on the whole clouds, or 0.
  std::size_t requested_matches() const;
  /// Which cloud has too few dimensions for the model, in words; empty if neither has.
  std::string degeneracy() const;
  /// The deviation of a point from the other cloud's surface: the user's, or by the clouds'
  /// roughness.
  double noise() const;
  /// A match shorter than this is exact to the precision of the input.
  double exact_distance() const;

  Transform to_user(const Pose& pose) const;
  /// The inverse of that, for any transformation.
  Pose to_working(const Transform& transform) const;
  /// The nearest member of the model.
  Pose from_user(const Transform& transform) const;

  /// The name of an option whose limit the pose breaks; null if it breaks none.
  const char* broken_limit(const Pose& pose) const;
  /// The same for the limits on rotation and translation alone, widened by an angle and a length.
  const char* broken_motion_limit(const Pose& pose, double angle, double length) const;
  bool has_motion_limit() const;
  /// Where in the whole the limits on translation can put a box of the part.
  Box reachable_from(const Box& box) const;

 private:
  void choose_part();
  Pose source_pose(const Transform& transform) const;

  const Options& options_;
  Model model_name_;
  double scale_;
  ModelPtr free_model_;
  Cloud source_;
  Cloud target_;
  ModelPtr model_;
  bool flattens_;
  bool shares_unit_;
  bool swapped_ = false;
  double size_ratio_ = 1;
  Pose guess_;
};

}  // namespace pcl_ia
