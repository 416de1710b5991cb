#include <pcl_ia_registration/judge/visibility_evidence.h>

#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

/// From every side, a ray that enters a solid leaves it again. A scan has a side with one layer.
bool is_closed(const Cloud& cloud) {
  constexpr double kLeastLayered = 0.7;
  constexpr double kFarOff = 20;  // In radii.
  constexpr int kProbes = 20000;
  // The points themselves, because a sample may merge the two faces of a plate.
  const Points points = cloud.some(kProbes).points;
  Surfels surfels;
  for (const Vector3& point : points) surfels.push_back({point.cast<float>(), Vector3f::Zero()});
  const SurfelColumns columns(surfels);
  const Spread spread(points);
  const Matrix3 axes = spectrum3_of(spread.covariance).vectors;
  const Points some = pick(points, spread_indices(size_of(points), kPointBlock));
  constexpr int kPointsAPixel = 4;  // In each layer.
  const double pixel = cloud.spacing_for(size_of(points) / kPointsAPixel + 1);
  for (const Vector3& way : {Vector3(1, 0, 0), Vector3(0, 1, 0), Vector3(0, 0, 1), Vector3(1, 1, 1),
                             Vector3(1, -1, 1), Vector3(1, 1, -1), Vector3(1, -1, -1)}) {
    DepthMap map(spread.mean + kFarOff * spread.radius() * (axes * way.normalized()), some, pixel);
    map.look_at(columns, {}, [&](const Sighting& seen) { map.draw(seen); });
    // For each pixel: 0 if unseen, 1 if it has one layer, 2 if more.
    std::vector<std::uint8_t> layers(square(500) + 1);
    map.look_at(columns, {}, [&](const Sighting& seen) {
      for (int k = 0; k < seen.count; ++k) {
        const bool is_behind = seen.ranges[k] > std::abs(map.depth(seen.pixels[k])) + 0.8 * pixel;
        layers[seen.pixels[k]] = std::max<std::uint8_t>(layers[seen.pixels[k]], is_behind ? 2 : 1);
      }
    });
    const auto single = static_cast<double>(std::count(layers.begin(), layers.end(), 1));
    const auto layered = static_cast<double>(std::count(layers.begin(), layers.end(), 2));
    if (layered < kLeastLayered * (single + layered)) return false;
  }
  return true;
}

}  // namespace

std::optional<VisibilityTest> VisibilityTest::suiting(const Scene& scene, const Samples& samples,
                                                      const Views& views, Workers& workers) {
  constexpr double kLeastRatio = 2;
  // Foliage and a sensor's noise hide points too, but a model's are on a clean surface.
  constexpr double kMostSolid = 0.3;
  const ModelTraits& traits = scene.model().traits();
  if (traits.planar || traits.scales || scene.size_ratio() < kLeastRatio || views.empty() ||
      scene.whole().prepared().is_subset() || samples.is_sparse() ||
      scene.part().prepared().solid_share() > kMostSolid || !is_closed(scene.part())) {
    return std::nullopt;
  }
  return VisibilityTest(scene, samples, views, workers);
}

VisibilityTest::VisibilityTest(const Scene& scene, const Samples& samples, const Views& views,
                               Workers& workers)
    : scene_(&scene), samples_(&samples), views_(&views) {
  constexpr double kTooLarge = 1.5;  // In radii of the model.
  const Cloud& whole = scene.whole();
  unsigned cut = 0;
  const std::vector<Support>& planes = whole.prepared().supports();
  for (std::size_t k = 0; k < planes.size(); ++k) {
    if (whole.radius() * planes[k].radius < kTooLarge * samples.spread().radius()) continue;
    cut |= 1U << k;
    supports_.push_back({whole.radius() * planes[k].point, planes[k].normal,
                         whole.radius() * planes[k].thickness, whole.radius() * planes[k].radius});
  }
  objects_ = whole.prepared().without(cut, workers);
}

