#include <pcl_ia_registration/multiview/link_checks.h>

#include <algorithm>
#include <map>

namespace pcl_ia {
namespace {

/// From a scan on the link's source side to one on its target side.
Pose foretold_by(const PoseGraph& graph, const ScanLink& link, int source, int target) {
  return graph.between(link.target(), target)
      .after(link.pose)
      .after(graph.between(source, link.source()));
}

/// The first is of the link's own scans. Those further off have drifted too far to tell.
std::vector<Crossing> crossings_of(const ScanSet& scans, const PoseGraph& graph,
                                   const ScanLink& link, Workers& workers) {
  constexpr int kMostHops = 3;
  constexpr std::size_t kMostScans = 12;
  auto sources = graph.reachable_from(link.source(), kMostHops, link.target());
  auto targets = graph.reachable_from(link.target(), kMostHops, link.source());
  for (auto* side : {&sources, &targets}) side->resize(std::min(side->size(), kMostScans));
  std::vector<Crossing> crossings(sources.size() * targets.size());
  workers.for_each(size_of(crossings), [&](int k) {
    const int source = sources[k % sources.size()].second;
    const int target = targets[k / sources.size()].second;
    const Pose pose = foretold_by(graph, link, source, target);
    crossings[k] = {
        source, target, pose,
        scans.may_meet(source, target, pose) ? scans.meeting_of(source, target, pose) : Meeting()};
  });
  return crossings;
}

}  // namespace

bool is_contradicted(const ScanSet& scans, const PoseGraph& graph, const ScanLink& link,
                     Workers& workers) {
  constexpr double kMostViolating = 0.025;  // For each surfel that agrees.
  const std::vector<Crossing> crossings = crossings_of(scans, graph, link, workers);
  // Of two scans alone, the judge has weighed the same evidence already.
  if (crossings.size() == 1) return false;
  double agreeing = 0;
  std::map<int, double> by_viewer;
  for (const Crossing& crossing : crossings) {
    agreeing += crossing.meeting.agreeing;
    by_viewer[crossing.source] += crossing.meeting.violating[0];
    by_viewer[crossing.target] += crossing.meeting.violating[1];
  }
  // A sensor's place is often an estimate, so no one scan's view decides.
  double violating = 0;
  double worst = 0;
  for (const auto& viewer : by_viewer) {
    violating += viewer.second;
    worst = std::max(worst, viewer.second);
  }
  return violating - worst > kMostViolating * agreeing;
}

std::vector<Crossing> witnesses_of(const ScanSet& scans, const PoseGraph& graph,
                                   const ScanLink& link, Workers& workers) {
  constexpr std::size_t kWitnesses = 2;
  constexpr double kLeastOverlap = 0.4;  // Of the link's own.
  std::vector<Crossing> crossings = crossings_of(scans, graph, link, workers);
  const double least = kLeastOverlap * crossings.front().meeting.agreeing;
  crossings.erase(crossings.begin());
  std::stable_sort(crossings.begin(), crossings.end(), [](const Crossing& a, const Crossing& b) {
    return a.meeting.agreeing > b.meeting.agreeing;
  });
  while (crossings.size() > kWitnesses ||
         (!crossings.empty() && crossings.back().meeting.agreeing <= least))
    crossings.pop_back();
  return crossings;
}

bool confirms(const ScanSet& scans, const PoseGraph& graph, const ScanLink& other,
              const ScanLink& link) {
  constexpr double kSliver = 0.25;
  const bool is_reversed = graph.group_of(other.source()) != graph.group_of(link.source());
  const int source = is_reversed ? other.target() : other.source();
  const int target = is_reversed ? other.source() : other.target();
  if ((source == link.source() && target == link.target()) ||
      graph.group_of(source) != graph.group_of(link.source()) ||
      graph.group_of(target) != graph.group_of(link.target()) ||
      std::min(other.join.overlap, link.join.overlap) < kSliver) {
    return false;
  }
  const Pose pose = foretold_by(graph, link, source, target);
  return agrees(scans, other, is_reversed ? pose.inverse() : pose);
}

bool agrees(const ScanSet& scans, const ScanLink& link, const Pose& pose) {
  constexpr double kAgreeing = 0.25;  // In radii.
  const Spread& spread = scans[link.source()].spread;
  return spread.distance(link.pose, pose) < kAgreeing * spread.radius();
}

}  // namespace pcl_ia
