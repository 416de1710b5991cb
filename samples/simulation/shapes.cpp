#include "simulation/shapes.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace pcl_ia::simulation {

Cloud random_shape(int count, int dimensions, Random& random) {
  constexpr int kWaves = 6;
  const Cloud waves = 2.2 * random.normal_points(kWaves, dimensions);
  const Cloud phases = random.uniform_points(kWaves);
  Cloud points = random.normal_points(count, dimensions);
  for (int k = 0; k < count; ++k) {
    const double angle = kTurn * (k + random.uniform(-0.3, 0.3)) / count;
    const Eigen::Vector3d direction = dimensions == 2
                                          ? Eigen::Vector3d(std::cos(angle), std::sin(angle), 0)
                                          : points.col(k).normalized();
    double swell = 0;
    for (int wave = 0; wave < kWaves; ++wave)
      swell += std::sin(waves.col(wave).dot(direction) + kTurn * phases(0, wave));
    points.col(k) = std::exp(0.2 * swell) * direction.cwiseProduct(Eigen::Vector3d(1.4, 1, 0.8));
  }
  return points;
}

Case disturbed_shape(const Cloud& shape, Model model, const Disturbance& disturbance,
                     Random& random) {
  const int dimensions = dimensions_of(model);
  Cloud unit = shape;
  if (dimensions == 2) unit.row(2).setZero();
  const Eigen::Vector3d mean = unit.rowwise().mean();
  unit = (unit.colwise() - mean) / radius_of(unit);
  const Eigen::Vector3d across = random.normal_points(1, dimensions);
  std::vector<int> order(unit.cols());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return across.dot(unit.col(a)) < across.dot(unit.col(b)); });
  const Cloud sorted = unit(Eigen::indexing::all, order);

  const auto size = static_cast<double>(unit.cols());
  const auto kept = unit.cols() - std::lround(disturbance.occlusion * size);
  const auto extra = std::lround(disturbance.outliers * size);
  const Eigen::Vector3d side = 1.5 * random.normal_points(1, dimensions).normalized();
  const auto with_outliers = [&](const Cloud& inliers, double sign) {
    Cloud cloud(3, kept + extra);
    cloud.leftCols(kept) = inliers;
    if (disturbance.spread) {
      cloud.rightCols(extra) = 2.5 * random.uniform_points(extra, dimensions);
    } else {
      cloud.rightCols(extra) =
          (0.6 * random.normal_points(extra, dimensions)).colwise() + sign * side;
    }
    return random.shuffled(cloud);
  };
  Case pair;
  pair.model = model;
  pair.source = with_outliers(sorted.leftCols(kept), 1);
  pair.target = with_outliers(
      sorted.rightCols(kept) + disturbance.noise * random.normal_points(kept, dimensions), -1);
  pair.probes = sorted.middleCols(unit.cols() - kept, 2 * kept - unit.cols());
  pair.matches = pair.probes.cols();
  pair.tolerance = 0.05;
  pair.displace(random);
  return pair;
}

Case paired_points(Model model, int count, int right, int candidates, Random& random) {
  constexpr double kNoise = 0.003;
  const int dimensions = dimensions_of(model);
  Case pair;
  pair.model = model;
  pair.source = pair.probes = random.uniform_points(count, dimensions);
  pair.target = random.uniform_points(count, dimensions);
  pair.target.leftCols(right) =
      pair.source.leftCols(right) + kNoise * random.normal_points(right, dimensions);
  pair.pairs.emplace();
  for (int k = 0; k < count * candidates; ++k) {
    const int point = k % count;
    const int partner = k < count ? k : (point + 1 + random.below(count - 1)) % count;
    pair.pairs->push_back({static_cast<std::size_t>(point), static_cast<std::size_t>(partner)});
  }
  pair.matches = right;
  pair.tolerance = 3 * kNoise;
  pair.displace(random);
  return pair;
}

}  // namespace pcl_ia::simulation
