#include <pcl_ia_registration/multiview/keypoints.h>

#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>
#include <bitset>
#include <numeric>

namespace pcl_ia {
namespace {

constexpr int kRings = 4;
constexpr int kTilts = 3;
constexpr int kHistogramSize = kRings * kTilts * kTilts * kTilts;
constexpr int kMostMatches = 128;
using MatchSet = std::bitset<kMostMatches>;

/// The root of a histogram of the point-pair features between a surfel and those within `reach`.
Eigen::VectorXf histogram_around(const Surfel& centre, const Surfels& support, float reach) {
  const auto tilt = [](float cosine) {
    return (std::abs(cosine) < 0.9F ? 1 : 0) + (std::abs(cosine) < 0.4F ? 1 : 0);
  };
  Eigen::VectorXf counts = Eigen::VectorXf::Zero(kHistogramSize);
  for (const Surfel& other : support) {
    const Vector3f offset = other.point - centre.point;
    const float share = offset.norm() / reach;
    if (!(share > 0 && share < 1)) continue;
    const Vector3f way = offset / (share * reach);
    const int ring = std::min(static_cast<int>(share * kRings), kRings - 1);
    ++counts[((ring * kTilts + tilt(centre.normal.dot(way))) * kTilts +
              tilt(centre.normal.dot(other.normal))) *
                 kTilts +
             tilt(other.normal.dot(way))];
  }
  return counts.cwiseSqrt().normalized();
}

/// The positions of the `count` largest values, largest first.
std::vector<int> largest_of(const std::vector<float>& values, int count) {
  std::vector<int> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return values[a] > values[b]; });
  order.resize(std::min(size_of(order), count));
  return order;
}

Keypoints rarest_of(const Overview& scan, double spacing, Workers& workers) {
  constexpr int kSupport = 1500;
  constexpr int kKept = 192;
  constexpr double kReach = 20;  // In spacings.
  const Surfels all = scan.surface.all(workers);
  const Surfels support = pick(all, spread_indices(size_of(all), kSupport));
  Eigen::MatrixXf histograms(kHistogramSize, size_of(scan.surfels));
  for (int k = 0; k < size_of(scan.surfels); ++k)
    histograms.col(k) =
        histogram_around(scan.surfels[k], support, static_cast<float>(kReach * spacing));
  // A surfel is rare if even the tenth of the scan that is most like it differs.
  Eigen::MatrixXf likeness = histograms.transpose() * histograms;
  std::vector<float> rarity;
  for (auto column : likeness.colwise()) {
    float* const tenth = column.data() + column.size() * 9 / 10;
    std::nth_element(column.data(), tenth, column.data() + column.size());
    rarity.push_back(-*tenth);
  }
  const std::vector<int> kept = largest_of(rarity, kKept);
  const Surfels surfels = pick(scan.surfels, kept);
  return {surfels, SurfelColumns(surfels), histograms(Eigen::indexing::all, kept)};
}

/// Each keypoint's nearest in the other scan, either way. Mutual ones come first.
Matching matches_between(const Keypoints& source, const Keypoints& target) {
  const Eigen::MatrixXf likeness = source.descriptors.transpose() * target.descriptors;
  const Eigen::VectorXf of_source = likeness.rowwise().maxCoeff();
  Matching matches;
  std::vector<float> leads;
  for (int to = 0; to < size_of(target.surfels); ++to) {
    const float of_target = likeness.col(to).maxCoeff();
    for (int from = 0; from < size_of(source.surfels); ++from) {
      if (likeness(from, to) < std::min(of_target, of_source[from])) continue;
      matches.push_back({from, to});
      leads.push_back(2 * likeness(from, to) - of_target - of_source[from]);
    }
  }
  return pick(matches, largest_of(leads, kMostMatches));
}

