#include <pcl_ia_registration/pipeline/solver_sets.h>

#include <pcl_ia_registration/points/sampling.h>
#include <pcl_ia_registration/points/surface_pair.h>
#include <pcl_ia_registration/support/effort.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>
#include <set>

namespace pcl_ia {

SolverSets solver_sets(const Scene& scene, Workers& workers) {
  if (scene.is_small()) {
    return {scene.source().whole.points, scene.target().whole.points, false,
            scene.target_spacing()};
  }
  // The published algorithm has nothing else to go by, so its sample is larger.
  const Options& options = scene.options();
  const int usual = options.solver == Solver::published ? 200 : by_effort(options, 48, 64, 128);
  constexpr int kFewest = 24;
  constexpr int kMost = 500;
  constexpr int kPointsAveraged = 4000;
  const std::array<Points, 2> clouds{
      pick(scene.source().points(),
           spread_indices(size_of(scene.source().points()), kPointsAveraged)),
      pick(scene.target().points(),
           spread_indices(size_of(scene.target().points()), kPointsAveraged))};
  const Spacings spacings =
      spacings_for({&clouds[0], &clouds[1]}, {scene.source_spacing(), scene.target_spacing()},
                   {usual, kFewest, kMost}, scene.model(), workers);
  std::array<Points, 2> samples;
  workers.for_each(2, [&](int k) {
    samples[k] = voxel_sample(clouds[k], spacings[k]);
    const bool vanished = size_of(samples[k]) < kFewest / 2;  // Far smaller than the other cloud.
    if (vanished) samples[k] = clouds[k];
    samples[k] = pick(samples[k], spread_indices(size_of(samples[k]), vanished ? kFewest : kMost));
  });
  return {std::move(samples[0]), std::move(samples[1]), true, spacings[1]};
}

int requested_matches(const Scene& scene, const SolverSets& sets) {
  const auto requested = static_cast<double>(scene.requested_matches());
  if (requested == 0) return 0;
  const auto scaled = static_cast<int>(
      std::lround(requested / static_cast<double>(scene.source().valid) * size_of(sets.source)));
  return std::min(std::max(scaled, scene.model().traits().minimal_matches), sets.most_matches());
}

int matches_within(const SolverSets& sets, const Points& moved, double gate) {
  const KdTree tree(sets.target);
  std::set<int> taken;
  for (const Vector3& point : moved) taken.insert(tree.nearest(point, gate));
  taken.erase(-1);
  return size_of(taken);
}

}  // namespace pcl_ia
