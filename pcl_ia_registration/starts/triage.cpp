#include <pcl_ia_registration/starts/triage.h>

namespace pcl_ia {
namespace {

/// A rough pose after a few cheap steps, scored on a few query points alone.
struct Proposal {
  Pose pose;
  double promise = 0;
};

Proposal try_out(const HypothesisSet& hypotheses, const Pose& rough) {
  constexpr double kDamping = 1e-2;
  constexpr double kNoStiffness = 0.002;
  const PlaneFit fit = hypotheses.surface().approach(rough);
  const Pose pose = fit.step(kDamping);
  if (pose.is_degenerate()) return {pose, 0};
  if (!hypotheses.samples().has_normals()) return {pose, fit.weight()};
  // A shrunken cloud fits anywhere, but covers less.
  const double area = std::min(1.0, square(std::cbrt(pose.linear.determinant())));
  return {pose, area * fit.weight() * std::sqrt(fit.joint_stiffness() + kNoStiffness)};
}

}  // namespace

void follow_best(HypothesisSet& hypotheses, const std::vector<Pose>& rough, int count,
                 Origin origin) {
  hypotheses.was_searched = hypotheses.was_searched || !rough.empty();
  std::vector<Proposal> proposals;
  proposals.reserve(rough.size());
  for (const Pose& pose : rough) proposals.push_back({pose, 0});
  const auto sort_by = [&](const auto& attempt) {
    hypotheses.run().workers().for_ranges(size_of(proposals), 4, [&](int begin, int end) {
      for (int k = begin; k < end; ++k) proposals[k] = attempt(proposals[k].pose);
    });
    std::stable_sort(proposals.begin(), proposals.end(),
                     [](const Proposal& a, const Proposal& b) { return a.promise > b.promise; });
  };
  // Where most of the part must land on the whole, a glance dismisses most of a long list.
  constexpr std::size_t kShortList = 200;
  if (hypotheses.samples().is_lopsided() && proposals.size() > kShortList) {
    sort_by([&](const Pose& pose) { return Proposal{pose, hypotheses.surface().glance(pose)}; });
    proposals.resize(std::max<std::size_t>(kShortList / 2, proposals.size() / 5));
  }
  sort_by([&](const Pose& pose) { return try_out(hypotheses, pose); });
  std::vector<Start> fresh;
  std::vector<Pose> repeats;
  for (const Proposal& proposal : proposals) {
    if (proposal.promise <= 0 || size_of(fresh) == count) break;
    const auto is_same = [&](const Start& start) {
      return hypotheses.distance(start.pose, proposal.pose) <=
             hypotheses.resolution(Descent::surface);
    };
    const bool known = hypotheses.minimum_at(proposal.pose, Descent::surface) != nullptr ||
                       std::any_of(fresh.begin(), fresh.end(), is_same);
    known ? repeats.push_back(proposal.pose)
          : fresh.push_back({proposal.pose, Descent::surface, origin});
  }
  hypotheses.descend_from(fresh);
  for (const Pose& pose : repeats) {
    if (Candidate* same = hypotheses.minimum_at(pose, Descent::surface)) ++same->arrivals;
  }
}

}  // namespace pcl_ia
