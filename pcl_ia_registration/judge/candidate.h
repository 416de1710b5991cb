#pragma once

#include <pcl_ia_registration/judge/evidence.h>
#include <pcl_ia_registration/points/bound_model.h>

namespace pcl_ia {

enum class Origin { guess, search, solver };

/// How a start is taken to its minimum, and so which tests apply.
enum class Descent { points, surface };

struct Start {
  Pose pose;
  Descent descent = Descent::surface;
  Origin origin = Origin::search;
  /// How far it may be from its minimum.
  double doubt = 0;
};

/// A pose with its evidence and its origin.
struct Candidate {
  Placement placement;
  Descent descent = Descent::surface;
  Origin origin = Origin::search;
  /// By each test; a score of 0 where the test does not apply.
  std::array<Evidence, kTests> evidence{};
  /// How many proposals ended here.
  int arrivals = 1;
  /// The user's limit that rules it out, if one does. It is kept to tell the user so.
  const char* broken_limit = nullptr;

  const Pose& pose() const { return placement.pose; }
  const Evidence& by(Test test) const { return evidence[static_cast<int>(test)]; }
  Evidence& by(Test test) { return evidence[static_cast<int>(test)]; }
};

}  // namespace pcl_ia
