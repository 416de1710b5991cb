#include <pcl_ia_registration/points/scene.h>

#include <pcl_ia_registration/support/invalid_input.h>
#include <pcl_ia_registration/support/linear_algebra.h>

#include <algorithm>

namespace pcl_ia {

Scene::Scene(const PointView& source, const PointView& target, const Options& options, Workers& workers)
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
  const double common = std::sqrt(clouds_[0].radius) * std::sqrt(clouds_[1].radius);
  const double ratio = scales ? clouds_[0].radius / clouds_[1].radius : 1;
  // ICP keeps two flat clouds in their plane; a free rotation might turn one over.
  const bool flat = options.model == Model::rigid3d && clouds_[0].flat && clouds_[1].flat;
  model_ = make_model(flat ? Model::rigid2d : options.model,
                      {options.min_scale * ratio, options.max_scale * ratio});
  workers.for_each(2, [&](int k) {
    normalise(clouds_[k], scales ? clouds_[k].radius : common, model_->traits().planar);
    trees_[k] = std::make_unique<KdTree>(clouds_[k].points());
    spacings_[k] = median_spacing(clouds_[k].points(), *trees_[k]);
  });
  for (int k = 1; k >= 0; --k) {
    if (!is_collinear(clouds_[k])) continue;
    degeneracy_ = std::string("the ") + names[k] + " cloud is collinear: points on one line do not fix a pose";
  }
  guess_ = from_user(options.guess);
}

bool Scene::is_small() const {
  constexpr std::size_t kMostPairs = std::size_t{500} * 500;
  const std::size_t pairs = source().whole.points.size() * target().whole.points.size();
  return pairs > 0 && pairs <= kMostPairs;
}

std::size_t Scene::requested_matches() const {
  if (options_.overlap == 0) return options_.matches;
  const auto count = static_cast<std::size_t>(std::llround(options_.overlap * static_cast<double>(source().valid)));
  return std::min(std::max<std::size_t>(count, model_->traits().minimal_matches), target().valid);
}

double Scene::exact_distance() const {
  constexpr double kLeast = 2e-6;  // Text files carry six or seven digits.
  constexpr double kMost = 1e-4;   // Whole numbers look like floats, however large they are.
  return std::clamp(source().resolution / source().unit + target().resolution / target().unit, kLeast, kMost);
}

Transform Scene::to_user(const Pose& pose) const {
  Matrix3 linear = pose.linear * (target().unit / source().unit);
  if (model_->traits().planar) linear(2, 2) = 1;
  Transform transform = Transform::Identity();
  transform.topLeftCorner<3, 3>() = linear;
  transform.topRightCorner<3, 1>() = target().centre + target().unit * pose.shift - linear * source().centre;
  return transform;
}

Pose Scene::from_user(const Transform& transform) const {
  const Pose given{transform.topLeftCorner<3, 3>(), transform.topRightCorner<3, 1>()};
  return model_->project({given.linear * (source().unit / target().unit),
                          (given(source().centre) - target().centre) / target().unit},
                         Vector3::Zero());
}

bool Scene::allows(const Pose& pose) const {
  if (options_.max_translation < kInfinity) {
    Vector3 centroid = (source().centroid - source().centre) / source().unit;
    if (model_->traits().planar) centroid.z() = 0;
    if ((pose(centroid) - guess_(centroid)).norm() * target().unit > options_.max_translation) return false;
  }
  if (options_.max_rotation >= kPi) return true;
  const Matrix3 turn = nearest_rotation(pose.linear) * nearest_rotation(guess_.linear).transpose();
  return Eigen::AngleAxisd(turn).angle() <= options_.max_rotation;
}

}  // namespace pcl_ia
