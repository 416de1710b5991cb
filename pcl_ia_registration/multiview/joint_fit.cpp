#include <pcl_ia_registration/multiview/joint_fit.h>

#include <pcl_ia_registration/refine/noise.h>

#include <set>

namespace pcl_ia {
namespace {

/// Each scan with those that it is linked to, and those that most of it lies on.
std::vector<std::pair<int, int>> overlapping_pairs(const ScanSet& scans, const PoseGraph& graph,
                                                   Workers& workers) {
  constexpr int kMostPartners = 12;
  constexpr double kLeastShare = 0.15;
  std::vector<std::vector<std::pair<double, int>>> partners(scans.size());
  workers.for_each(scans.size(), [&](int source) {
    for (int target = 0; target < scans.size(); ++target) {
      if (target == source || graph.group_of(target) != graph.group_of(source)) continue;
      const double share = scans.share_near(source, target, graph.between(source, target));
      if (share >= kLeastShare) partners[source].emplace_back(-share, target);
    }
    std::sort(partners[source].begin(), partners[source].end());
    partners[source].resize(std::min(size_of(partners[source]), kMostPartners));
  });
  std::set<std::pair<int, int>> pairs;
  for (int source = 0; source < scans.size(); ++source) {
    for (const auto& partner : partners[source]) pairs.emplace(source, partner.second);
  }
  for (const ScanLink& link : graph.links())
    pairs.insert({{link.source(), link.target()}, {link.target(), link.source()}});
  return {pairs.begin(), pairs.end()};
}

/// In the target's frame. Points whose normals disagree are of two faces, and do not count.
Residuals heights_over(const Overview& source, const Overview& target, const Points& queries,
                       const Pose& pose, Workers& workers) {
  constexpr double kGate = 1.5;  // In spacings.
  const Points moved = pose(queries);
  Correspondences correspondences;
  for (int first = 0; first < size_of(queries); first += kPointBlock) {
    const int count = std::min(kPointBlock, size_of(queries) - first);
    std::array<int, kPointBlock> found{};
    target.cloud.nearest_of_each(&moved[first], count, kGate * target.surface.spacing(),
                                 found.data());
    for (int k = 0; k < count; ++k) {
      if (found[k] >= 0)
        correspondences.push_back(
            {0, 0, moved[first + k], target.cloud.point(found[k]), first + k});
    }
  }
  // A point further to the side of its nearest lies past the other scan's rim, where a plane is
  // no guide to a curved surface.
  const double rim = std::max(target.cloud.spacing(), target.surface.spacing() / 3);
  Residuals residuals;
  agreeing_plane_residual(target.surface, source.surface, rim)
      ->measure(correspondences, pose, workers, residuals);
  return residuals;
}

void add_residuals(const Residuals& residuals, const Pose& target, double least_noise,
                   PairEquations& equations) {
  constexpr int kFewest = 20;
  if (count_of(residuals) < kFewest) return;
  const Noise noise{std::max(deviation_of_inliers(residuals, kFewOutliers), least_noise)};
  std::array<float, kPointBlock> weights{};
  for (const ResidualBlock& block : residuals) {
    noise.weigh(block, weights.data());
    for (int k = 0; k < block.count; ++k) {
      equations.add(target(Vector3(block.point_at(k).cast<double>())),
                    target.linear * block.gradient_at(k).cast<double>(), block.value[k],
                    weights[k] / square(noise.deviation));
    }
  }
}

}  // namespace

void fit_jointly(const ScanSet& scans, PoseGraph& graph, Run& run) {
  constexpr int kQueries = 8 * kPointBlock;
  constexpr int kMostSteps = 10;
  // In spacings. The noise stays above the last step, or a scan that is still a little off would be
  // all outliers.
  constexpr double kSettled = 0.005;
  constexpr double kFirstUncertainty = 0.5;
  const std::vector<std::pair<int, int>> pairs = overlapping_pairs(scans, graph, run.workers());
  std::vector<Points> queries(scans.size());
  run.workers().for_each(scans.size(), [&](int k) {
    if (scans.is_usable(k)) queries[k] = scans[k].cloud.some(kQueries).points;
  });
  double uncertainty = kFirstUncertainty * scans.spacing();
  for (int step = 0; step < kMostSteps && !run.stopped(); ++step) {
    std::vector<PairEquations> equations;
    equations.reserve(pairs.size());
    for (const auto& [source, target] : pairs)
      equations.emplace_back(source, target, graph.poses());
    run.workers().for_each(size_of(pairs), [&](int k) {
      const auto [source, target] = pairs[k];
      add_residuals(heights_over(scans[source], scans[target], queries[source],
                                 graph.between(source, target), run.workers()),
                    graph.poses()[target], uncertainty, equations[k]);
    });
    // A link holds its pair as firmly as six points would, which is all there is along a corridor.
    graph.add_links(
        [&](const ScanLink& /*link*/) { return 1 / square(uncertainty + scans.spacing() / 10); },
        equations);
    uncertainty = std::min(uncertainty / 2, step_all(equations, scans.model(), graph.poses()));
    if (uncertainty < kSettled * scans.spacing()) break;
  }
}

}  // namespace pcl_ia
