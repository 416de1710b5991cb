#include <pcl_ia_registration/pipeline/alignment.h>

#include <pcl_ia_registration/judge/copies.h>
#include <pcl_ia_registration/pipeline/close_calls.h>
#include <pcl_ia_registration/pipeline/evaluation.h>
#include <pcl_ia_registration/pipeline/minimiser.h>
#include <pcl_ia_registration/pipeline/plans.h>
#include <pcl_ia_registration/pipeline/readings.h>
#include <pcl_ia_registration/pipeline/refusal.h>
#include <pcl_ia_registration/starts/starts.h>

#include <algorithm>

namespace pcl_ia {
namespace {

Transform pose_for_user(const Candidate& candidate) {
  return candidate.reading->scene().to_user(candidate.pose());
}

/// A decision after the dearer tests, with what the colours have to say in its fit.
struct Measured {
  Decision decision;
  ColourUse colours;
  Coverage coverage;
};

class Alignment {
 public:
  Alignment(const CloudStore& source, const CloudStore& target, const Options& options, Run& run,
            const Observer& observer)
      : readings_(source, target, options, run), run_(run), observer_(observer), stages_(run) {}

  Result align(Curiosity curiosity) && {
    search();
    std::vector<Answer> copies;
    Answer answer = conclude(pool_.plan().search.copies > 0 ? take_copies(copies) : measure());
    // A proof may turn up a better pose, which then needs a proof of its own.
    std::optional<Candidate> refutation;
    while ((refutation = solver_for(answer.decision.winner).prove(answer.decision)) &&
           !answer.decision.by_energy &&
           refutation->log_odds > answer.decision.winner.log_odds + kClearlyBetter)
      answer = conclude(measure());
    if (pool_.plan().solver.certify)
      stages_.end("splitting", pose_for_user(answer.decision.winner));

    std::optional<Evaluation> evaluation;
    if (pool_.plan().evaluates) {
      evaluation.emplace(pool_, answer, [&](const Decision& decision, bool refines) {
        return fit(decision, {}, hooks_if(refines), nullptr);
      });
      answer = evaluation->answer();
    }

    Result result = report(pool_, answer, refutation, copies);
    explain_verdict(pool_, answer, curiosity == Curiosity::probes ? &readings_ : nullptr, result);
    if (evaluation) evaluation->add_to(result);
    solver_for(answer.decision.winner).report(result);
    if (run_.was_cut() && !result.certified) result.stop_reason = run_.stop_reason();
    result.stages = std::move(stages_).list();
    return result;
  }

 private:
  /// Marks a test as not measured unless its work is done in full.
  template <typename Work>
  void run_test(TestState& test, const Work& work) {
    if (!run_.stopped()) run_.until_stopped(work);
    test = run_.was_cut() ? TestState::not_measured : TestState::done;
  }

  void propose_for(const Interpretation& interpretation, bool is_brief) {
    std::unique_ptr<Reading> made = readings_.read(interpretation);
    if (!made) return;
    Reading& reading = pool_.add(std::move(made));
    if (pool_.candidates().size() == 1)
      stages_.end("prepare", pose_for_user(pool_.candidates().front()));
    run_.until_stopped(
        [&] { propose(Searcher(pool_, reading, is_brief, is_brief ? Observer() : observer_)); });
  }

  /// Searches these readings, which have one handedness, and those that their poses call for.
  /// Returns the best pose's reading, for the solver.
  Reading& propose_for_all(const std::vector<Interpretation>& first, bool is_brief) {
    const auto standing = [&] {
      return pool_.decide([&](const Candidate& one) { return one.mirrored == first[0].mirrored; });
    };
    for (const Interpretation& interpretation : first) propose_for(interpretation, is_brief);
    Interpretation next = standing().winner.reading->plan().interpretation;
    const auto propose_next = [&] { run_.until_stopped([&] { propose_for(next, is_brief); }); };
    for (const double scale : pool_.plan().piece_scales) {
      next.scale = scale;
      if (!standing().convinces && !run_.stopped()) propose_next();
    }
    next.scale = 0;
    next.outlines = true;
    if (pool_.plan().reads_outlines && !standing().is_sure && !run_.stopped()) propose_next();

    const Candidate winner = standing().winner;
    if (pool_.plan().search.has_starts) stages_.end("starts", pose_for_user(winner));
    return pool_.reading_of(winner);
  }

