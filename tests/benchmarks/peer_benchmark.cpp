// This library beside PCL's registrations, on simulated scans or on folders of cases.

#include <pcl_ia_registration/io/disk.h>
#include "cases.h"
#include "comparison/inputs.h"
#include "measure.h"
#include "outside_program.h"
#include "peers.h"
#include "tally.h"

#include <pcl_ia_registration/align.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/split.hpp>

#include <cstdio>
#include <map>

namespace pcl_ia::benchmarks {
namespace {

struct Settings {
  std::vector<std::string> methods;
  /// The commands of those that are outside programs.
  std::map<std::string, std::string> programs;
  Options options;
  /// One for each suite, or for all.
  std::vector<double> voxels;
  bool lists_misses = false;
  bool hide_matches = false;
  /// Case k is of kind k mod this.
  int kinds = 1;
};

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

/// `stem` names the case's files.
comparison::Answer run_method(const std::string& method, const simulation::Case& pair,
                              const std::string& stem, const Settings& settings, double voxel,
                              Tally& tally, Table& stages) {
  Options options = settings.options;
  options.model = pair.model;
  options.matches = settings.hide_matches ? 0 : pair.matches;
  options.pairs = pair.pairs;
  options.threads = method == "ours-1" ? 1 : 0;
  options.guess = pair.guess.matrix();

  if (const auto program = settings.programs.find(method); program != settings.programs.end()) {
    const OutsideAnswer outside =
        run_outside(boost::replace_all_copy(program->second, "VOXEL", std::to_string(voxel)), stem,
                    pair.model, options.matches);
    tally.certified += outside.certified ? 1 : 0;
    return outside.answer;
  }
  if (method == "class") return run_class(pair, options, {1});
  if (method == "class-again") return run_class(pair, options, {1, 1});
  if (method == "class-grown") return run_class(pair, options, {1 / 1.02, 1});
  if (method == "truth-icp") return run_peer("plane-icp", pair, pair.truth.matrix(), voxel);
  if (method.rfind("ours", 0) != 0) return run_peer(method, pair, options.guess, voxel);
  return run_ours(pair, options, method == "ours-kept", tally,
                  method == "ours" ? &stages : nullptr);
}

/// The methods take turns on each case, so that a busy machine slows them alike. A voxel of 0 is
/// chosen from each target.
Table run_suite(const Suite& suite, const Settings& settings, double voxel) {
  Table methods;
  Table stages;
  std::printf("\n%s, %d cases\n", suite.name.c_str(), suite.size);
  for (int k = 0; k < suite.size; ++k) {
    const auto [stem, pair] = suite.load(k);
    const double leaf = voxel > 0 ? voxel : simulation::radius_of(pair.target) / 25;
    for (const std::string& method : settings.methods) {
      Tally& tally = row_of(
          methods, settings.kinds > 1 ? method + " " + std::to_string(k % settings.kinds) : method);
      const MemoryPeak memory;
      const comparison::Answer answer =
          run_method(method, pair, stem, settings, leaf, tally, stages);
      tally.megabytes = std::max(tally.megabytes, memory.megabytes());
      if (!tally.add(pair, answer) && settings.lists_misses) {
        std::printf("  miss: %s on %s, %.2f tolerances off, %s\n", method.c_str(), stem.c_str(),
                    pair.error(answer.transformation) / pair.tolerance,
                    answer.converged ? "converged" : "refused");
      }
    }
  }
  print_methods(methods);
  print_stages(stages);
  std::fflush(stdout);
  return methods;
}

/// Each of `programs` is NAME=COMMAND. They come first.
void choose_methods(const std::string& built_in, const std::vector<std::string>& programs,
                    Settings& settings) {
  for (const std::string& program : programs) {
    const std::size_t sign = program.find('=');
    if (sign == std::string::npos) throw std::invalid_argument("--program takes NAME=COMMAND");
    settings.methods.push_back(program.substr(0, sign));
    settings.programs[settings.methods.back()] = program.substr(sign + 1);
  }
  if (built_in == "none") return;
  std::vector<std::string> names;
  boost::split(names, built_in, [](char c) { return c == ','; });
  for (const std::string& name : names) {
    tool::choice_of("methods", name,
                    {"ours", "ours-1", "ours-kept", "class", "class-again", "class-grown", "icp",
                     "gated-icp", "truth-icp", "gicp", "prerejective", "fpcs"});
    settings.methods.push_back(name);
  }
}

int compare_with_peers(int argc, char** argv) {
  namespace po = tool::po;
  Settings settings;
  int size = 0;
  std::string methods;
  std::vector<std::string> programs;
  std::string chart;
  std::string effort;
  std::string search;
  bool concave = false;
  std::string solver;
  po::options_description flags("Options", 100);
  // clang-format off
  flags.add_options()
      ("cases", po::value(&size)->default_value(10), "how many of each suite")
      ("methods", po::value(&methods)->default_value("ours,icp,gicp,prerejective,fpcs"),
       "also ours-1 (one thread), ours-kept (a prepared target), class and class-again (the PCL "
       "class's first and second call), class-grown (after the target grew by 2%), "
       "gated-icp, and truth-icp (point to plane, started at the truth); or none")
      ("program", po::value(&programs)->value_name("NAME=COMMAND"),
       "one more method: a program that is called as pcl_ia_register is. VOXEL in it is replaced")
      ("chart", po::value(&chart)->value_name("FILE"), "draw recall against time, as SVG")
      ("save", po::value<std::string>()->value_name("FOLDER"), "only save the cases there, for a --program")
      ("misses", po::bool_switch(&settings.lists_misses), "list each wrong pose or verdict")
      ("kinds", po::value(&settings.kinds), "a row for each of this many kinds, which cases take in turn")
      ("search", po::value(&search)->default_value("global"), "global, when-lost or local")
      ("concave", po::bool_switch(&concave), "the same as --solver concave")
      ("solver", po::value(&solver)->default_value("default"), "default, published, concave or inner")
      ("allow-mirror", po::bool_switch(&settings.options.allow_mirror), "the answer may mirror")
      ("time-limit", po::value(&settings.options.time_limit), "seconds for one alignment")
      ("within", po::value(&settings.options.within), "the distance for --certify")
      ("voxel", po::value(&settings.voxels),
       "the peers' voxel size, once or for each folder (default: 1/25 of the radius)")
      ("track", "give every method a good guess")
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
  settings.options.solver = concave ? Solver::concave : tool::parse_solver(solver);
  settings.options.effort =
      static_cast<Effort>(tool::choice_of("effort", effort, {"fast", "default", "thorough"}));
  choose_methods(methods, programs, settings);
  if (!programs.empty() && line->files.empty())
    throw std::invalid_argument("--program needs a folder of cases");
  for (const char* flag : {"search", "concave", "solver", "allow-mirror", "time-limit", "within",
                           "track", "effort", "certify"}) {
    if (!programs.empty() && line->has(flag) && !line->values[flag].defaulted()) {
      throw std::invalid_argument(std::string("--") + flag +
                                  " does not reach a --program: put its own flags in its command");
    }
  }
  std::vector<Suite> suites = line->files.empty() ? generated_suites(size) : std::vector<Suite>();
  for (const std::string& folder : line->files) suites.push_back(folder_suite(folder, size));
  for (Suite& suite : suites) {
    if (line->has("track")) suite = with_good_guesses(suite);
  }
  if (line->has("save")) {
    for (const Suite& suite : suites) save_suite(suite, line->values["save"].as<std::string>());
    return 0;
  }
  settings.voxels.resize(suites.size(), settings.voxels.empty() ? 0 : settings.voxels.back());
  std::vector<Chart> charts;
  for (std::size_t k = 0; k < suites.size(); ++k) {
    charts.push_back(
        recall_against_time(suites[k].name, run_suite(suites[k], settings, settings.voxels[k])));
  }
  if (!chart.empty()) {
    const Axis percent{"Percent of cases that are right within the time", {0, 25, 50, 75, 100}};
    io::write_bytes(chart, draw_svg(charts, percent));
  }
  return 0;
}

}  // namespace
}  // namespace pcl_ia::benchmarks

int main(int argc, char** argv) {
  return pcl_ia::tool::run_program(
      "pcl_ia_peer_benchmark", [&] { return pcl_ia::benchmarks::compare_with_peers(argc, argv); });
}
