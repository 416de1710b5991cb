#include <pcl_ia_registration/splitting/partition.h>

#include <pcl_ia_registration/splitting/cell_bound.h>
#include <pcl_ia_registration/splitting/lanes.h>

#include <algorithm>
#include <deque>
#include <utility>

namespace pcl_ia {
namespace {

struct Lane {
  CellBound bound;
  std::deque<Cell> open;
  /// The least bound of the cells that were too small to split.
  double unresolved = kInfinity;
  std::uint64_t cells = 0;
};

class Partition {
 public:
  Partition(SolverState& state, const MotionModel& model, const PartitionSettings& settings)
      : state_(state),
        settings_(settings),
        lanes_(kLanes, Lane{CellBound(state.objective(), model, *settings.cell_kernels), {}}) {}

  StopReason solve(const ParameterBox& domain) {
    // A low threshold closes cells early, and finds a far better minimum fast if there is one.
    constexpr double kFirstHope = 1.0 / 256;
    constexpr double kHopeGrowth = 4;
    hope_ = settings_.trust_incumbent ? kInfinity : kFirstHope * state_.best().energy;
    while (true) {
      const std::optional<StopReason> interrupted = pass(domain);
      if (interrupted) return *interrupted;
      if (state_.lower_bound() >= goal(state_.best().energy)) return StopReason::gap_closed;
      if (state_.lower_bound() < hope_) return StopReason::numerical_limit;
      hope_ *= kHopeGrowth;
    }
  }

 private:
  /// A little inside the gap, so that it still holds after a change of units.
  double goal(double energy) const { return energy * (1 - 0.999 * settings_.gap); }

  std::optional<StopReason> pass(const ParameterBox& domain) {
    for (Lane& lane : lanes_) lane.unresolved = kInfinity;
    lanes_[0].open.push_back(lanes_[0].bound.root(domain));
    while (true) {
      state_.run().workers().for_each(kLanes, [&](int k) { advance(lanes_[k]); });
      const double before = state_.best().energy;
      const bool finished = gather();
      if (state_.best().energy <= settings_.exact_energy) return StopReason::exact_fit;
      if (state_.best().energy < before && settings_.is_enough && settings_.is_enough())
        return StopReason::work_budget;
      if (finished) return std::nullopt;
      if (state_.run().stopped()) return state_.run().stop_reason();
      if (effort_ >= settings_.most_effort) return StopReason::work_budget;
      share_cells(lanes_);
    }
  }

  void advance(Lane& lane) {
    const std::uint64_t until = lane.bound.effort() + kRoundEffort;
    while (!lane.open.empty() && lane.bound.effort() < until) {
      const double threshold =
          std::min(hope_, goal(std::min(state_.best().energy, lane.bound.best().energy)));
      const Cell cell = std::move(lane.open.back());
      lane.open.pop_back();
      if (cell.bound >= threshold) continue;
      Family parts = lane.bound.split(cell, threshold);
      lane.cells += parts.size();
      if (parts.empty()) lane.unresolved = std::min(lane.unresolved, cell.bound);
      // The most promising is taken first.
      const auto first = static_cast<std::ptrdiff_t>(lane.open.size());
      for (Cell& part : parts) {
        if (part.bound < threshold) lane.open.push_back(std::move(part));
      }
      if (first < size_of(lane.open)) {
        std::swap(lane.open.back(), *std::min_element(lane.open.begin() + first, lane.open.end(),
                                                      [](const Cell& a, const Cell& b) {
                                                        return a.bound < b.bound;
                                                      }));
      }
    }
  }

