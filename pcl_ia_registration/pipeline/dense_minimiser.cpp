#include <pcl_ia_registration/concave/jacobian_objective.h>
#include <pcl_ia_registration/concave/model_objective.h>
#include <pcl_ia_registration/pipeline/minimiser.h>
#include <pcl_ia_registration/pipeline/plans.h>
#include <pcl_ia_registration/pipeline/solver_budgets.h>
#include <pcl_ia_registration/pipeline/solver_sets.h>
#include <pcl_ia_registration/splitting/box_search.h>
#include <pcl_ia_registration/splitting/partition.h>
#include <pcl_ia_registration/support/effort.h>

namespace pcl_ia {
namespace {

class DenseMinimiser final : public Minimiser {
 public:
  DenseMinimiser(Pool& pool, Reading& reading)
      : Minimiser(pool, reading),
        sets_(solver_sets(reading)),
        model_(scene_, sets_.part.points),
        local_phase_(sets_.part.points, sets_.whole.points, scene_.trial_model(), !sets_.sampled,
                     reading.pairs(), run_.workers(),
                     [this](const Pose& pose) { return follow(pose); }) {}

 private:
  void approximate(const Decision& starts) override {
    state_problem(starts);
    if (plan_.solver == Solver::published) {
      reason_ = minimise_as_published(*state_, plan_);
    } else if (plan_.solver == Solver::inner) {
      reason_ = minimise_from_inside(*state_, plan_, local_phase_);
      if (is_exact(state_->best())) reason_ = StopReason::exact_fit;
      follow(optimum());
    } else {
      const std::vector<Minimum> minima = descend_from(starts, starts.convinces ? 1 : kMostSeeds);
      known_ = {starts.winner.pose(), minima.front()};
      if (is_exact(state_->best())) reason_ = StopReason::exact_fit;
      if (searcher_.plan().scope == Search::local) return;
      reason_ = minimise_briefly(*state_, minima, plan_, exact_energy(objective_->matches()),
                                 starts.convinces, &local_phase_);
    }
  }

  bool split(const Decision& standing) override {
    const bool is_alone = plan_.solver == Solver::concave;
    const bool proves = plan_.certify && plan_.within == 0;
    const bool is_lost =
        !sets_.sampled && !standing.convinces && energy_may_decide(standing, reading_.plan().rules);
    if (!known_ || model_.is_custom() || reason_ == StopReason::exact_fit ||
        !(proves || is_alone || is_lost) || run_.stopped())
      return false;
    // With no starts, covering the whole model is a slow way to come upon the pose.
    const Descent descent = standing.winner.explained_by;
    const bool is_found = is_alone && scene_.model().traits().linear && sets_.network.empty() &&
                          search_boxes(descent);
    const auto is_enough = [&] {
      return is_alone && is_enough_alone(reading_.evaluate(placement_of(state_->best()), descent,
                                                           Origin::solver));
    };
    reason_ =
        is_exact(state_->best()) ? StopReason::exact_fit
        : (is_found && !proves) || run_.stopped()
            ? StopReason::work_budget
            : minimise_globally(*state_, scene_.model(), plan_, exact_energy(objective_->matches()),
                                is_found || standing.convinces, is_enough);
    return true;
  }

  void finish() override {
    const Descent descent = searcher_.standing().winner.explained_by;
    if (known_ && (!is_optimal(known_->second) || plan_.solver == Solver::concave))
      searcher_.descend_from({{optimum(), descent, Origin::solver}});
    if (reading_.plan().rules.energy != EnergyDecides::never)
      searcher_.pool().append(
          reading_.evaluate(placement_of(least()), descent, Origin::least_energy));
  }

  Pose optimum() const override { return placement_of(state_->best()).pose; }

