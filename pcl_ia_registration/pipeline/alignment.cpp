#include <pcl_ia_registration/pipeline/alignment.h>

#include <pcl_ia_registration/concave/minimise.h>
#include <pcl_ia_registration/concave/model_objective.h>
#include <pcl_ia_registration/pipeline/report.h>
#include <pcl_ia_registration/starts/starts.h>

#include <algorithm>
#include <set>

namespace pcl_ia {
namespace {

class Alignment {
 public:
  Alignment(const Scene& scene, Run& run)
      : scene_(scene),
        options_(scene.options()),
        run_(run),
        starts_(scene, run),
        sets_(solver_sets(scene, run.workers())) {
    finish_stage("prepare", scene.guess());
  }

  Result standard() {
    starts_.explore();
    const std::vector<Candidate> starts = search().ranked();
    finish_stage("starts", starts.front().pose);

    const int requested = requested_matches(scene_, sets_);
    state_problem(requested > 0 ? requested : automatic_matches(starts.front()));
    const std::vector<Minimum> minima = descend_from(starts);
    result_.stop_reason = minimise_briefly(*state_, minima, options_, exact_energy());
    finish_stage("inner_approximation", pose_of(state_->best()));
    const bool trusted = starts.front().evidence.is_convincing();
    const bool exact_in_full =
        options_.certify && sets_.sampled && trusted && fits_exactly(starts.front().pose);
    if (result_.stop_reason != StopReason::exact_fit && !run_.stopped() && !exact_in_full &&
        (options_.certify || (!sets_.sampled && !trusted))) {
      result_.stop_reason =
          minimise_globally(*state_, scene_.model(), options_, exact_energy(), trusted);
      finish_stage("splitting", pose_of(state_->best()));
    }
    if (!exact_in_full) report_solver(result_, *state_, sets_, scene_.target().unit);

    const Candidate winner = choose(starts.front(), minima.front(), requested > 0);
    finish_stage("ranking", winner.pose);
    refine(winner, options_.refinement);
    return std::move(result_);
  }

  Result published() {
    constexpr double kPapersShare = 0.9;  // Its n_p for pictures, where the truth is unknown.
    const int requested = requested_matches(scene_, sets_);
    state_problem(requested > 0 ? requested
                                : static_cast<int>(std::ceil(kPapersShare * sets_.most_matches())));
    result_.stop_reason = minimise_as_published(*state_, options_);
    const Pose pose = pose_of(state_->best());
    finish_stage("inner_approximation", pose);
    report_solver(result_, *state_, sets_, scene_.target().unit);
    result_.certified = state_->best().energy <= exact_energy();

    starts_.judge_only(pose);
    follows_solver_ = !sets_.sampled;
    Refinement none;
    none.max_iterations = 0;
    refine({pose, search().evidence_for(pose)}, none);
    return std::move(result_);
  }

 private:
  Search& search() { return starts_.search(); }

  void finish_stage(const char* name, const Pose& answer) {
    end_stage(result_, name, scene_.to_user(answer), run_);
  }

  Pose pose_of(const Minimum& minimum) const {
    return scene_.model().fit(Moments(sets_.source, sets_.target, minimum.matching));
  }

  double exact_energy() const { return objective_->matches() * square(scene_.exact_distance()); }

  /// The matches of the best fit; half of the points when that may be chance.
  int automatic_matches(const Candidate& best) {
    const int fewest = scene_.model().traits().minimal_matches + 1;
    const double gate = sets_.sampled ? sets_.spacing : search().plan_for(best.pose).gate;
    const int found = matches_within(sets_, best.pose(sets_.source), gate);
    const int wanted = best.evidence.is_convincing()
                           ? std::max(found, fewest)
                           : std::max((sets_.most_matches() + 1) / 2, fewest + 1);
    return std::min(wanted, sets_.most_matches());
  }

  void state_problem(int matches) {
    objective_ = make_objective(scene_.model(), sets_.source, sets_.target, matches);
    SolverState::Describe describe;
    if (options_.progress) {
      describe = [this](const Minimum& best, Progress& progress) {
        describe_progress(best, progress);
      };
    }
    state_.emplace(*objective_, options_.assignment, run_, std::move(describe));
  }

  void describe_progress(const Minimum& best, Progress& progress) const {
    const double area = square(scene_.target().unit);
    const Pose pose = pose_of(best);
    progress.energy *= area;
    progress.lower_bound *= area;
    progress.transformation = scene_.to_user(pose);
    if (sets_.sampled) return;
    for (const Pair& pair : best.matching) {
      progress.matches.push_back(
          {scene_.source().whole.original[pair.source], scene_.target().whole.original[pair.target],
           area * (pose(sets_.source[pair.source]) - sets_.target[pair.target]).squaredNorm()});
    }
  }

  /// Gives the solver its incumbent. Returns the minima that the first few starts lead to.
  std::vector<Minimum> descend_from(const std::vector<Candidate>& starts) {
    const int count = std::min(size_of(starts), starts.front().evidence.is_convincing() ? 2 : 6);
    std::vector<Points> moved(count);
    for (int k = 0; k < count; ++k) moved[k] = starts[k].pose(sets_.source);
    return state_->descend_from(moved, kFullDescent);
  }

