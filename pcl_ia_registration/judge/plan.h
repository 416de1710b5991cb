#pragma once

#include <pcl_ia_registration/options.h>
#include <pcl_ia_registration/points/survey.h>

namespace pcl_ia {

// What is to be done with a pair of clouds. pipeline/plans.cpp derives it from the options and the
// clouds. The searches, the judge and the solver ask this, and never the options.

/// How a start is taken to its minimum, and so which measurements apply.
enum class Descent { points, surface };

/// How much of a large target is read.
enum class Extent {
  all,
  window,  ///< Only what lies near the guess.
  rest,    ///< All, after the guess has failed in a window.
};

/// One way to read the clouds.
struct Interpretation {
  /// The user's, or one that stands in for it.
  Model model = Model::rigid3d;
  Projection source{};
  Projection target{};
  /// If positive, only poses that enlarge the source about this many times are sought.
  double scale = 0;
  /// Of clouds that fill a region, only the outlines are used.
  bool outlines = false;
  /// The guess is a pose of this reading, which it is not of a mirror image or a plane turned over.
  bool holds_guess = true;
  /// Its handedness is not the guess's.
  bool mirrored = false;
  Extent extent = Extent::all;
};

/// On small sets the least energy can be a collapsed source or floor on floor, so the evidence
/// usually chooses. The energy does where it is all there is, or is what the user wants proved.
enum class EnergyDecides { never, for_doubtful_points, if_doubtful, always };

/// What decide() needs to know of the caller.
struct Rules {
  bool has_guess = false;
  /// If not, the poses of a mirror image only show whether the handedness is the wrong one.
  bool allows_mirror = false;
  double min_confidence = kDefaultMinConfidence;
  /// The log odds at which no dearer search is begun.
  double convincing = 0;
  EnergyDecides energy = EnergyDecides::never;
};

/// In radii of the part, as are all distances from the guess.
constexpr double kNearGuess = 0.5;

struct Promises {
  /// No answer is further.
  double reach = kInfinity;
  /// With a guess or a distance gate, ICP stays put when it has nothing to go on.
  bool stays_if_refused = false;
  /// What a pose needs to leave the guess: log odds, and no more free directions than these.
  double odds_to_leave = -kInfinity;
  int most_free_to_leave = std::numeric_limits<int>::max();

  /// Whether a converged pose may be returned.
  bool let_stand(double distance, double log_odds, int free_directions) const {
    return distance < kNearGuess ||
           (log_odds >= odds_to_leave && free_directions <= most_free_to_leave);
  }
};

struct SearchPlan {
  /// Without them, the solver is alone.
  bool has_starts = true;
  Search scope = Search::global;
  /// The guess is tried before anything is built for a search.
  bool guess_first = false;
  /// If it does not fit at once, it is tried with no gate too.
  bool persists_with_guess = true;
  /// With a scope near the guess: the reference surfels for a look at its rivals within reach.
  int near_references = 0;
  /// The descents by which to search, in order. Later ones are used only if need be.
  std::vector<Descent> descents{};
  /// Those that judge poses from the start: of given pairs, or of a solver that is alone.
  std::vector<Descent> judges{};
  std::size_t copies = 0;
  /// Budgets: reference surfels, how many of them a copy must have had, scales to either side,
  /// seed points, and rounds over given pairs.
  int references = 0;
  int references_a_copy = 0;
  int scale_steps = 0;
  int seeds = 0;
  int pair_rounds = 0;
};

/// The options of the same names, and which problem the solver takes.
struct SolverPlan {
  Solver solver = Solver::standard;
  Effort effort = Effort::standard;
  AssignmentBackend assignment = AssignmentBackend::shortest_paths;
  double epsilon = 0;
  std::size_t max_facets = 0;
  bool certify = false;
  double gap = 0;
  double within = 0;
  /// All pairs of points or of samples; else a sample of the part against all of the whole.
  bool is_dense = false;
  /// Where a guess has led to a fit of surfaces, all pairs would cost more than the rest.
  bool is_sparse_if_tracked = false;
};

struct Plan {
  Interpretation interpretation;
  Rules rules{};
  Promises promises{};
  SearchPlan search{};
  SolverPlan solver{};
  /// The further readings and the dearer tests that may be made.
  std::vector<double> piece_scales{};
  bool reads_outlines = false;
  bool searches_mirror = false;
  bool tests_mirror = false;
  bool compares_close_rivals = false;
  bool uses_colours = false;
  /// The last descent; its hooks are the user's.
  Refinement refinement{};
  bool reports_distances = false;
  /// The given pose is scored and returned; a refusal is tried in other units and mirrored.
  bool evaluates = false;
  bool probes_refusal = false;
};

}  // namespace pcl_ia
