#include <pcl_ia_registration/splitting/cell_bound.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Covers the rounding of a dot product of four floats, and of its inputs.
constexpr double kFloatDot = 8 * std::numeric_limits<float>::epsilon();
/// Covers the rounding of a sum of a few thousand non-negative floats.
constexpr double kFloatSum = 1e-4;

/// A side of a box: the three of the shift, then the linear ones.
Interval& side_of(ParameterBox& box, int side) {
  return side < 3 ? box.shift[side] : box.linear[side - 3];
}

}  // namespace

CellBound::CellBound(const Objective& objective, const MotionModel& model, const Kernels& kernels,
                     bool of_any_pose)
    : objective_(objective),
      model_(model),
      kernels_(kernels),
      second_order_(objective, model, kernels, of_any_pose),
      near_pairs_(objective),
      row_ends_(objective.source().size() + 1),
      shares_(objective.source().size()),
      columns_(objective.target().size()),
      demands_(objective.target().size()) {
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
  auto list = std::make_shared<PairList>();
  for (int i = 0; i < size_of(objective_.source()); ++i) {
    for (const int j : objective_.targets_of(i)) list->pairs.push_back(pack_pair(i, j));
  }
  list->size = size_of(list->pairs);
  list->pairs.resize(list->size + kKernelPadding);
  list->needs.resize(list->size + kKernelPadding);
  std::fill(list->needs.begin(), list->needs.end(), 1);
  return {box, std::move(list)};
}

Family CellBound::split(const Cell& cell, double threshold, double least) {
  constexpr std::uint64_t kEffortOfAFamily = 1200;
  constexpr std::uint64_t kEffortOfARow = 50;
  // In mean squared residuals. The best level for a coarse cell is seldom higher.
  constexpr double kHorizon = 10;
  list_.size = pairs_of(cell, kernels_, list_.pairs);
  list_.horizon = cell.list->horizon;
  const Vector3 levers = levers_of(list_);
  const Enclosure whole = model_.enclose(cell.box.linear);
  const bool is_fine_already = is_fine(cell, whole, levers, threshold);
  if (!is_fine_already && kHorizon < objective_.matches()) {
    list_.horizon = std::min(list_.horizon, kHorizon * threshold / objective_.matches());
  } else if (list_.horizon < kInfinity) {
    list_.size = near_pairs_.list(cell, whole, std::sqrt(threshold), list_.pairs);
    list_.horizon = kInfinity;
    effort_ += kEffortOfARow * objective_.source().size();
  }
  effort_ += kEffortOfAFamily + 4 * list_.size;
  Family family = halve(cell, levers, least);
  if (family.empty()) return family;

  for (int member = 0; member < size_of(family); ++member) {
    const Enclosure enclosure = model_.enclose(family[member].box.linear);
    enter(family[member], enclosure, member);
    if (enclosure.empty) family[member].bound = kInfinity;
  }
  const ByMember bounds = first_order(list_, threshold);
  std::shared_ptr<const PairList> list;
  for (int member = 0; member < size_of(family); ++member) {
    Cell& part = family[member];
    part.bound = std::max(part.bound, std::min(bounds.of[member] * (1 - kFloatSum), threshold));
    if (part.bound >= threshold) continue;
    if (!list) list = std::make_shared<const PairList>(list_);
    part.list = list;
    part.member = member;
    if (list->horizon < kInfinity) continue;
    const Enclosure enclosure = model_.enclose(part.box.linear);
    if (is_fine_already || is_fine(part, enclosure, levers, threshold))
      part.bound = std::max(part.bound, second_order_.bound(part, enclosure, threshold));
  }
  return family;
}

/// The second order is dearer and needs all pairs, and is stronger only once the reach is near the
/// residuals' size.
bool CellBound::is_fine(const Cell& cell, const Enclosure& enclosure, const Vector3& levers,
                        double threshold) const {
  constexpr double kSecondOrderReach = 2;
  const double reach =
      (enclosure.entries * levers + halves_of(cell)).norm() + enclosure.ball * levers.norm();
  return objective_.matches() * square(reach) <= square(kSecondOrderReach) * threshold;
}

