#include <pcl_ia_registration/multiview/scan_set.h>

#include <pcl_ia_registration/pipeline/alignment.h>
#include <pcl_ia_registration/pipeline/check_options.h>
#include <pcl_ia_registration/support/invalid_input.h>
#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

Options between(const Scan& source, const Scan& target, Options options) {
  options.source_sensor = source.sensor;
  options.target_sensor = target.sensor;
  options.source_colours = source.colours;
  options.target_colours = target.colours;
  options.source_mesh = source.mesh;
  options.target_mesh = target.mesh;
  return options;
}

/// Throws what any alignment of the scan would, under the scan's number.
void check_scan(int number, const Scan& scan, const PreparedPoints& points,
                const Options& options) {
  try {
    Options alone = between(scan, scan, options);
    alone.guess = scan.guess.value_or(Transform::Identity());
    check_options(alone);
    const Scene scene(points, points, options.model, alone);
  } catch (const InvalidInput& fault) {
    require(fault.reason(), false, "scan ", number, ": ", fault.what());
  }
}

Overview overview_of(const Cloud& cloud, double spacing, const Sensor& sensor, Workers& workers) {
  constexpr int kSurfels = 3 * kPointBlock;
  Overview overview{cloud, cloud.surface(spacing)};
  const Surfels all = overview.surface.all(workers);
  overview.surfels = pick(all, spread_indices(size_of(all), kSurfels));
  overview.columns = SurfelColumns(overview.surfels);
  overview.weight = static_cast<double>(all.size()) / std::max(1, size_of(overview.surfels));
  overview.spread = Spread(points_of(overview.surfels));
  overview.views = views_of(cloud, overview.surface, sensor, workers);
  return overview;
}

}  // namespace

ScanSet::ScanSet(const std::vector<Scan>& scans, const Options& options, Run& run)
    : scans_(scans),
      options_(options),
      run_(run),
      model_(make_model(options.model)),
      faults_(scans.size()),
      overviews_(scans.size()) {
  const ModelTraits& traits = model_->traits();
  const int usual = Scene::usual_sample(traits.planar);
  for (const Scan& scan : scans) stores_.emplace_back(scan.points);
  std::vector<const PreparedPoints*> prepared(scans.size());
  run.workers().for_each(size(), [&](int k) {
    try {
      require(!run.stopped(), "the work was cut short before this scan was looked at");
      const PreparedPoints& points = stores_[k].prepared(
          {traits.planar}, {"given", Reason::bad_source}, traits.minimal_matches, run.workers());
      require(!points.is_collinear(),
              "the given cloud is collinear: points on one line do not fix a pose");
      points.spacing_for(usual);
      prepared[k] = &points;
    } catch (const InvalidInput& fault) {
      faults_[k] = fault.what();
    }
    if (prepared[k] != nullptr) check_scan(k, scans[k], *prepared[k], options);
  });
  std::vector<double> radii;
  std::vector<double> spacings;
  for (const PreparedPoints* points : prepared) {
    if (points == nullptr) continue;
    radii.push_back(points->survey().radius());
    spacings.push_back(radii.back() * points->spacing_for(usual));
  }
  if (radii.empty()) return;
  unit_ = median_of(radii);
  spacing_ = median_of(spacings) / unit_;
  run.workers().for_each(size(), [&](int k) {
    constexpr double kMostUnequal = 500;
    constexpr double kFinest = 0.25;  // Of the scan's own usual spacing.
    if (prepared[k] == nullptr) return;
    const Cloud cloud(*prepared[k], unit_);
    if (!(cloud.radius() < kMostUnequal && cloud.radius() * kMostUnequal > 1)) {
      faults_[k] = "the cloud's size is far from the others': check its units";
      return;
    }
    overviews_[k] = overview_of(cloud, std::max(spacing_, kFinest * cloud.spacing_for(usual)),
                                scans[k].sensor, run.workers());
  });
}

Pose ScanSet::from_user(int source, int target, const Transform& transform) const {
  const Pose given{transform.topLeftCorner<3, 3>(), transform.topRightCorner<3, 1>()};
  return model_->project({given.linear, (*this)[target].cloud.to_working(
                                            given((*this)[source].cloud.survey().centre()))},
                         Vector3::Zero());
}

