#include <pcl_ia_registration/splitting/sparse_proof.h>

#include <pcl_ia_registration/splitting/lanes.h>
#include <pcl_ia_registration/splitting/rigid_cells.h>

#include <deque>
#include <numeric>
#include <utility>

namespace pcl_ia {
namespace {

/// Covers the rounding of sums of floats, and of the order of a search tree's neighbours.
constexpr double kSumRounding = 1 + 1e-4;

struct OpenCell {
  RigidCell cell;
  double share;
};

struct ProofLane {
  RigidCells::Turned turned;
  std::deque<OpenCell> open{};
  std::vector<RigidCell> parts{};
  std::uint64_t cells = 0;
  /// Grows in proportion to the time spent, but is the same on every run.
  std::uint64_t effort = 0;
  bool may_descend = false;
  std::optional<Outcome> ending{};
};

class SparseProof {
 public:
  SparseProof(const SparseProblem& problem, const Claim& claim, const Kernels& cell_kernels,
              Workers& workers)
      : problem_(problem),
        claim_(claim),
        kernels_(cell_kernels),
        grid_(problem.whole(), finest_voxel(), kMostVoxels, workers),
        cells_(problem, grid_, std::sqrt(claim.energy), cell_kernels),
        size_(size_of(problem.sample())),
        threshold_(static_cast<float>(kSumRounding * claim.energy / square(grid_.voxel()))),
        exempt_lever_(static_cast<float>(cells_.root_mean_square_lever(claim.spread))) {}

  Outcome run(Run& run, Work& work, const ProofReport& report) const {
    std::vector<ProofLane> lanes(kLanes, ProofLane{RigidCells::Turned(cells_)});
    lanes[0].open.push_back({cells_.root(), 1});
    while (true) {
      run.workers().for_each(kLanes, [&](int k) { advance(lanes[k]); });
      double open_share = 0;
      ProofProgress progress;
      for (ProofLane& lane : lanes) {
        work.cells += std::exchange(lane.cells, 0);
        for (const OpenCell& open : lane.open) {
          open_share += open.share;
          if (report) progress.open.push_back(cells_.places_of(open.cell));
        }
      }
      progress.closed = std::max(0.0, 1 - open_share);
      if (report) report(progress);
      for (const ProofLane& lane : lanes) {
        if (lane.ending) return *lane.ending;
      }
      if (open_share == 0) return {};
      if (run.stopped()) return {run.stop_reason()};
      share_cells(lanes);
    }
  }

 private:
  static constexpr double kMostVoxels = 12e6;

  /// Finer voxels than the distances that decide would only take longer to fill.
  double finest_voxel() const {
    return std::max(problem_.whole().spacing() / 2, claim_.radius / 16);
  }

  void advance(ProofLane& lane) const {
    lane.may_descend = true;
    for (lane.effort = 0; !lane.open.empty() && !lane.ending && lane.effort < kRoundEffort;) {
      const OpenCell parent = lane.open.back();
      lane.open.pop_back();
      lane.parts.clear();
      const double share = parent.share / cells_.split(parent.cell, lane.parts);
      for (const RigidCell& cell : lane.parts) {
        ++lane.cells;
        if (!lane.ending && !closes(lane, cell)) lane.open.push_back({cell, share});
      }
    }
  }

  /// Whether the n_p least floors by the grid, less `slack`, sum to the threshold.
  bool reaches(ProofLane& lane, const RigidCell& cell, float slack) const {
    lane.effort += size_;
    // With each floor capped, the points left out can account for no more than a cap each.
    const float enough = static_cast<float>(size_ - problem_.matches() + 1) * threshold_;
    const float sum = lane.turned.floors_of(cell, true, slack, threshold_, enough);
    if (sum >= enough || sum < threshold_) return sum >= enough;
    std::vector<float>& floors = lane.turned.floors();
    std::fill(floors.begin() + size_, floors.end(), std::numeric_limits<float>::infinity());
    return kernels_.select_least(floors.data(), size_of(floors), problem_.matches(), threshold_)
               .bound >= threshold_;
  }

