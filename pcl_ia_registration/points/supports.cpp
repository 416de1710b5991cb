#include <pcl_ia_registration/points/supports.h>

#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

Points points_on(const Support& plane, const Points& points) {
  Points on;
  std::copy_if(points.begin(), points.end(), std::back_inserter(on), [&](const Vector3& point) {
    return std::abs(plane.height(point)) <= plane.thickness;
  });
  return on;
}

/// The plane through three of the points that holds most of them.
Support fullest_plane(const Points& points) {
  constexpr int kTries = 400;
  constexpr double kFirstThickness = 0.01;
  Support best{points.front(), Vector3::UnitZ(), kFirstThickness, 0};
  std::size_t most = 0;
  std::uint64_t key = 0;
  const auto any = [&]() -> const Vector3& { return points[scramble(key++) % points.size()]; };
  for (int k = 0; k < kTries; ++k) {
    const Vector3& corner = any();
    const Vector3 side = any() - corner;
    const Vector3 normal = side.cross(any() - corner);
    if (!(normal.norm() > 0)) continue;
    const Support plane{corner, normal.normalized(), kFirstThickness, 0};
    if (const std::size_t count = points_on(plane, points).size(); count > most) {
      most = count;
      best = plane;
    }
  }
  return best;
}

}  // namespace

std::vector<Support> supports_of(Points sample) {
  constexpr std::size_t kMostSupports = 3;
  constexpr int kRefits = 4;
  constexpr double kMedians = 6;  // Four standard deviations.
  constexpr double kThinnest = 1e-3;
  const std::size_t fewest = std::max<std::size_t>(sample.size() / 8, 10);
  std::vector<Support> supports;
  while (supports.size() < kMostSupports && sample.size() >= fewest) {
    Support plane = fullest_plane(sample);
    if (points_on(plane, sample).size() < fewest) break;
    const double thickest = 2 * plane.thickness;
    double typical = 0;
    for (int refit = 0; refit < kRefits; ++refit) {
      const Points on = points_on(plane, sample);
      const Spread spread(on);
      plane = {spread.mean, spectrum3_of(spread.covariance).vectors.col(0), 0, spread.radius()};
      std::vector<double> heights;
      for (const Vector3& point : on) heights.push_back(std::abs(plane.height(point)));
      typical = median_of(std::move(heights));
      plane.thickness = std::max(typical, std::clamp(kMedians * typical, kThinnest, thickest));
    }
    // A slab through clutter is full to its faces, and a surface thins out towards them.
    if (3 * typical > plane.thickness) break;
    supports.push_back(plane);
    sample.erase(std::remove_if(sample.begin(), sample.end(),
                                [&](const Vector3& p) {
                                  return std::abs(plane.height(p)) <= plane.thickness;
                                }),
                 sample.end());
  }
  return supports;
}

}  // namespace pcl_ia
