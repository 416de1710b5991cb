#include <pcl_ia_registration/pipeline/check_options.h>

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/support/invalid_input.h>

namespace pcl_ia {
namespace {

template <typename Value>
void require_option(bool holds, const char* name, const Value& value, const char* rule) {
  require(holds, name, " is ", value, ", but must be ", rule);
}

void check_model(const Options& options) {
  require_option(model_named(name_of(options.model)).has_value(), "model",
                 static_cast<int>(options.model), "one of all_models()");
  require_option(options.min_scale >= 0 && options.min_scale < kInfinity, "min_scale",
                 options.min_scale, "finite and not negative");
  require_option(options.max_scale > 0, "max_scale", options.max_scale, "positive");
  require(options.min_scale <= options.max_scale, "the scale range is empty: min_scale is ",
          options.min_scale, ", but must be at most max_scale, ", options.max_scale);
  if (options.custom_model) {
    constexpr int kMostParameters = 32;
    const int parameters = options.custom_model->parameters;
    require_option(parameters >= 1 && parameters <= kMostParameters, "custom_model.parameters",
                   parameters, "from 1 to 32");
    require(static_cast<bool>(options.custom_model->jacobian),
            "custom_model.jacobian is empty, but must be a function");
    require(!ScaleRange{options.min_scale, options.max_scale}.is_limited() &&
                options.max_rotation == kInfinity && options.max_translation == kInfinity &&
                options.max_origin_translation == kInfinity,
            "custom_model is set, but takes no limits on scale, rotation or translation");
    require(options.within == 0, "custom_model is set, but has no proof for within");
    require(!options.pairs && !options.allow_mirror,
            "custom_model is set, but takes neither pairs nor allow_mirror");
    return;
  }
  const ModelPtr model = make_model(options.model);
  require(model->traits().scales || (options.min_scale <= 1 && options.max_scale >= 1),
          "the scale range is ", options.min_scale, " to ", options.max_scale,
          ", but must include 1, as ", name_of(options.model), " does not scale");
  const auto fewest = static_cast<std::size_t>(model->traits().minimal_matches);
  require(options.matches == 0 || options.matches >= fewest, "matches is ", options.matches,
          ", but must be at least ", fewest, " for ", name_of(options.model));
}

void check_guess(const Options& options) {
  constexpr double kRounding = 1e-4;  // An inverted float matrix has a little in its last row.
  require(Reason::bad_guess, options.guess.allFinite(),
          "the guess has an entry that is not finite");
  require(Reason::bad_guess,
          (options.guess.row(3) - Eigen::RowVector4d(0, 0, 0, 1)).norm() <= kRounding,
          "the guess's last row is ", options.guess.row(3), ", but must be 0 0 0 1");
  require_option(options.max_rotation >= 0, "max_rotation", options.max_rotation, "at least 0");
  require_option(options.max_translation >= 0, "max_translation", options.max_translation,
                 "at least 0");
  require_option(options.max_origin_translation >= 0, "max_origin_translation",
                 options.max_origin_translation, "at least 0");
}

void check_search(const Options& options) {
  require_option(options.gap > 0 && options.gap < 1, "gap", options.gap, "above 0 and below 1");
  require(!options.certify || options.solver != Solver::published,
          "certify is set, but needs another solver: the published one proves no bound");
  require(!options.certify || options.solver != Solver::inner,
          "certify is set, but needs another solver: the inner approximation proves no bound");
  require(!options.allow_mirror || !options.certify,
          "allow_mirror is set, but a proof covers one handedness: certify the source once it is "
          "mirrored");
  require(
      !options.allow_mirror || options.solver != Solver::published,
      "allow_mirror is set, but needs another solver: the published one cannot compare the two");
  require_option(options.within >= 0 && options.within < kInfinity, "within", options.within,
                 "finite and not negative");
  require(options.within == 0 || options.certify, "within is ", options.within,
          ", but means nothing without certify, which asks for the proof");
  require(options.search == Search::global || options.solver == Solver::standard,
          "search is not global, but only the default solver starts from the guess");
}

void check_instances(const Options& options) {
  for (const auto& [is_set, name] :
       {std::pair{options.certify, "certify, whose proof is of one pose"},
        {options.solver != Solver::standard, "a solver that seeks one minimum"},
        {options.search != Search::global, "a search near the guess"},
        {options.allow_mirror, "allow_mirror, which chooses one handedness"},
        {options.custom_model.has_value(), "a custom model"}}) {
    require(options.instances == 0 || !is_set, "instances is set, but does not go with ", name);
  }
}

void check_evaluate(const Options& options) {
  for (const auto& [is_set, name] :
       {std::pair{options.certify, "certify, whose proof is of our own pose"},
        {options.solver != Solver::standard, "a solver that takes no guess"},
        {options.instances > 0, "instances"},
        {options.custom_model.has_value(), "a custom model"}}) {
    require(!options.evaluate || !is_set, "evaluate is set, but does not go with ", name);
  }
}

void check_data(const Options& options) {
  require(Reason::bad_pairs, !options.pairs || !options.pairs->empty(),
          "pairs is set, but the list is empty");
  require_option(options.min_confidence >= 0 && options.min_confidence < 1, "min_confidence",
                 options.min_confidence, "at least 0 and below 1");
  require_option(options.noise >= 0 && options.noise < kInfinity, "noise", options.noise,
                 "finite and not negative");
  for (const auto& [mesh, name] :
       {std::pair{&options.source_mesh, "source"}, {&options.target_mesh, "target"}})
    require(mesh == &options.source_mesh ? Reason::bad_source : Reason::bad_target,
            mesh->sample().message.empty(), "as the ", name, ", ", mesh->sample().message);
  for (const auto& [colours, name] :
       {std::pair{&options.source_colours, "source"}, {&options.target_colours, "target"}}) {
    if (colours->size == 0) continue;
    require(colours->values != nullptr, name, "_colours.values is a null pointer");
    require(colours->channels == 1 || colours->channels == 3, name, "_colours.channels is ",
            colours->channels, ", but must be 1 or 3");
    require(colours->stride >= colours->channels, name, "_colours.stride is ", colours->stride,
            ", but must be at least its ", colours->channels, " channels");
  }
}

}  // namespace

void check_options(const Options& options) {
  check_model(options);
  check_guess(options);
  check_data(options);
  require_option(options.overlap >= 0 && options.overlap <= 1, "overlap", options.overlap,
                 "from 0 to 1");
  require(options.overlap == 0 || options.matches == 0, "matches is ", options.matches,
          " and overlap is ", options.overlap, ", but only one of them may be set");
  require_option(options.epsilon >= 0 && options.epsilon < kInfinity, "epsilon", options.epsilon,
                 "finite and not negative");
  require_option(options.max_facets >= 1 && options.max_facets <= 100000000, "max_facets",
                 options.max_facets, "from 1 to 100000000");
  check_search(options);
  check_instances(options);
  check_evaluate(options);
  require_option(options.time_limit > 0, "time_limit", options.time_limit, "positive");
  require_option(options.refinement.max_iterations >= 0, "refinement.max_iterations",
                 options.refinement.max_iterations, "at least 0");
  require_option(options.refinement.max_distance >= 0, "refinement.max_distance",
                 options.refinement.max_distance, "at least 0");
}

}  // namespace pcl_ia
