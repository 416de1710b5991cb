#include <pcl_ia_registration/multiview/audit.h>

#include <pcl_ia_registration/pipeline/evaluation.h>
#include <pcl_ia_registration/points/mesh_store.h>
#include <pcl_ia_registration/refine/deviations.h>
#include <pcl_ia_registration/support/median.h>

namespace pcl_ia {
namespace {

constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

/// From one scan to another.
using Between = std::function<Pose(int source, int target)>;

void add_uncertainties(const ScanSet& scans, const PoseGraph& graph, SetAudit& audit) {
  std::vector<PairEquations> pairs;
  graph.add_informed_links([](const ScanLink& /*link*/) { return 1.0; }, pairs);
  std::vector<bool> fixed(scans.size());
  for (int scan = 0; scan < scans.size(); ++scan) fixed[scan] = graph.group_of(scan) == scan;
  const std::vector<Information> covariances = covariances_of(pairs, scans.model(), fixed);
  for (int scan = 0; scan < scans.size(); ++scan) {
    if (fixed[scan]) continue;
    double variance = 0;
    for (const Surfel& surfel : scans[scan].surfels) {
      Eigen::Matrix<double, 3, 6> moves;
      moves << Matrix3::Identity(), Matrix3::Identity().colwise().cross(
                                        graph.poses()[scan].linear * surfel.point.cast<double>());
      variance +=
          (moves * covariances[scan]).cwiseProduct(moves).sum() / size_of(scans[scan].surfels);
    }
    // Beyond a few spacings no match would hold it, but only the ridge.
    audit.scans[scan].uncertainty =
        variance < square(4 * scans.spacing()) ? scans.unit() * std::sqrt(variance) : kInfinity;
  }
}

/// Blames the scan with the largest share of suspect joins, and goes on with the joins that are
/// left. Of two that share one join, the later is blamed.
void blame_scans(SetAudit& audit) {
  const std::vector<Join>& joins = audit.set.joins;
  while (true) {
    // The suspect ones, and all.
    std::vector<std::array<double, 2>> counts(audit.scans.size());
    for (std::size_t k = 0; k < joins.size(); ++k) {
      if (audit.scans[joins[k].source].suspect || audit.scans[joins[k].target].suspect) continue;
      for (const std::size_t scan : {joins[k].source, joins[k].target}) {
        counts[scan][0] += audit.joins[k].suspect ? 1 : 0;
        ++counts[scan][1];
      }
    }
    // Three of three say more than one of one.
    const auto share = [](const std::array<double, 2>& count) {
      return count[0] / (count[1] + 0.5);
    };
    const auto worst =
        std::max_element(counts.rbegin(), counts.rend(),
                         [&](const auto& a, const auto& b) { return share(a) < share(b); });
    if (2 * (*worst)[0] <= (*worst)[1]) return;
    audit.scans[counts.rend() - worst - 1].suspect = true;
  }
}

void add_misclosures(const ScanSet& scans, const PoseGraph& graph, const Between& between,
                     SetAudit& audit) {
  std::vector<std::vector<double>> by_scan(scans.size());
  for (const ScanLink& link : graph.links()) {
    JoinFigures& figures = audit.joins.emplace_back(link.figures);
    const Pose pose = between(link.source(), link.target());
    figures.misclosure = scans.unit() * link.overlap.distance(pose, link.pose);
    // Scans are a little bent, so a sound pose may follow the pair alone, or the whole set.
    const double from_set =
        scans.unit() * link.overlap.distance(pose, graph.between(link.source(), link.target()));
    figures.suspect =
        std::min(figures.misclosure, from_set) > tolerance_of(figures.noise, figures.uncertainty);
    for (const int scan : {link.source(), link.target()})
      by_scan[scan].push_back(figures.misclosure);
  }
  for (int scan = 0; scan < scans.size(); ++scan)
    audit.scans[scan].misclosure = by_scan[scan].empty() ? kUnknown : median_of(by_scan[scan]);
}

/// The other scans of its group, those that most of it lies on first.
std::vector<int> neighbours_of(const ScanSet& scans, const PoseGraph& graph, const Between& between,
                               int scan) {
  constexpr std::size_t kMost = 12;
  std::vector<std::pair<double, int>> shares;
  for (int other = 0; other < scans.size(); ++other) {
    if (other != scan && graph.group_of(other) == graph.group_of(scan))
      shares.emplace_back(-scans.share_near(scan, other, between(scan, other)), other);
  }
  std::sort(shares.begin(), shares.end());
  shares.resize(std::min(shares.size(), kMost));
  std::vector<int> others;
  others.reserve(shares.size());
  for (const auto& share : shares) others.push_back(share.second);
  return others;
}

/// From the surface of whichever other scan has the nearest point.
std::vector<double> distances_of(const ScanSet& scans, const PoseGraph& graph,
                                 const Between& between, int scan, Workers& workers) {
  const detail::MeshStore* const mesh = detail::MeshStore::of(scans.given(scan).mesh);
  std::vector<double> distances(
      mesh != nullptr ? mesh->vertices.size() : scans.given(scan).points.size, kUnknown);
  std::vector<std::pair<int, Pose>> others;
  for (const int other : neighbours_of(scans, graph, between, scan))
    others.emplace_back(other, between(scan, other));
  if (others.empty()) return distances;
  const Cloud& cloud = scans[scan].cloud;
  workers.for_ranges(size_of(distances), kPointBlock, [&](int begin, int end) {
    std::vector<double> reaches(end - begin, kInfinity);
    for (const auto& [other, pose] : others) {
      const Cloud& onto = scans[other].cloud;
      Contacts planes{};
      std::vector<std::pair<int, Vector3>> offsets;
      for (int k = begin; k < end; ++k) {
        const Vector3 point =
            pose(mesh != nullptr ? cloud.to_working(mesh->vertices[k]) : cloud.exact(k));
        const int nearest = point.allFinite() ? onto.nearest(point, reaches[k - begin]) : -1;
        if (nearest < 0) continue;
        for (int axis = 0; axis < 3; ++axis)
          planes.point[axis][planes.count] = static_cast<float>(onto.point(nearest)[axis]);
        ++planes.count;
        reaches[k - begin] =
            offsets.emplace_back(k, point - onto.exact(onto.original(nearest))).second.norm();
      }
      if (planes.count > 0) scans[other].surface.touch(planes);
      for (int k = 0; k < planes.count; ++k)
        distances[offsets[k].first] =
            scans.unit() *
            distance_from_patch(onto, offsets[k].second, planes.normal_at(k).cast<double>());
    }
  });
  return distances;
}

}  // namespace

SetAudit audit_of(const ScanSet& scans, const PoseGraph& graph, ScanSetResult set,
                  const Options& options, Workers& workers) {
  SetAudit audit{std::move(set), {}, std::vector<ScanFigures>(scans.size())};
  const Between between = [&](int source, int target) {
    return options.evaluate ? scans.guess_for(source, target).value_or(Pose())
                            : graph.between(source, target);
  };
  add_misclosures(scans, graph, between, audit);
  blame_scans(audit);
  add_uncertainties(scans, graph, audit);
  for (int scan = 0; scan < scans.size(); ++scan) {
    if (options.distances)
      audit.scans[scan].distances = distances_of(scans, graph, between, scan, workers);
    if (options.evaluate)
      audit.set.scans[scan].transformation =
          scans.given(scan).guess.value_or(Transform::Identity());
  }
  const bool is_suspect = std::any_of(audit.joins.begin(), audit.joins.end(),
                                      [](const JoinFigures& join) { return join.suspect; });
  const bool was_cut = audit.set.stop_reason != StopReason::work_budget;
  audit.reason = is_suspect              ? Reason::misplaced
                 : audit.set.groups == 1 ? Reason::none
                 : was_cut               ? Reason::cut_short
                                         : Reason::low_overlap;
  return audit;
}

}  // namespace pcl_ia
