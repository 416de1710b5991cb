#pragma once

#include <pcl_ia_registration/judge/verdict.h>

namespace pcl_ia {

/// The time that each stage took, and the answer that stood when it ended.
class Stages {
 public:
  explicit Stages(Run& run) : run_(run) {}

  /// Tells the user's callback of a stage that reports no progress of its own.
  void begin(const char* name, const Transform& answer);
  /// A stage that ran before adds to its time.
  void end(const char* name, const Transform& answer);
  std::vector<Stage> list() && { return std::move(list_); }

 private:
  Run& run_;
  double ended_ = 0;
  std::vector<Stage> list_;
};

struct Answer {
  Ranking ranking;
  FinalFit fit;
  bool used_colours = false;
  /// A pose that refuted the proof.
  std::optional<Pose> rival{};
  /// The search with the source's other hand, if there was one.
  const HypothesisSet* other_hand = nullptr;
};

/// Is shown the hypotheses after each round of a search, and last of all with each answer. The
/// judge is fitted on what it sees.
using Observer = std::function<void(const HypothesisSet& hypotheses, const Answer* answer)>;

/// The answer as one of several copies.
Instance as_instance(const HypothesisSet& hypotheses, const Answer& answer);

/// All of the result but what the solver reports. `complete` has all points of the clouds, where
/// the hypotheses are about their outlines; else it is the same set.
Result report(const HypothesisSet& hypotheses, const HypothesisSet& complete, Answer answer,
              Stages stages);

/// Turns the solver's report on the part and the whole into one on the user's clouds.
void restate_proof(const Scene& scene, Result& result);

}  // namespace pcl_ia
