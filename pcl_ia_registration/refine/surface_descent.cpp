#include <pcl_ia_registration/refine/surface_descent.h>

#include <pcl_ia_registration/points/views.h>

#include <algorithm>
#include <utility>

namespace pcl_ia {
namespace {

/// Gates are in spacings of the surface.
constexpr double kNearGate = 2.5;

/// Along its plane, the nearest surfel may lie this far away even under a narrower gate.
constexpr double kLeastReach = 2;

struct WeightedHeights {
  Lanes heights = Lanes::Zero();
  Lanes weights = Lanes::Zero();
};

/// Tukey's weights, for the contacts whose normals agree.
WeightedHeights weigh(const SurfelContacts& contacts, double gate, double spacing) {
  const auto reach = static_cast<float>(std::max(gate, kLeastReach) * spacing);
  const auto per_gate = static_cast<float>(1 / (gate * spacing));
  WeightedHeights found;
  for (int k = 0; k < contacts.count; ++k) {
    const float height = contacts.height(k);
    const float closeness = std::max(0.0F, 1 - height * per_gate * height * per_gate);
    const float along = contacts.alignment(k);
    const float spare =
        std::min(reach * reach - contacts.squared_distance(k),
                 along * along - kNormalsAgree * kNormalsAgree * contacts.squared_length(k));
    found.heights[k] = height;
    found.weights[k] = spare >= 0 ? closeness * closeness : 0;
  }
  return found;
}

}  // namespace

/// Matches the first `count` queries within `gate`, by point-to-plane distance.
PlaneFit SurfaceDescent::match(const Surface& surface, const Pose& pose, int count,
                               double gate) const {
  PlaneFit fit(model_, pose, spread_.mean);
  surface.touch(queries_, count, pose, [&](SurfelContacts& contacts) {
    if (gate > Tile::kReach) reach_further(surface, gate * surface.spacing(), contacts);
    const auto [heights, weights] = weigh(contacts, gate, surface.spacing());
    fit.add({contacts.point, contacts.normal, heights.data(), weights.data(), contacts.count});
  });
  return fit;
}

/// Finds surfels for the points that are beyond the surface's own reach.
void SurfaceDescent::reach_further(const Surface& surface, double reach, Contacts& contacts) const {
  float stand_ins[3][kPointBlock] = {};
  for (int k = 0; k < contacts.count; ++k) {
    Vector3 at = contacts.point_at(k).cast<double>();
    const int nearest = contacts.is_far(k) ? cloud_.roughly_nearest(at, reach) : -1;
    if (nearest >= 0) at = cloud_.point(nearest);
    for (int axis = 0; axis < 3; ++axis) stand_ins[axis][k] = static_cast<float>(at[axis]);
  }
  surface.touch(contacts, stand_ins);
}

Pose SurfaceDescent::descend(const Pose& start, double initial_error) const {
  constexpr double kDamping = 1e-3;
  constexpr double kLastGate = 1;
  constexpr double kNarrowing = 0.75;
  constexpr double kSettled = 0.05;
  constexpr int kMostSteps = 24;
  constexpr int kSettlingQueries = 1024;
  const bool has_no_gate = initial_error == kInfinity;
  Pose pose = has_no_gate ? pull_in(start) : start;
  double gate = std::max((has_no_gate ? spread_.radius() / 4 : initial_error) / surface_.spacing(),
                         kNearGate);
  for (int step = 0; step < kMostSteps; ++step) {
    const int queries =
        gate <= kLastGate ? kSettlingQueries : kSteeringQueries / (gate > Tile::kReach ? 2 : 1);
    const Pose next = match(surface_, pose, queries, gate).step(kDamping);
    const double moved = spread_.distance(pose, next) / surface_.spacing();
    pose = next;
    if (gate <= kLastGate && moved < kSettled) break;
    gate = std::max(kLastGate, kNarrowing * gate);
  }
  return pose;
}

/// Plain ICP, so that whatever it can reach is within reach here too.
Pose SurfaceDescent::pull_in(Pose pose) const {
  constexpr int kMostSteps = 50;
  constexpr double kSettled = 0.002;  // Of the part's radius.
  for (int step = 0; step < kMostSteps; ++step) {
    Moments moments;
    for (int k = 0; k < std::min(kSteeringQueries / 2, queries_.size); ++k) {
      const Vector3 point = queries_.values.row(k).head<3>().cast<double>();
      const int nearest = cloud_.nearest(pose(point));
      if (nearest >= 0) moments.add(point, cloud_.point(nearest));
    }
    if (moments.count < model_.traits().minimal_matches) break;
    const Pose last = std::exchange(pose, model_.fit(moments));
    if (spread_.distance(last, pose) < kSettled * spread_.radius()) break;
  }
  return pose;
}

double SurfaceDescent::agreement(const Pose& pose, const Surface& surface, int count,
                                 double gate) const {
  double near = 0;
  const double own_gate = gate * surface_.spacing() / surface.spacing();
  surface.touch(queries_, count, pose, [&](const SurfelContacts& contacts) {
    near += weigh(contacts, own_gate, surface.spacing()).weights.sum();
  });
  return near;
}

std::pair<Pose, PlaneFit> SurfaceDescent::approach(const Pose& start,
                                                   const Surface& surface) const {
  constexpr double kDamping = 1e-2;
  constexpr double kLastGate = 0.9;
  const double finer = surface_.spacing() / surface.spacing();
  Pose pose = start;
  for (const double gate : {static_cast<double>(Tile::kReach), kNearGate})
    pose = match(surface, pose, kSteeringQueries, finer * gate).step(kDamping);
  const PlaneFit last = match(surface, pose, kSteeringQueries, finer * kLastGate);
  return {last.step(kDamping), last};
}

}  // namespace pcl_ia
