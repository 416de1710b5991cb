#pragma once

#include <pcl_ia_registration/judge/candidate.h>

#include <functional>

namespace pcl_ia {

// The choice between poses. It sees no cloud: only candidates, and how they lie to one another.

enum class Relation {
  same,       ///< One minimum.
  beside,     ///< Another minimum in the same place.
  symmetric,  ///< The motion between them lays the part on itself.
  rival,      ///< Elsewhere, and at most one of the two is right.
  separate,   ///< The whole may hold the part in both places.
};

using Relate = std::function<Relation(const Candidate& one, const Candidate& other)>;

enum class TestState { not_needed, not_measured, done };

/// What has been looked at. A test that was due and was cut short is `not_measured`.
struct Coverage {
  /// Poses far from the guess have been proposed, so a lead over them means something.
  bool has_rivals = false;
  TestState search = TestState::not_needed;
  /// The search of the other handedness.
  TestState mirror = TestState::not_needed;
  /// The comparison of close rivals at full resolution, and by colour.
  TestState close_look = TestState::not_needed;
  /// How many copies have been taken. What they exclude no longer competes.
  int turn = 0;

  bool is_open(const Candidate& candidate) const { return candidate.excluded_in_turn >= turn; }
};

/// Why a pose does not converge.
enum class Refusal { none, veto, limit, cut_short, min_confidence, chance };

struct Decision {
  /// Its evidence includes what the other candidates say of it.
  Candidate winner;
  /// Other minima of its kind of reading, and other copies of the part; best first.
  std::vector<const Candidate*> rivals{};
  std::vector<const Candidate*> copies{};
  /// The best of the other handedness, and the best that a limit rules out. Either may be null.
  const Candidate* mirror_image = nullptr;
  const Candidate* barred = nullptr;

  double log_odds = kNoSupport;
  double confidence = 0;
  Refusal refusal = Refusal::chance;
  /// The log odds reach Rules::convincing; and kSure too.
  bool convinces = false;
  bool is_sure = false;
  /// It would converge even if the search were cut short now, so the search may end.
  bool is_settled = false;
  /// By the data alone, a rival fits about as well.
  bool is_tied = false;
  /// It keeps the guess's place against a pose that only slides from it.
  bool is_held = false;
  /// The least energy chose it, and not the evidence.
  bool by_energy = false;

  /// A guess that has led to this needs no search elsewhere.
  bool bears_out_guess(const Promises& promises) const {
    return convinces && promises.let_stand(winner.distance_from_guess, log_odds, 0);
  }
};

/// Likely enough on its own to be a copy of the part.
bool is_likely(const Candidate& candidate);

/// Whether the least energy would replace the choice that the evidence has made.
bool energy_may_decide(const Decision& decision, const Rules& rules);

/// Precondition: a candidate is allowed.
Decision decide(const std::vector<const Candidate*>& pool, const Relate& relate, const Rules& rules,
                const Coverage& coverage);

/// The same with the winner given. It takes the place of the pool's candidate with its id.
Decision assess(const Candidate& winner, const std::vector<const Candidate*>& pool,
                const Relate& relate, const Rules& rules, const Coverage& coverage);

}  // namespace pcl_ia
