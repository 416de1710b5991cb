#include <pcl_ia_registration/concave/cell_bound.h>

#include <pcl_ia_registration/concave/assignment.h>

#include <algorithm>
#include <numeric>

namespace pcl_ia {
namespace {

constexpr float kNoFloor = std::numeric_limits<float>::infinity();
/// Covers the rounding of a dot product of four floats, and of its inputs.
constexpr double kFloatDot = 8 * std::numeric_limits<float>::epsilon();
/// Covers the rounding of a sum of a few thousand non-negative floats.
constexpr double kFloatSum = 1e-4;
/// The same as kFloatDot for doubles, with room for sines and cosines.
constexpr double kDoubleDot = 64 * std::numeric_limits<double>::epsilon();

Vector3 centres_of(const std::array<Interval, 3>& shift) {
  return {shift[0].centre, shift[1].centre, shift[2].centre};
}

Vector3 halves_of(const std::array<Interval, 3>& shift) {
  return {shift[0].half, shift[1].half, shift[2].half};
}

}  // namespace

CellBound::CellBound(const Objective& objective, const MotionModel& model, const Kernels& kernels,
                     bool of_any_pose)
    : objective_(objective),
      model_(model),
      kernels_(kernels),
      of_any_pose_(of_any_pose),
      row_floors_(padded(size_of(objective.source()))),
      column_floors_(padded(size_of(objective.target()))) {
  for (const Vector3& x : objective.source()) {
    for (int axis = 0; axis < 3; ++axis) source_[axis].push_back(static_cast<float>(x[axis]));
    source_extent_ = source_extent_.cwiseMax(x.cwiseAbs());
  }
  for (const Vector3& y : objective.target()) {
    for (int axis = 0; axis < 3; ++axis) target_[axis].push_back(static_cast<float>(y[axis]));
    target_extent_ = std::max(target_extent_, y.cwiseAbs().maxCoeff());
  }
}

Cell CellBound::root(const ParameterBox& box) const {
  // Along diagonals, so that neighbours in the list update different minima and do not stall.
  const int rows = size_of(objective_.source());
  const int columns = size_of(objective_.target());
  auto pairs = std::make_shared<PairList>();
  for (int diagonal = 0; diagonal < columns; ++diagonal) {
    for (int i = 0; i < rows; ++i) pairs->padded.push_back(pack_pair(i, (i + diagonal) % columns));
  }
  pairs->padded.resize(pairs->padded.size() + kKernelPadding, 0);
  return {box, std::move(pairs)};
}

void CellBound::tighten(Cell& cell, double threshold) {
  constexpr std::uint64_t kEffortOfACell = 200;
  // The second order is dearer, and stronger only once the reach is near the residuals' size.
  constexpr double kSecondOrderReach = 4;
  effort_ += kEffortOfACell;
  enclosure_ = model_.enclose(cell.box.linear);
  cell.bound = enclosure_.empty ? kInfinity : std::max(cell.bound, first_order(cell, threshold));
  if (cell.bound >= threshold) return;
  const double reach = (enclosure_.entries * levers_ + halves_of(cell.box.shift)).norm() +
                       enclosure_.ball * levers_.norm();
  if (objective_.matches() * square(reach) <= square(kSecondOrderReach) * threshold) {
    cell.bound = std::max(cell.bound, second_order(cell, threshold));
  }
}

CellArrays CellBound::arrays_of(const Cell& cell) const {
  const Vector3 magnitude = (enclosure_.centre.cwiseAbs() + enclosure_.entries) * source_extent_;
  CellArrays arrays{};
  for (int axis = 0; axis < 3; ++axis) {
    for (int m = 0; m < 3; ++m) {
      arrays.centre[axis][m] = static_cast<float>(enclosure_.centre(axis, m));
      arrays.spread[axis][m] = static_cast<float>(enclosure_.entries(axis, m));
    }
    const Interval& shift = cell.box.shift[axis];
    const double rounding =
        kFloatDot * (magnitude[axis] + std::abs(shift.centre) + shift.half + target_extent_);
    arrays.centre[axis][3] = static_cast<float>(shift.centre);
    arrays.spread[axis][3] = static_cast<float>(shift.half + rounding);
  }
  arrays.ball = static_cast<float>(enclosure_.ball * (1 + 2 * kFloatDot));
  return arrays;
}

// Each pair costs at least its floor. The n_p least row minima bound any matching, and so do the
// n_p least column minima, which are what rules out a source that shrinks to a point.
double CellBound::first_order(Cell& cell, double threshold) {
  const PackedPair* pairs = cell.pairs->padded.data();
  const int size = cell.pairs->size();
  effort_ += size;
  floors_.resize(std::max(floors_.size(), cell.pairs->padded.size()));
  const PointArrays points{{source_[0].data(), source_[1].data(), source_[2].data()},
                           {target_[0].data(), target_[1].data(), target_[2].data()},
                           model_.dimensions()};
  kernels_.pair_floors(arrays_of(cell), points, pairs, size, floors_.data());

  std::fill(row_floors_.begin(), row_floors_.end(), kNoFloor);
  std::fill(column_floors_.begin(), column_floors_.end(), kNoFloor);
  for (int k = 0; k < size; ++k) {
    float& row = row_floors_[source_of(pairs[k])];
    float& column = column_floors_[target_of(pairs[k])];
    const float floor = floors_[k];
    row = row < floor ? row : floor;
    column = column < floor ? column : floor;
  }
  const auto ceiling = static_cast<float>(threshold * (1 + 2 * kFloatSum));
  const auto select = [&](const std::vector<float>& floors) {
    return kernels_.select_least(floors.data(), size_of(floors), objective_.matches(), ceiling);
  };
  const Selection rows = select(row_floors_);
  if (rows.bound * (1 - kFloatSum) >= threshold) return threshold;
  const Selection columns = select(column_floors_);
  const double bound = std::max(rows.bound, columns.bound) * (1 - kFloatSum);
  if (bound >= threshold) return threshold;
  measure_levers();

  // Forcing a pair in raises a bound by its floor less what its row (or column) was counted at.
  const auto to_limits = [&](std::vector<float>& floors, const Selection& selection) {
    const float slack = ceiling - selection.bound;
    for (float& floor : floors) floor = std::min(floor, selection.level) + slack;
  };
  to_limits(row_floors_, rows);
  to_limits(column_floors_, columns);
  kept_.resize(floors_.size());
  const int kept = kernels_.keep_pairs(pairs, floors_.data(), size, row_floors_.data(),
                                       column_floors_.data(), kept_.data());
  // Sharing a list that barely shrank makes the lists along a branch a geometric series.
  if (10 * kept < 9 * size) {
    std::fill_n(kept_.begin() + kept, kKernelPadding, 0);
    cell.pairs = std::make_shared<PairList>(
        PairList{{kept_.begin(), kept_.begin() + kept + kKernelPadding}});
  }
  return bound;
}

void CellBound::measure_levers() {
  using Row = Eigen::Map<const Eigen::ArrayXf>;
  const int rows = size_of(objective_.source());
  // A row counts fully at floor 0 and not at all once it has no pair.
  const auto weights = (1 - Row(row_floors_.data(), rows)).max(0);
  const float total = weights.sum();
  for (int axis = 0; total > 0 && axis < model_.dimensions(); ++axis) {
    levers_[axis] = (weights * Row(source_[axis].data(), rows).abs()).sum() / total;
  }
  if (model_.traits().planar) levers_.z() = 0;
}

// A minimiser is stationary, so the term of the energy that is linear in the step to the centre
// vanishes but for the bend w: E ≥ Σ d² - r² - 2 w (d + r), with r a point's reach.
double CellBound::second_order(const Cell& cell, double threshold) {
  constexpr std::uint64_t kEffortOfAnArc = 10;
  const Pose centre = centre_of(cell);
  const double rounding = kDoubleDot * (enclosure_.centre.norm() * source_extent_.norm() +
                                        centre.shift.norm() + target_extent_);
  const Vector3 halves = halves_of(cell.box.shift);
  arcs_.clear();
  for (int k = 0; k < cell.pairs->size(); ++k) {
    const PackedPair pair = cell.pairs->padded[k];
    const Vector3& x = objective_.source()[source_of(pair)];
    const double squared = (centre(x) - objective_.target()[target_of(pair)]).squaredNorm();
    double reach = (enclosure_.entries * x.cwiseAbs() + halves).norm();
    double bend = rounding;
    if (enclosure_.bend > 0 || enclosure_.ball > 0) {
      reach += enclosure_.ball * x.norm();
      bend += enclosure_.bend * x.norm();
    }
    const double distance = std::sqrt(squared);
    arcs_.push_back({of_any_pose_ ? square(std::max(0.0, distance - reach - rounding))
                                  : squared - square(reach) - 2 * bend * (distance + reach),
                     pair});
  }
  effort_ += kEffortOfAnArc * arcs_.size();

  const double relaxed = std::max(relaxed_bound(source_of), relaxed_bound(target_of));
  // A cheap matching shows that the exact bound could not close the cell either.
  if (relaxed >= threshold || relaxed <= 0 || greedy_cost() < threshold) return relaxed;
  return exact_bound(threshold);
}

double CellBound::relaxed_bound(int (*side_of)(PackedPair)) {
  minima_.assign(std::max(row_floors_.size(), column_floors_.size()), kInfinity);
  for (const PairCost& arc : arcs_)
    minima_[side_of(arc.pair)] = std::min(minima_[side_of(arc.pair)], arc.cost);
  minima_.erase(std::remove(minima_.begin(), minima_.end(), kInfinity), minima_.end());
  if (size_of(minima_) < objective_.matches()) return kInfinity;
  const auto end = minima_.begin() + objective_.matches();
  std::nth_element(minima_.begin(), end - 1, minima_.end());
  return std::accumulate(minima_.begin(), end, 0.0);
}

double CellBound::greedy_cost() {
  std::sort(arcs_.begin(), arcs_.end(), [](const PairCost& a, const PairCost& b) {
    return a.cost < b.cost || (a.cost == b.cost && a.pair < b.pair);
  });
  std::vector<bool> row_taken(row_floors_.size());
  std::vector<bool> column_taken(column_floors_.size());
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
double CellBound::exact_bound(double threshold) {
  std::vector<int> row_of(row_floors_.size(), -1);
  std::vector<int> column_of(column_floors_.size(), -1);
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
  for (Pair& pair : matching) pair = {sources[pair.source], targets[pair.target]};
  consider(std::move(matching));
  return bound;
}

void CellBound::consider(Matching matching) {
  const Scatter scatter = Moments(objective_.source(), objective_.target(), matching).scatter();
  if (scatter.energy(model_.fit_linear(scatter)) >= best_.energy) return;
  const double energy = objective_.energy_of(matching);
  if (energy < best_.energy) best_ = {std::move(matching), energy};
}

Pose CellBound::centre_of(const Cell& cell) const {
  return {enclosure_.centre, centres_of(cell.box.shift)};
}

double CellBound::reach_of(const Cell& cell, const Spread& points) const {
  const Vector3 sizes = (points.covariance.diagonal() + points.mean.cwiseAbs2()).cwiseSqrt();
  return (enclosure_.entries * sizes + halves_of(cell.box.shift)).norm() +
         enclosure_.ball * sizes.norm();
}

std::optional<Cell> CellBound::split(Cell& cell, double least) const {
  const ModelTraits& traits = model_.traits();
  Interval* widest = nullptr;
  double most = least;
  const auto compare = [&](Interval& interval, double lever) {
    if (interval.half * lever <= most) return;
    most = interval.half * lever;
    widest = &interval;
  };
  for (Interval& interval : cell.box.shift) compare(interval, 1);
  const double scale = enclosure_.centre.col(0).norm();
  for (int k = 0; k < size_of(traits.generators); ++k) {
    const Matrix3& generator = traits.generators[k];
    // An angle moves points in proportion to the scale; a linear parameter does not.
    const bool is_angle = !traits.linear && generator.trace() == 0;
    compare(cell.box.linear[k], (generator * levers_.asDiagonal()).norm() * (is_angle ? scale : 1));
  }
  if (widest == nullptr) return std::nullopt;

  const Interval whole = *widest;
  // The halves overlap by more than the rounding of their centres.
  const double half = whole.half / 2 + std::numeric_limits<double>::epsilon() *
                                           (std::abs(whole.centre) + whole.half);
  cell.share /= 2;
  *widest = {whole.centre - whole.half / 2, half};
  Cell other = cell;
  *widest = {whole.centre + whole.half / 2, half};
  return other;
}

}  // namespace pcl_ia
