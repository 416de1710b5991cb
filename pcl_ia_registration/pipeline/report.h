#pragma once

#include <pcl_ia_registration/pipeline/promises.h>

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

/// All of the result but its stages, its reason and what the solver reports. `refutation` is a pose
/// that refuted the proof. The `copies` are surest first.
Result report(const Pool& pool, const Answer& answer, const std::optional<Candidate>& refutation,
              const std::vector<Answer>& copies);

}  // namespace pcl_ia
