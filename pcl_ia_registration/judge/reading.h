#pragma once

#include <pcl_ia_registration/judge/candidate.h>
#include <pcl_ia_registration/judge/surface_evidence.h>
#include <pcl_ia_registration/points/model_in_scene.h>
#include <pcl_ia_registration/refine/final_fit.h>
#include <pcl_ia_registration/refine/point_descent.h>
#include <pcl_ia_registration/refine/surface_descent.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// The clouds as read in one way: as they are, mirrored, at a scale or by their outlines. It takes
/// poses to their minima and measures them, and keeps none. Any thread may call what is const.
class Reading {
 public:
  using Planner = std::function<Plan(const Scene& scene, const Samples& samples)>;

  Reading(Scene scene, const Planner& plan_for, Run& run);
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;

  const Scene& scene() const { return scene_; }
  const Samples& samples() const { return samples_; }
  const Plan& plan() const { return plan_; }
  Run& run() const { return run_; }

  /// Builds a descent, and the measurements that go with it.
  void admit(Descent descent);
  bool admits(Descent descent) const;
  /// That of points() if the user gave pairs; else null.
  const PointDescent* pairs() const { return points_ && scene_.pairs() ? &*points_ : nullptr; }
  /// Precondition: that descent is admitted.
  const PointDescent& points() const { return *points_; }
  const SurfaceDescent& surface() const { return *surface_; }
  /// These two are known once Descent::surface is admitted.
  const std::optional<SurfaceEvidence>& surface_evidence() const { return surface_evidence_; }
  const std::optional<ModelInScene>& model_in_scene() const { return model_in_scene_; }
  /// The target's; null unless the clouds are about equally large, and it may be a cut-out.
  const std::shared_ptr<const Silhouette>& silhouette() const;

  /// A cloud has hardly any surface. The two faces of a thin model only seem so in a sample.
  bool is_scattered() const { return !model_in_scene_ && samples_.is_scattered(); }
  /// Scans this dense seldom share their very points, unless one is a copy of the other.
  bool are_dense_surfaces() const { return !is_scattered() && scene_.is_dense(); }

  /// A candidate without evidence.
  Candidate unmeasured(const Placement& placement, Descent descent, Origin origin) const;
  /// Both are unsupported if the pose is degenerate, or out of the scene's scope.
  Candidate evaluate(const Placement& placement, Descent descent, Origin origin) const;
  Candidate minimum_from(const Start& start) const;
  /// Without a guess it is flat.
  void set_prior(bool has_guess, Candidate& candidate) const;
  /// Takes a descent's measurements, if it is admitted, and sets the log odds anew.
  void measure(Descent descent, Candidate& candidate) const;
  /// The candidate where its final fit has put it, with what that shows.
  Candidate after_fit(const Candidate& before, const FinalFit& fit) const;

  /// The root mean square distance between the part's images.
  double distance(const Pose& a, const Pose& b) const { return samples_.spread().distance(a, b); }
  /// Poses nearer than this are the same minimum.
  double resolution(Descent descent) const;
  /// Whether a pose is the candidate's minimum, as far as the descent that explains it can tell.
  bool coincide(const Candidate& candidate, const Pose& pose) const {
    return distance(candidate.pose(), pose) <= resolution(candidate.explained_by);
  }

 private:
  void discount_shared_rays(Candidate& candidate) const;
  Descent explaining(const Candidate& candidate) const;

  Scene scene_;
  Run& run_;
  Samples samples_;
  Plan plan_;
  std::optional<PointDescent> points_;
  std::optional<SurfaceDescent> surface_;
  std::optional<SurfaceEvidence> surface_evidence_;
  std::optional<ModelInScene> model_in_scene_;
  Lazy<std::shared_ptr<const Silhouette>> silhouette_;
};

}  // namespace pcl_ia
