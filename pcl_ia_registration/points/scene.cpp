#include <pcl_ia_registration/points/scene.h>

#include <pcl_ia_registration/points/mesh_store.h>
#include <pcl_ia_registration/support/invalid_input.h>
#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// NaN if it is unknown.
double known_scale(const MotionModel& model, double stated) {
  return stated > 0 ? stated : model.traits().scales ? std::nan("") : 1;
}

/// `scale` takes this cloud's lengths to the other's.
double unit_of(const PreparedPoints& cloud, const PreparedPoints& other, double scale) {
  const double own = cloud.survey().radius();
  return scale > 0 ? std::sqrt(own) * std::sqrt(other.survey().radius() / scale) : own;
}

}  // namespace

Scene::Scene(const PreparedPoints& source, const PreparedPoints& target, Model model,
             const Options& options, double scale)
    : options_(options),
      model_name_(model),
      scale_(scale),
      free_model_(make_model(model)),
      source_(source, unit_of(source, target, known_scale(*free_model_, scale))),
      target_(target, unit_of(target, source, 1 / known_scale(*free_model_, scale))),
      model_(make_model(model, {options.min_scale * source_.unit() / target_.unit(),
                                options.max_scale * source_.unit() / target_.unit()})),
      flattens_(options.model == Model::rigid3d && !options.custom_model),
      shares_unit_(!model_->traits().scales || scale > 0) {
  for (const auto& [cloud, name] : {std::pair{&source, "source"}, {&target, "target"}}) {
    require(options.matches <= cloud->survey().valid(), "matches is ", options.matches,
            ", but must be at most the ", cloud->survey().valid(), " valid points of the ", name);
    const Cloud& own = cloud == &source ? source_ : target_;
    const detail::MeshStore* const mesh = mesh_of(own);
    const std::size_t colours = colours_of(own).size;
    require(colours == 0 || colours == cloud->survey().given() ||
                (mesh != nullptr && colours == mesh->vertices.size()),
            name, "_colours has ", colours, ", but must have one for each of the ",
            mesh != nullptr ? mesh->vertices.size() : cloud->survey().given(),
            mesh != nullptr ? " vertices" : " points");
    const Sensor& sensor = cloud == &source ? options.source_sensor : options.target_sensor;
    const PointView& normals = sensor.normals;
    require(!sensor.origin || sensor.origin->allFinite(), name, "_sensor.origin is not finite");
    require(normals.size == 0 || (normals.size == cloud->survey().given() && normals.stride >= 3 &&
                                  (normals.floats != nullptr || normals.doubles != nullptr)),
            name, "_sensor.normals has ", normals.size, " with stride ", normals.stride,
            ", but must have one for each of the ", cloud->survey().given(), " points");
  }
  constexpr double kMostUnequal = 1e6;  // Floats could not hold both clouds.
  const double sizes = source_.radius() / target_.radius();
  require(Reason::bad_source, sizes < kMostUnequal && sizes * kMostUnequal > 1,
          "the source cloud is ", sizes, " times the size of the target, and ",
          name_of(options.model), " does not scale: check their units");
  if (shares_unit_) choose_part();
  guess_ = from_user(options.guess);
}

void Scene::choose_part() {
  const auto extent = [&](const Cloud& cloud) {
    return std::min(cloud.size(), usual_sample()) *
           std::pow(cloud.spacing_for(usual_sample()), model_->dimensions() - 1);
  };
  const double ratio = extent(target_) / extent(source_);
  // The extent of a few points is only a rough guide, so there the numbers of points decide.
  constexpr double kRough = 4;
  const int fewer = std::min(source_.size(), target_.size());
  const int more = std::max(source_.size(), target_.size());
  const bool by_number = is_small() || (fewer < usual_sample() && more > kRough * fewer &&
                                        ratio < kRough && ratio * kRough > 1);
  swapped_ = options_.solver != Solver::published && !model_->traits().scales &&
             (by_number ? source_.size() > target_.size() : ratio < 1);
  size_ratio_ = swapped_ ? 1 / ratio : ratio;
}