  void relate(const Decision& decision, Placement& start, FitPlan& plan) override {
    const Candidate& winner = decision.winner;
    const Minimum reached = decision.by_energy ? least() : minimum_near(winner, start);
    const Placement end = placement_of(reached);
    // A descent can wander off, as when an n_p above the true overlap forces outliers in.
    const bool stayed =
        reading_.coincide(winner, end.pose) ||
        (sets_.sampled && reading_.distance(winner.pose(), end.pose) <= sets_.spacing);
    const bool follows = decision.by_energy || (!sets_.sampled && scene_.requested_matches() > 0 &&
                                                stayed && scene_.broken_limit(end.pose) == nullptr);
    certified_ = (stayed || follows) &&
                 (is_exact(reached) || state_->lower_bound() >= (1 - plan_.gap) * reached.energy);
    if (follows) start = end;
    if (!follows || sets_.sampled) return;
    plan = {point_residual(scene_.model().dimensions())};
    plan.assign = [this](const Placement& placement) {
      Matching matching = state_->assign_at(images_of(placement)).matching;
      for (Pair& pair : matching) {
        pair = {static_cast<int>(sets_.part.original[pair.source]),
                static_cast<int>(sets_.whole.original[pair.target])};
      }
      return matching;
    };
  }

  std::optional<Pose> test(const Candidate& answer) override {
    if (plan_.within == 0) return std::nullopt;
    claimed_ = state_->energy_at(answer.pose()(sets_.part.points));
    const Outcome outcome = test_claim(*state_, scene_.model(),
                                       claim_for(answer.pose(), *claimed_, objective_->matches()));
    reason_ = outcome.reason;
    certified_ = reason_ == StopReason::gap_closed;
    return outcome.rival;
  }

  void describe(Result& result) const override {
    result.problem = {sets_.part.points.size(), sets_.whole.points.size(),
                      static_cast<std::size_t>(objective_->matches()), sets_.sampled};
    result.energy = claimed_.value_or(state_->best().energy);
    result.lower_bound = claimed_ && certified_ ? result.energy : state_->lower_bound();
    result.work = state_->work();
  }

  bool is_exact(const Minimum& minimum) const {
    return minimum.energy <= exact_energy(objective_->matches());
  }

  /// Of equal optima, the one that the best start led to.
  const Minimum& least() const {
    return known_ && is_optimal(known_->second) ? known_->second : state_->best();
  }

  std::vector<Minimum> descend_from(const Decision& decision, int most) {
    std::vector<Points> moved;
    for (const Placement& start : best_of(decision, most)) moved.push_back(images_of(start));
    return state_->descend_from(moved, kFullDescent);
  }

  bool is_optimal(const Minimum& minimum) const {
    return minimum.energy <=
           state_->best().energy * (1 + 1e-9) + exact_energy(objective_->matches());
  }

  /// A solver that is alone has no rivals to lead, and owes nothing to the guess's prior.
  bool is_enough_alone(const Candidate& candidate) const {
    constexpr double kLikely = 0.97;
    return candidate.support() >= std::max(logit(kLikely), reading_.plan().rules.convincing);
  }

  /// Takes an end of the local phase to its minima: the energy's, and the judge's.
  bool follow(const Pose& end) {
    const Pose pose = scene_.model().project(end, reading_.samples().spread().mean);
    const double before = state_->best().energy;
    state_->descend_from({images_of(model_.adopt(pose))}, kFullDescent);
    std::vector<Start> starts;
    if (reading_.admits(Descent::points)) starts.push_back({pose, Descent::points, Origin::solver});
    if (reading_.admits(Descent::surface) && reading_.pairs() == nullptr)
      starts.push_back(
          {pose, Descent::surface, Origin::solver, sets_.sampled ? 2 * sets_.spacing : 0});
    searcher_.descend_from(starts);
    if (state_->best().energy < before) state_->report("inner_approximation");
    const Decision standing = searcher_.standing();
    return !(plan_.solver == Solver::inner ? is_enough_alone(standing.winner)
                                           : standing.is_settled);
  }

  /// Ever wider searches of the model's boxes. Returns whether they found a convincing pose.
  bool search_boxes(Descent descent) {
    const BoxSearch boxes(scene_.part(), scene_.whole(), scene_.model(), run_.workers());
    widen(1 << 12, by_effort(plan_.effort, 1 << 14, 1 << 18, 1 << 18), [&](int width) {
      std::vector<Start> starts;
      for (const Pose& pose : boxes.search(width, run_, state_->work()))
        starts.push_back({pose, descent, Origin::solver});
      searcher_.descend_from(starts);
      const Decision standing = searcher_.standing();
      descend_from(standing, kMostSeeds);
      state_->report("splitting");
      return !is_enough_alone(standing.winner);
    });
    return searcher_.standing().convinces;
  }