/// The mean |coordinates| of the source points that are still in play.
Vector3 CellBound::levers_of(const PairList& list) const {
  constexpr int kEnough = 24;
  Vector3 sum = Vector3::Zero();
  int count = 0;
  for (int k = 0; k < list.size; k += list.size / kEnough + 1, ++count)
    sum += objective_.source()[source_of(list.pairs[k])].cwiseAbs();
  // Those that are passed over may still need a side halved.
  constexpr double kLeastOfExtent = 0.05;
  return (sum / std::max(count, 1)).cwiseMax(kLeastOfExtent * source_extent_);
}

Family CellBound::halve(const Cell& cell, const Vector3& levers, double least) const {
  const ModelTraits& traits = model_.traits();
  const double scale = traits.linear ? 1 : model_.enclose(cell.box.linear).centre.col(0).norm();
  Family family;
  family.push_back({cell.box, nullptr, 0, cell.bound, cell.share});
  std::array<double, 3 + kMostLinearParameters> reaches{};
  for (int side = 0; side < 3 + size_of(traits.generators); ++side) {
    reaches[side] = side_of(family[0].box, side).half;
    if (side < 3) continue;
    // An angle moves points in proportion to the scale; a linear parameter does not.
    const Matrix3& generator = traits.generators[side - 3];
    reaches[side] *=
        (generator * levers.asDiagonal()).norm() * (generator.trace() == 0 ? scale : 1);
  }
  while (family.size() < kFamilySize) {
    double* const widest = std::max_element(reaches.begin(), reaches.end());
    if (!(*widest > least)) break;
    *widest /= 2;
    const auto side = static_cast<int>(widest - reaches.begin());
    for (int member = 0, count = size_of(family); member < count; ++member) {
      Interval& interval = side_of(family[member].box, side);
      const Interval whole = interval;
      // The halves overlap by more than the rounding of their centres.
      const double half = whole.half / 2 + std::numeric_limits<double>::epsilon() *
                                               (std::abs(whole.centre) + whole.half);
      family[member].share /= 2;
      interval = {whole.centre - whole.half / 2, half};
      family.push_back(family[member]);
      interval = {whole.centre + whole.half / 2, half};
    }
  }
  if (family.size() == 1) family.clear();
  return family;
}

void CellBound::enter(const Cell& cell, const Enclosure& enclosure, int member) {
  const Vector3 magnitude = (enclosure.centre.cwiseAbs() + enclosure.entries) * source_extent_;
  for (int axis = 0; axis < model_.dimensions(); ++axis) {
    for (int m = 0; m < model_.dimensions(); ++m) {
      family_.centre[axis][m].of[member] = static_cast<float>(enclosure.centre(axis, m));
      family_.spread[axis][m].of[member] = static_cast<float>(enclosure.entries(axis, m));
    }
    const Interval& shift = cell.box.shift[axis];
    const double rounding =
        kFloatDot * (magnitude[axis] + std::abs(shift.centre) + shift.half + target_extent_);
    family_.centre[axis][3].of[member] = static_cast<float>(shift.centre);
    family_.spread[axis][3].of[member] = static_cast<float>(shift.half + rounding);
  }
  family_.ball.of[member] = static_cast<float>(enclosure.ball * (1 + 2 * kFloatDot));
  family_.has_ball = family_.has_ball || enclosure.ball > 0;
}

