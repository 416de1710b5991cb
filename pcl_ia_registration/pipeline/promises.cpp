#include <pcl_ia_registration/pipeline/promises.h>

namespace pcl_ia {
namespace {

/// A minimum near the guess that the data do not rule out, or the guess itself.
bool is_at_guess(const Candidate& candidate) {
  return candidate.broken_limit == nullptr && candidate.is_near_guess() &&
         (candidate.log_odds > -kFarBetter || candidate.origin == Origin::unmoved);
}

bool may_be_returned(const Candidate& pose, bool converges, double log_odds, int free,
                     const Promises& promises) {
  return pose.broken_limit == nullptr &&
         (!promises.stays_if_refused || is_at_guess(pose) ||
          (converges && promises.let_stand(pose.distance_from_guess, log_odds, free)));
}

}  // namespace

Answer keep_promises(Pool& pool, const Decision& decision, const Fit& fit) {
  const Promises& promises = pool.plan().promises;
  const auto is_kept = [&](const Answer& answer) {
    return may_be_returned(answer.decision.winner, answer.converges(), answer.decision.log_odds,
                           answer.fit.free_directions, promises);
  };
  const auto is_worth_refining = [&](const Candidate& candidate) {
    return candidate.is_supported() || !promises.stays_if_refused;
  };

  // A fit seldom adds more than this to the odds, so a hopeless pose is spared one.
  const double hope = decision.log_odds + kClearlyBetter;
  // A gate is no guess while a pose elsewhere may converge. Else its caller relies on it as on one.
  const bool is_at_gate =
      promises.stays_if_refused && !pool.plan().rules.has_guess && is_at_guess(decision.winner);
  std::optional<Answer> best;
  if (!is_at_gate &&
      may_be_returned(decision.winner, hope >= log_odds_at(pool.plan().rules.min_confidence), hope,
                      0, promises)) {
    best = fit(decision, is_worth_refining(decision.winner));
    if (is_kept(*best)) return std::move(*best);
  }

  if (promises.stays_if_refused) pool.believe_guess();
  const Decision among_near = pool.decide(is_at_guess);
  Decision near = pool.assess(pool.candidates()[among_near.winner.id]);
  near.by_energy = among_near.by_energy;
  Answer answer = fit(near, !best && is_worth_refining(near.winner));
  if (!is_kept(answer)) answer = fit(near, false);
  answer.has_stayed = !is_at_gate;
  if (best && best->decision.refusal == Refusal::veto) {
    answer.decision.refusal = Refusal::veto;
    answer.decision.winner.veto = best->decision.winner.veto;
  }
  return answer;
}

}  // namespace pcl_ia