const detail::MeshStore* Scene::mesh_of(const Cloud& cloud) const {
  return detail::MeshStore::of(&cloud == &source_ ? options_.source_mesh : options_.target_mesh);
}

IndexedPoints Scene::coloured_points(const Cloud& cloud, const Box& region, int most,
                                     Workers& workers) const {
  const detail::MeshStore* const mesh = mesh_of(cloud);
  if (mesh == nullptr || colours_of(cloud).size != mesh->vertices.size())
    return cloud.some_in(region, most, workers);
  const Box within = region.intersection(widened(cloud.box(), cloud.spacing()));
  IndexedPoints some;
  for (const int vertex : spread_indices(size_of(mesh->vertices), most)) {
    const Vector3 point = cloud.to_working(mesh->vertices[vertex]);
    if (!within.contains(point.cast<float>())) continue;
    some.points.push_back(point);
    some.original.push_back(vertex);
  }
  return some;
}

const TriangleTree* Scene::triangles_of(const Cloud& cloud) const {
  const detail::MeshStore* const mesh = mesh_of(cloud);
  return mesh == nullptr || model_->traits().planar || options_.custom_model ? nullptr
                                                                             : &mesh->triangles();
}

double Scene::scale_of(const Pose& pose) const {
  return std::pow(std::abs(pose.linear.determinant()), 1.0 / model_->dimensions());
}

bool Scene::is_in_scope(const Pose& pose) const {
  constexpr double kWidest = 1.35;
  return !pose.is_degenerate() &&
         (!shares_unit_ || std::abs(std::log(scale_of(pose))) <= std::log(kWidest));
}

bool Scene::is_small() const {
  constexpr std::size_t kMostPairs = std::size_t{500} * 500;
  const std::size_t sources = source_.survey().valid();
  const std::size_t targets = target_.survey().valid();
  return std::max(sources, targets) <= kLargestWholeCloud && sources * targets <= kMostPairs;
}

bool Scene::is_dense() const {
  constexpr int kDense = 3000;
  return std::max(source_.size(), target_.size()) > kDense;
}

std::size_t Scene::requested_matches() const {
  if (options_.overlap == 0) return options_.matches;
  const auto count = static_cast<std::size_t>(
      std::llround(options_.overlap * static_cast<double>(source_.survey().valid())));
  return std::min(std::max<std::size_t>(count, model_->traits().minimal_matches),
                  target_.survey().valid());
}

std::string Scene::degeneracy() const {
  if (model_name_ == Model::affine3d &&
      (source_.prepared().plane() || target_.prepared().plane())) {
    return std::string("the ") + (source_.prepared().plane() ? "source" : "target") +
           " cloud is flat: points in one plane do not fix a pose of affine3d";
  }
  if (!source_.prepared().is_collinear() && !target_.prepared().is_collinear()) return {};
  return std::string("the ") + (source_.prepared().is_collinear() ? "source" : "target") +
         " cloud is collinear: points on one line do not fix a pose";
}

double Scene::noise() const {
  return options_.noise > 0 ? options_.noise / target_.unit()
                            : std::hypot(source_.roughness(), target_.roughness());
}

double Scene::exact_distance() const {
  constexpr double kLeast = 2e-6;  // Text files carry six or seven digits.
  constexpr double kMost = 1e-4;   // Whole numbers look like floats, however large they are.
  return std::clamp(source_.survey().resolution() / source_.unit() +
                        target_.survey().resolution() / target_.unit(),
                    kLeast, kMost);
}

