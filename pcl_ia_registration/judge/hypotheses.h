#pragma once

#include <pcl_ia_registration/judge/candidate.h>
#include <pcl_ia_registration/judge/surface_evidence.h>
#include <pcl_ia_registration/points/model_in_scene.h>
#include <pcl_ia_registration/refine/pair_descent.h>
#include <pcl_ia_registration/refine/point_descent.h>
#include <pcl_ia_registration/refine/surface_descent.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// The one list of candidates. Whatever proposes a pose hands it in here, where it is taken to its
/// minimum, measured, and given its log odds.
class HypothesisSet {
 public:
  HypothesisSet(Scene scene, Run& run);
  HypothesisSet(const HypothesisSet&) = delete;
  HypothesisSet& operator=(const HypothesisSet&) = delete;

  const Scene& scene() const { return scene_; }
  const Samples& samples() const { return samples_; }
  Run& run() const { return run_; }
  bool is_planar() const { return scene_.model().traits().planar; }

  /// Allows a descent, and takes the measurements that go with it of all candidates.
  void admit(Descent descent);
  bool admits(Descent descent) const;
  /// Where the user gave pairs, this takes the place of points(); else it is null.
  const PairDescent* pairs() const { return pairs_ ? &*pairs_ : nullptr; }
  /// Precondition: that descent is admitted.
  const PointDescent& points() const { return *points_; }
  const SurfaceDescent& surface() const { return *surface_; }
  /// These two are known once Descent::surface is admitted.
  const std::optional<SurfaceEvidence>& surface_evidence() const { return surface_evidence_; }
  const std::optional<ModelInScene>& model_in_scene() const { return model_in_scene_; }
  /// A cloud has hardly any surface. The two faces of a thin model only seem so in a sample.
  bool is_scattered() const { return !model_in_scene_ && samples_.is_scattered(); }
  /// Scans this dense seldom share their very points, unless one is a copy of the other.
  bool are_dense_surfaces() const { return !is_scattered() && scene_.is_dense(); }

  /// Any thread may call these two. Nothing if the pose is degenerate.
  std::optional<Candidate> minimum_from(const Start& start) const;
  std::optional<Candidate> evaluate(const Placement& placement, Descent descent,
                                    Origin origin) const;
  /// Descends from each start, side by side, and records where it ends.
  void descend_from(const std::vector<Start>& starts);
  void record(const Candidate& candidate);
  /// The recorded candidate that a pose belongs to; null if there is none.
  Candidate* minimum_at(const Pose& pose, Descent descent);
  const std::vector<Candidate>& candidates() const { return candidates_; }
  void replace_candidates(std::vector<Candidate> others) { candidates_ = std::move(others); }

  /// The root mean square distance between the part's images.
  double distance(const Pose& a, const Pose& b) const { return samples_.spread().distance(a, b); }
  /// That distance from the guess, in radii of the part.
  double travel_of(const Pose& pose) const {
    return distance(pose, scene_.guess()) / samples_.spread().radius();
  }
  bool is_near_guess(const Pose& pose) const { return 2 * travel_of(pose) < 1; }
  /// A local search never goes further than one radius.
  bool is_out_of_reach(const Pose& pose) const {
    return scene_.options().search == Search::local && travel_of(pose) > 1;
  }
  /// Poses nearer than this are the same minimum.
  double resolution(Descent descent) const;

  /// Poses far from the guess have been looked for.
  bool was_searched = false;
  /// If set, it is asked after each round of a search whether to go on, in place of the schedule.
  std::function<bool()> goes_on;
  /// The set of the scene that this one's whole was cut from, which knows more; or null.
  const HypothesisSet* outer = nullptr;

 private:
  void measure(Descent descent, Candidate& candidate) const;
  std::optional<Candidate> minimum_of_pairs(const Start& start) const;

  Scene scene_;
  Run& run_;
  Samples samples_;
  std::optional<PointDescent> points_;
  std::optional<PairDescent> pairs_;
  std::optional<SurfaceDescent> surface_;
  std::optional<SurfaceEvidence> surface_evidence_;
  std::optional<ModelInScene> model_in_scene_;
  std::vector<Candidate> candidates_;
};

}  // namespace pcl_ia
