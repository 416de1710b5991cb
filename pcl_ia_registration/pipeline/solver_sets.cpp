#include <pcl_ia_registration/pipeline/solver_sets.h>

#include <pcl_ia_registration/concave/assignment.h>
#include <pcl_ia_registration/points/key_table.h>
#include <pcl_ia_registration/support/effort.h>
#include <pcl_ia_registration/support/invalid_input.h>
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

SolverSets sets_of_pairs(const Scene& scene, const std::vector<GivenPair>& pairs) {
  constexpr int kMostPairs = 4000;
  SolverSets sets{{}, {}, size_of(pairs) > kMostPairs, scene.whole().spacing()};
  KeyTable columns(kMostPairs);
  for (const int k : spread_indices(size_of(pairs), kMostPairs)) {
    const GivenPair& pair = pairs[k];
    if (sets.network.empty() || static_cast<int>(sets.part.original.back()) != pair.part_index) {
      sets.part.points.push_back(pair.part);
      sets.part.original.push_back(pair.part_index);
      sets.network.emplace_back();
    }
    sets.network.back().push_back(columns.number_of(pair.whole_index));
    if (columns.size() == size_of(sets.whole.points)) continue;
    sets.whole.points.push_back(pair.whole);
    sets.whole.original.push_back(pair.whole_index);
  }
  sets.most_matches = most_matches_in(sets.network);
  sets.share = std::min(1.0, static_cast<double>(kMostPairs) / size_of(pairs));
  const int fewest = scene.model().traits().minimal_matches;
  require(Reason::bad_pairs, sets.most_matches >= fewest, "pairs has too few: at most ",
          sets.most_matches, " are one to one, but the model needs at least ", fewest);
  require(sets.sampled || scene.stated_matches() <= static_cast<std::size_t>(sets.most_matches),
          "matches is ", scene.stated_matches(), ", but at most ", sets.most_matches,
          " of the pairs are one to one");
  return sets;
}

}  // namespace

SolverSets solver_sets(const Reading& reading) {
  const Scene& scene = reading.scene();
  if (reading.pairs() != nullptr) return sets_of_pairs(scene, reading.pairs()->pairs());
  const Cloud& part = scene.part();
  const Cloud& whole = scene.whole();
  const auto of_these = [&](SolverSets sets) {
    sets.share = size_of(sets.part.points) / static_cast<double>(part.survey().valid());
    return sets;
  };
  if (scene.is_small()) return of_these({part.whole(), whole.whole(), false, whole.spacing()});
  // The inner approximation alone has nothing else to go by, so its sample is larger.
  const SolverPlan& plan = reading.plan().solver;
  const bool is_alone = plan.solver == Solver::published || plan.solver == Solver::inner;
  const int usual = is_alone ? 200 : by_effort(plan.effort, 48, 64, 128);
  std::array<double, 2> spacings{part.spacing_for(usual), whole.spacing_for(usual)};
  if (!scene.model().traits().scales) spacings.fill(std::sqrt(spacings[0] * spacings[1]));
  return of_these(
      {{sample_of(part, spacings[0]), {}}, {sample_of(whole, spacings[1]), {}}, true, spacings[1]});
}

int requested_matches(const Scene& scene, double share, int most) {
  const auto requested = static_cast<double>(scene.requested_matches());
  if (requested == 0) return 0;
  const auto scaled = static_cast<int>(std::lround(requested * share));
  return std::min(std::max(scaled, scene.model().traits().minimal_matches), most);
}

int matches_within(const SolverSets& sets, const Points& moved, double gate) {
  std::set<int> taken;
  if (!sets.network.empty()) {
    for (std::size_t i = 0; i < moved.size(); ++i) {
      for (const int j : sets.network[i]) {
        if ((moved[i] - sets.whole.points[j]).norm() <= gate && taken.insert(j).second) break;
      }
    }
    return size_of(taken);
  }
  const PointTree tree(sets.whole.points);
  for (const Vector3& point : moved)
    taken.insert(tree.nearest(point.cast<float>(), static_cast<float>(gate)));
  taken.erase(-1);
  return size_of(taken);
}

}  // namespace pcl_ia
