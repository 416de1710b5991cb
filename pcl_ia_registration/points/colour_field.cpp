#include <pcl_ia_registration/points/colour_field.h>

#include <pcl_ia_registration/points/key_table.h>
#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {
namespace {

/// A sample and the ring around it.
constexpr int kRingSize = 9;
using Ring = std::array<int, kRingSize>;
using Colours = std::vector<Vector3f>;

Vector3 colour_at(const ColourView& view, std::size_t index, int channels) {
  const float* const values = view.values + index * view.stride;
  const Vector3 colour =
      view.channels == 3 ? Vector3(values[0], values[1], values[2]) : Vector3::Constant(values[0]);
  return channels == 3 ? colour : Vector3(colour.mean(), 0, 0);
}

/// Averages over rings, again and again: a Gaussian blur along the surface, a few samples wide.
Colours blurred(Colours values, const std::vector<Ring>& rings) {
  constexpr int kPasses = 12;
  Colours next(values.size());
  for (int pass = 0; pass < kPasses; ++pass) {
    for (std::size_t k = 0; k < rings.size(); ++k) {
      next[k].setZero();
      for (const int neighbour : rings[k]) next[k] += values[neighbour] / kRingSize;
    }
    values.swap(next);
  }
  return values;
}

struct Slope {
  Vector3f normal;
  /// Row k is that of channel k, along the surface.
  Eigen::Matrix3f gradient;
};

/// By least squares on a ring.
Slope slope_of(const Colours& values, const std::vector<Vector3f>& points, const Ring& ring,
               bool planar) {
  constexpr double kRidge = 0.002;  // Of the ring's extent, for rings that are nearly lines.
  Vector3 mean = Vector3::Zero();
  for (const int k : ring) mean += points[k].cast<double>() / kRingSize;
  Matrix3 scatter = Matrix3::Zero();
  Matrix3 products = Matrix3::Zero();
  for (const int k : ring) {
    const Vector3 offset = points[k].cast<double>() - mean;
    scatter += offset * offset.transpose();
    products += values[k].cast<double>() * offset.transpose();
  }
  const double extent = scatter.trace();
  if (!(extent > 0)) return {Vector3f::UnitZ(), Eigen::Matrix3f::Zero()};
  if (planar) scatter(2, 2) = 2 * extent;  // A curve is a wall.
  const Vector3 normal = spectrum3_of(scatter).vectors.col(0);
  const Matrix3 along = Matrix3::Identity() - normal * normal.transpose();
  const Matrix3 system = along * scatter * along + kRidge * extent * Matrix3::Identity();
  return {normal.cast<float>(), (products * along * system.inverse()).cast<float>()};
}

/// (colour - blur) / √(local variance + floor), where the floor keeps plain areas plain.
Colours detail_of(const Colours& colours, const std::vector<Vector3f>& points,
                  const std::vector<Ring>& rings, bool planar) {
  constexpr float kLeastContrast = 0.1F;  // Of the whole field's.
  const Colours blur = blurred(colours, rings);
  // Near a scan's edge the blur is that of a place further in, so it is carried on to the sample.
  const std::vector<Vector3f> places = blurred(points, rings);
  Colours detail(colours.size());
  Colours variance(colours.size());
  for (std::size_t k = 0; k < colours.size(); ++k) {
    detail[k] = colours[k] - blur[k] -
                slope_of(blur, places, rings[k], planar).gradient * (points[k] - places[k]);
    variance[k] = detail[k].cwiseAbs2();
  }
  variance = blurred(std::move(variance), rings);
  for (std::size_t k = 0; k < colours.size(); ++k)
    detail[k] /= std::sqrt(variance[k].sum() + kLeastContrast * kLeastContrast);
  return detail;
}

}  // namespace

std::optional<ColourField> ColourField::of(const IndexedPoints& some, const ColourView& colours,
                                           int channels, double spacing, bool planar,
                                           Workers& workers) {
  constexpr int kFewestSamples = 50;
  KeyTable voxels(some.points.size() / 4);
  Points points;
  Points means;
  std::vector<int> counts;
  for (std::size_t k = 0; k < some.points.size(); ++k) {
    const Vector3 colour = colour_at(colours, some.original[k], channels);
    if (!colour.allFinite()) continue;
    std::uint64_t key = 0;
    for (const double at : some.points[k])
      key = scramble(key) + static_cast<std::uint64_t>(std::llround(at / spacing));
    const int voxel = voxels.number_of(key);
    if (voxel == size_of(counts)) {
      points.push_back(some.points[k]);
      means.push_back(colour);
      counts.push_back(0);
    }
    points[voxel] += (some.points[k] - points[voxel]) / ++counts[voxel];
    means[voxel] += (colour - means[voxel]) / counts[voxel];
  }
  if (size_of(points) < kFewestSamples) return std::nullopt;

  // Centred and of unit contrast. The mean deviation is little swayed by a lidar's reflectors.
  const Vector3 first = means.front();
  Vector3 middle = first;
  for (const Vector3& colour : means) middle += (colour - first) / size_of(means);
  double contrast = 0;
  for (const Vector3& colour : means) contrast += (colour - middle).norm() / size_of(means);
  if (!(contrast > 0)) return std::nullopt;
  Colours scaled;
  scaled.reserve(means.size());
  for (const Vector3& colour : means)
    scaled.emplace_back(((colour - middle) / contrast).cast<float>());
  return ColourField(points, scaled, channels, spacing, planar, workers);
}

ColourField::ColourField(const Points& points, const Colours& colours, int channels, double spacing,
                         bool planar, Workers& workers)
    : tree_(points), samples_(points.size()), channels_(channels), spacing_(spacing) {
  std::vector<Ring> rings(points.size());
  Colours ordered(points.size());
  std::vector<Vector3f> places(points.size());
  workers.for_ranges(size_of(points), kPointBlock, [&](int begin, int end) {
    Neighbours found;
    for (int k = begin; k < end; ++k) {
      places[k] = tree_.points()[k].at;
      ordered[k] = colours[tree_.points()[k].index];
      tree_.find(places[k], kRingSize, found);
      std::copy(found.positions.begin(), found.positions.end(), rings[k].begin());
    }
  });
  const Colours detail = detail_of(ordered, places, rings, planar);
  workers.for_ranges(size_of(points), kPointBlock, [&](int begin, int end) {
    for (int k = begin; k < end; ++k) {
      const Slope slope = slope_of(detail, places, rings[k], planar);
      samples_[k] = {places[k], slope.normal, detail[k], slope.gradient};
    }
  });
}

void ColourField::locate(const Vector3f* queries, int count, int* found) const {
  tree_.nearest_of_each(queries, count, static_cast<float>(spacing_), found);
}

}  // namespace pcl_ia
