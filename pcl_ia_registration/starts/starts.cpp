#include <pcl_ia_registration/starts/starts.h>

#include <pcl_ia_registration/starts/moment_starts.h>
#include <pcl_ia_registration/starts/object_search.h>
#include <pcl_ia_registration/starts/pair_search.h>
#include <pcl_ia_registration/starts/point_search.h>
#include <pcl_ia_registration/starts/schedule.h>
#include <pcl_ia_registration/starts/shape_search.h>
#include <pcl_ia_registration/starts/slides.h>

namespace pcl_ia {
namespace {

/// How far off the guess is is unknown, so it is descended from with gates of every width. These
/// are in radii of the part.
void start_from_guess(HypothesisSet& hypotheses, Descent descent,
                      std::initializer_list<double> errors) {
  std::vector<Start> starts;
  for (const double error : errors) {
    starts.push_back({hypotheses.scene().guess(), descent, Origin::guess,
                      error * hypotheses.samples().spread().radius()});
  }
  hypotheses.descend_from(starts);
}

/// The guess may lie just outside the basin, where a search need not look.
void start_around_guess(HypothesisSet& hypotheses) {
  const double step = hypotheses.samples().spread().radius() / 3;
  const Pose& guess = hypotheses.scene().guess();
  std::vector<Start> starts;
  for (int axis = 0; axis < hypotheses.scene().model().dimensions(); ++axis) {
    for (const double shift : {-step, step}) {
      starts.push_back({{guess.linear, guess.shift + shift * Vector3::Unit(axis)},
                        Descent::surface,
                        Origin::search,
                        step});
    }
  }
  hypotheses.descend_from(starts);
}

/// Moments match only if the clouds overlap almost wholly.
void start_from_moments(HypothesisSet& hypotheses, Descent descent) {
  constexpr int kEnough = 2000;
  constexpr double kMostUnequal = 6;
  if (hypotheses.samples().is_sparse() || hypotheses.scene().size_ratio() > kMostUnequal) return;
  const Scene& scene = hypotheses.scene();
  const Spread part(scene.part().some(kEnough).points);
  std::vector<Start> starts;
  for (const Pose& pose :
       moment_starts(scene.model(), part, Spread(scene.whole().some(kEnough).points)))
    starts.push_back({pose, descent, Origin::search, part.radius() / 2});
  hypotheses.descend_from(starts);
}

void search_points(HypothesisSet& hypotheses, Reach reach) {
  if (reach != Reach::elsewhere) start_from_guess(hypotheses, Descent::points, {0, 1});
  if (reach == Reach::guess) return;
  search_by_points(hypotheses);
  // On small sets they cost little, and give even an easy winner some rivals. If a guess has led to
  // surfaces, their search will.
  const bool is_tracked = hypotheses.scene().has_guess() && hypotheses.admits(Descent::surface);
  if (goes_on(hypotheses) || (hypotheses.scene().is_small() && !is_tracked))
    start_from_moments(hypotheses, Descent::points);
}

void search(HypothesisSet& hypotheses, Reach reach) {
  if (hypotheses.scene().options().pairs) {
    admit_all(hypotheses);
    if (hypotheses.candidates().empty()) start_from_guess(hypotheses, Descent::points, {0});
    if (reach != Reach::guess) search_given_pairs(hypotheses);
    return;
  }
  std::vector<Descent> done;
  while (const std::optional<Descent> descent = next_search(hypotheses, done)) {
    done.push_back(*descent);
    // An earlier search by this descent has been to the guess already.
    const Reach rest = hypotheses.admits(*descent) ? Reach::elsewhere : reach;
    hypotheses.admit(*descent);
    *descent == Descent::points ? search_points(hypotheses, rest)
                                : search_surfaces(hypotheses, rest);
  }
}

/// Descends from the winner with the limits on scale lifted, to see what they rule out.
void test_scale_limits(HypothesisSet& hypotheses) {
  const Scene& scene = hypotheses.scene();
  if (!scene.model().traits().scales || !scene.model().scales().is_limited()) return;
  const Ranking ranking = rank(hypotheses);
  Pose pose = ranking.winner().pose();
  if (hypotheses.pairs() != nullptr) {
    pose = hypotheses.pairs()->descend(pose, scene.free_model());
  } else if (ranking.descent == Descent::surface) {
    pose = SurfaceDescent(scene, hypotheses.samples(), scene.free_model()).descend(pose, 0);
  } else {
    const PointDescent& points = hypotheses.points();
    for (const double gate : {1.0, 0.7, 0.5, PointDescent::kGate})
      points.refit(pose, scene.free_model(), points.probes().points(), gate);
  }
  const std::optional<Candidate> free =
      hypotheses.evaluate({pose}, ranking.descent, Origin::search);
  if (free && free->broken_limit != nullptr) hypotheses.record(*free);
}

}  // namespace

// The cheap starts come first. Even a guess that fits gets a first round of rivals, or a symmetry
// would go unreported.
void search_surfaces(HypothesisSet& hypotheses, Reach reach) {
  if (reach != Reach::elsewhere) start_from_guess(hypotheses, Descent::surface, {0, 1.0 / 6});
  goes_on(hypotheses);
  if (reach != Reach::guess)
    hypotheses.model_in_scene() ? search_among_objects(hypotheses) : search_by_shape(hypotheses);
  if (!goes_on(hypotheses) && !rank(hypotheses).is_tied()) return;
  if (reach != Reach::elsewhere) {
    start_from_guess(hypotheses, Descent::surface, {0.5, kInfinity});
    if (!rank(hypotheses).convinces()) start_around_guess(hypotheses);
  }
  if (reach == Reach::guess) return;
  start_from_moments(hypotheses, Descent::surface);
  if (goes_on(hypotheses)) search_by_sliding(hypotheses);
}

void propose(HypothesisSet& hypotheses) {
  if (hypotheses.scene().options().solver != Solver::standard) return admit_all(hypotheses);
  const Search scope = hypotheses.scene().options().search;
  const bool guess_first =
      scope != Search::global || hypotheses.scene().has_guess() || hypotheses.samples().is_map();
  if (guess_first) search(hypotheses, Reach::guess);
  if (!guess_first || (scope != Search::local && is_search_worth_it(hypotheses)))
    search(hypotheses, Reach::everywhere);
  test_scale_limits(hypotheses);
}

bool goes_on(const HypothesisSet& hypotheses) {
  if (hypotheses.goes_on) return hypotheses.goes_on();
  if (hypotheses.scene().options().progress) {
    Progress progress;
    progress.stage = "starts";
    progress.transformation = hypotheses.scene().to_user(rank(hypotheses).winner().pose());
    hypotheses.run().report(std::move(progress));
  }
  return !hypotheses.run().stopped() && !is_settled(hypotheses);
}

}  // namespace pcl_ia
