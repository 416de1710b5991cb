#include <pcl_ia_registration/multiview/pose_graph.h>

#include <pcl_ia_registration/support/linear_algebra.h>

// Only LEMON's templates are used, so nothing of it is linked.
#define LEMON_ONLY_TEMPLATES
#include <lemon/connectivity.h>
#include <lemon/smart_graph.h>

#include <numeric>

namespace pcl_ia {
namespace {

/// Nodes and edges have the numbers of the scans and the links.
void build(int scans, const std::vector<ScanLink>& links, lemon::SmartGraph& graph) {
  for (int k = 0; k < scans; ++k) graph.addNode();
  for (const ScanLink& link : links)
    graph.addEdge(lemon::SmartGraph::nodeFromId(link.source()),
                  lemon::SmartGraph::nodeFromId(link.target()));
}

/// Six points with the mean and covariance of a set.
Points stand_ins_for(const Spread& spread) {
  const Spectrum3 axes = spectrum3_of(spread.covariance);
  Points points;
  for (int k = 0; k < 6; ++k)
    points.emplace_back(spread.mean + (k < 3 ? 1 : -1) *
                                          std::sqrt(3 * std::abs(axes.values[k % 3])) *
                                          axes.vectors.col(k % 3));
  return points;
}

}  // namespace

PoseGraph::PoseGraph(const ScanSet& scans)
    : scans_(scans), neighbours_(scans.size()), poses_(scans.size()), groups_(scans.size()) {
  std::iota(groups_.begin(), groups_.end(), 0);
}

std::vector<int> PoseGraph::group_sizes() const {
  std::vector<int> sizes(groups_.size());
  for (const int group : groups_) ++sizes[group];
  return sizes;
}

void PoseGraph::add(const ScanLink& link) {
  const int moved = groups_[link.source()];
  const int fixed = groups_[link.target()];
  const Pose step = poses_[link.source()].step_to(poses_[link.target()].after(link.pose));
  for (int k = 0; moved != fixed && k < scans_.size(); ++k) {
    if (groups_[k] == moved) poses_[k] = step.after(poses_[k]);
    if (groups_[k] == std::max(moved, fixed)) groups_[k] = std::min(moved, fixed);
  }
  links_.push_back(link);
  neighbours_[link.source()].push_back(link.target());
  neighbours_[link.target()].push_back(link.source());
}

void PoseGraph::remove(const ScanLink& link) {
  links_.erase(std::find_if(links_.begin(), links_.end(), [&](const ScanLink& own) {
    return own.source() == link.source() && own.target() == link.target();
  }));
  find_groups();
}

void PoseGraph::find_groups() {
  lemon::SmartGraph graph;
  build(scans_.size(), links_, graph);
  lemon::SmartGraph::NodeMap<int> components(graph);
  std::vector<int> firsts(lemon::connectedComponents(graph, components), scans_.size());
  for (int k = 0; k < scans_.size(); ++k) {
    int& first = firsts[components[lemon::SmartGraph::nodeFromId(k)]];
    groups_[k] = first = std::min(first, k);
    neighbours_[k].clear();
  }
  for (const ScanLink& link : links_) {
    neighbours_[link.source()].push_back(link.target());
    neighbours_[link.target()].push_back(link.source());
  }
}

std::vector<std::pair<int, int>> PoseGraph::reachable_from(int scan, int most_hops,
                                                           int barred) const {
  std::vector<std::pair<int, int>> found{{0, scan}};
  std::vector<bool> is_found(groups_.size());
  is_found[scan] = true;
  for (std::size_t next = 0; next < found.size() && found[next].first < most_hops; ++next) {
    const auto [hops, from] = found[next];
    for (const int other : neighbours_[from]) {
      if (other == barred || is_found[other]) continue;
      is_found[other] = true;
      found.emplace_back(hops + 1, other);
    }
  }
  return found;
}

std::vector<ScanLink> PoseGraph::bridges() const {
  lemon::SmartGraph graph;
  build(scans_.size(), links_, graph);
  lemon::SmartGraph::NodeMap<int> components(graph);
  lemon::biEdgeConnectedComponents(graph, components);
  std::vector<ScanLink> found;
  std::copy_if(links_.begin(), links_.end(), std::back_inserter(found), [&](const ScanLink& link) {
    return components[lemon::SmartGraph::nodeFromId(link.source())] !=
           components[lemon::SmartGraph::nodeFromId(link.target())];
  });
  return found;
}

double PoseGraph::misfit_of(const ScanLink& link) const {
  return scans_[link.source()].spread.distance(link.pose, between(link.source(), link.target()));
}

void PoseGraph::add_links(const std::function<double(const ScanLink&)>& weight_of,
                          std::vector<PairEquations>& pairs) const {
  for (const ScanLink& link : links_) {
    const double weight = weight_of(link);
    PairEquations& pair = pairs.emplace_back(link.source(), link.target(), poses_);
    for (const Vector3& point : stand_ins_for(scans_[link.source()].spread)) {
      const Vector3 moved = poses_[link.source()](point);
      const Vector3 offset = moved - poses_[link.target()](link.pose(point));
      // At the middle, so that turning both scans alike changes nothing.
      for (int axis = 0; axis < 3; ++axis)
        pair.add(moved - offset / 2, Vector3::Unit(axis), offset[axis], weight);
    }
  }
}

void PoseGraph::add_informed_links(const std::function<double(const ScanLink&)>& weight_of,
                                   std::vector<PairEquations>& pairs) const {
  for (const ScanLink& link : links_) {
    const Pose& target = poses_[link.target()];
    const Pose now = between(link.source(), link.target());
    const Eigen::AngleAxisd turn(Matrix3(now.linear * link.pose.linear.transpose()));
    Eigen::Matrix<double, 6, 1> error;
    error << now.shift - link.pose.shift, turn.angle() * turn.axis();
    const Spectrum modes = spectrum_of(link.information);
    const double weight = weight_of(link);
    PairEquations& pair = pairs.emplace_back(link.source(), link.target(), poses_);
    for (int k = 0; k < 6; ++k) {
      const auto mode = modes.vectors.col(k);
      pair.add(poses_[link.source()].shift, target.linear * mode.head<3>(), mode.dot(error),
               weight * std::max(0.0, modes.values[k]), target.linear * mode.tail<3>());
    }
  }
}

// Graduated non-convexity: a loop may be open by any amount at first, so the Geman-McClure weights
// begin wide enough for all links and narrow from there.
void PoseGraph::relax() {
  constexpr double kWidth = 2;         // In spacings.
  constexpr double kContradicted = 3;  // In widths.
  constexpr double kNarrowing = 0.6;
  constexpr int kLastSteps = 4;
  const double last_width = kWidth * scans_.spacing();
  double width = last_width;
  for (const ScanLink& link : links_) width = std::max(width, misfit_of(link));
  for (int left = kLastSteps; left > 0; width = std::max(last_width, kNarrowing * width)) {
    std::vector<PairEquations> pairs;
    const auto trust_in = [&](const ScanLink& link) {
      return 1 / square(1 + square(misfit_of(link) / width));
    };
    // A sure link can be wrong, so while they are being weeded out, each has an equal say. In the
    // end that only holds the free directions.
    add_links(
        [&](const ScanLink& link) {
          return link.join.overlap * trust_in(link) / square(last_width);
        },
        pairs);
    if (left < kLastSteps) add_informed_links(trust_in, pairs);
    step_all(pairs, scans_.model(), poses_);
    left -= width > last_width ? 0 : 1;
  }
  links_.erase(std::remove_if(links_.begin(), links_.end(),
                              [&](const ScanLink& link) {
                                return misfit_of(link) > kContradicted * last_width;
                              }),
               links_.end());
  find_groups();
}

}  // namespace pcl_ia
