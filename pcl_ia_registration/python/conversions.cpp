#include <pcl_ia_registration/python/conversions.h>

#include <algorithm>

namespace pcl_ia::python {
namespace {

using py::literals::operator""_a;
using IndexRows = Eigen::Matrix<std::int64_t, Eigen::Dynamic, 2, Eigen::RowMajor>;

class Keywords {
 public:
  explicit Keywords(const py::dict& given) : given_(given) {}

  bool has(const char* name) const { return given_.contains(name) && !given_[name].is_none(); }

  template <typename Value>
  void take(const char* name, Value& value, const char* expected) const {
    try {
      if (has(name)) value = given_[name].cast<Value>();
    } catch (const py::cast_error&) {
      refuse(name, expected);
    }
  }
  void take(const char* name, double& value) const { take(name, value, "a number"); }
  void take(const char* name, bool& value) const { take(name, value, "True or False"); }
  template <typename Count>
  void take(const char* name, Count& value) const {
    take(name, value, "a whole number, and not negative");
  }

  /// The choices are in the enumerators' order.
  template <typename Enum>
  void choose(const char* name, Enum& value, const std::vector<std::string>& choices) const {
    if (!has(name)) return;
    std::string word = py::str(given_[name]);
    std::replace(word.begin(), word.end(), '-', '_');
    if (word == "default") return;  // As the tool calls it.
    const auto found = std::find(choices.begin(), choices.end(), word);
    if (found == choices.end()) refuse(name, "one of " + std::string(py::repr(py::cast(choices))));
    value = static_cast<Enum>(found - choices.begin());
  }

 private:
  [[noreturn]] void refuse(const char* name, const std::string& expected) const {
    throw py::value_error(name + (" is " + std::string(py::repr(given_[name]))) + ", but must be " +
                          expected);
  }

