#pragma once

#include <pcl_ia_registration/pipeline/promises.h>

namespace pcl_ia {

/// How far a pose may be from our fit, and still be within its noise.
double tolerance_of(double noise, double uncertainty);

/// The given pose beside our own answer for the same clouds.
class Evaluation {
 public:
  /// `ours` is what an alignment from the given pose returns.
  Evaluation(const Pool& pool, const Answer& ours, const Fit& fit);

  /// The figures of the given pose, with the verdict on its place.
  const Answer& answer() const { return answer_; }
  /// Completes the report of that answer, and refuses a pose that is not ours.
  void add_to(Result& result) const;

 private:
  Answer answer_;
  Transform fitted_;
  double correction_ = 0;
  double noise_ = 0;
  bool is_within_noise_ = false;
  /// Our pose, if it converges and lies elsewhere.
  std::optional<Transform> better_;
};

}  // namespace pcl_ia
