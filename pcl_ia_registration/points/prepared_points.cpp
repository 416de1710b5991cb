#include <pcl_ia_registration/points/prepared_points.h>

#include <pcl_ia_registration/points/coarse_sample.h>
#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Spacings are rounded to this many steps in a doubling, so that samples can be used again.
constexpr double kRungsAnOctave = 3;
/// Voting costs the square of a coarse sample's size, so that is set more finely.
constexpr double kCoarseRungsAnOctave = 8;

/// A cloud thinner than this has no extent but its rounding.
double thinnest_extent(const Survey& survey) {
  return std::clamp(4 * survey.resolution() / survey.radius(), 1e-5, 1e-3);
}

template <typename Test>
bool all_points(const PointTree& tree, const Test& test) {
  return std::all_of(tree.points().begin(), tree.points().end(),
                     [&](const TreePoint& point) { return test(point.at.cast<double>()); });
}

std::optional<Vector3> common_plane(const Survey& survey, const PointTree& tree) {
  const Spread spread(survey.sample());
  const Vector3 thinnest = spectrum3_of(spread.covariance).vectors.col(0);
  const double thickness = thinnest_extent(survey);
  for (const Vector3& normal : {Vector3(Vector3::UnitZ()), thinnest}) {
    const auto lies_in = [&](const Vector3& point) {
      return std::abs(normal.dot(point - spread.mean)) <= thickness;
    };
    if (all_points(tree, lies_in)) return normal;
  }
  return std::nullopt;
}

/// By distances from the line through two far points, which one stray point cannot shrink.
bool lies_on_a_line(const Survey& survey, const PointTree& tree) {
  const Points& sample = survey.sample();
  const Vector3& first = sample.front();
  const Vector3& last =
      *std::max_element(sample.begin(), sample.end(), [&](const Vector3& a, const Vector3& b) {
        return (a - first).squaredNorm() < (b - first).squaredNorm();
      });
  const Vector3 direction = (last - first).normalized();
  const double thickness = thinnest_extent(survey);
  return all_points(tree, [&](const Vector3& point) {
    return (point - first).cross(direction).norm() <= thickness;
  });
}

}  // namespace

const std::vector<const Tile*>& PreparedLevel::tiles(Workers& workers) const {
  return tiles_.get([&] { return level_.tiles_in(tree_.box(), workers); });
}

const Surfels& PreparedLevel::coarse(double spacing, Workers& workers) const {
  const auto rung = static_cast<int>(std::lround(kCoarseRungsAnOctave * std::log2(spacing)));
  return coarse_.get(rung, [&] {
    return coarse_sample(tiles(workers), static_cast<float>(std::exp2(rung / kCoarseRungsAnOctave)),
                         workers);
  });
}

const DepthMap& PreparedLevel::depth_map(const Vector3& viewpoint, Workers& workers) const {
  return depth_maps_.get({viewpoint.x(), viewpoint.y(), viewpoint.z()}, [&] {
    constexpr int kRangeSample = 256;
    const Surfels surfels = surfels_in(tiles(workers));
    DepthMap map(viewpoint,
                 points_of(pick(surfels, spread_indices(size_of(surfels), kRangeSample))),
                 kPixel * level_.spacing());
    map.look_at(SurfelColumns(surfels), {}, [&](const Sighting& seen) { map.draw(seen); });
    return map;
  });
}

PreparedPoints::PreparedPoints(const Survey& survey, Workers& workers)
    : PreparedPoints(survey, survey.all_points(workers), workers) {
  is_subset_ = false;
}

PreparedPoints::PreparedPoints(Survey survey, Buffer<TreePoint> points, Workers& workers)
    : survey_(std::move(survey)),
      tree_(std::move(points), PointTree::Repeats::drop, workers),
      texture_(texture_of(tree_, survey_.projection().planar)),
      plane_(common_plane(survey_, tree_)),
      is_collinear_(lies_on_a_line(survey_, tree_)) {
  // Each stray point fills a voxel of its own, so a haze of them takes over an even sample.
  if (texture_.haze_cube == 0 || tree_.points().size() <= kLargestWholeCloud) return;
  Buffer<TreePoint> dense = without_haze(tree_, texture_.haze_cube);
  if (!dense.empty()) cleared_.emplace(std::move(dense), PointTree::Repeats::keep, workers);
}

