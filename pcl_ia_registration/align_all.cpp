#include <pcl_ia_registration/align_all.h>

#include <pcl_ia_registration/models/model.h>
#include <pcl_ia_registration/multiview/assembly.h>
#include <pcl_ia_registration/pipeline/check_options.h>
#include <pcl_ia_registration/support/invalid_input.h>

#include <algorithm>
#include <new>

namespace pcl_ia {
namespace {

void check_for_many(const Options& options) {
  check_options(options);
  require(!options.custom_model && !make_model(options.model)->traits().scales, "model is ",
          options.custom_model ? "custom" : name_of(options.model),
          ", but many scans need rigid3d, yaw3d or rigid2d");
  const auto is_told = [](const Sensor& sensor, const ColourView& colours, const Mesh& mesh) {
    return sensor.origin || sensor.grid_width > 0 || sensor.normals.size > 0 || colours.size > 0 ||
           mesh.sample().points().size > 0;
  };
  for (const auto& [is_set, name] :
       {std::pair{options.matches > 0, "matches"},
        {options.overlap > 0, "overlap"},
        {!options.guess.isIdentity(0), "guess"},
        {options.identity_is_guess, "identity_is_guess"},
        {options.pairs.has_value(), "pairs"},
        {options.allow_mirror, "allow_mirror"},
        {options.certify, "certify"},
        {options.instances > 0, "instances"},
        {options.solver != Solver::standard, "solver"},
        {options.refinement.revise || options.refinement.finished, "a hook of refinement"},
        {is_told(options.source_sensor, options.source_colours, options.source_mesh) ||
             is_told(options.target_sensor, options.target_colours, options.target_mesh),
         "a sensor, colour or mesh"}}) {
    require(!is_set, name, " is set, but is for one pair of clouds and not for many scans");
  }
}

SetAudit all_apart(std::size_t count, StopReason stop, Reason reason, const std::string& message) {
  SetAudit audit{{}, {}, std::vector<ScanFigures>(count), reason};
  for (ScanSetResult& set = audit.set; set.groups < count; ++set.groups)
    set.scans.push_back({Transform::Identity(), set.groups, message});
  audit.set.stop_reason = stop;
  audit.set.message = message;
  return audit;
}

}  // namespace

SetAudit audit_all(const std::vector<Scan>& scans, const Options& options) {
  const auto work = [&] {
    check_for_many(options);
    require(Reason::bad_source, !scans.empty(), "there are no scans");
    const auto unguessed =
        std::find_if(scans.begin(), scans.end(), [](const Scan& scan) { return !scan.guess; });
    require(Reason::bad_guess, !options.evaluate || unguessed == scans.end(),
            "evaluate is set, but scan ", unguessed - scans.begin(), " has no pose");
    const auto is_guessed = [](const Scan& scan) { return scan.guess.has_value(); };
    require(options.search != Search::local || std::any_of(scans.begin(), scans.end(), is_guessed),
            "search is local, but no scan has a guess");
    Run run(options);
    SetAudit audit = assemble(scans, options, run);
    audit.set.seconds = run.seconds();
    return audit;
  };
  return without_throwing(work, [&](StopReason stop, Reason reason, const char* message) {
    return all_apart(scans.size(), stop, reason, message);
  });
}

ScanSetResult align_all(const std::vector<Scan>& scans, const Options& options) {
  if (!options.distances && !options.evaluate) return audit_all(scans, options).set;
  return all_apart(scans.size(), StopReason::invalid_input, Reason::bad_option,
                   sentence_of(options.distances ? "distances" : "evaluate",
                               " is set, but is for one pair of clouds, or for audit_all()"))
      .set;
}

}  // namespace pcl_ia
