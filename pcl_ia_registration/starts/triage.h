#pragma once

#include <pcl_ia_registration/starts/searcher.h>

namespace pcl_ia {

/// How good a rough pose looks, by how much agrees, how well that constrains the pose, and how much
/// lies where a sensor saw through for each that agrees.
inline double promise_of(double agreeing, double hold, double violating) {
  constexpr double kUsualViolation = 0.05;
  return agreeing * hold / (1 + violating / kUsualViolation);
}

/// Spends ever more on ever fewer rough poses: a glance at each, a few steps from the best third,
/// and a descent from those that promise most.
class Triage {
 public:
  static constexpr std::size_t kAnyNumber = std::numeric_limits<std::size_t>::max();

  /// A pose is passed over once `contenders` that promised more have been descended from.
  /// Precondition: Descent::surface is admitted.
  Triage(Searcher& searcher, Origin origin, std::size_t contenders = kAnyNumber)
      : searcher_(searcher), origin_(origin), contenders_(contenders) {}

  /// Descends from at most `count` of these poses that are new. The first steps are onto `surface`,
  /// which is the samples' whole or their overview.
  void follow_best(const std::vector<Pose>& rough, int count, const Surface& surface);
  void follow_best(const std::vector<Pose>& rough, int count) {
    follow_best(rough, count, searcher_.samples().whole());
  }

 private:
  Searcher& searcher_;
  Origin origin_;
  std::size_t contenders_;
  /// Of the poses that were descended from, in falling order.
  std::vector<double> promises_;
};

}  // namespace pcl_ia
