#include <pcl_ia_registration/refine/deviations.h>

#include <pcl_ia_registration/points/mesh_store.h>

namespace pcl_ia {
namespace {

/// How a point lies against the target, in working units.
struct Deviation {
  double distance = std::numeric_limits<double>::quiet_NaN();
  /// From the closest point that the target has: across its surface, and in all.
  double height = 0;
  double length = kInfinity;
};

Deviation from_triangles(const Cloud& target, const TriangleTree& triangles, const Vector3& point) {
  const std::optional<ClosestPoint> closest = triangles.closest(target.to_user(point), kInfinity);
  if (!closest) return {};
  const Vector3 offset = point - target.to_working(closest->point);
  const double height = offset.dot(closest->normal);
  const bool is_behind = height < 0 && triangles.is_oriented(closest->triangle);
  return {is_behind ? -offset.norm() : offset.norm(), height, offset.norm()};
}

/// `normal` is 0 if it has none.
Deviation from_points(const Scene& scene, int nearest, const Vector3& normal,
                      const Vector3& point) {
  const Cloud& target = scene.target();
  const std::size_t index = target.original(nearest);
  const Vector3 offset = point - target.exact(index);
  if (normal.isZero(0)) return {offset.norm(), offset.norm(), offset.norm()};
  const double height = offset.dot(normal);
  const Sensor& sensor = scene.sensor_of(target);
  Vector3 front = Vector3::Zero();
  if (sensor.normals.size > 0)
    front = target.survey().projection().frame * point_of(sensor.normals, index);
  if (!(front.norm() > 0) && sensor.origin)
    front = target.to_working(*sensor.origin) - target.exact(index);
  const double distance = distance_from_patch(target, offset, normal);
  return {height * normal.dot(front) < 0 ? -distance : distance, height, offset.norm()};
}

/// For up to kPointBlock points in the target's frame.
std::vector<Deviation> deviations_of(const Scene& scene, const Samples& samples,
                                     const FinalFit& fit, const Points& points) {
  const Cloud& target = scene.target();
  std::vector<Deviation> deviations(points.size());
  if (const TriangleTree* const triangles = scene.triangles_of(target)) {
    for (int k = 0; k < size_of(points); ++k) {
      if (points[k].allFinite()) deviations[k] = from_triangles(target, *triangles, points[k]);
    }
    return deviations;
  }
  std::array<int, kPointBlock> nearest{};
  Contacts planes{};
  planes.count = size_of(points);
  for (int k = 0; k < planes.count; ++k) {
    nearest[k] = points[k].allFinite() ? target.nearest(points[k]) : -1;
    for (int axis = 0; nearest[k] >= 0 && axis < 3; ++axis)
      planes.point[axis][k] = static_cast<float>(target.point(nearest[k])[axis]);
  }
  if (!fit.pairs_points) (scene.is_swapped() ? samples.part() : samples.finish()).touch(planes);
  for (int k = 0; k < planes.count; ++k) {
    if (nearest[k] >= 0)
      deviations[k] = from_points(scene, nearest[k], planes.normal_at(k).cast<double>(), points[k]);
  }
  return deviations;
}

/// The user's source, or its mesh's vertices, in the target's frame.
Points moved_source(const Scene& scene, const Placement& placement) {
  const Cloud& source = scene.source();
  const detail::MeshStore* const mesh = scene.mesh_of(source);
  Points points(mesh != nullptr ? mesh->vertices.size() : source.survey().given());
  const Pose forth = scene.of_source(placement.pose);
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Vector3 point = mesh != nullptr ? source.to_working(mesh->vertices[k]) : source.exact(k);
    const bool bends = scene.custom_model() && point.allFinite();
    points[k] = bends ? BoundModel(scene, {point}).moved(placement).front() : forth(point);
  }
  return points;
}

}  // namespace

double distance_from_patch(const Cloud& cloud, const Vector3& offset, const Vector3& normal) {
  constexpr double kPatchRadius = 3;  // In spacings.
  if (normal.isZero(0)) return offset.norm();
  const double height = offset.dot(normal);
  return std::hypot(
      height, std::max(0.0, (offset - height * normal).norm() - kPatchRadius * cloud.spacing()));
}

void measure_deviations(const Scene& scene, const Samples& samples, const FinalFit& fit,
                        Workers& workers, Result& result) {
  const Points points = moved_source(scene, fit.placement);
  const double unit = scene.target().unit();
  // Points that correspond are all inliers, up to the longest match.
  double longest = fit.pairs_points ? 0 : fit.gate;
  for (const Match& match : result.matches)
    longest = std::max(longest, std::sqrt(match.squared_distance) / unit + scene.exact_distance());
  result.distances.resize(points.size());
  std::vector<char> inliers(points.size());
  workers.for_ranges(size_of(points), kPointBlock, [&](int begin, int end) {
    int k = begin;
    for (const Deviation& deviation :
         deviations_of(scene, samples, fit, Points(points.begin() + begin, points.begin() + end))) {
      const auto lateral = static_cast<float>(square(deviation.length) - square(deviation.height));
      const bool agrees =
          fit.pairs_points || fit.noise.explains(static_cast<float>(deviation.height), lateral);
      inliers[k] = static_cast<char>(agrees && deviation.length <= longest);
      result.distances[k++] = unit * deviation.distance;
    }
  });
  result.inliers.assign(inliers.begin(), inliers.end());
}

}  // namespace pcl_ia
