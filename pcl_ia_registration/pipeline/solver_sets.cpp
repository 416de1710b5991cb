#include <pcl_ia_registration/pipeline/solver_sets.h>

#include <pcl_ia_registration/support/effort.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>
#include <set>

namespace pcl_ia {
namespace {

Points sample_of(const Cloud& cloud, double spacing) {
  constexpr int kFewest = 24;
  constexpr int kMost = 500;
  constexpr int kPointsAveraged = 2000;
  const Points sample = voxel_sample(cloud.some(kPointsAveraged).points, spacing);
  const bool vanished = size_of(sample) < kFewest / 2;  // Far smaller than the other cloud.
  return vanished ? cloud.some(kFewest).points
                  : pick(sample, spread_indices(size_of(sample), kMost));
}

}  // namespace

SolverSets solver_sets(const Scene& scene) {
  const Cloud& part = scene.part();
  const Cloud& whole = scene.whole();
  if (scene.is_small()) return {part.whole(), whole.whole(), false, whole.spacing()};
  // The published algorithm has nothing else to go by, so its sample is larger.
  const Options& options = scene.options();
  const int usual = options.solver == Solver::published ? 200 : by_effort(options, 48, 64, 128);
  std::array<double, 2> spacings{part.spacing_for(usual), whole.spacing_for(usual)};
  if (!scene.model().traits().scales) spacings.fill(std::sqrt(spacings[0] * spacings[1]));
  return {
      {sample_of(part, spacings[0]), {}}, {sample_of(whole, spacings[1]), {}}, true, spacings[1]};
}

int requested_matches(const Scene& scene, int size, int most) {
  const auto requested = static_cast<double>(scene.requested_matches());
  if (requested == 0) return 0;
  const auto scaled = static_cast<int>(
      std::lround(requested / static_cast<double>(scene.part().survey().valid()) * size));
  return std::min(std::max(scaled, scene.model().traits().minimal_matches), most);
}

int matches_within(const SolverSets& sets, const Points& moved, double gate) {
  const PointTree tree(sets.whole.points);
  std::set<int> taken;
  for (const Vector3& point : moved)
    taken.insert(tree.nearest(point.cast<float>(), static_cast<float>(gate)));
  taken.erase(-1);
  return size_of(taken);
}

}  // namespace pcl_ia