double PreparedPoints::finest() const {
  constexpr double kGaps = 1.5;  // Irregular points leave gaps wider than the median distance.
  // Points that come in twos, as a lidar's two returns do, are close however sparse the cloud is.
  constexpr double kOfAPatch = 0.3;
  const double gap = std::max(kGaps * spacing(), kOfAPatch * texture_.patch_radius);
  return cleared_ ? std::min(gap, texture_.haze_cube / 3) : gap;
}

const Spread& PreparedPoints::spread() const {
  return spread_.get([&] {
    Eigen::Matrix4d sums = Eigen::Matrix4d::Zero();
    for (const TreePoint& point : tree_.points()) {
      const Eigen::Vector4d lifted = point.at.cast<double>().homogeneous();
      sums.noalias() += lifted * lifted.transpose();
    }
    Spread all;
    all.mean = sums.col(3).hnormalized();
    all.covariance = sums.topLeftCorner<3, 3>() / sums(3, 3) - all.mean * all.mean.transpose();
    return all;
  });
}

double PreparedPoints::spacing_for(int count) const {
  return spacings_.get(count, [&] { return pcl_ia::spacing_for(solid(), count, finest()); });
}

const PreparedLevel& PreparedPoints::level(double spacing) const {
  const auto rung = static_cast<int>(std::lround(kRungsAnOctave * std::log2(spacing)));
  return levels_.get(rung, [&] {
    return PreparedLevel(solid(), static_cast<float>(std::exp2(rung / kRungsAnOctave)),
                         survey_.projection().planar);
  });
}

const ViewpointSearch& PreparedPoints::viewpoint_search() const {
  return viewpoint_search_.get([&] {
    const InterruptionScope to_the_end;  // The overview's tiles are not kept.
    const bool planar = survey_.projection().planar;
    const Level overview(solid(), static_cast<float>(spacing_for(planar ? 300 : 800)), planar);
    return ViewpointSearch(surfels_in(overview.tiles_in(solid().box())), overview.spacing(),
                           planar);
  });
}

const Viewpoints& PreparedPoints::viewpoints() const {
  return viewpoints_.get([&] { return viewpoint_search().estimate(survey_.own(Vector3::Zero())); });
}

const std::vector<Support>& PreparedPoints::supports() const {
  return supports_.get([&] { return supports_of(survey_.sample()); });
}

const PreparedPoints* PreparedPoints::without(unsigned supports_to_cut, Workers& workers) const {
  const auto make = [&] {
    const std::vector<Support>& planes = supports();
    Buffer<TreePoint> kept;
    for (const TreePoint& point : solid().points()) {
      bool is_cut = false;
      for (std::size_t k = 0; k < planes.size(); ++k) {
        is_cut =
            is_cut || ((supports_to_cut >> k & 1U) != 0 &&
                       std::abs(planes[k].height(point.at.cast<double>())) <= planes[k].thickness);
      }
      if (!is_cut) kept.push_back(point);
    }
    return subset(std::move(kept), workers);
  };
  return subsets_.get(supports_to_cut, make).get();
}

const PreparedPoints* PreparedPoints::outline(Workers& workers) const {
  return outline_.get([&] { return subset(outline_of(tree_, workers), workers); }).get();
}

std::unique_ptr<const PreparedPoints> PreparedPoints::subset(Buffer<TreePoint> points,
                                                             Workers& workers) const {
  constexpr std::size_t kFew = 100;
  if (points.size() < kFew) return nullptr;
  return std::make_unique<PreparedPoints>(survey_, std::move(points), workers);
}

}  // namespace pcl_ia