/// For each match, the others with which one rigid motion could agree.
std::vector<MatchSet> compatible_with(const Surfels& from, const Surfels& to, float tolerance) {
  constexpr float kCosines = 0.25F;
  std::vector<MatchSet> compatible(from.size());
  for (std::size_t a = 0; a < from.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const Vector3f here = from[a].point - from[b].point;
      const Vector3f there = to[a].point - to[b].point;
      const auto agree = [](float one, float other, float within) {
        return std::abs(std::abs(one) - std::abs(other)) < within;
      };
      if (agree(here.norm(), there.norm(), tolerance) && here.norm() > 2 * tolerance &&
          agree(from[a].normal.dot(from[b].normal), to[a].normal.dot(to[b].normal), kCosines) &&
          agree(here.dot(from[a].normal), there.dot(to[a].normal), tolerance) &&
          agree(here.dot(from[b].normal), there.dot(to[b].normal), tolerance))
        compatible[a][b] = compatible[b][a] = true;
    }
  }
  return compatible;
}

}  // namespace

std::vector<Keypoints> keypoints_of(const ScanSet& scans, Workers& workers) {
  constexpr int kDirections = 24;
  std::vector<Keypoints> all(scans.size());
  workers.for_each(scans.size(), [&](int k) {
    if (scans.is_usable(k) && !scans[k].surfels.empty())
      all[k] = rarest_of(scans[k], scans.spacing(), workers);
  });
  Eigen::VectorXf mean = Eigen::VectorXf::Zero(kHistogramSize);
  Eigen::MatrixXf squares = Eigen::MatrixXf::Zero(kHistogramSize, kHistogramSize);
  float count = 0;
  for (const Keypoints& own : all) {
    if (own.surfels.empty()) continue;
    mean += own.descriptors.rowwise().sum();
    squares.noalias() += own.descriptors * own.descriptors.transpose();
    count += static_cast<float>(own.surfels.size());
  }
  mean /= std::max(1.0F, count);
  squares -= count * mean * mean.transpose();
  const Eigen::MatrixXf axes =
      spectrum_of(squares.cast<double>()).vectors.rightCols(kDirections).cast<float>();
  for (Keypoints& own : all) {
    if (own.surfels.empty()) continue;
    own.descriptors = (axes.transpose() * (own.descriptors.colwise() - mean)).eval();
    for (auto descriptor : own.descriptors.colwise()) descriptor.normalize();
  }
  return all;
}

// Right matches are compatible with one another, and so have many others in common. See the
// second-order compatibility of Chen et al. (2022).
std::vector<Pose> poses_between(const Keypoints& source, const Keypoints& target,
                                const ScanSet& scans) {
  constexpr int kPoses = 4;
  constexpr double kTolerance = 3;  // In spacings: about how far apart the keypoints are.
  if (source.surfels.empty() || target.surfels.empty()) return {};
  Surfels from;
  Surfels to;
  for (const Pair& match : matches_between(source, target)) {
    from.push_back(source.surfels[match.source]);
    to.push_back(target.surfels[match.target]);
  }
  const std::vector<MatchSet> compatible =
      compatible_with(from, to, static_cast<float>(kTolerance * scans.spacing()));
  const auto in_common = [&](int a, int b) {
    return compatible[a][b] ? static_cast<float>((compatible[a] & compatible[b]).count()) : 0;
  };
  std::vector<float> triangles(from.size());
  for (int a = 0; a < size_of(from); ++a) {
    for (int b = 0; b < size_of(from); ++b) triangles[a] += in_common(a, b);
  }
  std::vector<Pose> poses;
  MatchSet used;
  for (const int seed : largest_of(triangles, kMostMatches)) {
    if (size_of(poses) == kPoses || triangles[seed] == 0) break;
    if (used[seed]) continue;
    // A clique, grown from the seed by those that have most in common with it.
    std::vector<float> closeness(from.size());
    for (int k = 0; k < size_of(from); ++k)
      closeness[k] = k == seed ? kMostMatches : in_common(seed, k);
    MatchSet allowed = MatchSet().set(seed) | compatible[seed];
    Moments moments;
    for (const int k : largest_of(closeness, static_cast<int>(allowed.count()))) {
      if (!allowed[k]) continue;
      allowed &= compatible[k];
      used.set(k);
      moments.add(from[k].point.cast<double>(), to[k].point.cast<double>());
    }
    if (moments.count >= scans.model().traits().minimal_matches)
      poses.push_back(scans.model().fit(moments));
  }
  return poses;
}

}  // namespace pcl_ia
