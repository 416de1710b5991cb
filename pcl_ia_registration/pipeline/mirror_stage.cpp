#include <pcl_ia_registration/pipeline/mirror_stage.h>

#include <pcl_ia_registration/points/cloud_store.h>
#include <pcl_ia_registration/starts/schedule.h>
#include <pcl_ia_registration/starts/starts.h>

namespace pcl_ia {
namespace {

/// The support of the best pose of the part's mirror image.
double support_of_mirror_image(const HypothesisSet& hypotheses) {
  constexpr int kMostPoints = 100000;
  const Scene& scene = hypotheses.scene();
  const Cloud& part = scene.part();
  const Vector3 origin = part.to_working(Vector3::Zero());
  const auto reflected = [&](const Vector3& point) {
    return Vector3(part.unit() * Vector3(-1, 1, 1).cwiseProduct(point - origin));
  };
  Points points = part.some(kMostPoints).points;
  for (Vector3& point : points) point = reflected(point);
  const CloudStore store({nullptr, points.front().data(), points.size()});
  const PreparedPoints& image =
      store.prepared({hypotheses.is_planar()}, "mirrored", 2, hypotheses.run().workers());

  Options options;
  options.model = scene.model_name();
  options.noise = scene.options().noise;
  Sensor& own = scene.is_swapped() ? options.target_sensor : options.source_sensor;
  (scene.is_swapped() ? options.source_sensor : options.target_sensor) =
      scene.sensor_of(scene.whole());
  if (const std::optional<Vector3>& eye = scene.sensor_of(part).origin)
    own.origin = reflected(part.to_working(*eye));
  const PreparedPoints& whole = scene.whole().prepared();
  HypothesisSet mirrored(Scene(scene.is_swapped() ? whole : image,
                               scene.is_swapped() ? image : whole, options.model, options),
                         hypotheses.run());
  keep_search_brief(mirrored);
  propose(mirrored);
  return rank(mirrored).winner().support();
}

}  // namespace

void keep_search_brief(HypothesisSet& hypotheses) {
  constexpr int kRounds = 4;
  hypotheses.goes_on = [&hypotheses, rounds = 0]() mutable {
    return ++rounds < kRounds && !is_settled(hypotheses);
  };
}

bool is_other_hand_wanted(const HypothesisSet& hypotheses) {
  const Options& options = hypotheses.scene().options();
  // No angle lies between a pose and a mirror image, so a limit on it keeps the guess's hand.
  return options.allow_mirror && options.search != Search::local && options.max_rotation >= kPi &&
         !hypotheses.run().stopped() &&
         (options.search == Search::global || !rank(hypotheses).convinces());
}

bool is_better_hand(const Ranking& other, const Ranking& own) {
  constexpr double kSamplingError = 0.3;  // In log odds.
  const double lead = other.winner().log_odds - own.winner().log_odds;
  return lead > kSamplingError || (other.convinces() && !own.convinces());
}

void compare_with_mirror_image(const HypothesisSet& hypotheses, const HypothesisSet* other_hand,
                               Ranking& ranking) {
  const Scene& scene = hypotheses.scene();
  const Options& options = scene.options();
  const auto add_lead = [&](double support) {
    ranking.evidence[Measure::mirror_lead] = support - ranking.winner().support();
    ranking.log_odds = log_odds_of(ranking.evidence, hypotheses.is_planar());
  };
  if (other_hand != nullptr) return add_lead(rank(*other_hand).winner().support());
  const bool is_in_doubt = ranking.log_odds > -kClearlyBetter && !is_sure(scene, ranking.log_odds);
  // A guess that fits vouches for the handedness, and a few points have no near symmetry.
  if (!is_in_doubt || !hypotheses.was_searched ||
      hypotheses.is_near_guess(ranking.winner().pose()) || ranking.descent != Descent::surface ||
      !hypotheses.samples().has_normals() || scene.model().traits().distorts ||
      options.custom_model || options.pairs || options.allow_mirror ||
      options.solver != Solver::standard || hypotheses.run().stopped()) {
    return;
  }
  add_lead(support_of_mirror_image(hypotheses));
}

}  // namespace pcl_ia