  /// Samples never fit exactly, even if the clouds do. This proves such a fit on the whole clouds.
  bool fits_exactly(const Pose& pose) {
    const FinalFit fit = fit_finally(scene_, pose, search().plan_for(pose), {}, run_);
    std::set<std::size_t> targets;
    double energy = 0;
    const std::size_t requested = scene_.requested_matches();
    for (const Match& match : fit.matches) {
      const bool exact =
          match.squared_distance <= square(scene_.exact_distance() * scene_.target().unit);
      if (exact && (requested == 0 || targets.size() < requested) &&
          targets.insert(match.target).second) {
        energy += match.squared_distance;
      }
    }
    if (targets.size() < (requested > 0 ? requested : fit.matches.size() / 2 + 1)) return false;
    result_.problem = {scene_.source().valid, scene_.target().valid, targets.size(), false};
    result_.energy = energy;
    result_.work = state_->work();
    result_.stop_reason = StopReason::exact_fit;
    return true;
  }

  /// The least energy can be a collapsed source or floor on floor, so the evidence chooses among
  /// the minima. The energy does where it is all there is, or is what the user asked to have
  /// proved.
  Candidate choose(const Candidate& first_start, const Minimum& leader, bool matches_given) {
    const double least = state_->best().energy;
    const Pose optimum = pose_of(state_->best());
    const bool leader_is_optimal = leader.energy <= least * (1 + 1e-9) + exact_energy();
    if (!leader_is_optimal) search().consider(optimum);
    std::vector<Candidate> ranked = search().ranked();
    Candidate winner = ranked.front();

    const bool by_energy =
        !sets_.sampled && scene_.allows(optimum) &&
        (winner.evidence.is_convincing() ? options_.certify && matches_given
                                         : options_.certify || !starts_.is_by_shape());
    const bool same_start = search().coincide(winner.pose, first_start.pose);
    Minimum reached = leader;
    if (!(same_start && leader_is_optimal)) {
      if (by_energy || search().coincide(winner.pose, optimum)) {
        reached = state_->best();
      } else if (!same_start) {
        reached = state_->descend_from({winner.pose(sets_.source)}, kFullDescent).front();
      }
    }
    // A descent can wander off, as when an n_p above the true overlap forces outliers in.
    const Pose reached_pose = pose_of(reached);
    const bool stayed = search().coincide(winner.pose, reached_pose) ||
                        (sets_.sampled &&
                         Spread(sets_.source).distance(winner.pose, reached_pose) <= sets_.spacing);
    follows_solver_ =
        by_energy || (!sets_.sampled && matches_given && stayed && scene_.allows(reached_pose));
    if (follows_solver_ && !stayed) winner = {reached_pose, search().evidence_for(reached_pose)};
    if (follows_solver_) winner.pose = reached_pose;

    const bool proved = reached.energy <= exact_energy() ||
                        state_->lower_bound() >= (1 - options_.gap) * reached.energy;
    result_.certified =
        ((stayed || follows_solver_) && proved) ||
        (result_.stop_reason == StopReason::exact_fit && sets_.sampled && same_start);
    report_rivals(winner, ranked);
    return winner;
  }

  void report_rivals(const Candidate& winner, const std::vector<Candidate>& ranked) {
    constexpr std::size_t kMostRunnersUp = 4;
    for (const Candidate& rival : ranked) {
      if (result_.runners_up.size() == kMostRunnersUp || !(winner.evidence.score > 0)) break;
      if (search().coincide(rival.pose, winner.pose) || !(rival.evidence.score > 0)) continue;
      result_.runners_up.push_back(
          {scene_.to_user(rival.pose), rival.evidence.score / winner.evidence.score});
      result_.ambiguous =
          result_.ambiguous || kClearlyBetter * rival.evidence.score >= winner.evidence.score;
    }
  }

  void refine(const Candidate& winner, const Refinement& settings) {
    state_->report("refinement");
    FitPlan plan;
    if (follows_solver_) {
      plan.assigned = objective_->matches();
    } else {
      plan = search().plan_for(winner.pose);
      plan.held = winner.from_guess ? winner.evidence.free_directions : 0;
      if (scene_.requested_matches() > 0) {
        plan.share = static_cast<double>(scene_.requested_matches()) /
                     static_cast<double>(scene_.source().valid);
      }
    }
    FinalFit fit = fit_finally(scene_, winner.pose, plan, settings, run_);
    finish_stage("refinement", fit.pose);
    result_.transformation = scene_.to_user(fit.pose);
    result_.overlap = fit.overlap;
    result_.iterations = fit.iterations;
    result_.free_directions = winner.evidence.free_directions;
    result_.ambiguous = result_.ambiguous || result_.free_directions > 0;
    report_matches(result_, std::move(fit.matches));
    report_verdict(result_, winner.evidence.is_convincing() && !fit.starved, scene_, run_);
    if (fit.starved) result_.message = "too few matches were left after the caller's rejection";
  }

  const Scene& scene_;
  const Options& options_;
  Run& run_;
  Starts starts_;
  SolverSets sets_;
  std::unique_ptr<const Objective> objective_;
  std::optional<SolverState> state_;
  /// The answer is the solver's own minimum, with exactly n_p matches.
  bool follows_solver_ = false;
  Result result_;
};

}  // namespace

double confidence_of_starts(const Scene& scene, Run& run) {
  Starts starts(scene, run);
  starts.explore();
  return starts.search().ranked().front().evidence.confidence;
}

Result align_scene(const Scene& scene, Run& run) {
  Alignment alignment(scene, run);
  Result result =
      scene.options().solver == Solver::published ? alignment.published() : alignment.standard();
  if (scene.is_flattened() && result.stop_reason != StopReason::exact_fit) {
    result.lower_bound = 0;  // It holds for one side of the plane only.
    result.certified = false;
  }
  return result;
}

}  // namespace pcl_ia
