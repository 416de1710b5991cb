#pragma once

#include <pcl_ia_registration/mesh.h>
#include <pcl_ia_registration/point_view.h>
#include <pcl_ia_registration/result.h>

#include <array>
#include <atomic>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace pcl_ia {

/// The family of transformations. Each includes a translation; the 2D ones leave z alone.
enum class Model {
  rigid3d,       ///< Any rotation.
  similarity3d,  ///< Any rotation and one scale.
  yaw3d,         ///< A rotation about z.
  yawscale3d,    ///< A rotation about z, a scale for x-y and one for z.
  scale3d,       ///< A scale for each axis.
  rigid2d,       ///< A rotation of the x-y plane.
  similarity2d,  ///< A rotation of the x-y plane and one scale.
  affine2d,      ///< Any linear map of the x-y plane.
  affine3d,      ///< Any linear map of space.
};

/// The enumerator's name, as the tool's --model takes it.
PCL_IA_EXPORT const char* name_of(Model model);
PCL_IA_EXPORT std::optional<Model> model_named(const std::string& name);
PCL_IA_EXPORT std::vector<Model> all_models();

enum class Solver {
  standard,   ///< Starts, the concave solver, ranking and refinement.
  published,  ///< The paper's steps and stopping rule alone.
  concave,    ///< The concave solver with no starts: the inner approximation, then splitting.
  inner,      ///< The inner approximation with a local phase, and neither starts nor splitting.
};

/// Where to look for the pose.
enum class Search {
  global,     ///< Everywhere.
  when_lost,  ///< Near the guess, and everywhere if that fit does not convince.
  local,      ///< Near the guess only.
};

/// How long to search when no pose stands out.
enum class Effort { fast, standard, thorough };

enum class AssignmentBackend {
  shortest_paths,  ///< Dense successive shortest paths.
  lemon,           ///< LEMON's network simplex: the reference.
};

/// A model of the paper's general form T(x) = J(x) φ.
struct CustomModel {
  /// The length of φ.
  int parameters = 0;
  /// Writes J(x) into a zeroed 3 x `parameters` matrix. A 2D model leaves the last row zero.
  std::function<void(const Eigen::Vector3d& x, Eigen::Map<Eigen::Matrix3Xd> jacobian)> jacobian;
};

/// What is known of how a cloud was taken. None of it is needed, but it sharpens the verdict. What
/// the points contradict is ignored.
struct Sensor {
  /// Where it stood, in the cloud's coordinates. If unset, the origin is tried.
  std::optional<Eigen::Vector3d> origin;
  /// The points of a row, if the cloud is a depth picture row by row.
  std::size_t grid_width = 0;
  /// One for each point, turned towards the sensor.
  PointView normals;
};

/// The state of a running alignment.
struct Progress {
  /// "starts", "inner_approximation", "splitting" or "refinement".
  const char* stage = "";
  double seconds = 0;
  /// The best energy so far; infinite until the solver has a matching.
  double energy = std::numeric_limits<double>::infinity();
  double lower_bound = 0;
  /// The share of the parameter space that the current pass of splitting has ruled out.
  double closed = 0;
  Work work;
  /// The solver's best pose so far and, unless the clouds were sampled, its matches.
  Transform transformation = Transform::Identity();
  std::vector<Match> matches;
  /// While a part is proved against a whole: where the cells that the proof is working through put
  /// the part's middle, in the whole's coordinates. Each is x, y, z and half the cube's side.
  std::vector<std::array<double, 4>> open_cells{};
  /// While the local phase runs: the poses of the vertices that it has started from of late.
  std::vector<Transform> vertex_poses{};
  /// Of align_all(), whose stages are "joining", "loops" and "refinement": each scan's pose and
  /// group so far, as in PlacedScan.
  std::vector<Transform> scan_poses{};
  std::vector<std::size_t> scan_groups{};
};