  /// Merges what the lanes found and proved. Returns whether no cell is left.
  bool gather() {
    const double before = state_.best().energy;
    for (const Lane& lane : lanes_) state_.offer(lane.bound.best());
    if (state_.best().energy < before) {
      state_.descend_from({state_.objective().moved(state_.best().matching)}, kFullDescent);
    }
    // Thresholds only fall during a pass, so the present one holds for every closed cell.
    double bound = std::min(hope_, goal(state_.best().energy));
    double open_share = 0;
    bool finished = true;
    effort_ = 0;
    for (Lane& lane : lanes_) {
      bound = std::min(bound, lane.unresolved);
      for (const Cell& cell : lane.open) {
        bound = std::min(bound, cell.bound);
        open_share += cell.share;
      }
      finished = finished && lane.open.empty();
      effort_ += lane.bound.effort();
      state_.work().cells += std::exchange(lane.cells, 0);
    }
    state_.prove(bound);
    state_.report("splitting", 1 - open_share);
    return finished;
  }

  SolverState& state_;
  const PartitionSettings& settings_;
  std::vector<Lane> lanes_;
  double hope_ = kInfinity;
  std::uint64_t effort_ = 0;
};

/// Takes a lane through a round of a claim's test. Returns a cell that no splitting could close.
std::optional<Pose> advance_on_claim(Lane& lane, const Claim& claim, int matches) {
  // A cell has up to seven sides, and CellBound::split() looks at each alone.
  const double finest = claim.finest_reach(matches) / 8;
  for (const std::uint64_t until = lane.bound.effort() + kRoundEffort;
       !lane.open.empty() && lane.bound.effort() < until;) {
    const Cell cell = std::move(lane.open.back());
    lane.open.pop_back();
    Family parts = lane.bound.split(cell, claim.energy, finest);
    if (parts.empty()) return lane.bound.centre_of(cell);
    lane.cells += parts.size();
    for (Cell& part : parts) {
      if (part.bound < claim.energy &&
          !claim.exempts(lane.bound.centre_of(part), lane.bound.reach_of(part, claim.spread)))
        lane.open.push_back(std::move(part));
    }
  }
  return std::nullopt;
}

}  // namespace

Outcome test_claim(SolverState& state, const MotionModel& model, const Claim& claim,
                   const Kernels& cell_kernels) {
  const Objective& objective = state.objective();
  std::optional<ParameterBox> domain = search_domain(objective, model, claim.energy);
  if (!domain) return {StopReason::numerical_limit};
  // The domain holds each matching's best shift. Any other costs n_p times its distance squared.
  for (int axis = 0; axis < model.dimensions(); ++axis)
    domain->shift[axis].half += std::sqrt(claim.energy / objective.matches());
  std::vector<Lane> lanes(kLanes, Lane{CellBound(objective, model, cell_kernels, true), {}});
  lanes[0].open.push_back(lanes[0].bound.root(*domain));
  while (true) {
    std::vector<std::optional<Pose>> stuck(kLanes);
    state.run().workers().for_each(
        kLanes, [&](int k) { stuck[k] = advance_on_claim(lanes[k], claim, objective.matches()); });
    double open_share = 0;
    for (Lane& lane : lanes) {
      state.work().cells += std::exchange(lane.cells, 0);
      for (const Cell& cell : lane.open) open_share += cell.share;
    }
    state.report("splitting", 1 - open_share);
    for (const std::optional<Pose>& centre : stuck) {
      if (!centre) continue;
      if (state.energy_at((*centre)(objective.source())) < claim.rival_energy)
        return {StopReason::rival_found, centre};
      return {StopReason::numerical_limit};
    }
    if (open_share == 0) return {};
    if (state.run().stopped()) return {state.run().stop_reason()};
    share_cells(lanes);
  }
}

StopReason split_parameter_space(SolverState& state, const MotionModel& model,
                                 const PartitionSettings& settings) {
  if (state.best().energy <= settings.exact_energy) return StopReason::exact_fit;
  const std::optional<ParameterBox> domain =
      search_domain(state.objective(), model, state.best().energy);
  if (!domain) return StopReason::numerical_limit;
  return Partition(state, model, settings).solve(*domain);
}

}  // namespace pcl_ia