Transform ScanSet::to_user(int source, int target, const Pose& pose) const {
  Transform transform = Transform::Identity();
  transform.topLeftCorner<3, 3>() = pose.linear;
  transform.topRightCorner<3, 1>() = (*this)[target].cloud.to_user(pose.shift) -
                                     pose.linear * (*this)[source].cloud.survey().centre();
  return transform;
}

std::optional<Pose> ScanSet::guess_for(int source, int target) const {
  if (!scans_[source].guess || !scans_[target].guess) return std::nullopt;
  const Transform relative =
      Eigen::Affine3d(*scans_[target].guess).inverse().matrix() * *scans_[source].guess;
  return relative.allFinite() ? std::optional(from_user(source, target, relative)) : std::nullopt;
}

ScanLink ScanSet::align(int source, int target, const std::optional<Pose>& guess, Search search,
                        Effort effort) const {
  Options options = between(scans_[source], scans_[target], options_);
  if (guess) options.guess = to_user(source, target, *guess);
  options.identity_is_guess = guess.has_value();
  options.search = search;
  options.effort = effort;
  options.threads = 1;
  options.progress = nullptr;
  options.distances = options.evaluate = false;
  options.time_limit -= run_.seconds();
  // The user's limits are about the user's guesses.
  if (!guess_for(source, target))
    options.max_rotation = options.max_translation = options.max_origin_translation = kInfinity;
  Run run(options);
  const Result result =
      align_clouds(stores_[source], stores_[target], options, run, Curiosity::none);
  // A pose that is uncertain by a spacing may have slid along a wall, and so may its neighbours,
  // all alike. With a guess, that or a symmetry has been settled by it.
  const bool is_open = result.ambiguous || result.uncertainty > spacing_ * unit_;
  ScanLink link{{static_cast<std::size_t>(source), static_cast<std::size_t>(target),
                 result.transformation, result.confidence, result.overlap, result.information},
                from_user(source, target, result.transformation),
                result.converged && (!is_open || (guess && guess_for(source, target)))};
  link.figures = {result.surface_rmse, result.noise, result.uncertainty, result.ambiguous};
  const Cloud& cloud = (*this)[source].cloud;
  Points matched;
  for (const int k : spread_indices(size_of(result.matches), kPointBlock))
    matched.push_back(cloud.exact(result.matches[k].source));
  link.overlap = Spread(matched);
  link.information =
      with_pivot_moved(result.information, link.pose.linear * cloud.survey().centre());
  link.information.topRows<3>() *= unit_;
  link.information.leftCols<3>() *= unit_;
  return link;
}

bool ScanSet::may_meet(int source, int target, const Pose& pose) const {
  constexpr double kReach = 1.5;  // In root mean square radii.
  const Spread& from = (*this)[source].spread;
  const Spread& onto = (*this)[target].spread;
  return (pose(from.mean) - onto.mean).norm() < kReach * (from.radius() + onto.radius());
}

std::pair<double, double> ScanSet::count_on(int source, int target, const Pose& pose) const {
  const Overview& from = (*this)[source];
  const Overview& onto = (*this)[target];
  double agreeing = 0;
  onto.surface.touch(from.columns, from.columns.size, pose, [&](const SurfelContacts& contacts) {
    for (int k = 0; k < contacts.count; ++k) {
      if (contacts.squared_distance(k) < square(2 * onto.surface.spacing()) &&
          std::abs(contacts.alignment(k)) > kNormalsAgree)
        agreeing += from.weight;
    }
  });
  return {agreeing, from.weight * seen_through(onto.views, from.columns, pose)};
}

Meeting ScanSet::meeting_of(int source, int target, const Pose& pose) const {
  const auto [forth, in_targets_view] = count_on(source, target, pose);
  const auto [back, in_sources_view] = count_on(target, source, pose.inverse());
  return {forth + back, {in_sources_view, in_targets_view}};
}

double ScanSet::share_near(int source, int target, const Pose& pose) const {
  constexpr int kQueries = 48;
  constexpr double kNear = 4;  // In spacings.
  if (!may_meet(source, target, pose)) return 0;
  const Surfels& surfels = (*this)[source].surfels;
  const std::vector<int> queries = spread_indices(size_of(surfels), kQueries);
  const auto near = std::count_if(queries.begin(), queries.end(), [&](int k) {
    return (*this)[target].cloud.roughly_nearest(pose(Vector3(surfels[k].point.cast<double>())),
                                                 kNear * spacing_) >= 0;
  });
  return static_cast<double>(near) / std::max(1, size_of(queries));
}

}  // namespace pcl_ia