Transform Scene::to_user(const Pose& pose) const {
  const Pose forward = of_source(pose);
  const Matrix3& onto = target_.survey().projection().frame;
  Matrix3 linear = forward.linear * (target_.unit() / source_.unit());
  if (model_->traits().planar) linear.row(2) = linear.col(2) = Vector3::UnitZ();
  linear = onto.transpose() * linear * source_.survey().projection().frame;
  Transform transform = Transform::Identity();
  transform.topLeftCorner<3, 3>() = linear;
  transform.topRightCorner<3, 1>() = target_.survey().centre() +
                                     onto.transpose() * (target_.unit() * forward.shift) -
                                     linear * source_.survey().centre();
  return transform;
}

Pose Scene::source_pose(const Transform& transform) const {
  constexpr double kFarthest = 1e12;  // In radii. Further off, squared distances could overflow.
  const Pose given{transform.topLeftCorner<3, 3>(), transform.topRightCorner<3, 1>()};
  const Matrix3 linear = target_.survey().projection().frame * given.linear *
                         source_.survey().projection().frame.transpose() *
                         (source_.unit() / target_.unit());
  const Vector3 shift = target_.to_working(given(source_.survey().centre()));
  return {linear.cwiseMax(-kFarthest).cwiseMin(kFarthest),
          shift.cwiseMax(-kFarthest).cwiseMin(kFarthest)};
}

Pose Scene::to_working(const Transform& transform) const {
  return of_source(source_pose(transform));
}

Pose Scene::from_user(const Transform& transform) const {
  return of_source(model_->project(source_pose(transform), Vector3::Zero()));
}

Box Scene::reachable_from(const Box& box) const {
  Box region = widened(box, kInfinity);
  if (model_->traits().scales) return region;
  const auto narrow = [&](const Vector3& limited, double limit) {
    const Vector3f pivot = (swapped_ ? guess_.inverse()(limited) : limited).cast<float>();
    const double arm = (box.center() - pivot).norm() + box.sizes().norm() / 2;
    const Vector3f image = guess_(Vector3(pivot.cast<double>())).cast<float>();
    region.clamp(widened(Box(image), arm + limit / target_.unit()));
  };
  if (options_.max_translation < kInfinity) narrow(source_.spread().mean, options_.max_translation);
  if (options_.max_origin_translation < kInfinity)
    narrow(source_.to_working(Vector3::Zero()), options_.max_origin_translation);
  return region;
}

bool Scene::has_motion_limit() const {
  return options_.max_translation < kInfinity || options_.max_origin_translation < kInfinity ||
         options_.max_rotation < kPi;
}

const char* Scene::broken_motion_limit(const Pose& pose, double angle, double length) const {
  const auto moves = [&](const Vector3& point) {
    const double lever = angle * (swapped_ ? of_source(pose)(point) : point).norm();
    return ((of_source(pose)(point) - of_source(guess_)(point)).norm() - length - lever) *
           target_.unit();
  };
  if (options_.max_translation < kInfinity &&
      moves(source_.spread().mean) > options_.max_translation)
    return "max_translation";
  if (options_.max_origin_translation < kInfinity &&
      moves(source_.to_working(Vector3::Zero())) > options_.max_origin_translation) {
    return "max_origin_translation";
  }
  if (options_.max_rotation < kPi &&
      Eigen::AngleAxisd(nearest_rotation(pose.linear) * nearest_rotation(guess_.linear).transpose())
              .angle() > options_.max_rotation + angle) {
    return "max_rotation";
  }
  return nullptr;
}

const char* Scene::broken_limit(const Pose& pose) const {
  if (const char* const limit = broken_motion_limit(pose, 0, 0)) return limit;
  if (!model_->traits().scales || !model_->scales().is_limited()) return nullptr;
  constexpr double kRounding = 1e-6;
  const double allowed = model_->project(pose, Vector3::Zero()).linear.norm();
  if (allowed > (1 + kRounding) * pose.linear.norm()) return "min_scale";
  return allowed < (1 - kRounding) * pose.linear.norm() ? "max_scale" : nullptr;
}

}  // namespace pcl_ia
