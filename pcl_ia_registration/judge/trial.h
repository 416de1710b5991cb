#pragma once

#include <pcl_ia_registration/judge/candidate.h>
#include <pcl_ia_registration/judge/shape_evidence.h>
#include <pcl_ia_registration/judge/visibility_evidence.h>
#include <pcl_ia_registration/refine/point_descent.h>
#include <pcl_ia_registration/refine/surface_descent.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// The one list of candidates. Whatever proposes a pose hands it in here, where it is taken to its
/// minimum and weighed by every test that applies.
class Trial {
 public:
  Trial(Scene scene, Run& run);
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;

  const Scene& scene() const { return scene_; }
  const Samples& samples() const { return samples_; }
  Run& run() const { return run_; }

  /// Allows a descent, and weighs all candidates by the tests that go with it.
  void admit(Descent descent);
  bool admits(Descent descent) const;
  bool applies(Test test) const;
  /// Precondition: Descent::points is admitted.
  const PointDescent& points() const { return *points_; }

  /// Precondition: Test::visibility applies.
  const VisibilityTest& visibility() const { return *visibility_; }

  /// Descends from each start, side by side, and records where it ends.
  void descend_from(const std::vector<Start>& starts);
  /// Tries out many rough poses, and descends from the `count` most promising that are new.
  void follow_best(const std::vector<Pose>& rough, int count, Origin origin);
  /// Descends from a pose with the limits on scale lifted, to see what they rule out.
  void test_scale_limits(const Candidate& candidate);

  /// Any thread may call these two. Nothing if the pose is degenerate.
  std::optional<Candidate> minimum_from(const Start& start) const;
  std::optional<Candidate> weigh(const Placement& placement, Descent descent, Origin origin) const;
  void record(const Candidate& candidate);

  /// Records poses that are minima of the surfaces already.
  void record_all(const std::vector<Pose>& poses, Origin origin);

  /// Makes this a helper of another trial: the function then decides whether a search goes on.
  void report_to(std::function<bool()> goes_on) { master_ = std::move(goes_on); }
  const std::function<bool()>& master() const { return master_; }
  /// Whether poses far from the guess have been looked for.
  bool was_searched() const { return was_searched_; }

  const std::vector<Candidate>& candidates() const { return candidates_; }
  /// The root mean square distance between the part's images.
  double distance(const Pose& a, const Pose& b) const { return samples_.spread().distance(a, b); }
  /// Poses nearer than this are the same minimum.
  double resolution(Descent descent) const;

 private:
  void weigh_by(Descent descent, Candidate& candidate) const;
  Test test_of(Descent descent) const;
  Candidate* minimum_at(const Pose& pose, Descent descent);

  Scene scene_;
  Run& run_;
  Samples samples_;
  std::optional<PointDescent> points_;
  std::optional<SurfaceDescent> surface_;
  std::optional<ShapeTest> shape_;
  std::optional<VisibilityTest> visibility_;
  std::vector<Candidate> candidates_;
  std::function<bool()> master_;
  bool was_searched_ = false;
};

}  // namespace pcl_ia
