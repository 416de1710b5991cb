#include <pcl_ia_registration/points/bound_model.h>

#include <pcl_ia_registration/support/invalid_input.h>
#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {

Eigen::Matrix3Xd jacobian_at(const CustomModel& model, const Vector3& x) {
  Eigen::Matrix3Xd jacobian = Eigen::Matrix3Xd::Zero(3, model.parameters);
  model.jacobian(x, {jacobian.data(), 3, model.parameters});
  require(jacobian.allFinite(), "custom_model.jacobian is not finite at ", x.transpose());
  return jacobian;
}

BoundModel::BoundModel(const Scene& scene, Points points)
    : model_(scene.model()), points_(std::move(points)) {
  const std::optional<CustomModel>& custom = scene.custom_model();
  if (!custom || points_.empty()) return;
  offset_ = scene.target().survey().centre() / scene.target().unit();
  Eigen::ArrayXd squares = Eigen::ArrayXd::Zero(custom->parameters);
  for (const Vector3& point : points_) {
    jacobians_.push_back(
        jacobian_at(*custom, scene.source().survey().centre() + scene.source().unit() * point));
    squares += jacobians_.back().colwise().squaredNorm().array();
  }
  column_scales_ = (squares > 0).select((squares / size_of(points_)).rsqrt(), 1);
  for (Eigen::Matrix3Xd& jacobian : jacobians_) jacobian *= column_scales_.asDiagonal();
}

int BoundModel::degrees_of_freedom() const {
  return is_custom() ? size_of(column_scales_) : model_.degrees_of_freedom();
}

int BoundModel::minimal_matches() const {
  return is_custom() ? degrees_of_freedom() / 2 + 1 : model_.traits().minimal_matches;
}

Points BoundModel::moved(const Placement& placement) const {
  if (!is_custom()) return placement.pose(points_);
  const Eigen::VectorXd scaled = placement.parameters.cwiseQuotient(column_scales_);
  Points images;
  images.reserve(points_.size());
  for (const Eigen::Matrix3Xd& jacobian : jacobians_)
    images.emplace_back(jacobian.lazyProduct(scaled) - offset_);
  return images;
}

Placement BoundModel::fit(const std::vector<Image>& images, const MotionModel& model) const {
  Moments moments;
  if (!is_custom()) {
    for (const Image& image : images) moments.add(points_[image.point], image.at, image.weight);
    return {model.fit(moments)};
  }
  Points targets;
  Matching matching;
  std::vector<double> weights;
  for (const Image& image : images) {
    matching.push_back({image.point, size_of(targets)});
    targets.emplace_back(image.at + offset_);
    weights.push_back(image.weight);
  }
  Placement placement{
      {}, column_scales_.cwiseProduct(fit_parameters(jacobians_, targets, matching, weights))};

  const Points all = moved(placement);
  for (std::size_t k = 0; k < all.size(); ++k) moments.add(points_[k], all[k]);
  const Scatter scatter = moments.scatter();
  for (int row = 0; row < model_.dimensions(); ++row)
    placement.pose.linear.row(row) =
        solve_semidefinite(scatter.xx, scatter.yx.row(row).transpose());
  placement.pose.shift = (moments.y - placement.pose.linear * moments.x) / moments.count;
  return placement;
}

Placement BoundModel::adopt(const Pose& pose) const {
  if (!is_custom()) return {pose};
  std::vector<Image> images;
  images.reserve(points_.size());
  for (int k = 0; k < size_of(points_); ++k) images.push_back({k, pose(points_[k])});
  return fit(images);
}

}  // namespace pcl_ia
