#pragma once

#include <pcl_ia_registration/points/surface.h>

namespace pcl_ia {

/// A prepared cloud in the working coordinates of one alignment: frame (point - centre) / unit.
/// Points are numbered as in its tree. It is cheap to copy.
class Cloud {
 public:
  Cloud(const PreparedPoints& points, double unit)
      : points_(&points),
        unit_(unit),
        scale_(points.survey().radius() / unit),
        per_scale_(1 / scale_) {}

  const PreparedPoints& prepared() const { return *points_; }
  const Survey& survey() const { return points_->survey(); }
  /// One working unit in the user's.
  double unit() const { return unit_; }
  /// The cloud's radius, and so the factor from its own coordinates to working ones.
  double radius() const { return scale_; }
  /// How many distinct points it has.
  int size() const { return size_of(points_->tree().points()); }
  double spacing() const { return scale_ * points_->spacing(); }
  double roughness() const { return scale_ * points_->roughness(); }
  double finest() const { return scale_ * points_->finest(); }
  double spacing_for(int count) const { return scale_ * points_->spacing_for(count); }
  /// Of all its distinct points.
  Spread spread() const {
    Spread all = points_->spread();
    all.mean *= scale_;
    all.covariance *= square(scale_);
    return all;
  }
  Box box() const {
    return Pose{scale_ * Matrix3::Identity(), Vector3::Zero()}.image_of(points_->tree().box());
  }

  /// To the precision of a float.
  Vector3 point(int k) const { return scale_ * points_->tree().points()[k].at.cast<double>(); }
  /// Its position in the user's cloud.
  std::size_t original(int k) const { return points_->tree().points()[k].index; }
  /// A point of the user's cloud, by its position there, at full precision.
  Vector3 exact(std::size_t original) const { return scale_ * survey().own_at(original); }
  Vector3 to_working(const Vector3& point) const { return scale_ * survey().own(point); }
  /// The inverse of that. Precondition: the projection is not planar.
  Vector3 to_user(const Vector3& point) const {
    return survey().centre() + unit_ * (survey().projection().frame * point);
  }

  /// -1 if no point is within `reach`.
  int nearest(const Vector3& query, double reach = kInfinity) const {
    return points_->tree().nearest((query * per_scale_).cast<float>(),
                                   static_cast<float>(reach * per_scale_));
  }
  int roughly_nearest(const Vector3& query, double reach = kInfinity) const {
    return points_->tree().roughly_nearest((query * per_scale_).cast<float>(),
                                           static_cast<float>(reach * per_scale_));
  }
  /// nearest() for up to kPointBlock queries, which should follow one another in space.
  void nearest_of_each(const Vector3* queries, int count, double reach, int* found) const;
  /// The distances found are in units of radius().
  void find(const Vector3& query, int count, Neighbours& found) const {
    points_->tree().find((query * per_scale_).cast<float>(), count, found);
  }

  Surface surface(double spacing) const {
    return {points_->level(std::max(spacing, finest()) * per_scale_), scale_};
  }

  /// At most `most` distinct points, drawn evenly from a region, at full precision.
  IndexedPoints some_in(const Box& region, int most, Workers& workers) const;
  IndexedPoints some(int most) const;
  /// The same evenly by area, so that a surface near the sensor does not outvote the rest. No point
  /// covers more than a voxel of `spacing`. `stands_for` gets how many points each represents.
  IndexedPoints even_in(const Box& region, int most, double spacing, Workers& workers,
                        std::vector<float>& stands_for) const;
  /// How many distinct points lie in a region.
  int count_in(const Box& region) const;
  /// Every valid point, repeats too, in the user's order. Empty above kLargestWholeCloud.
  IndexedPoints whole() const;

 private:
  IndexedPoints points_at(const std::vector<int>& positions, Workers& workers) const;
  /// The runs of the tree's points that lie in a region.
  std::vector<std::pair<int, int>> runs_in(const Box& region) const;

  const PreparedPoints* points_;
  double unit_;
  double scale_;
  double per_scale_;
};

}  // namespace pcl_ia
