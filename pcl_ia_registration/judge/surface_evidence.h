#pragma once

#include <pcl_ia_registration/judge/evidence.h>
#include <pcl_ia_registration/points/samples.h>
#include <pcl_ia_registration/points/views.h>
#include <optional>

namespace pcl_ia {

/// Measures how two surfaces (or curves) lie on each other: how much agrees and how closely, how
/// well that constrains the pose, and what contradicts it.
class SurfaceEvidence {
 public:
  /// The scene and the samples must outlive this.
  SurfaceEvidence(const Scene& scene, const Samples& samples, Workers& workers);

  void measure(const Pose& pose, Evidence& evidence) const;

  /// A quick estimate of the surfels that lie where a sensor saw through, as a share of the part's.
  double free_space_at_a_glance(const Pose& pose) const;
  /// How far apart a pose puts the two sensors, if each cloud has a view. Between sparse
  /// clouds, only a view from a known place counts.
  std::optional<double> baseline_at(const Pose& pose) const;

  const Views& whole_views() const { return views_[1]; }

 private:
  struct Contact;

  Contact contact_at(const Pose& pose, double spacing) const;
  void measure_views(const Pose& pose, const Contact& contact, Evidence& evidence) const;

  const Scene& scene_;
  const Samples& samples_;
  /// The part's, then the whole's.
  std::array<Views, 2> views_;
  /// A block of each cloud's surfels, and the share of the part that each stands for. Empty if the
  /// samples are lopsided, or the other cloud has no view.
  std::array<SurfelColumns, 2> few_;
  std::array<double, 2> shares_{};
};

}  // namespace pcl_ia