  bool closes(ProofLane& lane, const RigidCell& cell) const {
    if (reaches(lane, cell, grid_.error())) return true;
    const double exempt_reach = cells_.reach(cell, exempt_lever_) * grid_.voxel();
    if (exempt_reach < claim_.radius && claim_.exempts(cells_.centre_of(cell), exempt_reach))
      return true;
    // Exact neighbours cost fifty look-ups, so they wait until the grid's error is what is in the
    // way.
    const float reach = cells_.reach(cell);
    const bool is_worth_it =
        reach < grid_.error() || (reach < 4 * grid_.error() && reaches(lane, cell, 0));
    return is_worth_it && closes_exactly(lane, cell);
  }

  double least_sum(std::vector<double> values) const {
    const auto end = values.begin() + problem_.matches();
    std::nth_element(values.begin(), end - 1, values.end());
    return std::accumulate(values.begin(), end, 0.0);
  }

  bool closes_exactly(ProofLane& lane, const RigidCell& cell) const {
    constexpr std::uint64_t kEffortOfASearch = 60;
    const double threshold = kSumRounding * claim_.energy;
    const double far = std::sqrt(claim_.rival_energy * kSumRounding);
    const Pose centre = cells_.centre_of(cell);
    const Points moved = centre(problem_.sample());
    std::vector<double> reach(size_);
    std::vector<double> floors(size_);
    std::vector<double> costs(size_);
    double capped = 0;
    for (int k = 0; k < size_; ++k) {
      lane.effort += kEffortOfASearch;
      reach[k] = cells_.reach(cell, cells_.lever(k)) * grid_.voxel();
      const int j = problem_.whole().nearest(moved[k], reach[k] + far);
      const double distance =
          j < 0 ? reach[k] + far : (problem_.whole().point(j) - moved[k]).norm();
      costs[k] = square(distance);
      floors[k] = square(std::max(0.0, distance - reach[k]));
      capped += std::min(floors[k], threshold);
      if (capped >= (size_ - problem_.matches() + 1) * threshold) return true;
    }
    if (least_sum(floors) >= threshold) return true;

    // Splitting would take long to close in on a rival, which a descent finds at once.
    constexpr double kPromising = 4;
    constexpr int kSteps = 10;
    if (least_sum(costs) < kPromising * claim_.rival_energy && !claim_.exempts(centre, 0) &&
        std::exchange(lane.may_descend, false)) {
      Work work;
      const Placed end = problem_.descend(centre, kSteps, work);
      if (end.minimum.energy < claim_.rival_energy && !claim_.exempts(end.pose, 0))
        lane.ending = {StopReason::rival_found, end.pose};
    }

    // Points may want the same neighbour, which only an assignment sees.
    const double longest = *std::max_element(reach.begin(), reach.end());
    const bool is_finest = longest < claim_.finest_reach(problem_.matches());
    if (least_sum(costs) < claim_.rival_energy || is_finest) {
      lane.effort += 8 * kEffortOfASearch * size_;
      if (problem_.assign(moved, reach).energy >= threshold) return true;
      if ((is_finest || !claim_.exempts(centre, 0)) &&
          problem_.assign(moved).energy < claim_.rival_energy) {
        lane.ending = {StopReason::rival_found, centre};
      }
    }
    constexpr int kDeepest = 22;  // Floats resolve no smaller cell.
    if (!lane.ending && std::max(cell.turn_level, cell.place_level) >= kDeepest)
      lane.ending = {StopReason::numerical_limit};
    return false;
  }

  const SparseProblem& problem_;
  const Claim& claim_;
  const Kernels& kernels_;
  DistanceGrid grid_;
  RigidCells cells_;
  int size_;
  /// In squared voxels.
  float threshold_;
  float exempt_lever_;
};

}  // namespace

Outcome test_claim(const SparseProblem& problem, const Claim& claim, Run& run, Work& work,
                   const ProofReport& report, const Kernels& cell_kernels) {
  return SparseProof(problem, claim, cell_kernels, run.workers()).run(run, work, report);
}

}  // namespace pcl_ia
