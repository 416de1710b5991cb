#include <pcl_ia_registration/align.h>

#include <pcl_ia_registration/pipeline/alignment.h>
#include <pcl_ia_registration/pipeline/check_options.h>
#include <pcl_ia_registration/pipeline/custom_alignment.h>
#include <pcl_ia_registration/refine/evidence.h>
#include <pcl_ia_registration/support/invalid_input.h>

#include <new>

namespace pcl_ia {
namespace {

Result refusal(StopReason reason, const std::string& message) {
  Result result;
  result.stop_reason = reason;
  result.message = message;
  return result;
}

Result align_built_in(const PointView& source, const PointView& target, const Options& options,
                      Run& run) {
  const Scene scene(source, target, options, run.workers());
  // A line has no pose, but its least energy is still defined for one who asks for that.
  require(scene.degeneracy().empty() || options.certify || options.solver == Solver::published,
          scene.degeneracy());
  if (scene.has_other_side()) {
    const Scene other(source, target, options, run.workers(), Scene::Side::turned_over);
    const double as_guessed = confidence_of_starts(scene, run);
    if (confidence_of_starts(other, run) > kClearlyBetter * as_guessed)
      return align_scene(other, run);
  }
  return align_scene(scene, run);
}

}  // namespace

Result align(const PointView& source, const PointView& target, const Options& options) {
  try {
    check_options(options);
    Run run(options);
    Result result = options.custom_model ? align_custom(source, target, options, run)
                                         : align_built_in(source, target, options, run);
    result.seconds = run.seconds();
    return result;
  } catch (const InvalidInput& fault) {
    return refusal(StopReason::invalid_input, fault.what());
  } catch (const std::bad_alloc&) {
    return refusal(StopReason::failure, "out of memory");
  } catch (const std::exception& fault) {
    return refusal(StopReason::failure, fault.what());
  } catch (...) {
    return refusal(StopReason::failure, "a callback threw an exception of unknown type");
  }
}

}  // namespace pcl_ia
