#include <pcl_ia_registration/refine/coarse_descent.h>

#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <utility>

namespace pcl_ia {
namespace {

using QueryColumn = Eigen::Array<float, kQueryRows, 1>;

/// A small set's points are repeated.
QueryBlock queries_from(const Points& points) {
  const std::vector<int> order = shuffled_indices(size_of(points));
  QueryBlock block;
  for (int row = 0; row < kQueryRows; ++row)
    block.row(row) = points[order[row % order.size()]].cast<float>();
  return block;
}

QueryBlock moved_block(const Pose& pose, const QueryBlock& block) {
  const Eigen::Matrix3f linear = pose.linear.cast<float>();
  QueryBlock moved;
  for (int axis = 0; axis < 3; ++axis) {
    moved.col(axis) = linear(axis, 0) * block.col(0) + linear(axis, 1) * block.col(1) +
                      linear(axis, 2) * block.col(2) + static_cast<float>(pose.shift[axis]);
  }
  return moved;
}

/// Each match has Tukey's weight for the distance from `moved`, the image of `from`. Leaves out yy,
/// which no fit needs.
void add_within(double gate, const QueryBlock& from, const QueryBlock& moved, const QueryBlock& to,
                int dimensions, Moments& moments) {
  const auto apart = [&](int axis) { return (moved.col(axis) - to.col(axis)).square(); };
  const QueryColumn weights =
      (1 - (apart(0) + apart(1) + apart(2)) * static_cast<float>(1 / square(gate))).max(0).square();
  moments.count += weights.sum();
  for (int k = 0; k < dimensions; ++k) {
    const QueryColumn weighted = weights * from.col(k);
    moments.x[k] += weighted.sum();
    moments.y[k] += (weights * to.col(k)).sum();
    for (int l = 0; l < dimensions; ++l) moments.yx(l, k) += (weighted * to.col(l)).sum();
    for (int l = k; l < dimensions; ++l)
      moments.xx(k, l) = moments.xx(l, k) += (weighted * from.col(l)).sum();
  }
}

ModelPtr turns_of(const ModelTraits& traits) {
  if (traits.turning == Turning::none) return nullptr;
  return make_model(traits.turning == Turning::free ? Model::rigid3d : Model::yaw3d);
}

}  // namespace

CoarseDescent::CoarseDescent(const Points& source, const Points& target, const MotionModel& model,
                             bool share_points)
    : model_(model),
      turns_(turns_of(model.traits())),
      source_(source, model.dimensions()),
      target_(target, model.dimensions()),
      source_queries_(queries_from(source)),
      target_queries_(queries_from(target)),
      size_ratio_(Spread(target).radius() / Spread(source).radius()) {
  constexpr double kLastGate = 1.5;        // In tolerances.
  constexpr double kOfTheSamePoint = 0.4;  // Of the distance to the third neighbour.
  Neighbours found;
  for (const Vector3& point : target) {
    target_.tree().find(point.cast<float>(), 4, found);
    tolerances_.push_back((share_points ? kOfTheSamePoint : 1) *
                          std::sqrt(found.squared_distances.back()));
  }
  radius_ = Spread(target).radius() / (model.traits().scales ? 1 : std::max(1.0, size_ratio_));
  last_gate_ = std::max(kLastGate * median_of(tolerances_), radius_ / 200);
}

Moments CoarseDescent::match(const Pose& pose, double gate) const {
  Moments moments;
  const QueryBlock images = moved_block(pose, source_queries_);
  add_within(gate, source_queries_, images, target_.nearest(images), model_.dimensions(), moments);
  const QueryBlock origins = source_.nearest(moved_block(pose.inverse(), target_queries_));
  add_within(gate, origins, moved_block(pose, origins), target_queries_, model_.dimensions(),
             moments);
  return moments;
}

Pose CoarseDescent::turned_fit(const Moments& moments, const Matrix3& linear) const {
  Scatter scatter = moments.scatter();
  scatter.yx *= linear.transpose();
  const Matrix3 turned = turns_ ? turns_->fit_linear(scatter) * linear : linear;
  return {turned, (moments.y - turned * moments.x) / moments.count};
}

Pose CoarseDescent::even_fit(const Moments& moments, double ratio) const {
  return turned_fit(
      moments, model_.project({ratio * size_ratio_ * Matrix3::Identity()}, Vector3::Zero()).linear);
}

double CoarseDescent::score_of(const Pose& pose) const {
  const Pose back = pose.inverse();
  double score = 0;
  for (int i = 0; i < size_of(source_.points()); ++i) {
    const Vector3 moved = pose(source_.points()[i]);
    const int j = target_.nearest(moved);
    const Vector3& image = target_.points()[j];
    const double closeness = 1 - (moved - image).squaredNorm() / square(tolerances_[j]);
    if (closeness > 0 && source_.nearest(back(image)) == i) score += closeness;
  }
  return score;
}

ScoredPose CoarseDescent::descend(const Pose& start, double reach) const {
  constexpr int kSteps = 32;
  // Within a wide gate the source would stretch to cover the outliers.
  constexpr int kRigidSteps = 8;
  // Nearest points pull only a little of the way, so each step is carried on.
  constexpr double kMomentum = 0.85;
  double gate = std::max(reach * radius_, last_gate_);
  const double narrowing = std::pow(last_gate_ / gate, 1.0 / (kSteps - 4));
  Pose pose = start;
  Pose last = start;
  for (int step = 0; step < kSteps; ++step, gate = std::max(last_gate_, narrowing * gate)) {
    const double more = gate > last_gate_ ? kMomentum : 0;
    const Pose ahead{pose.linear + more * (pose.linear - last.linear),
                     pose.shift + more * (pose.shift - last.shift)};
    const Moments moments = ahead.is_degenerate() ? Moments() : match(ahead, gate);
    if (!(moments.count > model_.traits().minimal_matches)) return {pose};
    last = std::exchange(
        pose, step < kRigidSteps ? turned_fit(moments, start.linear) : model_.fit(moments));
  }
  return {pose, pose.is_degenerate() ? 0 : score_of(pose)};
}

}  // namespace pcl_ia
