#include <pcl_ia_registration/starts/starts.h>

#include <pcl_ia_registration/judge/agenda.h>
#include <pcl_ia_registration/starts/moment_starts.h>
#include <pcl_ia_registration/starts/object_search.h>
#include <pcl_ia_registration/starts/point_search.h>
#include <pcl_ia_registration/starts/shape_search.h>
#include <pcl_ia_registration/starts/slides.h>

namespace pcl_ia {
namespace {

/// How far off the guess is is unknown, so it is descended from with gates of every width. These
/// are in radii of the part.
void start_from_guess(Trial& trial, Descent descent, std::initializer_list<double> doubts) {
  std::vector<Start> starts;
  for (const double doubt : doubts) {
    starts.push_back(
        {trial.scene().guess(), descent, Origin::guess, doubt * trial.samples().spread().radius()});
  }
  trial.descend_from(starts);
}

/// The guess may lie just outside the basin, where a search need not look.
void start_around_guess(Trial& trial) {
  const double step = trial.samples().spread().radius() / 3;
  const Pose& guess = trial.scene().guess();
  std::vector<Start> starts;
  for (int axis = 0; axis < trial.scene().model().dimensions(); ++axis) {
    for (const double shift : {-step, step}) {
      starts.push_back({{guess.linear, guess.shift + shift * Vector3::Unit(axis)},
                        Descent::surface,
                        Origin::search,
                        step});
    }
  }
  trial.descend_from(starts);
}

/// Moments match only if the clouds overlap almost wholly.
void start_from_moments(Trial& trial, Descent descent) {
  constexpr int kEnough = 2000;
  constexpr double kMostUnequal = 6;
  if (trial.samples().is_sparse() || trial.scene().size_ratio() > kMostUnequal) return;
  const Scene& scene = trial.scene();
  const Spread part(scene.part().some(kEnough).points);
  std::vector<Start> starts;
  for (const Pose& pose :
       moment_starts(scene.model(), part, Spread(scene.whole().some(kEnough).points)))
    starts.push_back({pose, descent, Origin::search, part.radius() / 2});
  trial.descend_from(starts);
}

void search_points(Trial& trial, Reach reach) {
  if (reach != Reach::elsewhere) start_from_guess(trial, Descent::points, {0, 1});
  if (reach == Reach::guess) return;
  search_by_points(trial);
  // On small sets they cost little, and give even an easy winner some rivals.
  if (goes_on(trial, Descent::points) || trial.scene().is_small())
    start_from_moments(trial, Descent::points);
}

void search(Trial& trial, Reach reach) {
  std::vector<Descent> done;
  while (const std::optional<Descent> descent = next_search(trial, done)) {
    done.push_back(*descent);
    // An earlier search by this descent has been to the guess already.
    const Reach rest = trial.admits(*descent) ? Reach::elsewhere : reach;
    trial.admit(*descent);
    *descent == Descent::points ? search_points(trial, rest) : search_surfaces(trial, rest);
  }
}

}  // namespace

// The cheap starts come first. Even a guess that fits gets a first round of rivals, or a symmetry
// would go unreported.
void search_surfaces(Trial& trial, Reach reach) {
  if (reach != Reach::elsewhere) start_from_guess(trial, Descent::surface, {0, 1.0 / 6});
  goes_on(trial, Descent::surface);
  if (reach != Reach::guess)
    trial.applies(Test::visibility) ? search_among_objects(trial) : search_by_shape(trial);
  if (!goes_on(trial, Descent::surface) && !is_tied(rank(trial))) return;
  if (reach != Reach::elsewhere) {
    start_from_guess(trial, Descent::surface, {0.5, kInfinity});
    if (!rank(trial).convinces()) start_around_guess(trial);
  }
  if (reach == Reach::guess) return;
  start_from_moments(trial, Descent::surface);
  if (goes_on(trial, Descent::surface)) search_by_sliding(trial);
}

void propose(Trial& trial) {
  if (trial.scene().options().solver != Solver::standard) return admit_all(trial);
  const Search scope = trial.scene().options().search;
  if (scope != Search::global) search(trial, Reach::guess);
  if (scope == Search::global || (scope == Search::when_lost && !rank(trial).convinces()))
    search(trial, Reach::everywhere);
  trial.test_scale_limits(rank(trial).winner());
}

bool goes_on(const Trial& trial, Descent descent) {
  if (trial.master()) return trial.master()();
  if (trial.scene().options().progress) {
    Progress progress;
    progress.stage = "starts";
    progress.transformation = trial.scene().to_user(rank(trial).winner().pose());
    trial.run().report(std::move(progress));
  }
  return !trial.run().stopped() && !is_settled(trial, descent);
}

}  // namespace pcl_ia
