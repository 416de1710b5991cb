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
double violated_share(const Searcher& searcher, const Pose& pose) {
  const std::optional<SurfaceEvidence>& evidence = searcher.reading().surface_evidence();
  return evidence ? evidence->free_space_at_a_glance(pose) : 0;
}

Proposal glance_at(const Searcher& searcher, const Pose& rough) {
  constexpr double kRoughness = 0.005;  // So much is violated by a rough pose that is right.
  const double near = searcher.reading().surface().agreement(
      rough, searcher.samples().overview(), SurfaceDescent::kSteeringQueries / 4, Tile::kReach);
  return {rough, near > 0 ? near / std::sqrt(violated_share(searcher, rough) + kRoughness) : 0};
}

Proposal try_out(const Searcher& searcher, const Surface& surface, const Pose& rough) {
  constexpr double kNoConstraint = 0.002;
  const auto [pose, fit] = searcher.reading().surface().approach(rough, surface);
  if (pose.is_degenerate() || !(fit.weight() > 0)) return {pose, 0};
  if (!searcher.samples().has_normals()) return {pose, fit.weight()};
  const double agreeing = fit.weight() / std::min(SurfaceDescent::kSteeringQueries,
                                                  size_of(searcher.samples().coarse()));
  // Between like clouds the true overlap may be small, so its size says less than its hold.
  const double constraint = fit.joint_constraint() + kNoConstraint;
  const double hold = searcher.samples().is_lopsided() ? std::sqrt(constraint) : constraint;
  return {pose, promise_of(agreeing, hold, violated_share(searcher, pose) / agreeing)};
}

}  // namespace

void Triage::follow_best(const std::vector<Pose>& rough, int count, const Surface& surface) {
  searcher_.pool().coverage().has_rivals |= !rough.empty();
  std::vector<Proposal> proposals;
  proposals.reserve(rough.size());
  for (const Pose& pose : rough) proposals.push_back({pose, 0});
  const auto sort_by = [&](const auto& attempt) {
    searcher_.run().workers().for_ranges(size_of(proposals), 4, [&](int begin, int end) {
      for (int k = begin; k < end; ++k) proposals[k] = attempt(proposals[k].pose);
    });
    std::stable_sort(proposals.begin(), proposals.end(),
                     [](const Proposal& a, const Proposal& b) { return a.promise > b.promise; });
  };
  // Where most of the part must land on the whole, a glance tells more. Of two curves that overlap
  // a little it tells next to nothing.
  const int kept_one_in = searcher_.samples().is_lopsided() ? 6
                          : searcher_.scene().is_planar()   ? 1
                                                            : 3;
  const int short_list = std::max(3 * count, size_of(proposals) / kept_one_in);
  if (size_of(proposals) > short_list && searcher_.samples().has_normals()) {
    sort_by([&](const Pose& pose) { return glance_at(searcher_, pose); });
    proposals.resize(short_list);
  }
  sort_by([&](const Pose& pose) { return try_out(searcher_, surface, pose); });

  const double least = promises_.size() < contenders_ ? 0 : promises_[contenders_ - 1];
  std::vector<Start> fresh;
  std::vector<Pose> repeats;
  for (const Proposal& proposal : proposals) {
    if (proposal.promise <= least || size_of(fresh) == count) break;
    const auto is_same = [&](const Start& start) {
      return searcher_.reading().distance(start.pose, proposal.pose) <=
             searcher_.reading().resolution(Descent::surface);
    };
    if (searcher_.minimum_at(proposal.pose) != nullptr ||
        std::any_of(fresh.begin(), fresh.end(), is_same)) {
      repeats.push_back(proposal.pose);
    } else {
      fresh.push_back({proposal.pose, Descent::surface, origin_});
      promises_.push_back(proposal.promise);
    }
  }
  std::sort(promises_.rbegin(), promises_.rend());
  searcher_.descend_from(fresh);
  for (const Pose& pose : repeats) {
    if (Candidate* same = searcher_.minimum_at(pose)) ++same->arrivals;
  }
}

}  // namespace pcl_ia
