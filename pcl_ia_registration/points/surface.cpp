#include <pcl_ia_registration/points/surface.h>

#include <pcl_ia_registration/points/sampling.h>
#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

/// A point and about one ring around it.
constexpr int kSurfaceNeighbours = 10;
constexpr int kCurveNeighbours = 5;

}  // namespace

Surface::Surface(const Points& cloud, double spacing, bool planar)
    : spacing_(spacing),
      planar_(planar),
      points_(voxel_sample(cloud, spacing)),
      tree_(points_),
      field_(points_, spacing, planar) {
  const int neighbours = planar ? kCurveNeighbours : kSurfaceNeighbours;
  KdTree::Neighbours scratch;
  surfels_.reserve(points_.size());
  for (const Vector3& point : points_) {
    surfels_.push_back(fit_plane(point, neighbours, scratch));
    if (surfels_.back().smooth) reliable_.push_back(point);
  }
  smooth_share_ = static_cast<double>(reliable_.size()) / size_of(points_);
  constexpr std::size_t kPlenty = 1500;
  const auto extent = [&](const Points& points) { return count_voxels(points, 3 * spacing); };
  if (reliable_.size() < kPlenty || 2 * extent(reliable_) > extent(points_)) reliable_.clear();
}

Surfels Surface::coarse_sample(double spacing) const {
  // A coarse surfel stands for a larger patch.
  const int neighbours = planar_ ? kCurveNeighbours + 2 : kSurfaceNeighbours + 8;
  const bool sparser = spacing > spacing_;
  const Points centres = sparser ? voxel_sample(reliable_points(), spacing) : points_;
  KdTree::Neighbours scratch;
  Surfels sample;
  for (const int k : shuffled_indices(size_of(centres))) {
    sample.push_back(sparser ? fit_plane(centres[k], neighbours, scratch) : surfels_[k]);
  }
  return sample;
}

Surfel Surface::fit_plane(const Vector3& point, int neighbours, KdTree::Neighbours& scratch) const {
  // The variance across over the least variance along, at most.
  const double roughest = planar_ ? 0.1 : 0.15;
  tree_.find(point, neighbours, scratch);
  Vector3 sum = Vector3::Zero();
  Matrix3 scatter = Matrix3::Zero();
  for (const std::uint32_t index : scratch.indices) {
    const Vector3 offset = points_[index] - point;
    sum += offset;
    scatter.noalias() += offset * offset.transpose();
  }
  scatter -= sum * sum.transpose() / size_of(scratch.indices);
  if (planar_) scatter(2, 2) = 2 * scatter.trace() + square(spacing_);  // A curve is a wall.
  const Spectrum3 spectrum = spectrum3_of(scatter);
  Vector3 normal = spectrum.vectors.col(0);
  if (planar_) normal.z() = 0;
  return {point, normal, spectrum.values[0] < roughest * spectrum.values[1]};
}

}  // namespace pcl_ia
