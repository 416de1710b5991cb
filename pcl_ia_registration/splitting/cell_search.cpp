#include <pcl_ia_registration/splitting/cell_search.h>

#include <algorithm>

namespace pcl_ia {
namespace {

struct Scored {
  float energy;
  int position;

  bool operator<(const Scored& other) const {
    return energy < other.energy || (energy == other.energy && position < other.position);
  }
};

/// A point may be as far off as its cell reaches, so no greater distance counts for more.
std::vector<Scored> scored(const RigidCells& cells, const std::vector<RigidCell>& level,
                           Workers& workers) {
  constexpr int kCellsATask = 2048;
  const float cap = static_cast<float>(square(std::max(0.8F * cells.reach(level.front()), 2.0F)));
  std::vector<Scored> scores(level.size());
  workers.for_ranges(size_of(level), kCellsATask, [&](int begin, int end) {
    RigidCells::Turned turned(cells);
    for (int k = begin; k < end; ++k)
      scores[k] = {turned.floors_of(level[k], false, 0, cap, std::numeric_limits<float>::max()), k};
  });
  return scores;
}

std::vector<Pose> best_apart(const RigidCells& cells, const std::vector<RigidCell>& level,
                             const Spread& spread, double apart, std::size_t most,
                             Workers& workers) {
  std::vector<Scored> scores = scored(cells, level, workers);
  const auto end = scores.begin() + std::min(scores.size(), 20 * most);
  std::partial_sort(scores.begin(), end, scores.end());
  std::vector<Pose> poses;
  for (auto next = scores.begin(); next != end && poses.size() < most; ++next) {
    const Pose pose = cells.centre_of(level[next->position]);
    const auto is_near = [&](const Pose& other) { return spread.distance(pose, other) < apart; };
    if (std::none_of(poses.begin(), poses.end(), is_near)) poses.push_back(pose);
  }
  return poses;
}

}  // namespace

std::vector<Pose> search_cells(const SparseProblem& problem, const DistanceGrid& grid, int width,
                               double last_reach, Run& run, Work& work) {
  // Before the cells are this many halvings small, their centres say nothing of them.
  constexpr int kFirstTellingTurn = 3;
  constexpr int kMostUntold = 64;  // In widths.
  constexpr std::size_t kMostPoses = 200;
  const RigidCells cells(problem, grid, 0, kernels());
  std::vector<RigidCell> level{cells.root()};
  const double last = std::max(last_reach / grid.voxel(), 2.0);
  while (!run.stopped()) {
    std::vector<RigidCell> parts;
    parts.reserve(8 * level.size());
    for (const RigidCell& cell : level) cells.split(cell, parts);
    level = std::move(parts);
    if (level.front().turn_level < kFirstTellingTurn) {
      if (size_of(level) / kMostUntold > width / 8) return {};
      continue;
    }
    work.cells += level.size();
    if (cells.reach(level.front()) <= last) {
      return best_apart(cells, level, Spread(problem.sample()), last * grid.voxel(), kMostPoses,
                        run.workers());
    }
    if (size_of(level) <= width) continue;
    // The order stays, because neighbours in the list share their rotation.
    const std::vector<Scored> scores = scored(cells, level, run.workers());
    std::vector<Scored> ranked = scores;
    std::nth_element(ranked.begin(), ranked.begin() + width, ranked.end());
    int kept = 0;
    for (const Scored& score : scores) {
      if (score < ranked[width]) level[kept++] = level[score.position];
    }
    level.resize(kept);
  }
  return {};
}

}  // namespace pcl_ia
