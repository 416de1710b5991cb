#include <pcl_ia_registration/points/silhouette.h>

#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

int longest_axis(const Vector3& vector) {
  int axis = 0;
  vector.cwiseAbs().maxCoeff(&axis);
  return axis;
}

}  // namespace

std::shared_ptr<const Silhouette> Silhouette::of(const Cloud& cloud, const Sensor& sensor) {
  // In radii. A room or a street is nearer, and there a missing return says nothing. Survey
  // coordinates are further.
  constexpr double kNearest = 3.5;
  constexpr double kFarthest = 30;
  constexpr int kEnough = 50000;
  const Vector3 viewpoint = cloud.survey().own(sensor.origin.value_or(Vector3::Zero()));
  if (cloud.survey().projection().planar || viewpoint.norm() < kNearest ||
      viewpoint.norm() > kFarthest || !cloud.prepared().viewpoint_search().allows(viewpoint))
    return nullptr;
  return std::make_shared<Silhouette>(cloud.some(kEnough).points, cloud.radius() * viewpoint);
}

Silhouette::Silhouette(const Points& points, const Vector3& viewpoint)
    : viewpoint_(viewpoint),
      ahead_(longest_axis(viewpoint)),
      pixels_(pixels_of(points)),
      half_view_((-pixels_.box().min()).cwiseMax(pixels_.box().max()).cast<double>()) {
  constexpr int kNeighbours = 4;
  std::vector<float> squares;
  Neighbours found;
  for (const int k : spread_indices(size_of(points), kPointBlock)) {
    pixels_.find(pixels_.points()[k].at, kNeighbours + 1, found);
    squares.push_back(found.squared_distances.back());
  }
  pitch_ = std::sqrt(median_of(std::move(squares)));
}

Vector3 Silhouette::pixel_of(const Vector3& point) const {
  constexpr double kLeastDepth = 1e-6;
  Vector3 ray = point - viewpoint_;
  ray /= std::max(std::abs(ray[ahead_]), kLeastDepth);
  ray[ahead_] = 0;
  return ray;
}

Points Silhouette::pixels_of(const Points& points) const {
  Points pixels;
  for (const Vector3& point : points) pixels.push_back(pixel_of(point));
  return pixels;
}

std::optional<Vector3> Silhouette::overhang(const Vector3& point) const {
  const Vector3 pixel = pixel_of(point);
  if ((pixel.cwiseAbs().array() > half_view_.array()).any()) return std::nullopt;
  const int nearest = pixels_.nearest(pixel.cast<float>(), std::numeric_limits<float>::max());
  const Vector3 beside = pixel - pixels_.points()[std::max(nearest, 0)].at.cast<double>();
  if (!(beside.norm() > pitch_)) return std::nullopt;
  // The outline lies half a pixel beyond the last one.
  return std::abs((point - viewpoint_)[ahead_]) * (beside - pitch_ / 2 * beside.normalized());
}

}  // namespace pcl_ia
