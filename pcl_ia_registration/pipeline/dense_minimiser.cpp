#include <pcl_ia_registration/concave/jacobian_objective.h>
#include <pcl_ia_registration/concave/model_objective.h>
#include <pcl_ia_registration/pipeline/minimiser.h>
#include <pcl_ia_registration/pipeline/solver_budgets.h>
#include <pcl_ia_registration/pipeline/solver_sets.h>
#include <pcl_ia_registration/splitting/box_search.h>
#include <pcl_ia_registration/splitting/partition.h>
#include <pcl_ia_registration/starts/schedule.h>
#include <pcl_ia_registration/support/effort.h>

namespace pcl_ia {
namespace {

class DenseMinimiser final : public Minimiser {
 public:
  explicit DenseMinimiser(HypothesisSet& hypotheses)
      : hypotheses_(hypotheses),
        scene_(hypotheses.scene()),
        options_(scene_.options()),
        sets_(solver_sets(hypotheses)),
        model_(scene_, sets_.part.points),
        local_phase_(sets_.part.points, sets_.whole.points, scene_.trial_model(), !sets_.sampled,
                     hypotheses.pairs(), hypotheses.run().workers(),
                     [this](const Pose& pose) { return follow(pose); }) {}

  void minimise(Stages& stages) override {
    const Ranking starts = rank(hypotheses_);
    state_problem(starts);
    if (options_.solver == Solver::published) {
      reason_ = minimise_as_published(*state_, options_);
      stages.end("inner_approximation", scene_.to_user(optimum().pose));
      return;
    }
    if (options_.solver == Solver::inner) return approximate_alone(stages);
    const bool trusted = starts.convinces();
    std::vector<Points> moved;
    for (const Candidate& start : starts.order) {
      if (moved.empty() || !trusted) moved.push_back(images_of(start.placement));
    }
    const std::vector<Minimum> minima = state_->descend_from(moved, kFullDescent);
    known_ = {starts.winner().pose(), minima.front()};
    if (state_->best().energy <= exact_energy()) reason_ = StopReason::exact_fit;
    if (options_.search != Search::local)
      reason_ = minimise_briefly(*state_, minima, options_, exact_energy(),
                                 trusted ? nullptr : &local_phase_);
    stages.end("inner_approximation", scene_.to_user(optimum().pose));

    if (reason_ != StopReason::exact_fit && !hypotheses_.run().stopped() &&
        splits(rank(hypotheses_))) {
      reason_ = split(rank(hypotheses_));
      stages.end("splitting", scene_.to_user(optimum().pose));
    }
    if (!is_optimal(known_.second) || options_.solver == Solver::concave)
      hypotheses_.descend_from({{optimum().pose, starts.descent, Origin::solver}});
  }

