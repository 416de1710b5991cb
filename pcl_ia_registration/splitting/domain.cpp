#include <pcl_ia_registration/splitting/domain.h>

#include <algorithm>
#include <numeric>

namespace pcl_ia {
namespace {

double sum_of_least(std::vector<double> values, int count) {
  std::nth_element(values.begin(), values.begin() + count - 1, values.end());
  return std::accumulate(values.begin(), values.begin() + count, 0.0);
}

/// Bounds from below the scatter Σ |x - mean|² of any `count` points that do not all coincide, seen
/// through `view`. Infinite if all points coincide.
double least_scatter(const Points& points, const Vector3& view, int count) {
  // The scatter is Σᵢ Σⱼ |xᵢ - xⱼ|² / (2 count), and at least half of any one squared distance.
  double closest = kInfinity;
  std::vector<double> sums;
  std::vector<double> distances(points.size());
  for (const Vector3& point : points) {
    for (std::size_t j = 0; j < points.size(); ++j) {
      distances[j] = (point - points[j]).cwiseProduct(view).squaredNorm();
      if (distances[j] > 0) closest = std::min(closest, distances[j]);
    }
    sums.push_back(sum_of_least(distances, count));
  }
  return std::max(sum_of_least(sums, count) / (2 * count), closest / 2);
}

/// Bounds from above the scatter of any `count` points.
double most_scatter(const Points& points, const Vector3& view, int count) {
  const Vector3 mean = Spread(points).mean;
  std::vector<double> negated;
  for (const Vector3& point : points)
    negated.push_back(-(point - mean).cwiseProduct(view).squaredNorm());
  return -sum_of_least(negated, count);
}

/// The least scatter of `count` points along a direction. They are neighbours in sorted order.
double least_scatter_along(const Points& points, const Vector3& direction, int count) {
  std::vector<double> line;
  for (const Vector3& point : points) line.push_back(direction.dot(point));
  std::sort(line.begin(), line.end());
  // Running sums, less a bound on their rounding.
  constexpr double kRounding = 1e-12;
  double sum = 0;
  double squares = 0;
  double all_squares = 0;
  double least = kInfinity;
  for (int k = 0; k < size_of(line); ++k) {
    const double dropped = k < count ? 0 : line[k - count];
    sum += line[k] - dropped;
    squares += square(line[k]) - square(dropped);
    all_squares += square(line[k]);
    if (k + 1 >= count) least = std::min(least, squares - square(sum) / count);
  }
  return std::max(0.0, least - kRounding * all_squares);
}

/// Bounds from below the root of the scatter of any `count` points in any direction. Up to its
/// sign, each direction passes through a square's side or a cube's face, and those are laid out in
/// cells.
double least_width(const Points& points, int count, int dimensions) {
  const int cells = dimensions == 2 ? 512 : 64;
  const auto middle = [&](int cell) { return (2 * cell + 1.0) / cells - 1; };
  double least = kInfinity;
  for (int face = 0; face < dimensions; ++face) {
    for (int cell = 0; cell < (dimensions == 2 ? cells : cells * cells); ++cell) {
      Vector3 direction = Vector3::Unit(face);
      direction[(face + 1) % dimensions] = middle(cell % cells);
      if (dimensions == 3) direction[(face + 2) % 3] = middle(cell / cells);
      least = std::min(least, least_scatter_along(points, direction.normalized(), count));
    }
  }
  // Between the directions tried, the root changes no faster than that of the whole scatter.
  return std::sqrt(least) -
         std::sqrt((dimensions - 1) * most_scatter(points, Vector3::Ones(), count)) / cells;
}

/// The range of the mean of any `count` points along an axis.
Interval range_of_means(const Points& points, int axis, int count) {
  std::vector<double> values;
  std::vector<double> negated;
  for (const Vector3& point : points) {
    values.push_back(point[axis]);
    negated.push_back(-point[axis]);
  }
  return Interval::between(sum_of_least(values, count) / count,
                           -sum_of_least(negated, count) / count);
}

}  // namespace

// With X and Y the centred matched points, ‖A X‖ ≤ ‖Y‖ + √γ, and t = ȳ - A x̄. Matches that leave
// part of A open have a minimiser as well whose A is no larger than the rest of it or than 1.
std::optional<ParameterBox> search_domain(const Objective& objective, const MotionModel& model,
                                          double gamma) {
  constexpr double kMargin = 1 + 1e-9;  // Rounding in the sums above.
  constexpr double kLargestUsable = 1e9;
  const Points& source = objective.source();
  const int count = objective.matches();
  const auto room = [&](const Vector3& view) {
    return kMargin * (std::sqrt(most_scatter(objective.target(), view, count)) + std::sqrt(gamma));
  };
  const auto stretch = [&](const Vector3& view) {
    return std::max(1.0, room(view) / std::sqrt(least_scatter(source, view, count)));
  };
  StretchBounds bounds{1, 1, Vector3::Ones(), kInfinity};
  if (model.traits().scales) {
    bounds = {stretch(Vector3::Ones()),
              stretch({1, 1, 0}),
              {stretch({1, 0, 0}), stretch({0, 1, 0}), stretch({0, 0, 1})},
              kInfinity};
  }
  if (size_of(model.traits().generators) == model.dimensions() * model.dimensions()) {
    const double width = least_width(source, count, model.dimensions());
    if (width > 0) bounds.any_direction = room(Vector3::Ones()) / width;
  }

  ParameterBox box;
  box.linear = model.domain(bounds);
  for (const Interval& interval : box.linear) {
    if (!(interval.half < kLargestUsable)) return std::nullopt;
  }
  Vector3 mean_reach;
  for (int axis = 0; axis < 3; ++axis) {
    const Interval means = range_of_means(source, axis, count);
    mean_reach[axis] = std::abs(means.centre) + means.half;
  }
  const Enclosure all = model.enclose(box.linear);
  const Vector3 reach = (all.centre.cwiseAbs() + all.entries) * mean_reach;
  for (int axis = 0; axis < model.dimensions(); ++axis) {
    box.shift[axis] = range_of_means(objective.target(), axis, count);
    box.shift[axis].half =
        kMargin * (box.shift[axis].half + reach[axis] + all.ball * mean_reach.norm());
  }
  return box;
}

}  // namespace pcl_ia
