#pragma once

#include <pcl_ia_registration/judge/evidence.h>
#include <pcl_ia_registration/points/samples.h>
#include <pcl_ia_registration/points/views.h>

namespace pcl_ia {

/// Judges the pose of a closed model in a sensor's picture of a scene. The model's hidden side is
/// no evidence against a pose, and lying in a table is none for it. It is a heuristic.
class VisibilityTest {
 public:
  /// Nothing unless the part is a closed model, and the whole a larger scene with `views`. All
  /// arguments must outlive the test.
  static std::optional<VisibilityTest> suiting(const Scene& scene, const Samples& samples,
                                               const Views& views, Workers& workers);

  /// The whole without the planes that are too large to be the model's; null if little is left.
  const PreparedPoints* objects() const { return objects_; }

  Evidence weigh(const Pose& pose) const;

 private:
  VisibilityTest(const Scene& scene, const Samples& samples, const Views& views, Workers& workers);

  /// How many of the model's surfels lie beyond a support, as seen from `side`.
  int sunk(const Pose& pose, const Vector3& side) const;

  const Scene* scene_;
  const Samples* samples_;
  const Views* views_;
  /// In working coordinates.
  std::vector<Support> supports_;
  const PreparedPoints* objects_;
};

}  // namespace pcl_ia
