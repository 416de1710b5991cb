#include <pcl_ia_registration/pipeline/rival_stage.h>

#include <pcl_ia_registration/judge/copies.h>
#include <pcl_ia_registration/pipeline/planning.h>
#include <pcl_ia_registration/refine/comparison.h>
#include <pcl_ia_registration/starts/symmetries.h>

namespace pcl_ia {
namespace {

/// The winner, and then the allowed minima that the samples cannot tell from it, best first.
std::vector<Candidate> close_rivals(const HypothesisSet& hypotheses, const Ranking& ranking) {
  constexpr double kLeastOverlap = 0.6;
  const Candidate& winner = ranking.winner();
  const auto fits_mostly = [](const Candidate& candidate) {
    return candidate.evidence[Measure::overlap] >= std::log(kLeastOverlap);
  };
  std::vector<Candidate> rivals{winner};
  if (!fits_mostly(winner)) return rivals;
  for (const Candidate& other : hypotheses.candidates()) {
    if (other.broken_limit == nullptr && fits_mostly(other) &&
        other.support() > winner.support() - kFarBetter &&
        !coincide(hypotheses, ranking, winner.pose(), other.pose()) &&
        !is_another_copy(hypotheses, winner, other)) {
      rivals.push_back(other);
    }
  }
  std::stable_sort(rivals.begin() + 1, rivals.end(),
                   [](const Candidate& a, const Candidate& b) { return a.log_odds > b.log_odds; });
  return rivals;
}

/// Each rival's residuals at full resolution, on the same query points.
std::vector<Estimate> estimates_of(const HypothesisSet& hypotheses, FitPlan plan,
                                   const std::vector<Candidate>& rivals) {
  constexpr int kFittedQueries = 500;
  constexpr int kSteps = 4;
  // Enough to see a feature of a few thousandths of the area, at a depth of so many gates.
  constexpr int kComparedQueries = 8000;
  constexpr double kDepth = 3;
  Workers& workers = hypotheses.run().workers();
  const Refinement no_hooks;
  const auto optimiser_on = [&](int queries) {
    return Optimiser(hypotheses.scene(), hypotheses.samples(), plan, rivals.front().pose(),
                     no_hooks, queries, workers);
  };
  const Optimiser few = optimiser_on(kFittedQueries);
  plan.gate *= kDepth;
  const Optimiser many = optimiser_on(kComparedQueries);
  std::vector<Estimate> ends(rivals.size());
  workers.for_each(size_of(rivals), [&](int k) {
    const double uncertainty = hypotheses.samples().detail().spacing() / 4;
    ends[k] = many.estimate_at(few.descend(rivals[k].pose(), uncertainty, {}, kSteps).pose());
  });
  return ends;
}

/// The best rival gets the support that the samples gave the winner, and so do those that the full
/// data cannot tell from it. Those that the data contradict fall far behind.
void weigh_again(const std::vector<Estimate>& ends, std::vector<Candidate>& rivals) {
  const double support = rivals.front().support();
  const Estimate* best = ends.data();
  for (const Estimate& end : ends) {
    if (compare(end, *best, Counting::contradictions).gain > 0) best = &end;
  }
  if (!compare(*best, ends.front(), Counting::contradictions).is_significant) best = ends.data();
  for (std::size_t k = 0; k < rivals.size(); ++k) {
    const double to_the_top = support - rivals[k].support();
    const Comparison lead = compare(*best, ends[k], Counting::contradictions);
    if (lead.is_significant) {
      // Neighbours err together, so the gain itself would overstate the odds.
      rivals[k].add_likelihood_ratio(std::min(0.0, to_the_top - kFarBetter - std::log(lead.gain)));
    } else if (!compare(*best, ends[k], Counting::all).is_significant) {
      rivals[k].add_likelihood_ratio(std::max(0.0, to_the_top));
    }
  }
}

}  // namespace

void compare_close_rivals(HypothesisSet& hypotheses, Ranking& ranking) {
  constexpr std::size_t kMostGenerators = 6;
  constexpr std::size_t kMostCompared = 64;
  const Scene& scene = hypotheses.scene();
  const FitPlan plan = plan_for(hypotheses, ranking);
  // The query points of a large whole would be those around one of the poses only.
  const bool is_fair =
      &query_cloud(scene, plan) == &scene.part() || !hypotheses.samples().is_lopsided();
  if (plan.geometry->pairs_points() || !is_fair || !hypotheses.was_searched ||
      scene.options().pairs || is_held_at_guess(hypotheses, ranking) ||
      hypotheses.run().stopped() || scene.options().solver != Solver::standard) {
    return;
  }
  std::vector<Pose> alike;
  for (const Candidate& rival : close_rivals(hypotheses, ranking)) {
    if (alike.size() < kMostGenerators) alike.push_back(rival.pose());
  }
  if (alike.size() < 2) return;
  search_symmetries(hypotheses, alike);
  ranking = rank(hypotheses);
  std::vector<Candidate> rivals = close_rivals(hypotheses, ranking);
  rivals.resize(std::min(rivals.size(), kMostCompared));
  const double support = ranking.winner().support();
  weigh_again(estimates_of(hypotheses, plan, rivals), rivals);
  const bool winner_stands = rivals.front().support() > support - kClearlyBetter;
  std::stable_sort(rivals.begin() + (winner_stands ? 1 : 0), rivals.end(),
                   [](const Candidate& a, const Candidate& b) { return a.log_odds > b.log_odds; });
  ranking.append_to(rivals);
  rank_as(hypotheses, rivals, ranking);
}

}  // namespace pcl_ia
