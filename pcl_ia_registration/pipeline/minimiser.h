#pragma once

#include <pcl_ia_registration/pipeline/report.h>
#include <pcl_ia_registration/splitting/claim.h>
#include <pcl_ia_registration/starts/searcher.h>

namespace pcl_ia {

/// The concave solver's part in an alignment: it states a problem for one reading of the clouds,
/// adds the minima that it finds to the pool, and proves what it can of the answer.
class Minimiser {
 public:
  Minimiser(Pool& pool, Reading& reading);
  virtual ~Minimiser() = default;

  const Reading& reading() const { return reading_; }

  /// The inner approximation from the best poses, then splitting if none convinces.
  void minimise(Stages& stages);
  /// Relates a winner to the energy. If that chose it, or the user gave n_p, the fit is to start
  /// from the energy's minimum and keep its matches.
  void settle(const Decision& decision, Placement& start, FitPlan& plan);
  /// Tests the claim that Options::certify makes of the fitted winner. Returns a pose that refutes
  /// it, which is then in the pool too.
  std::optional<Candidate> prove(const Decision& decision);
  /// The problem, and what was found and proved of it.
  void report(Result& result) const;

 protected:
  // The steps that differ between the problems.
  virtual void approximate(const Decision& starts) = 0;
  /// Returns whether it was worth it.
  virtual bool split(const Decision& standing) = 0;
  virtual void finish() {}
  virtual Pose optimum() const = 0;
  virtual void relate(const Decision& decision, Placement& start, FitPlan& plan) = 0;
  virtual std::optional<Pose> test(const Candidate& answer) = 0;
  /// Result::problem, energy, lower_bound and work, of the part and the whole in working units.
  virtual void describe(Result& result) const = 0;

  /// The poses of a decision's winner and of its rivals in this reading, at most `most`.
  std::vector<Placement> best_of(const Decision& decision, int most) const;
  /// Calls a beam search with ever greater widths, while it returns true.
  void widen(int narrowest, int widest, const std::function<bool(int width)>& search) const;
  /// The energy of rounding alone.
  double exact_energy(int matches) const { return matches * square(scene_.exact_distance()); }
  /// What Options::within claims of an answer with this energy.
  Claim claim_for(const Pose& answer, double energy, int matches) const;

  const Reading& reading_;
  const Scene& scene_;
  const SolverPlan& plan_;
  Run& run_;
  Searcher searcher_;
  StopReason reason_ = StopReason::work_budget;
  bool certified_ = false;
};

/// All pairs of points, for small clouds; else all pairs of a sample of each.
std::unique_ptr<Minimiser> make_dense_minimiser(Pool& pool, Reading& reading);
/// A sample of the part against every point of the whole. Precondition: the model is rigid.
std::unique_ptr<Minimiser> make_sparse_minimiser(Pool& pool, Reading& reading);
/// Whichever the plan asks for.
std::unique_ptr<Minimiser> make_minimiser(Pool& pool, Reading& reading);

}  // namespace pcl_ia
