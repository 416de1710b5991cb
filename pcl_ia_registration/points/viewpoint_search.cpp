#include <pcl_ia_registration/points/viewpoint_search.h>

#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Of a cloud's own surfels. A model merged from many views hides about half.
constexpr double kMostHidden = 0.3;

}  // namespace

ViewpointSearch::ViewpointSearch(const Surfels& surfels, double spacing, bool planar)
    : columns_(surfels), spacing_(spacing), planar_(planar) {
  constexpr int kRangeSample = 48;
  const Points points = points_of(surfels);
  spread_ = Spread(points);
  range_sample_ = pick(points, spread_indices(size_of(points), kRangeSample));
}

ViewpointSearch::Look ViewpointSearch::look_from(const Vector3& position) const {
  constexpr double kPixel = 1.3;     // In spacings: wide enough to leave no holes.
  constexpr float kGrazing = 0.25F;  // A cosine; a sensor sees little at a flatter angle.
  constexpr double kGrazingCost = 0.3;
  constexpr double kRaggedCost = 0.3;
  DepthMap map(position, range_sample_, kPixel * spacing_);
  std::vector<Sighting> drawn;
  drawn.reserve(columns_.size / kPointBlock + 1);
  map.look_at(columns_, {}, [&](const Sighting& seen) { map.draw(drawn.emplace_back(seen)); });

  const auto rows = columns_.values.topRows(columns_.size).array();
  const Vector3f viewpoint = position.cast<float>();
  const auto x = rows.col(0) - viewpoint.x();
  const auto y = rows.col(1) - viewpoint.y();
  const auto z = rows.col(2) - viewpoint.z();
  const Eigen::ArrayXf cosines = (x * rows.col(3) + y * rows.col(4) + z * rows.col(5)).abs() *
                                 (x.square() + y.square() + z.square() + 1e-12F).rsqrt();
  // A slanted surface recedes within a pixel, so depths are compared along its normal.
  int hidden = 0;
  const float* cosine = cosines.data();
  const auto behind = static_cast<float>(spacing_ / 3);
  for (const Sighting& seen : drawn) {
    for (int k = 0; k < seen.count; ++k) {
      const float depth =
          (seen.ranges[k] - std::abs(map.depth(seen.pixels[k]))) * (*cosine++ + 0.2F);
      hidden += depth > behind + map.pixel_angle() * seen.ranges[k] ? 1 : 0;
    }
  }
  const double grazing = (1 - cosines * (1 / kGrazing)).max(0).mean();
  const double share = static_cast<double>(hidden) / columns_.size;
  // From within a plane, nothing of it is seen at all.
  constexpr double kEdgeOn = 0.8;
  return {position, grazing > kEdgeOn ? 1 : share,
          share + kGrazingCost * grazing + (planar_ ? 0 : kRaggedCost * map.raggedness())};
}

Vector3 ViewpointSearch::direction(std::uint64_t& key) const {
  const double height = planar_ ? 0 : 2 * unit_noise(key++) - 1;
  const double heading = 2 * kPi * unit_noise(key++);
  const double level = std::sqrt(1 - square(height));
  return {level * std::cos(heading), level * std::sin(heading), height};
}

ViewpointSearch::Look ViewpointSearch::improve(Look best, std::uint64_t& key) const {
  constexpr int kSteps = 20;
  for (int step = 0; step < kSteps; ++step) {
    const double stride =
        0.4 * std::pow(0.93, step) * ((best.position - spread_.mean).norm() + spread_.radius() / 2);
    const Look next = look_from(best.position + stride * direction(key));
    if (next.cost < best.cost) best = next;
  }
  return best;
}

/// A camera looks along an axis of its frame, and a scanner spins about one.
bool ViewpointSearch::looks_along_an_axis(const Vector3& origin) const {
  constexpr double kLeastCosine = 0.95;
  Points rays;
  for (int k = 0; k < columns_.size; k += 4)
    rays.push_back(
        (columns_.values.row(k).head<3>().transpose().cast<double>() - origin).normalized());
  const Spread fan(rays);
  // Cameras look along z or x. A scanner's rays lie in a band, all round.
  constexpr double kNarrowFan = 0.8;
  constexpr double kWidestBand = 0.1;  // A mean squared sine.
  const Vector3 ahead = fan.mean.normalized().cwiseAbs();
  if (fan.mean.norm() > kNarrowFan) return planar_ || std::max(ahead.x(), ahead.z()) > kLeastCosine;
  const Spectrum3 spin = spectrum3_of(fan.covariance + fan.mean * fan.mean.transpose());
  return spin.values[0] < kWidestBand && std::abs(spin.vectors(2, 0)) > kLeastCosine;
}

Viewpoints ViewpointSearch::estimate(const Vector3& origin) const {
  constexpr int kFirstTries = 48;
  // A scan in the plane is a single sweep, which hides nothing. Others may be merged from a few
  // nearby views, or show the ground through leaves.
  const double most_hidden_from_origin = planar_ ? 0.08 : kMostHidden;
  constexpr double kFarthest = 30;  // In radii. Survey coordinates have a far origin too.
  if ((origin - spread_.mean).norm() < kFarthest * spread_.radius() &&
      looks_along_an_axis(origin) && look_from(origin).hidden <= most_hidden_from_origin) {
    return {{origin, true}};
  }
  // From inside a room to well away from an object.
  std::uint64_t key = 0;
  std::vector<Look> tried;
  for (int k = 0; k < kFirstTries; ++k) {
    const double distance = spread_.radius() * std::exp(3.5 * unit_noise(key++) - 1.8);
    tried.push_back(look_from(spread_.mean + distance * direction(key)));
  }
  std::sort(tried.begin(), tried.end(),
            [](const Look& a, const Look& b) { return a.cost < b.cost; });
  const Look first = improve(tried.front(), key);
  if (first.hidden > kMostHidden) return {};
  const auto across = std::find_if(tried.begin(), tried.end(), [&](const Look& look) {
    return (look.position - spread_.mean).dot(first.position - spread_.mean) <= 0;
  });
  if (across == tried.end()) return {{first.position}};
  return {{first.position}, {improve(*across, key).position}};
}

bool ViewpointSearch::allows(const Vector3& position) const {
  return look_from(position).hidden <= kMostHidden;
}

}  // namespace pcl_ia