  /// Into the coordinates of the objective.
  Points shifted(const Points& points) const {
    return Pose{Matrix3::Identity(), model_.offset()}(points);
  }
  Points images_of(const Placement& placement) const { return shifted(model_.moved(placement)); }

  Placement placement_of(const Minimum& minimum) const {
    std::vector<BoundModel::Image> images;
    for (const Pair& pair : minimum.matching)
      images.push_back({pair.source, sets_.whole.points[pair.target]});
    return model_.fit(images);
  }
  /// The minimum of the energy that the winner leads to.
  Minimum minimum_near(const Candidate& winner, const Placement& start) {
    const bool is_known = known_ && reading_.coincide(winner, known_->first);
    if (is_known && is_optimal(known_->second)) return known_->second;
    if (reading_.coincide(winner, optimum())) return state_->best();
    if (is_known) return known_->second;
    return state_->descend_from({images_of(start)}, kFullDescent).front();
  }

  /// The matches of the best fit; half of the points when that may be chance.
  int automatic_matches(const Decision& starts) const {
    constexpr double kPapersShare = 0.9;  // Its n_p for pictures, where the truth is unknown.
    if (plan_.solver == Solver::published)
      return static_cast<int>(std::ceil(kPapersShare * sets_.most_matches));
    const int fewest = scene_.model().traits().minimal_matches + 1;
    // Of given pairs, few are right.
    const int share =
        sets_.network.empty() ? (sets_.most_matches + 1) / 2 : sets_.most_matches / 20;
    int wanted = std::max(share, fewest + 1);
    if (starts.convinces) {
      const double gate = reading_.pairs() != nullptr
                              ? reading_.pairs()->consensus_at(starts.winner.placement).gate
                          : sets_.sampled ? sets_.spacing
                                          : fit_plan_for(starts.winner).gate;
      wanted = std::max(matches_within(sets_, model_.moved(starts.winner.placement), gate), fewest);
    }
    return std::min(wanted, sets_.most_matches);
  }

  void state_problem(const Decision& starts) {
    const Points& part = sets_.part.points;
    const int requested = requested_matches(scene_, sets_.share, sets_.most_matches);
    const int matches = requested > 0 ? requested : automatic_matches(starts);
    objective_ = model_.is_custom()
                     ? std::make_unique<JacobianObjective>(part, model_.jacobians(),
                                                           shifted(sets_.whole.points), matches)
                     : make_objective(scene_.model(), part, sets_.whole.points, matches);
    objective_->restrict_to(sets_.network);
    SolverState::Describe describe;
    if (run_.is_watched())
      describe = [this](const Minimum& best, Progress& progress) { describe_to(progress, best); };
    state_.emplace(*objective_, plan_.assignment, run_, std::move(describe));
  }

  void describe_to(Progress& progress, const Minimum& best) const {
    const double area = square(scene_.target().unit());
    const Placement placement = placement_of(best);
    progress.energy *= area;
    progress.lower_bound *= area;
    progress.transformation = scene_.to_user(placement.pose);
    for (const Pose& pose : local_phase_.recent())
      progress.vertex_poses.push_back(scene_.to_user(pose));
    if (sets_.sampled) return;
    const Points moved = model_.moved(placement);
    for (const Pair& pair : best.matching) {
      Match& match = progress.matches.emplace_back(
          Match{sets_.part.original[pair.source], sets_.whole.original[pair.target],
                area * (moved[pair.source] - sets_.whole.points[pair.target]).squaredNorm()});
      if (scene_.is_swapped()) std::swap(match.source, match.target);
    }
  }

  static constexpr int kMostSeeds = 8;

  SolverSets sets_;
  BoundModel model_;
  LocalPhase local_phase_;
  std::unique_ptr<Objective> objective_;
  std::optional<SolverState> state_;
  /// The best start, and the minimum that it led to; nothing if the solver takes no starts.
  std::optional<std::pair<Pose, Minimum>> known_;
  /// The energy at the answer, if Options::within was put to the test.
  std::optional<double> claimed_;
};

}  // namespace

std::unique_ptr<Minimiser> make_dense_minimiser(Pool& pool, Reading& reading) {
  return std::make_unique<DenseMinimiser>(pool, reading);
}

}  // namespace pcl_ia
