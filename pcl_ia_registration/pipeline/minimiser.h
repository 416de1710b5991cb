#pragma once

#include <pcl_ia_registration/pipeline/planning.h>
#include <pcl_ia_registration/pipeline/report.h>
#include <pcl_ia_registration/splitting/claim.h>

namespace pcl_ia {

/// The concave solver's part in an alignment: it states a problem for the clouds, adds the
/// minima that it finds to the hypotheses, and proves what it can of the answer.
class Minimiser {
 public:
  virtual ~Minimiser() = default;

  /// The inner approximation from the best poses, then splitting if none convinces.
  virtual void minimise(Stages& stages) = 0;

  /// Relates the winner to the energy. Where the judge lets the energy decide, or the user gave
  /// n_p, that changes the winner or how it is refined.
  virtual void settle(Ranking& ranking, FitPlan& plan) = 0;

  /// Tests the claim that Options::certify makes of the refined answer. Returns a pose that
  /// refutes it, which is then among the hypotheses too.
  virtual std::optional<Pose> prove(const FinalFit& fit) = 0;

  /// The problem, and what was found and proved of it.
  virtual void report(Result& result) const = 0;
};

/// All pairs of points, for small clouds; else all pairs of a sample of each.
std::unique_ptr<Minimiser> make_dense_minimiser(HypothesisSet& hypotheses);
/// A sample of the part against every point of the whole. Precondition: the model is rigid.
std::unique_ptr<Minimiser> make_sparse_minimiser(HypothesisSet& hypotheses);

/// Whichever suits the clouds.
std::unique_ptr<Minimiser> make_minimiser(HypothesisSet& hypotheses);

/// What Options::within claims of an answer with this energy. `exact_energy` is its rounding.
Claim claim_for(const Scene& scene, const Pose& answer, double energy, double exact_energy);

}  // namespace pcl_ia
