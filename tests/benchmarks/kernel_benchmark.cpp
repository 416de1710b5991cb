// The inner loops, each beside what it replaces.

#include "simulation/scans.h"
#include "simulation/shapes.h"

#include <pcl_ia_registration/concave/model_objective.h>
#include <pcl_ia_registration/concave/polar.h>
#include <pcl_ia_registration/concave/reduction.h>
#include <pcl_ia_registration/points/cloud_store.h>
#include <pcl_ia_registration/splitting/cell_bound.h>
#include <pcl_ia_registration/splitting/sparse_problem.h>
#include <pcl_ia_registration/starts/pair_voting.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <benchmark/benchmark.h>
#include <nanoflann.hpp>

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

/// Given pairs, three for each point, of which a twentieth of the points' are to be matched.
void network_assignment(benchmark::State& state, AssignmentBackend backend) {
  simulation::Random random(1);
  const auto size = static_cast<int>(state.range(0));
  const simulation::Case pair =
      simulation::paired_points(Model::rigid3d, size, size / 20, 3, random);
  const Points moved = as_points(pair.truth * pair.source);
  Network network(size);
  for (const Match& match : *pair.pairs)
    network[match.source].push_back(static_cast<int>(match.target));
  const auto cost = [&](int i, int j) { return (moved[i] - pair.target.col(j)).squaredNorm(); };
  while (state.KeepRunning())
    benchmark::DoNotOptimize(assign_on_network(network, size / 20, cost, backend));
}
BENCHMARK_CAPTURE(network_assignment, shortest_paths, AssignmentBackend::shortest_paths)
    ->Arg(100)
    ->Arg(1000);
BENCHMARK_CAPTURE(network_assignment, lemon, AssignmentBackend::lemon)->Arg(100)->Arg(1000);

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

/// One iteration is one family of cells in a depth-first search.
void cell_bound(benchmark::State& state, const Kernels& cell_kernels) {
  const ShapeProblem problem(static_cast<int>(state.range(0)));
  const double threshold = 1e-4 * problem.objective->matches();
  CellBound bound(*problem.objective, *problem.model, cell_kernels);
  const Cell root =
      bound.root(search_domain(*problem.objective, *problem.model, threshold).value());
  std::vector<Cell> open;
  while (state.KeepRunning()) {
    if (open.empty()) open.push_back(root);
    const Family parts = bound.split(open.back(), threshold);
    open.pop_back();
    std::copy_if(parts.begin(), parts.end(), std::back_inserter(open),
                 [&](const Cell& part) { return part.bound < threshold; });
  }
}
BENCHMARK_CAPTURE(cell_bound, vector, kernels())->Arg(120)->Iterations(20000);
BENCHMARK_CAPTURE(cell_bound, portable, portable_kernels())->Arg(120)->Iterations(20000);

/// A simulated room, in the layers that the pipeline builds.
struct Room {
  simulation::Cloud given =
      simulation::displaced_scans(simulation::Subject::room, 100000, 1).target;
  Workers workers{1};
  CloudStore store{{nullptr, given.data(), static_cast<std::size_t>(given.cols())}};
  Cloud cloud{store.prepared({}, kSource, 3, workers), 1};
  Surface surface = cloud.surface(0.05);
  /// Near the surface, and in the tree's order, as the final fit's are.
  Points queries = Pose{Matrix3::Identity(), Vector3::Constant(0.01)}(cloud.some(10240).points);
};

using ColumnTree =
    nanoflann::KDTreeEigenMatrixAdaptor<Eigen::Matrix<float, Eigen::Dynamic, 3, Eigen::RowMajor>, 3,
                                        nanoflann::metric_L2_Simple>;

void tree(benchmark::State& state, bool by_nanoflann) {
  const Room room;
  const Points points = as_points(room.given);
  const Eigen::Matrix<float, Eigen::Dynamic, 3, Eigen::RowMajor> rows =
      room.given.transpose().cast<float>();
  while (state.KeepRunningBatch(size_of(points))) {
    if (by_nanoflann) {
      benchmark::DoNotOptimize(ColumnTree(3, std::cref(rows), 16));
    } else {
      benchmark::DoNotOptimize(PointTree(points));
    }
  }
}
BENCHMARK_CAPTURE(tree, ours, false);
BENCHMARK_CAPTURE(tree, nanoflann, true);

enum class Finder { bricks, packets, nanoflann };

void neighbours(benchmark::State& state, Finder finder) {
  const Room room;
  const Eigen::Matrix<float, Eigen::Dynamic, 3, Eigen::RowMajor> rows =
      (room.given.colwise() - room.cloud.survey().centre()).transpose().cast<float>();
  const ColumnTree theirs(3, std::cref(rows), 16);
  Contacts contacts;
  contacts.count = kPointBlock;
  std::array<int, kPointBlock> found{};
  while (state.KeepRunningBatch(size_of(room.queries))) {
    for (int first = 0; first < size_of(room.queries); first += kPointBlock) {
      for (int k = 0; finder != Finder::packets && k < kPointBlock; ++k) {
        const Vector3f query = room.queries[first + k].cast<float>();
        for (int axis = 0; axis < 3; ++axis) contacts.point[axis][k] = query[axis];
        Eigen::Index index = 0;
        if (finder == Finder::nanoflann) theirs.query(query.data(), 1, &index, contacts.smooth);
      }
      if (finder == Finder::bricks) room.surface.touch(contacts);
      if (finder == Finder::packets)
        room.cloud.nearest_of_each(&room.queries[first], kPointBlock, 0.05, found.data());
      benchmark::DoNotOptimize(contacts);
    }
  }
}
BENCHMARK_CAPTURE(neighbours, bricks, Finder::bricks);
BENCHMARK_CAPTURE(neighbours, packets, Finder::packets);
BENCHMARK_CAPTURE(neighbours, nanoflann, Finder::nanoflann);

void sparse_assignment(benchmark::State& state, AssignmentBackend backend) {
  const Room room;
  const ModelPtr model = make_model(Model::rigid3d);
  const SparseProblem problem(pick(room.queries, spread_indices(size_of(room.queries), 64)),
                              room.cloud, *model, 56, backend);
  while (state.KeepRunning()) benchmark::DoNotOptimize(problem.at({}));
}
BENCHMARK_CAPTURE(sparse_assignment, paths, AssignmentBackend::shortest_paths);
BENCHMARK_CAPTURE(sparse_assignment, lemon, AssignmentBackend::lemon);

/// One iteration is one reference surfel.
void voting(benchmark::State& state) {
  constexpr double kSpacing = 0.13;
  Room room;
  const Surfels surfels = room.surface.coarse(kSpacing, room.workers);
  const PairFeatures fixed(surfels);
  const PairVoting voter(surfels, size_of(surfels), kSpacing, 16,
                         make_model(Model::rigid3d)->traits(), room.workers);
  for (int k = 0; state.KeepRunning(); ++k)
    benchmark::DoNotOptimize(
        voter.vote(fixed, surfels[k % size_of(surfels)], 1, PairVoting::Voters::all_pairs, 4));
  state.counters["surfels"] = size_of(surfels);
}
BENCHMARK(voting);

}  // namespace
}  // namespace pcl_ia
