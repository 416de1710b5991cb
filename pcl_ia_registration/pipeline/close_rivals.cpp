#include <pcl_ia_registration/pipeline/close_rivals.h>

#include <pcl_ia_registration/pipeline/plans.h>
#include <pcl_ia_registration/refine/comparison.h>
#include <pcl_ia_registration/starts/symmetries.h>

namespace pcl_ia {
namespace {

/// The winner, and then the distinct minima that the samples cannot tell from it, best first.
std::vector<Candidate> close_rivals(const Pool& pool, const Candidate& winner, std::size_t most) {
  constexpr double kLeastOverlap = 0.6;
  const auto fits_mostly = [](const Candidate& candidate) {
    return candidate.evidence[Measure::overlap] >= std::log(kLeastOverlap);
  };
  std::vector<Candidate> rivals{pool.candidates()[winner.id]};
  if (!fits_mostly(winner)) return rivals;
  for (const Candidate* const other : pool.ranked(*winner.reading)) {
    const auto is_same = [&](const Candidate& one) {
      return winner.reading->coincide(one, other->pose());
    };
    if (rivals.size() < most && fits_mostly(*other) &&
        other->support() > winner.support() - kFarBetter &&
        std::none_of(rivals.begin(), rivals.end(), is_same) &&
        !(is_likely(*other) && relation_of(winner, *other) == Relation::separate))
      rivals.push_back(*other);
  }
  return rivals;
}

/// Each rival's residuals at full resolution, on the same query points.
std::vector<Estimate> estimates_of(const std::vector<Candidate>& rivals) {
  constexpr int kFittedQueries = 500;
  constexpr int kSteps = 4;
  // Enough to see a feature of a few thousandths of the area, at a depth of so many gates.
  constexpr int kComparedQueries = 8000;
  constexpr double kDepth = 3;
  const Reading& reading = *rivals.front().reading;
  FitPlan plan = fit_plan_for(rivals.front());
  Workers& workers = reading.run().workers();

  const auto optimiser_on = [&](int queries) {
    return Optimiser(reading.scene(), reading.samples(), plan, rivals.front().pose(), queries,
                     workers);
  };
  const Optimiser few = optimiser_on(kFittedQueries);
  plan.gate *= kDepth;
  const Optimiser many = optimiser_on(kComparedQueries);
  std::vector<Estimate> ends(rivals.size());
  workers.for_each(size_of(rivals), [&](int k) {
    const double uncertainty = reading.samples().detail().spacing() / 4;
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
      rivals[k].add_likelihood_ratio(std::max(0.0, to_the_top - kHair));
    }
  }
}

}  // namespace

bool has_close_rivals(const Pool& pool, const Decision& decision) {
  const Reading& reading = *decision.winner.reading;
  if (!reading.plan().compares_close_rivals || !pool.coverage().has_rivals || decision.is_held ||
      close_rivals(pool, decision.winner, 2).size() < 2)
    return false;
  // The query points of a large whole would be those around one of the poses only.
  const FitPlan plan = fit_plan_for(decision.winner);
  return !plan.geometry->pairs_points() &&
         (&query_cloud(reading.scene(), plan) == &reading.scene().part() ||
          !reading.samples().is_lopsided());
}

void compare_close_rivals(Pool& pool) {
  constexpr std::size_t kMostGenerators = 6;
  constexpr std::size_t kMostCompared = 64;
  const Candidate first = pool.decide().winner;
  std::vector<Pose> alike;
  for (const Candidate& rival : close_rivals(pool, first, kMostGenerators))
    alike.push_back(rival.pose());
  Searcher searcher(pool, pool.reading_of(first));
  search_symmetries(searcher, alike);
  std::vector<Candidate> rivals = close_rivals(pool, pool.decide().winner, kMostCompared);
  weigh_again(estimates_of(rivals), rivals);
  for (const Candidate& rival : rivals) pool.revise(rival);
}

}  // namespace pcl_ia
