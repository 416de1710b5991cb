#pragma once

#include <pcl_ia_registration/judge/decide.h>
#include <pcl_ia_registration/judge/reading.h>

#include <deque>
#include <memory>

namespace pcl_ia {

/// Every candidate of one alignment, under every reading of the clouds. None is removed or moved.
class Pool {
 public:
  using Filter = std::function<bool(const Candidate& candidate)>;

  /// The first reading is the one that holds the guess.
  Reading& add(std::unique_ptr<Reading> reading);
  /// Lets a reading use a descent, and takes its measurements of the candidates so far.
  void admit(Reading& reading, Descent descent);

  const Candidate& append(Candidate candidate);
  /// Appends a candidate, or merges it with the one at its minimum; unless it is out of scope.
  void record(const Candidate& candidate);
  /// The recorded minimum that a pose belongs to; null if there is none.
  Candidate* minimum_at(const Reading& reading, const Pose& pose, Descent descent);
  /// Replaces the candidate with this id, or appends one without. Others at its minimum were not
  /// measured as closely, and are capped at its odds.
  void revise(const Candidate& candidate);

  /// Ends a turn: the candidates that a copy excludes, as found and as fitted, compete no more.
  void set_aside(const Candidate& found, const Candidate& fitted);
  /// From now on the identity has the prior of a guess, if it had not.
  void believe_guess();

  const std::deque<Candidate>& candidates() const { return candidates_; }
  /// Those that compete, and are allowed and supported, best first.
  std::vector<const Candidate*> ranked(const Reading& reading) const;
  Reading& reading_of(const Candidate& candidate) const;
  const Plan& plan() const { return readings_.front()->plan(); }

  Coverage& coverage() { return coverage_; }
  const Coverage& coverage() const { return coverage_; }

  /// Among those that pass. Precondition: one of them is allowed.
  Decision decide(const Filter& passes = {}) const;
  Decision decide(const Reading& reading) const;
  Decision assess(const Candidate& winner) const;

 private:
  std::vector<const Candidate*> those(const Filter& passes) const;

  std::vector<std::unique_ptr<Reading>> readings_;
  std::deque<Candidate> candidates_;
  Rules rules_;
  Coverage coverage_;
};

/// How the second candidate lies to the first, under any two readings.
Relation relation_of(const Candidate& one, const Candidate& other);

/// They cannot be two copies of the part.
bool exclude(const Candidate& one, const Candidate& other);

/// Is shown the pool after each round of a search, and with each final fit. The judge is fitted on
/// what it sees.
using Observer = std::function<void(const Pool&, const Decision&, const FinalFit* fit)>;

}  // namespace pcl_ia
