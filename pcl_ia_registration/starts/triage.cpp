#include <pcl_ia_registration/starts/triage.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// A rough pose, scored on a few query points alone.
struct Proposal {
  Pose pose;
  double promise = 0;
};

/// Floor on floor and wall on wall agree on more than a small true overlap does, but put the rest
/// where a sensor saw through.
double violated_share(const HypothesisSet& hypotheses, const Pose& pose) {
  const std::optional<SurfaceEvidence>& evidence = hypotheses.surface_evidence();
  return evidence ? evidence->free_space_at_a_glance(pose) : 0;
}

Proposal glance_at(const HypothesisSet& hypotheses, const Pose& rough) {
  constexpr double kRoughness = 0.005;  // So much is violated by a rough pose that is right.
  const double near = hypotheses.surface().glance(rough);
  return {rough, near > 0 ? near / std::sqrt(violated_share(hypotheses, rough) + kRoughness) : 0};
}

Proposal try_out(const HypothesisSet& hypotheses, const Surface& surface, const Pose& rough) {
  constexpr double kDamping = 1e-2;
  constexpr double kNoStiffness = 0.002;
  constexpr double kUsualViolation = 0.05;  // For each surfel that agrees.
  const PlaneFit fit = hypotheses.surface().approach(rough, surface);
  const Pose pose = fit.step(kDamping);
  if (pose.is_degenerate() || !(fit.weight() > 0)) return {pose, 0};
  if (!hypotheses.samples().has_normals()) return {pose, fit.weight()};
  // A shrunken cloud fits anywhere, but covers less.
  const double area = std::min(1.0, square(std::cbrt(pose.linear.determinant())));
  const double agreeing = fit.weight() / std::min(SurfaceDescent::kSteeringProbes,
                                                  size_of(hypotheses.samples().coarse()));
  // Between like clouds the true overlap may be small, so its size says less than its hold.
  const double stiffness = fit.joint_stiffness() + kNoStiffness;
  const double hold = hypotheses.samples().is_lopsided() ? std::sqrt(stiffness) : stiffness;
  return {pose,
          area * agreeing * hold / (violated_share(hypotheses, pose) / agreeing + kUsualViolation)};
}

}  // namespace

void Triage::follow_best(const std::vector<Pose>& rough, int count, const Surface& surface) {
  hypotheses_.was_searched = hypotheses_.was_searched || !rough.empty();
  std::vector<Proposal> proposals;
  proposals.reserve(rough.size());
  for (const Pose& pose : rough) proposals.push_back({pose, 0});
  const auto sort_by = [&](const auto& attempt) {
    hypotheses_.run().workers().for_ranges(size_of(proposals), 4, [&](int begin, int end) {
      for (int k = begin; k < end; ++k) proposals[k] = attempt(proposals[k].pose);
    });
    std::stable_sort(proposals.begin(), proposals.end(),
                     [](const Proposal& a, const Proposal& b) { return a.promise > b.promise; });
  };
  // Where most of the part must land on the whole, a glance tells more. Of two curves that overlap
  // a little it tells next to nothing.
  const int kept_one_in = hypotheses_.samples().is_lopsided() ? 6 : hypotheses_.is_planar() ? 1 : 3;
  const int short_list = std::max(3 * count, size_of(proposals) / kept_one_in);
  if (size_of(proposals) > short_list && hypotheses_.samples().has_normals()) {
    sort_by([&](const Pose& pose) { return glance_at(hypotheses_, pose); });
    proposals.resize(short_list);
  }
  sort_by([&](const Pose& pose) { return try_out(hypotheses_, surface, pose); });

  const double least = promises_.size() < contenders_ ? 0 : promises_[contenders_ - 1];
  std::vector<Start> fresh;
  std::vector<Pose> repeats;
  for (const Proposal& proposal : proposals) {
    if (proposal.promise <= least || size_of(fresh) == count) break;
    const auto is_same = [&](const Start& start) {
      return hypotheses_.distance(start.pose, proposal.pose) <=
             hypotheses_.resolution(Descent::surface);
    };
    if (hypotheses_.minimum_at(proposal.pose, Descent::surface) != nullptr ||
        std::any_of(fresh.begin(), fresh.end(), is_same)) {
      repeats.push_back(proposal.pose);
    } else {
      fresh.push_back({proposal.pose, Descent::surface, origin_});
      promises_.push_back(proposal.promise);
    }
  }
  std::sort(promises_.rbegin(), promises_.rend());
  hypotheses_.descend_from(fresh);
  for (const Pose& pose : repeats) {
    if (Candidate* same = hypotheses_.minimum_at(pose, Descent::surface)) ++same->arrivals;
  }
}

}  // namespace pcl_ia