  void settle(Ranking& ranking, FitPlan& plan) override {
    const bool by_energy =
        energy_decides(hypotheses_, ranking) && scene_.broken_limit(optimum().pose) == nullptr;
    const Minimum reached =
        by_energy && !is_optimal(known_.second) ? state_->best() : minimum_near(ranking, by_energy);
    const Placement end = placement_of(reached);
    // A descent can wander off, as when an n_p above the true overlap forces outliers in.
    const bool stayed =
        coincide(hypotheses_, ranking, ranking.winner().pose(), end.pose) ||
        (sets_.sampled && hypotheses_.distance(ranking.winner().pose(), end.pose) <= sets_.spacing);
    const bool follows = by_energy || (!sets_.sampled && scene_.requested_matches() > 0 && stayed &&
                                       scene_.broken_limit(end.pose) == nullptr);
    certified_ =
        (stayed || follows) && (reached.energy <= exact_energy() ||
                                state_->lower_bound() >= (1 - options_.gap) * reached.energy);
    if (!follows) return;
    const Descent descent = ranking.descent;
    const Candidate winner =
        hypotheses_.evaluate(end, descent, Origin::solver).value_or(Candidate{end});
    if (options_.solver == Solver::published) {
      hypotheses_.record(winner);
      ranking = rank(hypotheses_);
    }
    overrule(hypotheses_, ranking, winner);
    plan = plan_for(hypotheses_, ranking);
    if (sets_.sampled) return;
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

  std::optional<Pose> prove(const FinalFit& fit) override {
    if (options_.within == 0) return std::nullopt;
    const Pose& answer = fit.placement.pose;
    claimed_ = state_->energy_at(answer(sets_.part.points));
    const Outcome outcome =
        test_claim(*state_, scene_.model(), claim_for(scene_, answer, *claimed_, exact_energy()));
    reason_ = outcome.reason;
    certified_ = reason_ == StopReason::gap_closed;
    if (outcome.rival)
      hypotheses_.descend_from({{*outcome.rival, rank(hypotheses_).descent, Origin::solver}});
    return outcome.rival;
  }

  void report(Result& result) const override {
    const double area = square(scene_.target().unit());
    result.problem = {sets_.part.points.size(), sets_.whole.points.size(),
                      static_cast<std::size_t>(objective_->matches()), sets_.sampled};
    result.energy = area * claimed_.value_or(state_->best().energy);
    result.lower_bound = claimed_ && certified_ ? result.energy : area * state_->lower_bound();
    result.certified = certified_;
    result.stop_reason = reason_;
    result.work = state_->work();
  }

 private:
  double exact_energy() const { return objective_->matches() * square(scene_.exact_distance()); }

  bool is_optimal(const Minimum& minimum) const {
    return minimum.energy <= state_->best().energy * (1 + 1e-9) + exact_energy();
  }

  /// Takes an end of the local phase to its minima: the energy's, and the judge's.
  bool follow(const Pose& end) {
    const Pose pose = scene_.model().project(end, hypotheses_.samples().spread().mean);
    const double before = state_->best().energy;
    state_->descend_from({images_of(model_.adopt(pose))}, kFullDescent);
    std::vector<Start> starts;
    if (hypotheses_.admits(Descent::points))
      starts.push_back({pose, Descent::points, Origin::solver});
    if (hypotheses_.admits(Descent::surface) && hypotheses_.pairs() == nullptr)
      starts.push_back(
          {pose, Descent::surface, Origin::solver, sets_.sampled ? 2 * sets_.spacing : 0});
    hypotheses_.descend_from(starts);
    if (state_->best().energy < before) state_->report("inner_approximation");
    return !is_settled(hypotheses_);
  }

  void approximate_alone(Stages& stages) {
    reason_ = minimise_from_inside(*state_, options_, local_phase_);
    if (state_->best().energy <= exact_energy()) reason_ = StopReason::exact_fit;
    known_ = {optimum().pose, state_->best()};
    follow(optimum().pose);
    stages.end("inner_approximation", scene_.to_user(optimum().pose));
  }

  bool splits(const Ranking& starts) const {
    if (model_.is_custom()) return false;
    return (options_.certify && options_.within == 0) || options_.solver == Solver::concave ||
           (!sets_.sampled && !starts.convinces() && energy_decides(hypotheses_, starts));
  }

  /// Ever wider searches of the model's boxes. Returns whether they found a convincing pose.
  bool search_boxes(Descent descent) {
    constexpr int kNarrowest = 1 << 12;
    constexpr int kWidening = 4;
    Run& run = hypotheses_.run();
    const BoxSearch boxes(scene_.part(), scene_.whole(), scene_.model(), run.workers());
    const int widest = by_effort(options_, 1 << 14, 1 << 18, 1 << 18);
    for (int width = kNarrowest; width <= widest && !run.stopped(); width *= kWidening) {
      std::vector<Start> starts;
      for (const Pose& pose : boxes.search(width, run, state_->work()))
        starts.push_back({pose, descent, Origin::solver});
      hypotheses_.descend_from(starts);
      const Ranking ranking = rank(hypotheses_);
      std::vector<Points> moved;
      for (const Candidate& found : ranking.order) moved.push_back(images_of(found.placement));
      state_->descend_from(moved, kFullDescent);
      state_->report("splitting");
      if (is_sure(scene_, ranking.log_odds)) return true;
    }
    return rank(hypotheses_).convinces();
  }

  StopReason split(const Ranking& starts) {
    const bool is_alone = options_.solver == Solver::concave;
    // With no starts, covering the whole model is a slow way to come upon the pose.
    const bool is_found = is_alone && scene_.model().traits().linear && sets_.network.empty() &&
                          search_boxes(starts.descent);
    if (state_->best().energy <= exact_energy()) return StopReason::exact_fit;
    if (hypotheses_.run().stopped()) return hypotheses_.run().stop_reason();
    if (is_found && (!options_.certify || options_.within > 0)) return StopReason::work_budget;
    const auto is_enough = [&] {
      const auto found = hypotheses_.evaluate(optimum(), starts.descent, Origin::solver);
      return found && is_alone && is_sure(scene_, found->log_odds);
    };
    return minimise_globally(*state_, scene_.model(), options_, exact_energy(),
                             is_found || starts.convinces(), is_enough);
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
  Placement optimum() const { return placement_of(state_->best()); }

  /// The minimum of the energy that the winner leads to.
  Minimum minimum_near(const Ranking& ranking, bool is_the_optimum) {
    const Pose& pose = ranking.winner().pose();
    const bool is_known = coincide(hypotheses_, ranking, pose, known_.first);
    if (is_known && is_optimal(known_.second)) return known_.second;
    if (is_the_optimum || coincide(hypotheses_, ranking, pose, optimum().pose))
      return state_->best();
    if (is_known) return known_.second;
    return state_->descend_from({images_of(ranking.winner().placement)}, kFullDescent).front();
  }

  /// The matches of the best fit; half of the points when that may be chance.
  int automatic_matches(const Ranking& starts) const {
    constexpr double kPapersShare = 0.9;  // Its n_p for pictures, where the truth is unknown.
    if (options_.solver == Solver::published)
      return static_cast<int>(std::ceil(kPapersShare * sets_.most_matches));
    const int fewest = scene_.model().traits().minimal_matches + 1;
    // Of given pairs, few are right.
    const int share =
        sets_.network.empty() ? (sets_.most_matches + 1) / 2 : sets_.most_matches / 20;
    int wanted = std::max(share, fewest + 1);
    if (starts.convinces()) {
      const double gate = hypotheses_.pairs() != nullptr
                              ? hypotheses_.pairs()->consensus_at(starts.winner().pose()).gate
                          : sets_.sampled ? sets_.spacing
                                          : plan_for(hypotheses_, starts).gate;
      wanted =
          std::max(matches_within(sets_, model_.moved(starts.winner().placement), gate), fewest);
    }
    return std::min(wanted, sets_.most_matches);
  }

  void state_problem(const Ranking& starts) {
    const Points& part = sets_.part.points;
    const int requested = requested_matches(scene_, sets_.share, sets_.most_matches);
    const int matches = requested > 0 ? requested : automatic_matches(starts);
    objective_ = model_.is_custom()
                     ? std::make_unique<JacobianObjective>(part, model_.jacobians(),
                                                           shifted(sets_.whole.points), matches)
                     : make_objective(scene_.model(), part, sets_.whole.points, matches);
    objective_->restrict_to(sets_.network);
    SolverState::Describe describe;
    if (options_.progress)
      describe = [this](const Minimum& best, Progress& progress) { describe_to(progress, best); };
    state_.emplace(*objective_, options_.assignment, hypotheses_.run(), std::move(describe));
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

  HypothesisSet& hypotheses_;
  const Scene& scene_;
  const Options& options_;
  SolverSets sets_;
  BoundModel model_;
  LocalPhase local_phase_;
  std::unique_ptr<Objective> objective_;
  std::optional<SolverState> state_;
  /// The best start, and the minimum that it led to.
  std::pair<Pose, Minimum> known_;
  StopReason reason_ = StopReason::work_budget;
  bool certified_ = false;
  /// The energy at the answer, if Options::within was put to the test.
  std::optional<double> claimed_;
};

}  // namespace

std::unique_ptr<Minimiser> make_dense_minimiser(HypothesisSet& hypotheses) {
  return std::make_unique<DenseMinimiser>(hypotheses);
}

}  // namespace pcl_ia