int VisibilityTest::sunk(const Pose& pose, const Vector3& side) const {
  if (supports_.empty()) return 0;
  // Only the largest is taken to be unbounded, and only near its own points.
  const Support& plane = supports_.front();
  if ((side - plane.point).norm() > 2 * plane.radius) return 0;
  const double up = std::copysign(1.0, plane.height(side));
  const Vector3f normal = (up * pose.linear.transpose() * plane.normal).cast<float>();
  const double least =
      -plane.thickness - samples_->part().spacing() - up * plane.height(pose.shift);
  return static_cast<int>(
      std::count_if(samples_->fine().begin(), samples_->fine().end(),
                    [&](const Surfel& s) { return normal.dot(s.point) < least; }));
}

Evidence VisibilityTest::weigh(const Pose& pose) const {
  constexpr int kCounted = 6000;
  constexpr double kOn = 1.2;               // In spacings.
  constexpr double kAlong = 0.6;            // A squared cosine between normals.
  constexpr double kLeastClearance = 0.75;  // In pixels.
  constexpr double kBesideWeight = 3;
  // A fifth of the model seen, with half as much again against it.
  constexpr double kEvenScore = 0.07;
  if (objects_ == nullptr) return {};
  const Samples& samples = *samples_;
  const Surface objects =
      Cloud(*objects_, scene_->whole().unit()).surface(samples.whole().spacing());
  const double spacing = std::max(samples.part().spacing(), objects.spacing());
  const auto [around, each] =
      objects.some_in(pose.image_of(widened(samples.box(), 3 * spacing)), kCounted);

  // The scene's surfels on the model, and those that pass close by: its outline should end them.
  const auto on_gate = static_cast<float>(kOn * spacing);
  double on = 0;
  double beside = 0;
  Vector3 seen = Vector3::Zero();
  samples.part().touch(
      SurfelColumns(around), size_of(around), pose.inverse(), [&](const SurfelContacts& contacts) {
        for (int k = 0; k < contacts.count; ++k) {
          if (contacts.is_far(k)) continue;
          const double off =
              std::max(square(contacts.height(k)), contacts.squared_distance(k) - square(spacing));
          const double closeness = 1 - off / square(on_gate);
          const bool is_along = square(contacts.alignment(k)) > kAlong ||
                                contacts.smooth[k] * contacts.own_smooth[k] == 0;
          if (closeness > 0 && is_along) {
            on += closeness;
            seen += closeness * contacts.point_at(k).cast<double>();
          } else {
            ++beside;
          }
        }
      });
  if (!(on > 0)) return {};
  const double area = each * square(objects.spacing() / samples.part().spacing());
  double through = kInfinity;
  // A sensor sees the objects on its own side of their support.
  for (const View& view : *views_) {
    const bool is_below =
        !supports_.empty() &&
        supports_.front().height(view.eye) * supports_.front().height(pose(Vector3(seen / on))) < 0;
    if (!is_below)
      through = std::min<double>(
          through, seen_through(view, samples.fine_columns(), pose, kLeastClearance, kInfinity));
  }
  if (through == kInfinity) through = 0;
  const int below = sunk(pose, pose(Vector3(seen / on)));
  const double purity = area * on / (area * (on + kBesideWeight * beside) + through + below);
  Evidence evidence;
  evidence.share = area * on / size_of(samples.fine());
  evidence.score = evidence.share * square(purity);
  // A scene too coarse to show the model's shape has lumps of its size everywhere.
  constexpr double kTellingSurfels = 500;
  evidence.odds = 2 * std::log(evidence.score / kEvenScore) +
                  1.5 * std::log(std::min(1.0, each * on / kTellingSurfels));
  // A part that only resembles the model leaves some of it unexplained, however it is laid on.
  constexpr double kClean = 0.95;
  constexpr double kMostDoubt = 3;
  evidence.is_clean = purity >= kClean;
  evidence.doubt = std::clamp(18 * (kClean - purity), 0.0, kMostDoubt);
  return evidence;
}

}  // namespace pcl_ia
