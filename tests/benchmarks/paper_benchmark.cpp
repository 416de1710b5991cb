// The paper's outlier and occlusion + outlier tests, for its four models.

#include <pcl_ia_registration/io/disk.h>
#include "chart.h"
#include "comparison/icp.h"
#include "comparison/inputs.h"
#include "simulation/shapes.h"

#include <array>
#include <cstdio>
#include <numeric>

namespace pcl_ia::benchmarks {
namespace {

struct Experiment {
  int trials = 0;
  int points = 0;
  double time_limit = 0;
  double most_outliers = 0;
  /// Empty for generated shapes.
  simulation::Cloud shape;
  std::vector<Solver> solvers;
};

struct Contender {
  Curve style;
  /// None for ICP.
  std::optional<Solver> solver;
  /// n_p over the true number of matches.
  double share;
  double epsilon = Options().epsilon;
};

const std::vector<std::string> solver_names{"default", "published", "concave", "inner"};

std::vector<Contender> contenders(const Experiment& experiment) {
  std::vector<Contender> all;
  for (const Solver solver : experiment.solvers) {
    const std::string& name = solver_names[static_cast<int>(solver)];
    const char* colour =
        std::array{"#1f77b4", "#d62728", "#2ca02c", "#9467bd"}[static_cast<int>(solver)];
    all.push_back({{name + ", n_p 1/2", colour, "2 3", {}}, solver, 0.5});
    all.push_back({{name + ", n_p 3/4", colour, "7 3", {}}, solver, 0.75});
    all.push_back({{name + ", n_p 1", colour, "none", {}}, solver, 1});
  }
  all.push_back({{"PCL's ICP", "#666", "none", {}}, std::nullopt, 0});
  return all;
}

struct Outcomes {
  std::vector<double> errors;
  std::vector<double> seconds;
  int right = 0;
  int cut_short = 0;
};

void run_trial(const simulation::Case& pair, const Contender& contender, double time_limit,
               Outcomes& outcomes) {
  comparison::Answer answer;
  if (contender.solver) {
    Options options;
    options.solver = *contender.solver;
    options.matches = std::lround(contender.share * static_cast<double>(pair.matches));
    options.time_limit = time_limit;
    options.epsilon = contender.epsilon;
    const Result result = comparison::align_pair(pair, options);
    answer = {result.transformation, result.converged, result.seconds};
    outcomes.cut_short += result.stop_reason == StopReason::time_limit ||
                                  result.stop_reason == StopReason::facet_limit
                              ? 1
                              : 0;
  } else {
    answer = comparison::run_icp(pair.source, pair.target);
  }
  outcomes.errors.push_back(pair.error(answer.transformation));
  outcomes.seconds.push_back(answer.seconds);
  outcomes.right += outcomes.errors.back() <= pair.tolerance ? 1 : 0;
}

double mean_of(const std::vector<double>& values, std::size_t last) {
  return std::accumulate(values.end() - static_cast<std::ptrdiff_t>(last), values.end(), 0.0) /
         static_cast<double>(last);
}

/// Prints one row for each contender, and returns the charts of error and of time.
std::array<Chart, 2> run_test(const Experiment& experiment, Model model, bool occluded,
                              bool spread) {
  Chart errors{std::string(name_of(model)) + (occluded ? ", occlusion, " : ", ") +
                   (spread ? "spread outliers" : "dense outliers"),
               occluded ? Axis{"share occluded (0.3 outliers a point)", {0.05, 0.1, 0.2}}
                        : Axis{"outliers a point",
                               {0.1, experiment.most_outliers / 2, experiment.most_outliers}},
               {}};
  Chart times = errors;
  for (const Contender& contender : contenders(experiment)) {
    errors.curves.push_back(contender.style);
    times.curves.push_back(contender.style);
    Outcomes outcomes;
    for (const double level : errors.x.ticks) {
      for (int trial = 0; trial < experiment.trials; ++trial) {
        simulation::Random random(outcomes.errors.size());
        const simulation::Cloud shape =
            experiment.shape.size() > 0
                ? random.shuffled(experiment.shape)
                      .leftCols(std::min<Eigen::Index>(experiment.points, experiment.shape.cols()))
                : simulation::random_shape(experiment.points, simulation::dimensions_of(model),
                                           random);
        run_trial(simulation::disturbed_shape(
                      shape, model, {occluded ? level : 0, occluded ? 0.3 : level, spread}, random),
                  contender, experiment.time_limit, outcomes);
      }
      errors.curves.back().points.emplace_back(level, mean_of(outcomes.errors, experiment.trials));
      times.curves.back().points.emplace_back(level, mean_of(outcomes.seconds, experiment.trials));
    }
    const std::size_t runs = outcomes.errors.size();
    std::printf("%-42s %-20s %3d/%-3zu %10.3f %9.3f %9d\n", errors.title.c_str(),
                contender.style.name.c_str(), outcomes.right, runs, mean_of(outcomes.errors, runs),
                mean_of(outcomes.seconds, runs), outcomes.cut_short);
    std::fflush(stdout);
  }
  return {errors, times};
}

/// The published algorithm with the true n_p, as ε₀ falls and outliers are added.
Chart sweep_epsilon(const Experiment& experiment, Model model) {
  Chart chart{name_of(model), {"outliers a point", {0, 0.1, 0.3, 0.6, 1}}, {}};
  const std::vector<std::pair<std::string, const char*>> epsilons{
      {"0.3", "#d62728"}, {"0.1", "#ff7f0e"}, {"0.05", "#2ca02c"}, {"0.02", "#1f77b4"}};
  for (const auto& [epsilon, colour] : epsilons) {
    Curve& curve = chart.curves.emplace_back(Curve{"epsilon_0 " + epsilon, colour, "none", {}});
    for (const double outliers : chart.x.ticks) {
      Outcomes outcomes;
      for (int trial = 0; trial < experiment.trials; ++trial) {
        simulation::Random random(trial);
        const simulation::Cloud shape =
            simulation::random_shape(experiment.points, simulation::dimensions_of(model), random);
        run_trial(simulation::disturbed_shape(shape, model, {0, outliers}, random),
                  {{}, Solver::published, 1, std::stod(epsilon)}, experiment.time_limit, outcomes);
      }
      curve.points.emplace_back(outliers, mean_of(outcomes.errors, experiment.trials));
      std::printf("%-13s epsilon_0 %-5s outliers %.1f: %2d/%d right, %.3f s, %d cut short\n",
                  name_of(model), epsilon.c_str(), outliers, outcomes.right, experiment.trials,
                  mean_of(outcomes.seconds, experiment.trials), outcomes.cut_short);
    }
  }
  return chart;
}

int run_experiments(int argc, char** argv) {
  namespace po = tool::po;
  Experiment experiment;
  std::string prefix;
  std::vector<std::string> solvers;
  po::options_description flags("Options", 100);
  // clang-format off
  flags.add_options()
      ("model", po::value<std::string>(), "only this model (default: the paper's four)")
      ("trials", po::value(&experiment.trials)->default_value(2), "for each point of a curve")
      ("points", po::value(&experiment.points)->default_value(90), "of the shape")
      ("outliers", po::value(&experiment.most_outliers)->default_value(1), "the most for each point of the shape")
      ("time-limit", po::value(&experiment.time_limit)->default_value(10), "seconds for one alignment")
      ("solvers", po::value(&solvers)->multitoken(), "of default, published, concave and inner (default: all)")
      ("sweep", "sweep the published algorithm's epsilon_0 instead, into CHARTS-sweep.svg")
      ("charts", po::value(&prefix)->default_value("paper"), "writes CHARTS-error.svg and CHARTS-time.svg");
  // clang-format on
  const auto line =
      tool::read_command_line(argc, argv, "Usage: pcl_ia_paper_benchmark [SHAPE_FILE]", flags);
  if (!line) return 0;
  if (experiment.trials < 1 || experiment.points < 10 || !(experiment.most_outliers > 0.2))
    throw std::invalid_argument("it takes at least 1 trial and 10 points, and over 0.2 outliers");
  if (!line->files.empty()) experiment.shape = comparison::read_cloud(line->files[0]);
  io::naming_file(prefix, [&] { io::check_folder(prefix + "-error.svg"); });
  std::vector<Model> models{Model::similarity2d, Model::affine2d, Model::scale3d,
                            Model::yawscale3d};
  if (experiment.shape.size() > 0 && experiment.shape.row(2).isZero(0)) models.resize(2);
  if (line->has("model")) models = {tool::parse_model(line->values["model"].as<std::string>())};

  for (const std::string& name : solvers.empty() ? solver_names : solvers)
    experiment.solvers.push_back(
        static_cast<Solver>(tool::choice_of("solvers", name, solver_names)));
  const Axis error_axis = decades("Mean error, in radii of the shape", -3, 1);
  if (line->has("sweep")) {
    std::vector<Chart> sweeps;
    sweeps.reserve(models.size());
    for (const Model model : models) sweeps.push_back(sweep_epsilon(experiment, model));
    io::write_bytes(prefix + "-sweep.svg", draw_svg(sweeps, error_axis));
    return 0;
  }

  std::printf("%-42s %-20s %7s %10s %9s %9s\n", "test", "method", "right", "mean error", "mean s",
              "cut short");
  std::array<std::vector<Chart>, 2> charts;
  for (const Model model : models) {
    for (int test = 0; test < 4; ++test) {
      const std::array<Chart, 2> drawn = run_test(experiment, model, test >= 2, test % 2 == 1);
      for (int k = 0; k < 2; ++k) charts[k].push_back(drawn[k]);
    }
  }
  io::write_bytes(prefix + "-error.svg", draw_svg(charts[0], error_axis));
  io::write_bytes(prefix + "-time.svg", draw_svg(charts[1], decades("Mean seconds", -3, 2)));
  return 0;
}

}  // namespace
}  // namespace pcl_ia::benchmarks

int main(int argc, char** argv) {
  return pcl_ia::tool::run_program("pcl_ia_paper_benchmark",
                                   [&] { return pcl_ia::benchmarks::run_experiments(argc, argv); });
}
