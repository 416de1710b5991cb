#include <pcl_ia_registration/pipeline/close_calls.h>

#include <pcl_ia_registration/pipeline/plans.h>
#include <pcl_ia_registration/refine/comparison.h>
#include <pcl_ia_registration/starts/searches.h>

namespace pcl_ia {
namespace {

/// Where the overlap is small, a wrong pose may explain more than the right one does, and the
/// samples' other measurements are the better guide. An outline speaks of any pose.
bool can_be_compared(const Candidate& candidate) {
  constexpr double kLeastOverlap = 0.6;
  const Evidence& evidence = candidate.evidence;
  return std::fmax(evidence[Measure::overlap], evidence[Measure::visible_share]) >=
             std::log(kLeastOverlap) ||
         (evidence.free_directions() > 0 && candidate.reading->silhouette());
}

/// The winner, and then the distinct minima that the samples cannot tell from it, best first.
std::vector<Candidate> close_rivals(const Pool& pool, const Candidate& winner, std::size_t most) {
  std::vector<Candidate> rivals{pool.candidates()[winner.id]};
  if (!can_be_compared(winner)) return rivals;
  for (const Candidate* const other : pool.ranked(*winner.reading)) {
    const auto is_same = [&](const Candidate& one) {
      return winner.reading->coincide(one, other->pose());
    };
    if (rivals.size() < most && other->support() > winner.support() - kFarBetter &&
        can_be_compared(*other) && std::none_of(rivals.begin(), rivals.end(), is_same) &&
        !(is_likely(*other) && relation_of(winner, *other) == Relation::separate))
      rivals.push_back(*other);
  }
  return rivals;
}

/// Rays that coincide look like points that correspond, so rivals are compared as surfaces.
FitPlan plan_to_compare(Candidate candidate) {
  candidate.explained_by = Descent::surface;
  candidate.evidence[Measure::freedom] = 1;
  return fit_plan_for(candidate);
}

/// Compares the rivals at full resolution. The one that wins explains all that its losers do, and
/// so gets the best of their supports, as do those that draw with it. The losers fall far behind.
void weigh_again(std::vector<Candidate>& rivals) {
  constexpr int kFittedQueries = 500;
  constexpr int kSteps = 4;
  // Enough to see a feature of a few thousandths of the area, at a depth of so many gates.
  constexpr int kComparedQueries = 8000;
  constexpr double kDepth = 3;
  constexpr double kLeastNoise = 0.05;  // In spacings.
  const Reading& reading = *rivals.front().reading;
  FitPlan plan = plan_to_compare(rivals.front());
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
    // Clean data would hold a fit's last small error against it.
    double& noise = ends[k].terms.front().noise.deviation;
    noise = std::max(noise, kLeastNoise * reading.samples().detail().spacing());
  });
  const Directions slides =
      many.linearise(ends.front()).weakest(rivals.front().evidence.free_directions());
  const Estimate* best = ends.data();
  for (const Estimate& end : ends) {
    if (contest(end, *best, slides).is_won()) best = &end;
  }
  std::vector<Contest> leads;
  double support = kNoSupport;
  for (std::size_t k = 0; k < rivals.size(); ++k) {
    const Contest& lead = leads.emplace_back(contest(*best, ends[k], slides));
    if (lead.is_won() || lead.is_drawn()) support = std::max(support, rivals[k].support());
  }
  for (std::size_t k = 0; k < rivals.size(); ++k) {
    const double to_the_top = support - rivals[k].support();
    const Contest& lead = leads[k];
    if (lead.is_won()) {
      // Neighbours err together, so the gain itself would overstate the odds.
      rivals[k].add_likelihood_ratio(std::min(0.0, to_the_top - kFarBetter - std::log(lead.won)));
    } else if (lead.is_drawn()) {
      rivals[k].add_likelihood_ratio(std::max(0.0, to_the_top - kHair));
    }
  }
}

}  // namespace

bool has_close_rivals(const Pool& pool, const Decision& decision) {
  const Reading& reading = *decision.winner.reading;
  if (!reading.plan().compares_close_rivals || close_rivals(pool, decision.winner, 2).size() < 2)
    return false;
  // The query points of a large whole would be those around one of the poses only.
  const FitPlan plan = plan_to_compare(decision.winner);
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
  if (pool.coverage().has_rivals) search_symmetries(searcher, alike);
  std::vector<Candidate> rivals = close_rivals(pool, pool.decide().winner, kMostCompared);
  weigh_again(rivals);
  for (const Candidate& rival : rivals) pool.revise(rival);
}

}  // namespace pcl_ia