  const py::dict& given_;
};

Eigen::Matrix4d plain(const Transform& transform) {
  return transform;
}

py::array_t<double> array_of(const std::vector<double>& values) {
  return py::array_t<double>(static_cast<py::ssize_t>(values.size()), values.data());
}

template <typename Item, typename Describe>
py::list list_of(const std::vector<Item>& items, const Describe& describe) {
  py::list list;
  for (const Item& item : items) list.append(describe(item));
  return list;
}

}  // namespace

Options options_from(const py::dict& keywords) {
  const Keywords given(keywords);
  Options options;
  std::vector<std::string> models;
  for (const Model model : all_models()) models.emplace_back(name_of(model));
  std::size_t model = 0;
  given.choose("model", model, models);
  options.model = all_models()[model];
  given.choose("search", options.search, {"global", "when_lost", "local"});
  given.choose("effort", options.effort, {"fast", "standard", "thorough"});
  given.choose("solver", options.solver, {"standard", "published", "concave", "inner"});
  given.choose("assignment", options.assignment, {"shortest_paths", "lemon"});
  given.take("guess", options.guess, "a 4 x 4 matrix");
  options.identity_is_guess = given.has("guess");
  for (const auto& [name, value] : {std::pair{"min_scale", &options.min_scale},
                                    {"max_scale", &options.max_scale},
                                    {"overlap", &options.overlap},
                                    {"max_rotation", &options.max_rotation},
                                    {"max_translation", &options.max_translation},
                                    {"max_origin_translation", &options.max_origin_translation},
                                    {"noise", &options.noise},
                                    {"min_confidence", &options.min_confidence},
                                    {"gap", &options.gap},
                                    {"within", &options.within},
                                    {"epsilon", &options.epsilon},
                                    {"time_limit", &options.time_limit},
                                    {"max_distance", &options.refinement.max_distance}})
    given.take(name, *value);
  for (const auto& [name, value] : {std::pair{"allow_mirror", &options.allow_mirror},
                                    {"ignore_colours", &options.ignore_colours},
                                    {"distances", &options.distances},
                                    {"certify", &options.certify},
                                    {"evaluate", &options.evaluate},
                                    {"reciprocal", &options.refinement.reciprocal}})
    given.take(name, *value);
  given.take("matches", options.matches);
  given.take("max_facets", options.max_facets);
  given.take("threads", options.threads);
  given.take("max_iterations", options.refinement.max_iterations);
  if (given.has("instances") && std::string(py::str(keywords["instances"])) == "all") {
    options.instances = kAllInstances;
  } else {
    given.take("instances", options.instances, "a whole number, or 'all'");
  }
  IndexRows pairs;
  given.take("pairs", pairs, "rows of two indices");
  if (given.has("pairs")) options.pairs.emplace();
  for (const auto& pair : pairs.rowwise())
    options.pairs->push_back(
        {static_cast<std::size_t>(pair[0]), static_cast<std::size_t>(pair[1])});
  return options;
}

py::dict as_dict(const Result& result) {
  IndexRows matches(result.matches.size(), 2);
  for (Eigen::Index k = 0; k < matches.rows(); ++k) {
    matches.row(k) << static_cast<std::int64_t>(result.matches[k].source),
        static_cast<std::int64_t>(result.matches[k].target);
  }
  py::array_t<bool> inliers(static_cast<py::ssize_t>(result.inliers.size()));
  std::copy(result.inliers.begin(), result.inliers.end(), inliers.mutable_data());
  py::dict stages;
  for (const Stage& stage : result.stages) stages[stage.name.c_str()] = stage.seconds;
  const auto runner_up = [](const RunnerUp& rival) {
    return py::dict("transformation"_a = plain(rival.transformation),
                    "relative_score"_a = rival.relative_score);
  };
  const auto instance = [](const Instance& copy) {
    return py::dict("transformation"_a = plain(copy.transformation),
                    "confidence"_a = copy.confidence, "visible_share"_a = copy.visible_share,
                    "ambiguous"_a = copy.ambiguous, "rmse"_a = copy.rmse,
                    "information"_a = Eigen::MatrixXd(copy.information));
  };
  const Problem& problem = result.problem;
  return py::dict(
      "transformation"_a = plain(result.transformation), "converged"_a = result.converged,
      "confidence"_a = result.confidence, "message"_a = result.message,
      "ambiguous"_a = result.ambiguous, "free_directions"_a = result.free_directions,
      "runners_up"_a = list_of(result.runners_up, runner_up),
      "instances"_a = list_of(result.instances, instance), "mirrored"_a = result.mirrored,
      "overlap"_a = result.overlap, "rmse"_a = result.rmse, "noise"_a = result.noise,
      "source_noise"_a = result.source_noise, "target_noise"_a = result.target_noise,
      "used_colours"_a = result.used_colours, "information"_a = Eigen::MatrixXd(result.information),
      "matches"_a = matches, "iterations"_a = result.iterations,
      "distances"_a = array_of(result.distances), "inliers"_a = inliers, "energy"_a = result.energy,
      "lower_bound"_a = result.lower_bound, "certified"_a = result.certified,
      "problem"_a = py::dict("source_size"_a = problem.source_size,
                             "target_size"_a = problem.target_size, "matches"_a = problem.matches,
                             "sampled"_a = problem.sampled, "within"_a = problem.within),
      "stop_reason"_a = name_of(result.stop_reason), "seconds"_a = result.seconds,
      "stage_seconds"_a = stages, "reason"_a = name_of(result.reason),
      "unit_factor"_a = result.unit_factor,
      "disputed_place"_a = result.disputed_place
                               ? py::cast(Eigen::Vector3d(result.disputed_place->data()))
                               : py::none(),
      "surface_rmse"_a = result.surface_rmse, "uncertainty"_a = result.uncertainty,
      "fitted_transformation"_a = plain(result.fitted_transformation),
      "correction"_a = result.correction,
      "better_transformation"_a = result.better_transformation
                                      ? py::cast(plain(*result.better_transformation))
                                      : py::none());
}

py::dict as_dict(const SetAudit& audit) {
  const ScanSetResult& result = audit.set;
  const auto scan = [&](const PlacedScan& placed) {
    const ScanFigures& figures = audit.scans[&placed - result.scans.data()];
    return py::dict("transformation"_a = plain(placed.transformation), "group"_a = placed.group,
                    "message"_a = placed.message, "uncertainty"_a = figures.uncertainty,
                    "misclosure"_a = figures.misclosure, "suspect"_a = figures.suspect,
                    "distances"_a = array_of(figures.distances));
  };
  const auto join = [&](const Join& link) {
    const JoinFigures& figures = audit.joins[&link - result.joins.data()];
    return py::dict("source"_a = link.source, "target"_a = link.target,
                    "transformation"_a = plain(link.transformation),
                    "confidence"_a = link.confidence, "overlap"_a = link.overlap,
                    "information"_a = Eigen::MatrixXd(link.information),
                    "surface_rmse"_a = figures.surface_rmse, "noise"_a = figures.noise,
                    "uncertainty"_a = figures.uncertainty, "ambiguous"_a = figures.ambiguous,
                    "misclosure"_a = figures.misclosure, "suspect"_a = figures.suspect);
  };
  return py::dict("scans"_a = list_of(result.scans, scan), "joins"_a = list_of(result.joins, join),
                  "groups"_a = result.groups, "stop_reason"_a = name_of(result.stop_reason),
                  "seconds"_a = result.seconds, "alignments"_a = result.alignments,
                  "reason"_a = name_of(audit.reason));
}

py::dict as_dict(const Progress& progress) {
  return py::dict("stage"_a = progress.stage, "seconds"_a = progress.seconds,
                  "transformation"_a = plain(progress.transformation), "energy"_a = progress.energy,
                  "lower_bound"_a = progress.lower_bound,
                  "scan_poses"_a = list_of(progress.scan_poses, plain),
                  "scan_groups"_a = progress.scan_groups);
}

}  // namespace pcl_ia::python