/// Each row shares one unit of demand among its columns, and a column with clearly more is
/// contested. Any choice of them gives a valid bound.
FamilyPairs CellBound::index(const PairList& list) {
  const PackedPair* const pairs = list.pairs.data();
  // These loops have no branch that depends on the data, which would cost more than their work.
  row_of_.resize(list.size);
  int* const row_of = row_of_.data();
  int* const row_ends = row_ends_.data();
  int rows = 0;
  for (int k = 0; k < list.size; ++k) {
    rows += k > 0 && source_of(pairs[k]) != source_of(pairs[k - 1]) ? 1 : 0;
    row_of[k] = rows;
    row_ends[rows] = k + 1;
  }
  rows += list.size > 0 ? 1 : 0;
  for (int row = 0; row < rows; ++row)
    shares_[row] = 1 / static_cast<float>(row_ends[row] - (row > 0 ? row_ends[row - 1] : 0));
  std::fill(demands_.begin(), demands_.end(), 0);
  for (int k = 0; k < list.size; ++k) demands_[target_of(pairs[k])] += shares_[row_of[k]];
  constexpr float kContested = 1.2F;
  int contested = 0;
  for (const float demand : demands_) contested += demand > kContested ? 1 : 0;
  int first = 0;
  int second = contested;
  for (std::size_t j = 0; j < demands_.size(); ++j) {
    const int is_contested = demands_[j] > kContested ? 1 : 0;
    columns_[j] = second + is_contested * (first - second);
    first += is_contested;
    second += (demands_[j] > 0 ? 1 : 0) - is_contested;
  }
  column_count_ = second;
  return {pairs, row_ends_.data(), rows, columns_.data(), contested};
}

// Each pair costs at least its floor. The n_p least row minima bound any matching, and so do the
// n_p least column minima, which are what rules out a source that shrinks to a point. Where rows
// crowd in one place and columns in another, neither is tight, but a mixture is.
ByMember CellBound::first_order(PairList& list, double threshold) {
  const FamilyPairs pairs = index(list);
  Buffer<ByMember> values(list.size + 2 * pairs.rows + column_count_);
  ByMember* const rows = values.data() + list.size;
  // The contested columns follow the free rows.
  const FamilyFloors floors{values.data(), rows, rows + pairs.rows, rows + 2 * pairs.rows};
  ByMember none;
  std::fill_n(none.of, kFamilySize, std::numeric_limits<float>::infinity());
  std::fill_n(floors.columns, column_count_, none);
  const PointArrays points{{source_[0].data(), source_[1].data(), source_[2].data()},
                           {target_[0].data(), target_[1].data(), target_[2].data()},
                           model_.dimensions()};
  kernels_.family_floors(family_, points, pairs, floors);

  const auto ceiling = static_cast<float>(threshold * (1 + 2 * kFloatSum));
  const FamilyLimits limits{ceiling, static_cast<float>(std::min<double>(list.horizon, ceiling))};
  const int matches = objective_.matches();
  FamilySelections least;
  ByMember bounds{};
  const auto closes_all = [&](const ByMember* minima, int size, FamilySelection& selection) {
    kernels_.family_least(minima, size, matches, limits, selection);
    for (int k = 0; k < kFamilySize; ++k)
      bounds.of[k] = std::max(bounds.of[k], selection.bound.of[k]);
    return *std::min_element(bounds.of, bounds.of + kFamilySize) * (1 - kFloatSum) >= threshold;
  };
  if (!closes_all(floors.rows, pairs.rows, least.rows) &&
      !closes_all(floors.columns, column_count_, least.columns) &&
      !closes_all(floors.free_rows, pairs.rows + pairs.contested, least.mixed)) {
    list.needs.resize(list.size + kKernelPadding);
    kernels_.family_needs(pairs, floors, least, limits, list.needs.data());
  }
  return bounds;
}

Pose CellBound::centre_of(const Cell& cell) const {
  return {model_.enclose(cell.box.linear).centre, shift_of(cell)};
}

double CellBound::reach_of(const Cell& cell, const Spread& points) const {
  const Enclosure enclosure = model_.enclose(cell.box.linear);
  const Vector3 sizes = (points.covariance.diagonal() + points.mean.cwiseAbs2()).cwiseSqrt();
  return (enclosure.entries * sizes + halves_of(cell)).norm() + enclosure.ball * sizes.norm();
}

}  // namespace pcl_ia
