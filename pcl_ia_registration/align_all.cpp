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
        {options.distances, "distances"},
        {options.instances > 0, "instances"},
        {options.solver != Solver::standard, "solver"},
        {options.refinement.revise || options.refinement.finished, "a hook of refinement"},
        {is_told(options.source_sensor, options.source_colours, options.source_mesh) ||
             is_told(options.target_sensor, options.target_colours, options.target_mesh),
         "a sensor, colour or mesh"}}) {
    require(!is_set, name, " is set, but is for one pair of clouds and not for many scans");
  }
}

ScanSetResult all_apart(std::size_t count, StopReason reason, const std::string& message) {
  ScanSetResult result;
  for (; result.groups < count; ++result.groups)
    result.scans.push_back({Transform::Identity(), result.groups, message});
  result.stop_reason = reason;
  result.message = message;
  return result;
}

}  // namespace

ScanSetResult align_all(const std::vector<Scan>& scans, const Options& options) {
  try {
    check_for_many(options);
    require(!scans.empty(), "there are no scans");
    const auto is_guessed = [](const Scan& scan) { return scan.guess.has_value(); };
    require(options.search != Search::local || std::any_of(scans.begin(), scans.end(), is_guessed),
            "search is local, but no scan has a guess");
    Run run(options);
    ScanSetResult result = assemble(scans, options, run);
    result.seconds = run.seconds();
    return result;
  } catch (const InvalidInput& fault) {
    return all_apart(scans.size(), StopReason::invalid_input, fault.what());
  } catch (const std::bad_alloc&) {
    return all_apart(scans.size(), StopReason::failure, "out of memory");
  } catch (const std::exception& fault) {
    return all_apart(scans.size(), StopReason::failure, fault.what());
  } catch (...) {
    return all_apart(scans.size(), StopReason::failure,
                     "a callback threw an exception of unknown type");
  }
}

}  // namespace pcl_ia
