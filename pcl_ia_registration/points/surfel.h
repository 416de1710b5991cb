#pragma once

#include <pcl_ia_registration/points/point_kernels.h>
#include <pcl_ia_registration/support/geometry.h>

namespace pcl_ia {

/// A point of a surface, or of a curve in the plane. The normal's sign means nothing.
struct Surfel {
  Vector3f point;
  Vector3f normal;
  /// The neighbours lie close enough to a plane (or line) for the normal to be trusted.
  bool smooth = false;
  /// It has too few neighbours for its normal to mean anything.
  bool is_lone = false;
};
/// Two normals agree if the cosine between them is at least this: 40 degrees.
constexpr float kNormalsAgree = 0.766F;

using Surfels = std::vector<Surfel>;

/// Surfels for the kernels: x, y, z, the normal, and 1 if smooth. Rows are padded to whole vectors.
struct SurfelColumns {
  SurfelColumns() = default;
  explicit SurfelColumns(const Surfels& surfels)
      : size(size_of(surfels)), values(decltype(values)::Zero(size + 16, 7)) {
    for (int k = 0; k < size; ++k) {
      for (int axis = 0; axis < 3; ++axis) {
        values(k, axis) = surfels[k].point[axis];
        values(k, 3 + axis) = surfels[k].normal[axis];
      }
      values(k, 6) = surfels[k].smooth ? 1 : 0;
    }
  }

  /// Up to kPointBlock of the points, or of the normals, from `first` on, under a map.
  void move_points(const PlainPose& pose, int first, int count,
                   float (&out)[3][kPointBlock]) const {
    point_kernels().move(pose, {&values(first, 0), &values(first, 1), &values(first, 2)}, count,
                         out);
  }
  void move_normals(const PlainPose& pose, int first, int count,
                    float (&out)[3][kPointBlock]) const {
    point_kernels().move(pose, {&values(first, 3), &values(first, 4), &values(first, 5)}, count,
                         out);
  }
  const float* smooth_from(int first) const { return &values(first, 6); }

  int size = 0;
  Eigen::Matrix<float, Eigen::Dynamic, 7> values;
};

inline PlainPose plain(const Pose& pose) {
  PlainPose floats{};
  for (int row = 0; row < 3; ++row) {
    for (int k = 0; k < 3; ++k) floats.rows[row][k] = static_cast<float>(pose.linear(row, k));
    floats.rows[row][3] = static_cast<float>(pose.shift[row]);
  }
  return floats;
}

inline Points points_of(const Surfels& surfels) {
  Points points;
  points.reserve(surfels.size());
  for (const Surfel& surfel : surfels) points.emplace_back(surfel.point.cast<double>());
  return points;
}

}  // namespace pcl_ia
