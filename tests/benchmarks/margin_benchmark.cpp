// How far the optimum lies beyond the level set of the published algorithm's answer, in the measure
// μ − 1 of its stopping rule.

#include <pcl_ia_registration/concave/inner_approximation.h>
#include <pcl_ia_registration/concave/model_objective.h>
#include <pcl_ia_registration/concave/reduction.h>
#include "simulation/shapes.h"

#include <boost/math/tools/roots.hpp>

#include <cstdio>

namespace pcl_ia {
namespace {

/// Centred and of radius 1, as the solver takes `like`.
Points normalised(const simulation::Cloud& cloud, const simulation::Cloud& like) {
  const simulation::Cloud own =
      (cloud.colwise() - like.rowwise().mean()) / simulation::radius_of(like);
  return {own.colwise().begin(), own.colwise().end()};
}

/// The paper's v₀: the mean of the first simplex, whose corners are the first to be visited.
Eigen::VectorXd centre_of(const Objective& objective, const Reduction& reduction, Run& run) {
  Eigen::VectorXd centre = Eigen::VectorXd::Zero(reduction.dimension());
  ApproximationSettings settings;
  settings.visit = [&](const std::vector<Minimum>& corners) {
    for (const Minimum& corner : corners)
      centre += reduction.reduce(corner.matching) / size_of(corners);
    return false;
  };
  SolverState state(objective, AssignmentBackend::shortest_paths, run);
  approximate_from_inside(state, settings);
  return centre;
}

void measure_margin(int seed) {
  const Options options;
  Run run(options);
  simulation::Random random(seed);
  const simulation::Case pair = simulation::disturbed_shape(simulation::random_shape(90, 2, random),
                                                            Model::similarity2d, {0, 0.5}, random);
  const ModelPtr model = make_model(pair.model);
  const auto objective =
      make_objective(*model, normalised(pair.source, pair.source),
                     normalised(pair.target, pair.target), static_cast<int>(pair.matches));
  const Reduction reduction(*objective);
  SolverState state(*objective, options.assignment, run);
  ApproximationSettings settings;
  settings.most_facets = options.max_facets;
  approximate_from_inside(state, settings);
  const Minimum answer = state.best();
  const std::vector<Minimum> ends = state.descend_from(
      {objective->moved(answer.matching), normalised(pair.truth * pair.source, pair.target)},
      kFullDescent);
  const Minimum& optimum = ends.back();

  const Eigen::VectorXd centre = centre_of(*objective, reduction, run);
  const Eigen::VectorXd ray = reduction.reduce(optimum.matching) - centre;
  const auto margin_beyond = [&](double gamma) {
    if (gamma <= optimum.energy) return 0.0;
    const auto excess = [&](double share) {
      return share < 1 ? objective->energy(reduction.sums(centre + share * ray)) - gamma : -1;
    };
    return 1 / boost::math::tools::bisect(excess, 0.0, 1.0,
                                          boost::math::tools::eps_tolerance<double>(30))
                   .first -
           1;
  };
  std::printf("%9.3f %9.3f %9.4f %9.3f %9.4f %9.1f\n", optimum.energy, answer.energy,
              margin_beyond(answer.energy), ends.front().energy, margin_beyond(ends.front().energy),
              settings.epsilon * reduction.dimension());
}

}  // namespace
}  // namespace pcl_ia

int main() {
  std::printf("%9s %19s %19s %9s\n", "optimum", "published answer", "after a descent", "it stops");
  std::printf("%9s %9s %9s %9s %9s %9s\n", "energy", "gamma", "mu - 1", "gamma", "mu - 1", "at");
  for (int seed = 0; seed < 10; ++seed) pcl_ia::measure_margin(seed);
}
