#include <pcl_ia_registration/concave/inner_approximation.h>

#include <pcl_ia_registration/concave/extension.h>
#include <pcl_ia_registration/concave/polar.h>
#include <pcl_ia_registration/concave/reduction.h>
#include <pcl_ia_registration/concave/sparse_assignment.h>

#include <algorithm>
#include <queue>

namespace pcl_ia {
namespace {

/// Distances in u below this are rounding; the feasible region is of size about 1.
constexpr double kFlat = 1e-7;

/// A vertex of the feasible region U.
struct Vertex {
  Minimum minimum;
  Eigen::VectorXd u;
};

void append_column(Eigen::MatrixXd& matrix, const Eigen::VectorXd& column) {
  matrix.conservativeResize(Eigen::NoChange, matrix.cols() + 1);
  matrix.rightCols<1>() = column;
}

/// The part of `vector` that the orthonormal columns do not span.
Eigen::VectorXd remainder(const Eigen::MatrixXd& basis, Eigen::VectorXd vector) {
  for (int pass = 0; pass < 2; ++pass) {  // The second pass removes the first one's rounding.
    for (const auto& column : basis.colwise()) vector -= column.dot(vector) * column;
  }
  return vector;
}

class InnerApproximation {
 public:
  InnerApproximation(SolverState& state, const ApproximationSettings& settings)
      : state_(state), settings_(settings), reduction_(state.objective()) {}

  StopReason solve() {
    const std::vector<Vertex> corners = first_simplex();
    if (const std::optional<StopReason> reason = interruption()) return *reason;
    if (corners.size() <= 1) return StopReason::epsilon_reached;  // U is a single point.

    origin_ = Eigen::VectorXd::Zero(reduction_.dimension());
    for (const Vertex& corner : corners) origin_ += corner.u / size_of(corners);
    Eigen::MatrixXd extended(hull_.cols(), 0);
    for (const Vertex& corner : corners) append_column(extended, extend(corner));
    Polar polar(extended);
    state_.work().facets = polar.facet_count();
    visit(corners);

    while (true) {
      state_.work().facets = polar.facet_count();
      state_.report("inner_approximation");
      const std::optional<int> facet = most_violated(polar);
      if (!facet) return interruption().value_or(StopReason::epsilon_reached);
      const Vertex vertex = maximise({hull_ * polar.normal(*facet)}).front();
      state_.offer(vertex.minimum);
      const Eigen::VectorXd point = extend(vertex);
      if (!(polar.normal(*facet).dot(point) > 1)) return StopReason::numerical_limit;
      const Polar::Growth growth = polar.add_vertex(point, *facet, settings_.most_facets);
      if (growth == Polar::Growth::over_limit) return StopReason::facet_limit;
      if (growth == Polar::Growth::degenerate) return StopReason::numerical_limit;
    }
  }

 private:
  std::optional<StopReason> interruption() {
    if (state_.run().stopped()) return state_.run().stop_reason();
    if (has_enough_ || state_.work().assignments - spent_before_ >= settings_.most_assignments) {
      return StopReason::work_budget;
    }
    return std::nullopt;
  }

  void visit(const std::vector<Vertex>& vertices) {
    if (!settings_.visit) return;
    std::vector<Minimum> minima;
    minima.reserve(vertices.size());
    for (const Vertex& vertex : vertices) state_.offer(minima.emplace_back(vertex.minimum));
    has_enough_ = !settings_.visit(minima);
  }

  /// The matching that maximises directionᵀ u.
  Matching maximiser(const Eigen::VectorXd& direction) const {
    const Objective& objective = state_.objective();
    if (objective.network().empty())
      return assign(reduction_.costs(direction), objective.matches(), state_.backend());
    const auto cost = [&](int i, int j) { return reduction_.cost(direction, i, j); };
    return assign_on_network(objective.network(), objective.matches(), cost, state_.backend())
        .matching;
  }

  /// One assignment problem for each direction in u.
  std::vector<Vertex> maximise(const std::vector<Eigen::VectorXd>& directions) {
    const Objective& objective = state_.objective();
    std::vector<Vertex> vertices(directions.size());
    state_.run().workers().for_each(size_of(directions), [&](int k) {
      Matching matching = maximiser(directions[k]);
      vertices[k].u = reduction_.reduce(matching);
      vertices[k].minimum.energy = objective.energy_of(matching);
      vertices[k].minimum.matching = std::move(matching);
    });
    state_.work().assignments += directions.size();
    return vertices;
  }

