// This library beside PCL's registrations, on simulated scans or on folders of cases.

#include "cases.h"
#include "comparison/inputs.h"
#include "measure.h"
#include "peers.h"

#include <pcl_ia_registration/align.h>

#include <boost/algorithm/string/classification.hpp>
#include <boost/algorithm/string/split.hpp>

#include <cstdio>

namespace pcl_ia::benchmarks {
namespace {

struct Settings {
  std::vector<std::string> methods;
  Options options;
  double voxel = 0;
  bool track = false;
  bool hide_matches = false;
  /// Case k is of kind k mod this.
  int kinds = 1;
};

struct Tally {
  int right = 0;
  int wrong_but_converged = 0;
  int right_but_unconverged = 0;
  int certified = 0;
  int wrong_but_certified = 0;
  double megabytes = 0;
  std::vector<double> seconds;
  /// Of the right answers, in tolerances.
  std::vector<double> errors;

  void add(const simulation::Case& pair, const comparison::Answer& answer) {
    const double error = pair.error(answer.transformation) / pair.tolerance;
    const bool is_right = error <= 1 || (pair.truth.matrix().hasNaN() && !answer.converged);
    right += is_right ? 1 : 0;
    wrong_but_converged += answer.converged && !is_right ? 1 : 0;
    right_but_unconverged += error <= 1 && !answer.converged ? 1 : 0;
    seconds.push_back(answer.seconds);
    if (error <= 1) errors.push_back(error);
  }
};

/// Rows in the order in which they first appear.
using Table = std::vector<std::pair<std::string, Tally>>;

Tally& row_of(Table& table, const std::string& name) {
  const auto found =
      std::find_if(table.begin(), table.end(), [&](const auto& row) { return row.first == name; });
  return found != table.end() ? found->second : table.emplace_back(name, Tally()).second;
}

/// Aligns to a target that another source has been aligned to before, if there was one.
Result align_to_kept(const simulation::Case& pair, const Options& options) {
  static simulation::Cloud points;
  static std::optional<PreparedCloud> kept;
  if (points.cols() != pair.target.cols() || points != pair.target) {
    points = pair.target;
    kept.emplace(points);
  }
  return align(pair.source, *kept, options);
}

comparison::Answer run_ours(const simulation::Case& pair, const Options& options, bool keeps,
                            Tally& tally, Table* stages) {
  const Result result =
      keeps ? align_to_kept(pair, options) : comparison::align_pair(pair, options);
  tally.certified += result.certified ? 1 : 0;
  const bool is_far = pair.error(result.transformation) > pair.tolerance + result.problem.within;
  tally.wrong_but_certified += result.certified && is_far ? 1 : 0;
  for (const Stage& stage : stages != nullptr ? result.stages : std::vector<Stage>()) {
    row_of(*stages, stage.name).add(pair, {stage.transformation, result.converged, stage.seconds});
  }
  return {result.transformation, result.converged, result.seconds};
}

void print_tables(const Suite& suite, const Table& methods, const Table& stages) {
  std::printf("\n%s, %d cases\n%-20s %6s %10s %10s %9s %8s %9s %8s %6s\n", suite.name.c_str(),
              suite.size, "method", "right", "wrong+conv", "right-conv", "certified", "error",
              "median s", "worst s", "MB");
  for (const auto& [name, tally] : methods) {
    std::printf("%-20s %6d %10d %10d %9d %8.4f %9.3f %8.3f %6.0f\n", name.c_str(), tally.right,
                tally.wrong_but_converged, tally.right_but_unconverged, tally.certified,
                median_of(tally.errors), median_of(tally.seconds),
                *std::max_element(tally.seconds.begin(), tally.seconds.end()), tally.megabytes);
    if (tally.wrong_but_certified > 0)
      std::printf("  %d wrong but certified\n", tally.wrong_but_certified);
  }
  if (!stages.empty())
    std::printf("%-20s %6s %10s %10s %9s\n", "  our answer after", "right", "of runs", "error",
                "median ms");
  for (const auto& [name, tally] : stages) {
    std::printf("  %-18s %6d %10zu %10.4f %9.1f\n", name.substr(0, 18).c_str(), tally.right,
                tally.seconds.size(), median_of(tally.errors), 1000 * median_of(tally.seconds));
  }
  std::fflush(stdout);
}

void run_suite(const Suite& suite, const Settings& settings) {
  Table methods;
  Table stages;
  for (int k = 0; k < suite.size; ++k) {
    const simulation::Case pair = suite.load(k);
    const double voxel =
        settings.voxel > 0 ? settings.voxel : simulation::radius_of(pair.target) / 25;
    Options options = settings.options;
    options.model = pair.model;
    options.matches = settings.hide_matches ? 0 : pair.matches;
    options.guess = pair.guess.matrix();
    // A good guess: off by the tolerance.
    if (settings.track)
      options.guess =
          (Eigen::Translation3d(0.6 * pair.tolerance, 0.8 * pair.tolerance, 0) * pair.truth)
              .matrix();
    for (const std::string& method : settings.methods) {
      Tally& tally = row_of(
          methods, settings.kinds > 1 ? method + " " + std::to_string(k % settings.kinds) : method);
      const MemoryPeak memory;
      options.threads = method == "ours-1" ? 1 : 0;
      if (method.rfind("ours", 0) == 0) {
        tally.add(pair, run_ours(pair, options, method == "ours-kept", tally,
                                 method == "ours" ? &stages : nullptr));
      } else if (method == "truth-icp") {
        tally.add(pair, run_peer("plane-icp", pair, pair.truth.matrix(), voxel));
      } else {
        tally.add(pair, run_peer(method, pair, options.guess, voxel));
      }
      tally.megabytes = std::max(tally.megabytes, memory.megabytes());
    }
  }
  print_tables(suite, methods, stages);
}

int compare_with_peers(int argc, char** argv) {
  namespace po = tool::po;
  Settings settings;
  int size = 0;
  std::string methods;
  std::string effort;
  std::string search;
  bool concave = false;
  po::options_description flags("Options", 100);
  // clang-format off
  flags.add_options()
      ("cases", po::value(&size)->default_value(10), "how many of each suite")
      ("methods", po::value(&methods)->default_value("ours,icp,gicp,prerejective,fpcs"),
       "also ours-1 (one thread), ours-kept (a prepared target), gated-icp, and truth-icp (point to "
       "plane, started at the truth)")
      ("kinds", po::value(&settings.kinds), "a row for each of this many kinds, which cases take in turn")
      ("search", po::value(&search)->default_value("global"), "global, when-lost or local")
      ("concave", po::bool_switch(&concave), "use the concave solver alone")
      ("time-limit", po::value(&settings.options.time_limit), "seconds for one alignment")
      ("within", po::value(&settings.options.within), "the distance for --certify")
      ("voxel", po::value(&settings.voxel), "the peers' voxel size (default: 1/25 of the radius)")
      ("track", po::bool_switch(&settings.track), "give every method a good guess")
      ("hide-matches", po::bool_switch(&settings.hide_matches), "do not pass on a case's matches")
      ("effort", po::value(&effort)->default_value("default"), "fast, default or thorough")
      ("certify", po::value(&settings.options.time_limit), "ask for a proof within these seconds");
  // clang-format on
  const auto line =
      tool::read_command_line(argc, argv, "Usage: pcl_ia_peer_benchmark [FOLDER...]", flags);
  if (!line) return 0;
  if (size < 1) throw std::invalid_argument("--cases must be at least 1");
  settings.options.certify = line->has("certify");
  settings.options.search = tool::parse_search(search);
  settings.options.solver = concave ? Solver::concave : Solver::standard;
  settings.options.effort =
      static_cast<Effort>(tool::choice_of("effort", effort, {"fast", "default", "thorough"}));
  boost::split(settings.methods, methods, boost::is_any_of(","));
  for (const std::string& method : settings.methods) {
    tool::choice_of("methods", method,
                    {"ours", "ours-1", "ours-kept", "icp", "gated-icp", "truth-icp", "gicp",
                     "prerejective", "fpcs"});
  }
  std::vector<Suite> suites = line->files.empty() ? generated_suites(size) : std::vector<Suite>();
  for (const std::string& folder : line->files) suites.push_back(folder_suite(folder, size));
  for (const Suite& suite : suites) run_suite(suite, settings);
  return 0;
}

}  // namespace
}  // namespace pcl_ia::benchmarks

int main(int argc, char** argv) {
  return pcl_ia::tool::run_program(
      "pcl_ia_peer_benchmark", [&] { return pcl_ia::benchmarks::compare_with_peers(argc, argv); });
}
