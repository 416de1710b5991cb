#include <pcl_ia_registration/pipeline/minimiser.h>

namespace pcl_ia {

std::unique_ptr<Minimiser> make_minimiser(HypothesisSet& hypotheses) {
  const Scene& scene = hypotheses.scene();
  const Options& options = scene.options();
  // Where a guess has led to a fit of surfaces, all pairs of points would cost more than the rest.
  const auto is_tracked = [&] {
    const Ranking ranking = rank(hypotheses);
    return (scene.has_guess() || options.search == Search::local) && ranking.convinces() &&
           ranking.descent == Descent::surface && !options.certify &&
           scene.requested_matches() == 0 && options.solver == Solver::standard;
  };
  // Against all points of a dense cloud, a source that may shrink has no energy at all.
  const bool is_dense = (scene.is_small() && !is_tracked()) || scene.model().traits().scales ||
                        options.pairs || options.solver == Solver::published ||
                        options.solver == Solver::inner;
  return is_dense ? make_dense_minimiser(hypotheses) : make_sparse_minimiser(hypotheses);
}

Claim claim_for(const Scene& scene, const Pose& answer, double energy, double exact_energy) {
  // Distances are measured on the source. If that is the whole, it stands where the answer's
  // inverse puts it, and rigid motions move it equally far either way.
  Spread spread = scene.source().spread();
  if (scene.is_swapped()) {
    const Pose back = answer.inverse();
    spread.mean = back(spread.mean);
    spread.covariance = back.linear * spread.covariance * back.linear.transpose();
  }
  const double claimed = std::max(energy, exact_energy);
  return {claimed, claimed * (1 + scene.options().gap), answer, spread,
          scene.options().within / scene.target().unit()};
}

}  // namespace pcl_ia
