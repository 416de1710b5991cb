#pragma once

#include <pcl_ia_registration/impl/standard.hpp>

#include <Eigen/Core>

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#if defined(__GNUC__)
#define PCL_IA_EXPORT __attribute__((visibility("default")))
#else
#define PCL_IA_EXPORT
#endif

namespace pcl_ia {

/// A homogeneous matrix from source to target coordinates. It is unaligned, so that the library
/// and its caller may be built with different vector flags.
using Transform = Eigen::Matrix<double, 4, 4, Eigen::DontAlign>;

/// The inverse of a pose's covariance; see Result::information.
using Information = Eigen::Matrix<double, 6, 6, Eigen::DontAlign>;

/// Why the solver stopped. Whether the pose can be trusted is Result::converged.
enum class StopReason {
  not_run,          ///< No alignment has been made with the current input.
  epsilon_reached,  ///< The paper's stopping rule holds. This is not a certificate.
  work_budget,      ///< The solver did its share of work: the usual end.
  facet_limit,      ///< The polytope reached Options::max_facets.
  numerical_limit,  ///< Rounding or degenerate geometry allows no further step.
  exact_fit,        ///< The energy is zero to the precision of the input.
  gap_closed,       ///< The lower bound came within Options::gap of the energy.
  time_limit,
  cancelled,
  invalid_input,  ///< Result::message names the cause.
  failure,        ///< Memory ran out or a callback threw; see Result::message.
  rival_found,    ///< A pose beyond Options::within has as little energy. It is the runner-up.
};

/// The enumerator's name, as the tool prints it.
PCL_IA_EXPORT const char* name_of(StopReason reason);

/// Why a result is not converged. Result::message says more.
enum class Reason {
  none,
  units,          ///< The source fits if it is multiplied by Result::unit_factor.
  mirrored,       ///< Its mirror image fits.
  rival,          ///< Another pose fits about as well. It is the first runner-up.
  low_overlap,    ///< The clouds share too little, or nothing.
  unconstrained,  ///< What they share is so plain that it fits in many places.
  limit,          ///< One of the caller's limits rules out a better pose, or too many matches.
  cut_short,      ///< The time limit came first, or the call was cancelled.
  unsure,         ///< The pose is likely, but falls short of the caller's min_confidence.
  misplaced,      ///< Of evaluate(): our own pose is further from the given one than the noise.

  // Errors: there is no answer.
  not_run,
  bad_option,
  bad_source,
  bad_target,
  bad_guess,
  bad_pairs,
  out_of_memory,
  exception,  ///< As from a callback.
};

/// The enumerator's name, as the tool prints it.
PCL_IA_EXPORT const char* name_of(Reason reason);

/// Two points that correspond, by their positions in the clouds as given.
struct Match {
  std::size_t source = 0;
  std::size_t target = 0;
  double squared_distance = 0;
};

/// The problem of which Result::energy, lower_bound and certified speak.
struct Problem {
  std::size_t source_size = 0;
  std::size_t target_size = 0;
  std::size_t matches = 0;  ///< The paper's n_p.
  bool sampled = false;     ///< The sets are samples of the clouds, not the clouds themselves.
  /// If positive, the proof is about the poses further than this from the answer.
  double within = 0;
};

/// Another local minimum, not refined.
struct RunnerUp {
  Transform transformation = Transform::Identity();
  double relative_score = 0;  ///< Its support in the data over the winner's.
};

/// One stage of an alignment, and the answer that stood when it ended.
struct Stage {
  std::string name;
  double seconds = 0;
  Transform transformation = Transform::Identity();
};

/// What the concave solver spent.
struct Work {
  std::uint64_t assignments = 0;
  std::uint64_t facets = 0;
  std::uint64_t cells = 0;
};

/// One copy of a part in a scene. The members that Result has too mean the same.
struct Instance {
  Transform transformation = Transform::Identity();
  double confidence = 0;
  /// How much of it the scene shows: of the side that faces the sensor, for a closed model in one
  /// view, and else of all of it.
  double visible_share = 0;
  /// Another pose of this same copy fits about as well, as with a symmetric part.
  bool ambiguous = false;
  double rmse = 0;
  Information information = Information::Zero();
};

struct Result {
  /// The best pose found, converged or not. After invalid input it is the guess.
  Transform transformation = Transform::Identity();
  /// `confidence` is at least Options::min_confidence, and nothing else speaks against the pose.
  bool converged = false;
  /// A rival minimum fits about as well, or the geometry leaves a direction free.
  bool ambiguous = false;
  /// How many of the model's degrees of freedom the data fix no better than noise would.
  int free_directions = 0;
  std::vector<RunnerUp> runners_up;