  void minimise(Reading& reading) {
    solvers_.push_back(make_minimiser(pool_, reading));
    solvers_.back()->minimise(stages_);
  }

  bool is_lost_in_window() const {
    return readings_.has_window() && pool_.plan().search.scope != Search::local &&
           !pool_.decide().bears_out_guess(pool_.plan().promises) && !run_.stopped();
  }

  /// A pool's first reading cannot be interrupted, so under a time limit it is built beforehand.
  std::vector<Interpretation> prepare_the_rest() const {
    std::vector<Interpretation> ways = readings_.first(Extent::rest);
    if (run_.has_time_limit()) readings_.read(ways.front());
    return ways;
  }

  void search() {
    Coverage& coverage = pool_.coverage();
    std::vector<Interpretation> first =
        readings_.first(readings_.has_window() ? Extent::window : Extent::all);
    Reading* reading = &propose_for_all(first, false);
    if (is_lost_in_window() && run_.until_stopped([&] { first = prepare_the_rest(); })) {
      pool_ = Pool();
      reading = &propose_for_all(first, false);
    }
    // The solver is part of the search only while no pose convinces. A proof may take all the time.
    const bool is_found = !run_.was_cut() && pool_.decide().convinces;
    if (is_found && pool_.plan().solver.certify) test_mirror_image(pool_.decide());
    minimise(*reading);
    coverage.search = is_found || !run_.was_cut() ? TestState::done : TestState::not_measured;

    const Decision own = pool_.decide();
    if (!pool_.plan().searches_mirror ||
        (pool_.plan().search.scope == Search::when_lost && own.convinces))
      return;
    for (Interpretation& interpretation : first)
      interpretation = Readings::mirror_of(interpretation);
    run_test(coverage.mirror, [&] {
      const InterruptionScope its_own;
      minimise(propose_for_all(first, own.is_sure));
    });
  }

  /// Rooms and animals are nearly symmetric, so a cloud from a left-handed frame has poses that fit
  /// well and are wrong. A guess that fits vouches for the handedness. Returns whether it was due.
  bool test_mirror_image(const Decision& decision) {
    const Candidate& winner = decision.winner;
    Coverage& coverage = pool_.coverage();
    if (!winner.reading->plan().tests_mirror || coverage.mirror != TestState::not_needed ||
        !coverage.has_rivals || winner.explained_by != Descent::surface || decision.is_sure ||
        decision.log_odds <= -kClearlyBetter ||
        (pool_.plan().rules.has_guess && winner.is_near_guess()))
      return false;
    run_test(coverage.mirror, [&] { propose_for(Readings::mirror_of(winner), true); });
    return true;
  }

  /// The dearer tests, for the best candidate and those close to it.
  Measured measure() {
    TestState& close_look = pool_.coverage().close_look = TestState::not_needed;
    if (has_close_rivals(pool_, pool_.decide()))
      run_test(close_look, [&] { compare_close_rivals(pool_); });
    ColourUse colours;
    // An outline leaves out the inside, where the colours are.
    const Decision of_insides = pool_.decide([](const Candidate& one) { return !one.of_outlines; });
    if (is_open_to_colours(of_insides))
      run_test(close_look, [&] { colours = rank_by_colours(pool_, of_insides); });
    if (pool_.coverage().turn == 0) test_mirror_image(pool_.decide());
    return {pool_.decide(), colours, pool_.coverage()};
  }

  Refinement hooks_if(bool refines) const {
    Refinement hooks = pool_.plan().refinement;
    if (!refines) hooks.max_iterations = 0;
    return hooks;
  }

