#pragma once

#include <pcl_ia_registration/points/colour_field.h>
#include <pcl_ia_registration/points/samples.h>
#include <pcl_ia_registration/points/silhouette.h>

namespace pcl_ia {

/// A match, with both of its points.
struct Correspondence {
  /// Positions in the user's clouds.
  std::uint32_t part;
  std::uint32_t whole;
  /// The part's point under the placement, and the whole's.
  Vector3 moved;
  Vector3 image;
  /// Which of the matcher's query points it is of.
  int query;
};
using Correspondences = Buffer<Correspondence>;

/// Scalar residuals, linearised: moving `point` by d adds gradient · d to `value`.
struct alignas(64) ResidualBlock {
  int count = 0;
  /// Of the part, in the whole's frame.
  alignas(64) float point[3][kPointBlock];
  float gradient[3][kPointBlock];
  /// NaN where there is none.
  float value[kPointBlock];
  /// The squared distance along the surface between the two points that are compared.
  float lateral[kPointBlock];
  /// The same under any pose for the same measurement, so that two poses can be compared on it.
  int id[kPointBlock];

  void add(const Vector3f& at, const Vector3f& slope, float residual, int identity) {
    for (int axis = 0; axis < 3; ++axis) {
      point[axis][count] = at[axis];
      gradient[axis][count] = slope[axis];
    }
    value[count] = residual;
    lateral[count] = 0;
    id[count++] = identity;
  }
  Vector3f point_at(int k) const { return {point[0][k], point[1][k], point[2][k]}; }
  Vector3f gradient_at(int k) const { return {gradient[0][k], gradient[1][k], gradient[2][k]}; }
};
using Residuals = Buffer<ResidualBlock>;

inline int count_of(const Residuals& residuals) {
  int count = 0;
  for (const ResidualBlock& block : residuals) count += block.count;
  return count;
}

/// One way to measure how far the part is from the whole.
class ResidualKind {
 public:
  virtual ~ResidualKind() = default;

  /// Overwrites `residuals`. The correspondences are under `pose`.
  virtual void measure(const Correspondences& correspondences, const Pose& pose, Workers& workers,
                       Residuals& residuals) const = 0;
  /// Points correspond one to one, so every match is an inlier and least squares is exact.
  virtual bool pairs_points() const { return false; }
  /// The residuals follow the true surface between one matching and the next.
  virtual bool is_exact() const { return false; }
};
using ResidualKindPtr = std::shared_ptr<const ResidualKind>;

/// From a point to the one that corresponds to it: a residual for each axis.
ResidualKindPtr point_residual(int dimensions);

/// From a point to the plane through the nearest point of the other cloud.
ResidualKindPtr plane_residual(const Samples& samples);

/// The same only where the two clouds' normals agree, and along their mean. Where a sensor's rings
/// are far apart, a single normal may be that of the ring's cone and not of the surface. Points
/// further apart along the plane than `most_lateral` have none.
ResidualKindPtr agreeing_plane_residual(const Surface& whole, const Surface& part,
                                        double most_lateral = kInfinity);

/// As `planes`, which has a row for each match at most; but to the target's outline for the
/// source's points that lie outside it. Without a silhouette it is `planes` itself.
ResidualKindPtr with_outline(ResidualKindPtr planes, const Scene& scene,
                             std::shared_ptr<const Silhouette> silhouette);

/// For clouds that fill space: to that plane where there is a surface, and else to the nearest
/// point itself, by a residual for each axis.
ResidualKindPtr scatter_residual(const Samples& samples, int dimensions);

/// From a point to the closest triangle of the cloud that is a mesh's sample.
ResidualKindPtr triangle_residual(const Scene& scene, const Cloud& sampled);

/// Between the colours of the part and of the whole where it lies: one for each channel.
ResidualKindPtr colour_residual(std::shared_ptr<const ColourPair> colours);

/// The cloud whose triangles the fit goes to; null if neither has any.
const Cloud* meshed_cloud(const Scene& scene);

/// To triangles if there are any, and else to planes.
ResidualKindPtr surface_residual(const Scene& scene, const Samples& samples);

}  // namespace pcl_ia
