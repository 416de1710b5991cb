// The inner loops, each beside what it replaces.

#include "simulation/scans.h"
#include "simulation/shapes.h"

#include <pcl_ia_registration/concave/cell_bound.h>
#include <pcl_ia_registration/concave/model_objective.h>
#include <pcl_ia_registration/concave/polar.h>
#include <pcl_ia_registration/concave/reduction.h>
#include <pcl_ia_registration/starts/pair_voting.h>

#include <benchmark/benchmark.h>

namespace pcl_ia {
namespace {

Points as_points(const simulation::Cloud& cloud) {
  return {cloud.colwise().begin(), cloud.colwise().end()};
}

/// An outline with 50% outliers, `size` points in all, of which half are to be matched.
struct ShapeProblem {
  explicit ShapeProblem(int size)
      : pair(simulation::disturbed_shape(simulation::random_shape(size * 2 / 3, 2, random),
                                         Model::similarity2d, {0, 0.5}, random)),
        objective(
            make_objective(*model, as_points(pair.source), as_points(pair.target), size / 2)) {}

  simulation::Random random{1};
  ModelPtr model = make_model(Model::similarity2d);
  simulation::Case pair;
  std::unique_ptr<const Objective> objective;
};

Eigen::VectorXd random_direction(int size, simulation::Random& random) {
  return random.normal_points(size).row(0).normalized();
}

void assignment(benchmark::State& state, AssignmentBackend backend, bool of_facets) {
  ShapeProblem problem(static_cast<int>(state.range(0)));
  const Reduction reduction(*problem.objective);
  std::vector<CostMatrix> costs;
  for (int k = 0; k < 8; ++k) {
    const Eigen::Affine3d near = Eigen::Translation3d(0.01 * k, 0, 0) * problem.pair.truth;
    costs.push_back(of_facets
                        ? reduction.costs(random_direction(reduction.dimension(), problem.random))
                        : squared_distances(as_points(near * problem.pair.source),
                                            problem.objective->target()));
  }
  while (state.KeepRunningBatch(size_of(costs))) {
    for (const CostMatrix& matrix : costs)
      benchmark::DoNotOptimize(assign(matrix, problem.objective->matches(), backend));
  }
}
BENCHMARK_CAPTURE(assignment, facet_shortest_paths, AssignmentBackend::shortest_paths, true)
    ->Arg(100)
    ->Arg(250)
    ->Arg(500);
BENCHMARK_CAPTURE(assignment, facet_lemon, AssignmentBackend::lemon, true)
    ->Arg(100)
    ->Arg(250)
    ->Arg(500);
BENCHMARK_CAPTURE(assignment, descent_shortest_paths, AssignmentBackend::shortest_paths, false)
    ->Arg(100)
    ->Arg(250)
    ->Arg(500);
BENCHMARK_CAPTURE(assignment, descent_lemon, AssignmentBackend::lemon, false)
    ->Arg(100)
    ->Arg(250)
    ->Arg(500);

void polar_update(benchmark::State& state) {
  constexpr std::size_t kFacets = 20000;
  const auto size = static_cast<int>(state.range(0));
  Eigen::MatrixXd simplex(size, size + 1);
  simplex << Eigen::MatrixXd::Identity(size, size), -Eigen::VectorXd::Ones(size).normalized();
  while (state.KeepRunning()) {
    simulation::Random random(1);
    Polar polar(simplex);
    while (polar.facet_count() < kFacets) {
      const Eigen::VectorXd point = random_direction(size, random);
      const std::vector<int> facets = polar.facets();
      const auto beyond = std::find_if(facets.begin(), facets.end(), [&](int facet) {
        return polar.normal(facet).dot(point) > 1;
      });
      polar.add_vertex(point, *beyond, 100 * kFacets);
    }
    state.counters["facets"] = static_cast<double>(polar.facet_count());
  }
}
BENCHMARK(polar_update)->Arg(8)->Arg(12)->Arg(16);

/// One iteration is one cell of a depth-first search.
void cell_bound(benchmark::State& state, const Kernels& cell_kernels) {
  const ShapeProblem problem(static_cast<int>(state.range(0)));
  const double threshold = 1e-4 * problem.objective->matches();
  CellBound bound(*problem.objective, *problem.model, cell_kernels);
  const Cell root =
      bound.root(search_domain(*problem.objective, *problem.model, threshold).value());
  std::vector<Cell> open;
  while (state.KeepRunning()) {
    if (open.empty()) open.push_back(root);
    bound.tighten(open.back(), threshold);
    std::optional<Cell> other =
        open.back().bound < threshold ? bound.split(open.back()) : std::nullopt;
    other ? open.push_back(std::move(*other)) : open.pop_back();
  }
}
BENCHMARK_CAPTURE(cell_bound, vector, kernels())->Arg(120)->Iterations(300000);
BENCHMARK_CAPTURE(cell_bound, portable, portable_kernels())->Arg(120)->Iterations(300000);

const Surface& room_surface() {
  static const Surface surface(
      as_points(simulation::displaced_scans(simulation::Subject::room, 30000, 1).target), 0.05,
      false);
  return surface;
}

/// One iteration is one reference surfel.
void voting(benchmark::State& state) {
  constexpr double kSpacing = 0.12;
  const Surfels surfels = room_surface().coarse_sample(kSpacing);
  Workers workers(1);
  const PairVoting voter(surfels, surfels, kSpacing, 16, make_model(Model::rigid3d)->traits(),
                         workers);
  for (int k = 0; state.KeepRunning(); ++k)
    benchmark::DoNotOptimize(voter.vote(k % size_of(surfels), 1, 4));
  state.counters["surfels"] = size_of(surfels);
}
BENCHMARK(voting);

void neighbours(benchmark::State& state, bool by_field) {
  const Surface& surface = room_surface();
  const Points queries =
      Pose{Matrix3::Identity(), Vector3::Constant(surface.spacing())}(surface.points());
  while (state.KeepRunningBatch(size_of(queries))) {
    for (const Vector3& query : queries) {
      benchmark::DoNotOptimize(
          by_field ? surface.field().near(query)
                   : surface.tree().nearest(query, NearestField::kReach * surface.spacing()));
    }
  }
}
BENCHMARK_CAPTURE(neighbours, field, true);
BENCHMARK_CAPTURE(neighbours, kd_tree, false);

}  // namespace
}  // namespace pcl_ia
