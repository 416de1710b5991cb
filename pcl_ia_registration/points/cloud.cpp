#include <pcl_ia_registration/points/cloud.h>

#include <pcl_ia_registration/points/key_table.h>
#include <pcl_ia_registration/points/sampling.h>
#include <pcl_ia_registration/support/invalid_input.h>
#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/median.h>

#include <algorithm>
#include <cstring>

namespace pcl_ia {
namespace {

/// More points than this improve no pose, and the search trees would grow faster than the input.
constexpr std::size_t kMostWorkingPoints = 200000;
/// Enough points for a median.
constexpr int kStatisticsSample = 2001;

Vector3 point_at(const PointView& view, std::size_t index) {
  if (view.doubles != nullptr) return Vector3(view.doubles + index * view.stride);
  return Eigen::Vector3f(view.floats + index * view.stride).cast<double>();
}

/// False for NaN and infinity, and for the FLT_MAX that some drivers write for "no return".
bool is_valid(const Vector3& point) {
  return (point.array().abs() < 1e37).all();
}

std::uint64_t hash_of(const Vector3& point) {
  std::uint64_t hash = 0;
  for (const double coordinate : point) {
    const double unsigned_zero = coordinate + 0.0;
    std::uint64_t bits = 0;
    std::memcpy(&bits, &unsigned_zero, sizeof bits);
    hash = scramble(hash ^ bits);
  }
  return hash;
}

void gather(const PointView& view, bool planar, Cloud& cloud) {
  const auto valid_point = [&](std::size_t index, Vector3& point) {
    point = point_at(view, index);
    if (!is_valid(point)) return false;
    if (planar) point.z() = 0;
    return true;
  };
  Vector3 point;
  for (std::size_t index = 0; index < view.size; ++index)
    cloud.valid += valid_point(index, point) ? 1 : 0;

  const std::size_t expected = std::min(cloud.valid, kMostWorkingPoints);
  const double share = static_cast<double>(kMostWorkingPoints) /
                       static_cast<double>(std::max<std::size_t>(cloud.valid, 1));
  KeyTable seen(expected);
  cloud.distinct.points.reserve(expected + expected / 50);
  for (std::size_t index = 0; index < view.size; ++index) {
    // Drawing by index keeps the same points of two clouds that are copies of each other.
    if ((share < 1 && unit_noise(index) >= share) || !valid_point(index, point)) continue;
    const auto append = [&](IndexedPoints& set) {
      set.points.push_back(point);
      set.original.push_back(index);
    };
    if (seen.number_of(hash_of(point)) == size_of(cloud.distinct.points)) append(cloud.distinct);
    if (cloud.valid <= kLargestWholeCloud) append(cloud.whole);
  }
}

/// Medians, so that stray points and piles of repeats move neither centre nor radius.
void measure(Cloud& cloud) {
  constexpr double kStray = 30;  // In median distances from the centre.
  const std::vector<int> sample = spread_indices(size_of(cloud.points()), kStatisticsSample);
  std::vector<double> values(sample.size());
  const auto median = [&](const auto& measure_point) {
    for (std::size_t k = 0; k < sample.size(); ++k)
      values[k] = measure_point(cloud.points()[sample[k]]);
    return median_of(values);
  };
  for (int axis = 0; axis < 3; ++axis) {
    cloud.centre[axis] = median([&](const Vector3& point) { return point[axis]; });
  }
  const double typical =
      median([&](const Vector3& point) { return (point - cloud.centre).norm(); });
  values.erase(std::remove_if(values.begin(), values.end(),
                              [&](double distance) { return distance > kStray * typical; }),
               values.end());
  cloud.radius = Eigen::Map<Eigen::VectorXd>(values.data(), size_of(values)).norm() /
                 std::sqrt(size_of(values));

  const bool is_float = std::all_of(sample.begin(), sample.end(), [&](int k) {
    return cloud.points()[k].cast<float>().cast<double>() == cloud.points()[k];
  });
  cloud.resolution =
      (cloud.centre.norm() + cloud.radius) *
      (is_float ? std::numeric_limits<float>::epsilon() : std::numeric_limits<double>::epsilon());
}

/// Centres the set, and drops points so remote that they can only be a driver's error values.
void centre_points(const Cloud& cloud, IndexedPoints& set) {
  constexpr double kRemote = 1e6;  // In radii.
  std::size_t kept = 0;
  for (std::size_t k = 0; k < set.points.size(); ++k) {
    set.points[kept] = set.points[k] - cloud.centre;
    set.original[kept] = set.original[k];
    if (set.points[kept].squaredNorm() <= square(kRemote * cloud.radius)) ++kept;
  }
  set.points.resize(kept);
  set.original.resize(kept);
}

/// In the user's units: a cloud thinner than this has no extent but its rounding.
double thinnest_extent(const Cloud& cloud) {
  return std::clamp(4 * cloud.resolution, 1e-5 * cloud.radius, 1e-3 * cloud.radius);
}

std::optional<Vector3> common_plane(const Cloud& cloud) {
  const Spread spread(
      pick(cloud.points(), spread_indices(size_of(cloud.points()), kStatisticsSample)));
  const Vector3 thinnest = spectrum3_of(spread.covariance / square(cloud.radius)).vectors.col(0);
  const double thickness = thinnest_extent(cloud);
  for (const Vector3& normal : {Vector3(Vector3::UnitZ()), thinnest}) {
    const auto lies_in = [&](const Vector3& point) {
      return std::abs(normal.dot(point - spread.mean)) <= thickness;
    };
    if (std::all_of(cloud.points().begin(), cloud.points().end(), lies_in)) return normal;
  }
  return std::nullopt;
}

}  // namespace

Cloud read_cloud(const PointView& view, const char* name, bool planar, int fewest) {
  require(view.size > 0, "the ", name, " cloud is empty");
  require(view.floats != nullptr || view.doubles != nullptr, "the ", name, " cloud is null");
  require(view.stride >= 3, "the ", name, " cloud's stride is ", view.stride,
          ", but must be at least 3");
  Cloud cloud;
  gather(view, planar, cloud);
  require(cloud.valid >= static_cast<std::size_t>(fewest), "the ", name,
          " cloud has too few points: ", cloud.valid, " of its ", view.size,
          " are finite, but the model needs at least ", fewest);
  measure(cloud);
  require(cloud.radius > 0, "the ", name, " cloud's points are all equal",
          planar ? " in x and y" : "");
  centre_points(cloud, cloud.distinct);
  centre_points(cloud, cloud.whole);
  if (!cloud.whole.points.empty()) cloud.valid = cloud.whole.points.size();

  for (const Vector3& point : cloud.points()) cloud.centroid += point;
  cloud.centroid = cloud.centre + cloud.centroid / size_of(cloud.points());
  cloud.plane = common_plane(cloud);
  return cloud;
}

void normalise(Cloud& cloud, double unit, bool planar) {
  cloud.unit = unit;
  Matrix3 map = cloud.frame / unit;
  if (planar) map.row(2).setZero();
  for (IndexedPoints* set : {&cloud.distinct, &cloud.whole}) {
    for (Vector3& point : set->points) point = map * point;
  }
}

bool is_collinear(const Cloud& cloud) {
  // Distances from the line through two far points, which one stray point cannot shrink.
  const Points& points = cloud.points();
  const Vector3& first = points.front();
  const Vector3& last =
      *std::max_element(points.begin(), points.end(), [&](const Vector3& a, const Vector3& b) {
        return (a - first).squaredNorm() < (b - first).squaredNorm();
      });
  const Vector3 direction = (last - first).normalized();
  const double thickness = thinnest_extent(cloud) / cloud.unit;
  return std::all_of(points.begin(), points.end(), [&](const Vector3& point) {
    return (point - first).cross(direction).norm() <= thickness;
  });
}

}  // namespace pcl_ia