  /// `solver` is null for a copy that is not the result's own pose.
  Answer fit(const Decision& decision, const ColourUse& colours, const Refinement& hooks,
             Minimiser* solver) {
    Candidate winner = decision.winner;
    const Reading& reading = *winner.reading;

    FitPlan plan = with_colours(fit_plan_for(winner), reading, colours);
    if (solver != nullptr) solver->settle(decision, winner.placement, plan);
    FinalFit fit =
        fit_finally(reading.scene(), reading.samples(), winner.placement, plan, hooks, run_);
    const Candidate fitted = reading.after_fit(winner, fit);
    Decision after = pool_.assess(fitted);
    // A pose that was sure on the samples may not be after its fit.
    if (solver != nullptr && decision.is_sure && test_mirror_image(after))
      after = pool_.assess(fitted);
    after.by_energy = decision.by_energy;
    if (observer_) observer_(pool_, after, &fit);
    return {std::move(after), std::move(fit), colours.were_used};
  }

  Answer conclude(const Measured& measured) {
    const Candidate& winner = measured.decision.winner;
    pool_.coverage() = measured.coverage;
    stages_.end("ranking", pose_for_user(winner));
    stages_.begin("refinement", pose_for_user(winner));
    Answer answer =
        keep_promises(pool_, measured.decision, [&](const Decision& decision, bool refines) {
          const bool is_best = decision.winner.id == winner.id;
          return fit(decision, is_best ? measured.colours : ColourUse(), hooks_if(refines),
                     refines ? &solver_for(decision.winner) : nullptr);
        });
    stages_.end("refinement", pose_for_user(answer.decision.winner));
    return answer;
  }

  /// Measures and fits the best candidate, sets aside those that it excludes, and goes on with the
  /// rest. The copies are those that converge, surest first. Returns the surest, else the best.
  Measured take_copies(std::vector<Answer>& copies) {
    const Plan& plan = pool_.plan();
    Refinement no_hooks = plan.refinement;
    no_hooks.revise = nullptr;
    no_hooks.finished = nullptr;
    Measured surest = measure();
    // The final fit seldom makes up for more.
    for (Measured next = surest;
         next.decision.log_odds + 2 * kClearlyBetter >= log_odds_at(plan.rules.min_confidence) &&
         next.decision.winner.is_supported();
         next = measure()) {
      Answer copy = fit(next.decision, next.colours, no_hooks, nullptr);
      const Candidate fitted = copy.decision.winner;
      // A refused pose that is no copy stays a rival of all after it, which fit worse.
      if (!copy.converges() && !is_likely(fitted)) break;
      const auto excludes = [&](const Answer& other) {
        return exclude(other.decision.winner, fitted);
      };
      if (copy.converges() && std::none_of(copies.begin(), copies.end(), excludes)) {
        const auto place = std::find_if(copies.begin(), copies.end(), [&](const Answer& other) {
          return other.decision.log_odds < copy.decision.log_odds;
        });
        if (place == copies.begin()) surest = next;
        copies.insert(place, std::move(copy));
        // One copy that converges in spite of the mirror image settles the handedness of all.
        pool_.coverage().mirror = TestState::not_needed;
      }
      if (copies.size() == plan.search.copies ||
          (!copies.empty() && run_.cancelled() && run_.stopped()))
        break;
      pool_.set_aside(next.decision.winner, fitted);
    }
    return surest;
  }

  /// The first one, if none has worked on the candidate's reading.
  Minimiser& solver_for(const Candidate& candidate) const {
    const auto own = std::find_if(solvers_.begin(), solvers_.end(), [&](const auto& solver) {
      return &solver->reading() == candidate.reading;
    });
    return own != solvers_.end() ? **own : *solvers_.front();
  }

  Readings readings_;
  Run& run_;
  const Observer& observer_;
  Stages stages_;
  Pool pool_;
  std::vector<std::unique_ptr<Minimiser>> solvers_;
};

}  // namespace

Result align_clouds(const CloudStore& source, const CloudStore& target, const Options& options,
                    Run& run, Curiosity curiosity, const Observer& observer) {
  return Alignment(source, target, options, run, observer).align(curiosity);
}

}  // namespace pcl_ia
