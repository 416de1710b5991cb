#include <pcl_ia_registration/splitting/second_order.h>

#include <pcl_ia_registration/concave/assignment.h>

#include <algorithm>
#include <numeric>

namespace pcl_ia {
namespace {

/// Covers the rounding of a dot product of four doubles, with room for sines and cosines.
constexpr double kDoubleDot = 64 * std::numeric_limits<double>::epsilon();

}  // namespace

SecondOrder::SecondOrder(const Objective& objective, const MotionModel& model,
                         const Kernels& kernels, bool of_any_pose)
    : objective_(objective),
      model_(model),
      kernels_(kernels),
      of_any_pose_(of_any_pose),
      most_points_(std::max(objective.source().size(), objective.target().size())) {
  for (const Vector3& x : objective.source()) source_extent_ = std::max(source_extent_, x.norm());
  for (const Vector3& y : objective.target()) target_extent_ = std::max(target_extent_, y.norm());
}

// A minimiser is stationary, so the term of the energy that is linear in the step to the centre
// vanishes but for the bend w: E ≥ Σ d² - r² - 2 w (d + r), with r a point's reach.
double SecondOrder::bound(const Cell& cell, const Enclosure& enclosure, double threshold) {
  constexpr std::uint64_t kEffortOfAnArc = 10;
  const Pose centre{enclosure.centre, shift_of(cell)};
  const double rounding = kDoubleDot * (enclosure.centre.norm() * source_extent_ +
                                        centre.shift.norm() + target_extent_);
  const Vector3 halves = halves_of(cell);
  arcs_.clear();
  pairs_.resize(pairs_of(cell, kernels_, pairs_));
  for (const PackedPair pair : pairs_) {
    const Vector3& x = objective_.source()[source_of(pair)];
    const double squared = (centre(x) - objective_.target()[target_of(pair)]).squaredNorm();
    double reach = (enclosure.entries * x.cwiseAbs() + halves).norm();
    double bend = rounding;
    if (enclosure.bend > 0 || enclosure.ball > 0) {
      reach += enclosure.ball * x.norm();
      bend += enclosure.bend * x.norm();
    }
    const double distance = std::sqrt(squared);
    arcs_.push_back({of_any_pose_ ? square(std::max(0.0, distance - reach - rounding))
                                  : squared - square(reach) - 2 * bend * (distance + reach),
                     pair});
  }
  effort_ += kEffortOfAnArc * arcs_.size();

  double relaxed = relaxed_bound(source_of);
  if (relaxed < threshold) relaxed = std::max(relaxed, relaxed_bound(target_of));
  // A cheap matching shows that the exact bound could not close the cell either.
  if (relaxed >= threshold || relaxed <= 0 || greedy_cost() < threshold) return relaxed;
  return exact_bound(threshold);
}

double SecondOrder::relaxed_bound(int (*side_of)(PackedPair)) {
  minima_.assign(most_points_, kInfinity);
  for (const PairCost& arc : arcs_)
    minima_[side_of(arc.pair)] = std::min(minima_[side_of(arc.pair)], arc.cost);
  minima_.erase(std::remove(minima_.begin(), minima_.end(), kInfinity), minima_.end());
  if (size_of(minima_) < objective_.matches()) return kInfinity;
  const auto end = minima_.begin() + objective_.matches();
  std::nth_element(minima_.begin(), end - 1, minima_.end());
  return std::accumulate(minima_.begin(), end, 0.0);
}

double SecondOrder::greedy_cost() {
  std::sort(arcs_.begin(), arcs_.end(), [](const PairCost& a, const PairCost& b) {
    return a.cost < b.cost || (a.cost == b.cost && a.pair < b.pair);
  });
  std::vector<bool> row_taken(most_points_);
  std::vector<bool> column_taken(most_points_);
  Matching matching;
  double cost = 0;
  for (const PairCost& arc : arcs_) {
    const Pair pair{source_of(arc.pair), target_of(arc.pair)};
    if (row_taken[pair.source] || column_taken[pair.target]) continue;
    row_taken[pair.source] = column_taken[pair.target] = true;
    matching.push_back(pair);
    cost += arc.cost;
    if (size_of(matching) == objective_.matches()) {
      consider(std::move(matching));
      return cost;
    }
  }
  return kInfinity;
}

// Precondition: the arcs are sorted, and touch at least n_p rows and columns.
double SecondOrder::exact_bound(double threshold) {
  std::vector<int> row_of(most_points_, -1);
  std::vector<int> column_of(most_points_, -1);
  std::vector<int> sources;
  std::vector<int> targets;
  const auto number = [](int point, std::vector<int>& number_of, std::vector<int>& points) {
    if (number_of[point] >= 0) return;
    number_of[point] = size_of(points);
    points.push_back(point);
  };
  for (const PairCost& arc : arcs_) {
    number(source_of(arc.pair), row_of, sources);
    number(target_of(arc.pair), column_of, targets);
  }
  // One absent pair alone puts a matching above the threshold.
  const double absent = 2 * threshold + objective_.matches() * std::abs(arcs_.front().cost);
  CostMatrix costs = CostMatrix::Constant(size_of(sources), size_of(targets), absent);
  for (const PairCost& arc : arcs_)
    costs(row_of[source_of(arc.pair)], column_of[target_of(arc.pair)]) = arc.cost;
  effort_ += 2 * costs.size();

  Matching matching = assign(costs, objective_.matches(), AssignmentBackend::shortest_paths);
  // Each augmentation rounds the potentials at about the size of the largest cost.
  const double bound = cost_of(costs, matching) -
                       kDoubleDot * square(objective_.matches()) * costs.cwiseAbs().maxCoeff();
  const auto is_absent = [&](const Pair& pair) {
    return costs(pair.source, pair.target) == absent;
  };
  if (std::any_of(matching.begin(), matching.end(), is_absent)) return bound;
  for (Pair& pair : matching) pair = {sources[pair.source], targets[pair.target]};
  consider(std::move(matching));
  return bound;
}

void SecondOrder::consider(Matching matching) {
  const Scatter scatter = Moments(objective_.source(), objective_.target(), matching).scatter();
  if (scatter.energy(model_.fit_linear(scatter)) >= best_.energy) return;
  const double energy = objective_.energy_of(matching);
  if (energy < best_.energy) best_ = {std::move(matching), energy};
}

}  // namespace pcl_ia
