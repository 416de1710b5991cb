#pragma once

#include <pcl_ia_registration/models/jacobians.h>
#include <pcl_ia_registration/points/scene.h>

namespace pcl_ia {

/// A member of any model.
struct Placement {
  /// For a custom model, the affine map nearest to it.
  Pose pose;
  /// A custom model's φ, for images in working units.
  Eigen::VectorXd parameters{};
};

/// The user's model on one set of points. It is all that tells a custom model from a built-in one.
class BoundModel {
 public:
  /// Where the points go. A point may have any number of images.
  struct Image {
    int point;
    Vector3 at;
    double weight = 1;
  };

  /// Calls a custom model's J, and so must run on the caller's thread.
  BoundModel(const Scene& scene, Points points);

  const Points& points() const { return points_; }
  int degrees_of_freedom() const;
  /// The fewest images that fix a placement.
  int minimal_matches() const;

  Points moved(const Placement& placement) const;
  /// Least squares. Precondition: there is an image.
  Placement fit(const std::vector<Image>& images) const { return fit(images, model_); }
  /// The same under other limits. A custom model has none.
  Placement fit(const std::vector<Image>& images, const MotionModel& model) const;
  /// The placement nearest to a pose of the scene's own model.
  Placement adopt(const Pose& pose) const;

  bool is_custom() const { return !jacobians_.empty(); }
  /// A custom model need not contain translations, so it works on uncentred images: those in
  /// working coordinates plus this offset. Its columns are brought to one size.
  const Vector3& offset() const { return offset_; }
  const Jacobians& jacobians() const { return jacobians_; }

 private:
  const MotionModel& model_;
  Points points_;
  Vector3 offset_ = Vector3::Zero();
  Eigen::VectorXd column_scales_;
  Jacobians jacobians_;
};

/// Throws InvalidInput if J is not finite.
Eigen::Matrix3Xd jacobian_at(const CustomModel& model, const Vector3& x);

}  // namespace pcl_ia
