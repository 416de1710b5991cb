#include <pcl_ia_registration/pipeline/planning.h>

namespace pcl_ia {

FitPlan plan_for(const HypothesisSet& hypotheses, const Ranking& ranking) {
  const Scene& scene = hypotheses.scene();
  FitPlan plan{point_residual(scene.model().dimensions())};
  plan.refines = ranking.winner().is_supported() || !scene.must_stay_if_refused();
  if (ranking.descent == Descent::points && hypotheses.pairs() != nullptr) {
    plan.assign = [&given = *hypotheses.pairs()](const Placement& placement) {
      Matching matching;
      for (const int k : given.consensus_at(placement.pose).inliers)
        matching.push_back({given.pairs()[k].part_index, given.pairs()[k].whole_index});
      return matching;
    };
    return plan;
  }
  if (ranking.descent == Descent::points) {
    // The most telling coincidences stop short of the noise's tail.
    constexpr double kTail = 1.5;
    const PointDescent& points = hypotheses.points();
    const Coincidences found =
        points.coincidences(points.probes().moved(ranking.winner().placement));
    plan.gate = found.matching.empty() ? scene.whole().spacing()
                                       : std::max(kTail * found.reach, scene.exact_distance());
  } else {
    plan.gate = std::max(hypotheses.samples().finish().spacing(), 2 * scene.whole().spacing());
    if (!scene.options().custom_model)
      plan.geometry = surface_residual(scene, hypotheses.samples());
  }
  // Points that correspond fix every direction. But a scanner's rays meet a corridor in the same
  // pattern wherever along it the scanner stands.
  if (ranking.descent == Descent::surface || hypotheses.are_dense_surfaces())
    plan.weak_directions = ranking.evidence.free_directions();
  // Noise that exceeds the spacing carries points far, and leaves no normals to go by.
  if (ranking.descent == Descent::surface && hypotheses.is_scattered() &&
      !scene.options().custom_model && !plan.geometry->is_exact()) {
    constexpr double kWiderGate = 4;
    plan.geometry = scatter_residual(hypotheses.samples(), scene.model().dimensions());
    plan.gate *= kWiderGate;
    plan.weak_directions = 0;
  }
  return plan;
}

bool energy_decides(const HypothesisSet& hypotheses, const Ranking& ranking) {
  const Scene& scene = hypotheses.scene();
  const Options& options = scene.options();
  if (options.solver == Solver::published) return true;
  if (options.pairs ? !options.certify : !scene.is_small()) return false;
  if (ranking.convinces()) return options.certify && scene.requested_matches() > 0;
  return options.certify || (ranking.descent == Descent::points && options.search != Search::local);
}

bool seems_contained(const HypothesisSet& hypotheses, const Ranking& ranking) {
  const Samples& samples = hypotheses.samples();
  return ranking.descent == Descent::surface && samples.is_lopsided() &&
         (!samples.has_normals() ||
          likeliest_explanation(ranking.evidence, hypotheses.is_planar()) == OddsTerm::contained);
}

}  // namespace pcl_ia
