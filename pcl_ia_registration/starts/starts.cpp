#include <pcl_ia_registration/starts/starts.h>

#include <pcl_ia_registration/starts/searches.h>
#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {
namespace {

/// Where starts come from: the guess, the searches, or both.
enum class Reach { guess, elsewhere, everywhere };

void start_from_guess(Searcher& searcher, Descent descent, double initial_error = 0) {
  searcher.descend_from({{searcher.scene().guess(), descent, Origin::guess, initial_error}});
  // Tight limits may rule out the samples' minimum, and not the pose that the final fit would find.
  if (searcher.scene().has_motion_limit() && !searcher.standing().winner.is_supported())
    searcher.pool().record(
        searcher.reading().evaluate({searcher.scene().guess()}, descent, Origin::guess));
}

/// Even a call that is out of time gets this much.
void take_first_look(Searcher& searcher, Descent descent, Reach reach) {
  const InterruptionScope scope(reach == Reach::guess &&
                                        searcher.reading().plan().rules.has_guess &&
                                        searcher.plan().persists_with_guess
                                    ? Interruption()
                                    : Interruption::current());
  searcher.admit(descent);
  if (reach != Reach::elsewhere) start_from_guess(searcher, descent);
}

void search_surfaces(Searcher& searcher, Reach reach);

/// A model is sought in what is left of the scene without its tables and walls, which would pull
/// at it.
void search_among_objects(const Searcher& searcher) {
  const PreparedPoints* const objects = searcher.reading().model_in_scene()->objects;
  if (objects == nullptr || objects->is_collinear()) return;
  const auto same_plan = [&](const Scene& /*scene*/, const Samples& /*samples*/) {
    return searcher.reading().plan();
  };
  Reading cut(searcher.scene().with_whole(*objects), same_plan, searcher.run());
  Searcher among_objects = searcher.on(cut);
  take_first_look(among_objects, Descent::surface, Reach::everywhere);
  search_surfaces(among_objects, Reach::everywhere);
}

// The cheap starts come first. Even a guess that fits gets a first round of rivals, or a symmetry
// would go unreported.
void search_surfaces(Searcher& searcher, Reach reach) {
  if (reach != Reach::guess)
    searcher.reading().model_in_scene() ? search_among_objects(searcher)
                                        : search_by_shape(searcher);
  if (!searcher.goes_on()) return;
  if (reach != Reach::elsewhere && searcher.plan().persists_with_guess)
    start_from_guess(searcher, Descent::surface, kInfinity);
  if (reach != Reach::guess) start_from_moments(searcher, Descent::surface);
}

/// Whether to search by a second descent, after the first.
bool is_worth_trying(Descent second, const Searcher& searcher) {
  const Decision decision = searcher.standing();
  if (second == Descent::surface) return !decision.is_sure || searcher.samples().is_smooth();
  // Points may fix a direction that the surfaces leave free.
  return decision.convinces ? decision.winner.evidence.free_directions() > 0
                            : !searcher.reading().are_dense_surfaces();
}

void search(Searcher& searcher, Reach reach) {
  if (searcher.scene().pairs()) {
    if (!searcher.plan().guess_first || reach == Reach::guess) {
      const InterruptionScope to_the_end;
      start_from_guess(searcher, Descent::points);
    }
    if (reach != Reach::guess) search_given_pairs(searcher);
    return;
  }
  // A guess that fits shows which kind of search its rivals will come from.
  std::vector<Descent> descents = searcher.plan().descents;
  if (const Decision guessed = searcher.standing();
      guessed.convinces && guessed.winner.explained_by != descents.front())
    std::reverse(descents.begin(), descents.end());
  for (const Descent descent : descents) {
    if (descent != descents.front() && !is_worth_trying(descent, searcher)) return;
    // An earlier search by this descent has been to the guess already.
    const Reach rest = searcher.reading().admits(descent) ? Reach::elsewhere : reach;
    take_first_look(searcher, descent, rest);
    if (descent == Descent::surface) {
      search_surfaces(searcher, rest);
    } else if (rest != Reach::guess) {
      search_by_points(searcher);
      // On small sets they cost little, and give even an easy winner some rivals.
      if (searcher.scene().is_small()) start_from_moments(searcher, descent);
    }
  }
}

/// After the guess. A map is searched only if the chance that the guess is wrong is worth the cost.
bool is_search_worth_it(const Searcher& searcher) {
  constexpr double kSurfelsForCertainLoss = 1e6;
  const SearchPlan& plan = searcher.plan();
  if (plan.scope == Search::local ||
      searcher.reading().plan().interpretation.extent == Extent::window)
    return false;
  const Decision decision = searcher.standing();
  if (plan.copies > 0 || !decision.bears_out_guess(searcher.reading().plan().promises)) return true;
  return plan.scope == Search::global &&
         (!searcher.samples().is_map() || (1 - decision.confidence) * kSurfelsForCertainLoss >
                                              searcher.samples().surfels_to_search());
}

/// A doubtful fit may be the wrong minimum, with the right one still within reach. A call that is
/// lost altogether will look everywhere, if it may.
bool needs_near_search(const Searcher& searcher) {
  const Search scope = searcher.plan().scope;
  if (scope == Search::global || !searcher.reading().admits(Descent::surface) ||
      searcher.scene().pairs())
    return false;
  const Decision decision = searcher.standing();
  return !decision.is_sure && (decision.convinces || scope == Search::local) &&
         !searcher.run().stopped();
}

/// Descends from the winner with the limits on scale lifted, to see what they rule out.
void test_scale_limits(const Searcher& searcher) {
  const Scene& scene = searcher.scene();
  const Reading& reading = searcher.reading();
  if (!scene.model().traits().scales || !scene.model().scales().is_limited()) return;
  const Candidate winner = searcher.standing().winner;
  const Pose pose =
      winner.explained_by == Descent::surface && !scene.pairs()
          ? SurfaceDescent(scene, reading.samples(), scene.free_model()).descend(winner.pose(), 0)
          : reading.points().descend(winner.pose(), 0, scene.free_model()).pose;
  const Candidate free = reading.evaluate({pose}, winner.explained_by, Origin::search);
  if (free.broken_limit != nullptr) searcher.pool().record(free);
}

}  // namespace

void propose(Searcher searcher) {
  const SearchPlan& plan = searcher.plan();
  for (const Descent descent : plan.judges) {
    const InterruptionScope to_the_end;
    searcher.admit(descent);
  }
  if (!plan.has_starts) return;
  if (plan.guess_first) search(searcher, Reach::guess);
  // The rivals near a guess may show that its fit was chance, so the question is asked again.
  if (plan.guess_first && !is_search_worth_it(searcher) && needs_near_search(searcher))
    search_near_guess(searcher);
  if (!plan.guess_first || is_search_worth_it(searcher)) search(searcher, Reach::everywhere);
  start_from_slides(searcher);
  if (plan.scope != Search::local) start_from_half_turns(searcher);
  test_scale_limits(searcher);
}

}  // namespace pcl_ia
