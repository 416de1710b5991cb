#pragma once

#include <pcl_ia_registration/judge/evidence.h>
#include <pcl_ia_registration/points/samples.h>
#include <pcl_ia_registration/points/views.h>

namespace pcl_ia {

/// Judges a pose by how two surfaces (or curves) lie on each other: how much agrees and how
/// closely, how firmly that fixes the pose, and how little contradicts it. It is a heuristic.
class ShapeTest {
 public:
  /// The scene and the samples must outlive this.
  ShapeTest(const Scene& scene, const Samples& samples, Workers& workers);

  Evidence weigh(const Pose& pose) const;

  const Views& whole_views() const { return views_[1]; }

 private:
  struct Contact;
  struct Contradictions;

  Contact contact_at(const Pose& pose, double spacing) const;
  Contradictions contradictions(const Pose& pose, const Contact& contact) const;

  const Scene& scene_;
  const Samples& samples_;
  /// The part's, then the whole's.
  std::array<Views, 2> views_;
};

}  // namespace pcl_ia