/// The final refinement. None of this limits the global search.
struct Refinement {
  int max_iterations = 10;
  /// No match is longer than this, in the target's units.
  double max_distance = std::numeric_limits<double>::infinity();
  /// Keeps a match only if each point is the other's nearest.
  bool reciprocal = false;
  /// Called in each iteration with the pose, the longest distance allowed and the matches. It may
  /// change the matches, and may return the next pose to replace the built-in estimate.
  std::function<std::optional<Transform>(const Transform& pose, double gate,
                                         std::vector<Match>& matches)>
      revise{};
  /// Called after each iteration. Returning true ends the refinement.
  std::function<bool(const Transform& pose, const std::vector<Match>& matches)> finished{};
};

constexpr double kDefaultMinConfidence = 0.65;
/// For Options::instances.
constexpr std::size_t kAllInstances = std::numeric_limits<std::size_t>::max();

/// Everything has a default that needs no knowledge of the data.
struct Options {
  Model model = Model::rigid3d;
  /// Replaces `model` when set.
  std::optional<CustomModel> custom_model;
  /// Limits on every scale factor of a model that has any.
  double min_scale = 0;
  double max_scale = std::numeric_limits<double>::infinity();

  /// The paper's n_p; 0 takes it from the best fit.
  std::size_t matches = 0;
  /// n_p as a share of the source's points, in place of `matches`; 0 is automatic.
  double overlap = 0;

  /// A start that wins unless a pose far from it is convincing and clearly better.
  Transform guess = Transform::Identity();
  /// How far the answer may turn from the guess, in radians.
  double max_rotation = std::numeric_limits<double>::infinity();
  /// How far the answer may put the source's centroid from where the guess puts it.
  double max_translation = std::numeric_limits<double>::infinity();

  Effort effort = Effort::standard;
  Solver solver = Solver::standard;
  /// The paper's ε₀: the inner approximation stops at ε = n_u ε₀.
  double epsilon = 0.3;
  /// Bounds the polytope and so its memory: under 1 kB a facet for the built-in models.
  std::size_t max_facets = 500000;
  AssignmentBackend assignment = AssignmentBackend::shortest_paths;

  /// Search until the lower bound is within `gap` of the energy. Set a time limit with it.
  bool certify = false;
  double gap = 0.01;

  Refinement refinement;

  /// 0 uses every core that the process may. The answer does not depend on it.
  unsigned threads = 0;
  /// Seconds after which the search ends with the best answer so far. The last fit may take a third
  /// as long again.
  double time_limit = std::numeric_limits<double>::infinity();
  /// Called on the caller's thread now and then. Returning false cancels.
  std::function<bool(const Progress&)> progress;
  /// Another thread or a signal handler cancels by setting this flag.
  const std::atomic<bool>* cancel = nullptr;

  Search search = Search::global;
  /// How far the answer may put the source's origin, often the sensor, from where the guess does.
  double max_origin_translation = std::numeric_limits<double>::infinity();
  /// If positive, `certify` proves that no pose which moves the source further than this (root
  /// mean square) from the answer has less energy.
  double within = 0;
  Sensor source_sensor{};
  Sensor target_sensor{};

  /// The standard deviation of a point's distance from the other cloud's surface, in the target's
  /// units. 0 estimates it.
  double noise = 0;
  /// The mesh on which that cloud's points lie. The final fit then goes to its triangles.
  Mesh source_mesh{};
  Mesh target_mesh{};
  /// Where both clouds have them, they settle what the geometry leaves open. A mesh's may be those
  /// of its vertices.
  ColourView source_colours{};
  ColourView target_colours{};
  bool ignore_colours = false;
  /// Fills Result::distances and Result::inliers.
  bool distances = false;

  /// The least Result::confidence of a converged result.
  double min_confidence = kDefaultMinConfidence;

  /// Candidate matches, as from descriptors, of which nearly all may be wrong. If set, the pose is
  /// sought among them alone. A point may have several; their distances are ignored.
  std::optional<std::vector<Match>> pairs{};
  /// The answer may mirror the source, as when one cloud's frame is left-handed.
  bool allow_mirror = false;

  /// Fills Result::instances with up to this many copies of the smaller cloud in the larger.
  std::size_t instances = 0;

  /// `guess` is meant as one even if it is the identity: the clouds are about in place. Otherwise
  /// the identity only breaks ties, unless `search` is near it.
  bool identity_is_guess = false;

  /// Scores `guess` and returns it as it is; see evaluate().
  bool evaluate = false;
};

}  // namespace pcl_ia
