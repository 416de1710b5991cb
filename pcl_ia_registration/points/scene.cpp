#include <pcl_ia_registration/points/scene.h>

#include <pcl_ia_registration/support/invalid_input.h>
#include <pcl_ia_registration/support/linear_algebra.h>

#include <algorithm>

namespace pcl_ia {

Scene::Scene(const PointView& source, const PointView& target, const Options& options,
             Workers& workers, Side side)
    : options_(options), model_(make_model(options.model)) {
  const std::array<const char*, 2> names{"source", "target"};
  std::array<std::string, 2> faults;  // Kept apart, so that the source's always comes first.
  workers.for_each(2, [&](int k) {
    try {
      clouds_[k] = read_cloud(k == 0 ? source : target, names[k], model_->traits().planar,
                              model_->traits().minimal_matches);
    } catch (const InvalidInput& fault) {
      faults[k] = fault.what();
    }
  });
  for (int k = 0; k < 2; ++k) {
    require(faults[k].empty(), faults[k]);
    require(options.matches <= clouds_[k].valid, "matches is ", options.matches,
            ", but must be at most the ", clouds_[k].valid, " valid points of the ", names[k]);
  }

  const bool scales = model_->traits().scales;
  constexpr double kMostUnequal = 1e6;  // The search trees' floats could not hold both clouds.
  const double sizes = clouds_[0].radius / clouds_[1].radius;
  require(scales || (sizes < kMostUnequal && sizes * kMostUnequal > 1), "the source cloud is ",
          sizes, " times the size of the target, and ", name_of(options.model),
          " does not scale: check their units");
  const double common = std::sqrt(clouds_[0].radius) * std::sqrt(clouds_[1].radius);
  const double ratio = scales ? sizes : 1;
  flatten(side);
  model_ = make_model(flattened_ ? Model::rigid2d : options.model,
                      {options.min_scale * ratio, options.max_scale * ratio});
  workers.for_each(2, [&](int k) {
    normalise(clouds_[k], scales ? clouds_[k].radius : common, model_->traits().planar);
    trees_[k] = std::make_unique<KdTree>(clouds_[k].points());
    spacings_[k] = median_spacing(clouds_[k].points(), *trees_[k]);
  });
  for (int k = 1; k >= 0; --k) {
    if (!is_collinear(clouds_[k])) continue;
    degeneracy_ = std::string("the ") + names[k] +
                  " cloud is collinear: points on one line do not fix a pose";
  }
  guess_ = from_user(options.guess);
}

bool Scene::is_level() const {
  return source().plane == Vector3::UnitZ() && target().plane == Vector3::UnitZ();
}

void Scene::flatten(Side side) {
  // A proof must cover the whole model, and a few points in a tilted plane need no help.
  constexpr std::size_t kFewestTilted = 50;
  if (options_.model != Model::rigid3d || options_.certify || !source().plane || !target().plane)
    return;
  flattened_ = is_level() || (options_.solver == Solver::standard &&
                              std::min(source().valid, target().valid) >= kFewestTilted);
  if (!flattened_) return;
  const double agreement =
      target().plane->dot(options_.guess.topLeftCorner<3, 3>() * *source().plane);
  const double sign = (agreement >= 0) == (side == Side::as_guessed) ? 1 : -1;
  for (int k = 0; k < 2; ++k) {
    const Vector3 up = *clouds_[k].plane * (k == 0 ? sign : 1);
    if (up == Vector3::UnitZ()) continue;
    const Vector3 across = up.unitOrthogonal();
    clouds_[k].frame << across.transpose(), up.cross(across).transpose(), up.transpose();
    clouds_[k].depth = up.dot(clouds_[k].centroid - clouds_[k].centre);
  }
}

bool Scene::is_small() const {
  constexpr std::size_t kMostPairs = std::size_t{500} * 500;
  const std::size_t pairs = source().whole.points.size() * target().whole.points.size();
  return pairs > 0 && pairs <= kMostPairs;
}

std::size_t Scene::requested_matches() const {
  if (options_.overlap == 0) return options_.matches;
  const auto count = static_cast<std::size_t>(
      std::llround(options_.overlap * static_cast<double>(source().valid)));
  return std::min(std::max<std::size_t>(count, model_->traits().minimal_matches), target().valid);
}

double Scene::exact_distance() const {
  constexpr double kLeast = 2e-6;  // Text files carry six or seven digits.
  constexpr double kMost = 1e-4;   // Whole numbers look like floats, however large they are.
  return std::clamp(source().resolution / source().unit + target().resolution / target().unit,
                    kLeast, kMost);
}

Transform Scene::to_user(const Pose& pose) const {
  Matrix3 linear = pose.linear * (target().unit / source().unit);
  if (model_->traits().planar) linear(2, 2) = 1;
  linear = target().frame.transpose() * linear * source().frame;
  const Vector3 shift =
      target().unit * pose.shift + (target().depth - source().depth) * Vector3::UnitZ();
  Transform transform = Transform::Identity();
  transform.topLeftCorner<3, 3>() = linear;
  transform.topRightCorner<3, 1>() =
      target().centre + target().frame.transpose() * shift - linear * source().centre;
  return transform;
}

Pose Scene::from_user(const Transform& transform) const {
  constexpr double kFarthest = 1e12;  // In radii. Further off, squared distances could overflow.
  const Pose given{transform.topLeftCorner<3, 3>(), transform.topRightCorner<3, 1>()};
  const Matrix3 linear =
      target().frame * given.linear * source().frame.transpose() * (source().unit / target().unit);
  const Vector3 shift = target().to_working(given(source().centre));
  return model_->project({linear.cwiseMax(-kFarthest).cwiseMin(kFarthest),
                          shift.cwiseMax(-kFarthest).cwiseMin(kFarthest)},
                         Vector3::Zero());
}

bool Scene::allows(const Pose& pose) const {
  if (options_.max_translation < kInfinity) {
    Vector3 centroid = source().to_working(source().centroid);
    if (model_->traits().planar) centroid.z() = 0;
    if ((pose(centroid) - guess_(centroid)).norm() * target().unit > options_.max_translation)
      return false;
  }
  if (options_.max_rotation >= kPi) return true;
  const Matrix3 turn = nearest_rotation(pose.linear) * nearest_rotation(guess_.linear).transpose();
  return Eigen::AngleAxisd(turn).angle() <= options_.max_rotation;
}

}  // namespace pcl_ia