  /// Maximises e₁ ... eₙ and -1 as the paper does, and fills up a simplex that comes out flat.
  /// Sets hull_ to the directions in which U has any extent.
  std::vector<Vertex> first_simplex() {
    const int size = reduction_.dimension();
    std::vector<Vertex> corners;
    hull_.resize(size, 0);
    const auto admit = [&](const Vertex& vertex) {
      state_.offer(vertex.minimum);
      if (!corners.empty()) {
        const Eigen::VectorXd fresh = remainder(hull_, vertex.u - corners.front().u);
        if (fresh.norm() <= kFlat) return false;
        append_column(hull_, fresh.normalized());
      }
      corners.push_back(vertex);
      return true;
    };
    for (const Minimum& seed : settings_.seeds) admit({seed, reduction_.reduce(seed.matching)});
    for (int first = size_of(corners); first <= size && (corners.empty() || !interruption());
         first += kBatch) {
      std::vector<Eigen::VectorXd> directions;
      for (int k = first; k <= size && k < first + kBatch; ++k) {
        directions.push_back(k < size ? Eigen::VectorXd(Eigen::VectorXd::Unit(size, k))
                                      : Eigen::VectorXd::Constant(size, -1));
      }
      for (const Vertex& vertex : maximise(directions)) admit(vertex);
    }
    Eigen::MatrixXd examined = hull_;
    while (examined.cols() < size && !interruption()) {
      Eigen::Index axis = 0;
      examined.rowwise().squaredNorm().minCoeff(&axis);
      const Eigen::VectorXd across =
          remainder(examined, Eigen::VectorXd::Unit(size, axis)).normalized();
      const std::vector<Vertex> ends = maximise({across, -across});
      const bool extends = admit(ends[0]) || admit(ends[1]);
      append_column(examined, extends ? Eigen::VectorXd(hull_.rightCols<1>()) : across);
    }
    return corners;
  }

  /// The γ-extension of a vertex, in the coordinates of the polytope.
  Eigen::VectorXd extend(const Vertex& vertex) const {
    const Eigen::VectorXd ray = vertex.u - origin_;
    const double theta = gamma_extension(state_.objective(), reduction_.sums(origin_),
                                         reduction_.sums(ray), state_.best().energy);
    return hull_.transpose() * (theta * ray);
  }

  /// The facet of largest μ, if that exceeds 1 + ε and nothing interrupts. A facet is solved only
  /// when its upper bound leads, which finds the same facet as solving all of them.
  std::optional<int> most_violated(Polar& polar) {
    const double limit = 1 + std::max(settings_.epsilon * reduction_.dimension(), kFlat);
    std::vector<std::pair<double, int>> open;
    for (const int facet : polar.facets()) {
      if (polar.support(facet) > limit) open.emplace_back(polar.support(facet), facet);
    }
    std::priority_queue<std::pair<double, int>> queue({}, std::move(open));
    while (!queue.empty() && !interruption()) {
      if (polar.is_solved(queue.top().second)) return queue.top().second;
      std::vector<int> batch;
      std::vector<Eigen::VectorXd> directions;
      for (; size_of(batch) < kBatch && !queue.empty() && !polar.is_solved(queue.top().second);
           queue.pop()) {
        batch.push_back(queue.top().second);
        directions.emplace_back(hull_ * polar.normal(batch.back()));
      }
      const std::vector<Vertex> vertices = maximise(directions);
      for (int k = 0; k < size_of(batch); ++k) {
        const double support = directions[k].dot(vertices[k].u - origin_);
        polar.set_support(batch[k], support);
        if (support > limit) queue.emplace(support, batch[k]);
      }
      visit(vertices);
    }
    return std::nullopt;
  }

  /// Assignments solved side by side. It is fixed, so the threads do not change the path.
  static constexpr int kBatch = 8;

  SolverState& state_;
  const ApproximationSettings& settings_;
  Reduction reduction_;
  std::uint64_t spent_before_ = state_.work().assignments;
  bool has_enough_ = false;
  /// The polytope lives in origin_ + span(hull_); origin_ is the paper's v₀.
  Eigen::VectorXd origin_;
  Eigen::MatrixXd hull_;
};

}  // namespace

StopReason approximate_from_inside(SolverState& state, const ApproximationSettings& settings) {
  return InnerApproximation(state, settings).solve();
}

}  // namespace pcl_ia