  StopReason stop_reason = StopReason::not_run;
  /// Why the result is not converged; empty when it is.
  std::string message;

  /// The share of the source's points that have a counterpart.
  double overlap = 0;
  /// The root mean square distance of `matches`, in the target's units.
  double rmse = 0;
  /// The correspondences at the final pose. A large source is represented by a subset.
  std::vector<Match> matches;
  /// Steps of the final refinement.
  int iterations = 0;

  Problem problem;
  /// The sum of squared distances of the solver's n_p matches, in the target's units squared.
  double energy = 0;
  /// No matching and transformation of `problem` has less energy. 0 when nothing is proved.
  double lower_bound = 0;
  /// The pose is the global optimum of `problem` to within Options::gap, refined.
  bool certified = false;

  /// The φ of Options::custom_model; empty for the built-in models.
  std::vector<double> parameters;

  double seconds = 0;
  std::vector<Stage> stages;
  Work work;

  /// How well the matches fix the pose: the inverse covariance of (x, y, z, rx, ry, rz). The first
  /// three shift the source's origin, and the rest are a small rotation vector about it, all along
  /// the target's axes. It is 0 in directions that the model lacks or the overlap leaves free.
  Information information = Information::Zero();

  /// The standard deviation of an inlier's distance from the other cloud, in the target's units:
  /// Options::noise, or else the estimate from the final residuals.
  double noise = 0;
  /// Each cloud's part in it, by how rough the cloud is. Their squares add up to its square.
  double source_noise = 0;
  double target_noise = 0;
  /// The clouds' colours or intensities agree, and had a say in the pose.
  bool used_colours = false;
  /// With Options::distances, for each point of the source as given, or each vertex of its mesh:
  /// the distance from the target's surface, negative behind a surface that has sides, and NaN for
  /// a point that is not finite.
  std::vector<double> distances{};
  /// Likewise: whether the point lies on the target within the noise, as those that the fit used.
  std::vector<bool> inliers{};

  /// The probability that the pose is right, up to a symmetry or a free direction that the result
  /// reports. It is a fitted estimate, not a proof.
  double confidence = 0;

  /// The transformation turns a right-handed frame into a left-handed one.
  bool mirrored = false;

  /// With Options::instances: the copies that reach min_confidence, surest first. They share no
  /// points of the scene and do not pass through one another. The first is this result's own pose.
  std::vector<Instance> instances{};

  Reason reason = Reason::not_run;
  /// With Reason::units; else 1.
  double unit_factor = 1;
  /// With Reason::rival: a place in the target's frame about which the two poses disagree. A scan
  /// of it would tell them apart.
  std::optional<std::array<double, 3>> disputed_place{};

  /// The root mean square distance of the inliers from the other cloud's surface. Unlike `rmse`, it
  /// does not measure the spacing of the points.
  double surface_rmse = 0;
  /// The standard error that `information` implies, as a root mean square over the matched points.
  /// Free directions are left out.
  double uncertainty = 0;

  /// Of evaluate(): where our own fit takes the given pose, and by how much that moves the matched
  /// points (root mean square). Else `transformation`, and 0.
  Transform fitted_transformation = Transform::Identity();
  double correction = 0;
  /// Of evaluate(): a pose elsewhere that fits better, and converges.
  std::optional<Transform> better_transformation{};

  /// There is no answer at all, not even an unconverged one.
  bool failed() const {
    return stop_reason == StopReason::invalid_input || stop_reason == StopReason::failure;
  }
};

}  // namespace pcl_ia
