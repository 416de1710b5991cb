#include <pcl_ia_registration/splitting/enumeration.h>

namespace pcl_ia {
namespace {

class Enumeration {
 public:
  Enumeration(SolverState& state, const MotionModel& model, std::uint64_t most_fits)
      : state_(state),
        model_(model),
        fits_left_(most_fits),
        taken_(state.objective().target().size(), false) {}

  /// Extends the current matching with source points from `first` on. False when cut short.
  bool extend(const Moments& so_far, int first) {  // NOLINT(misc-no-recursion): n_p deep
    const Objective& objective = state_.objective();
    const int missing = objective.matches() - size_of(matching_);
    if (missing == 0) {
      state_.offer({matching_, objective.energy_of(matching_)});
      return true;
    }
    for (int i = first; i + missing <= size_of(objective.source()); ++i) {
      for (const int j : objective.targets_of(i)) {
        if (taken_[j]) continue;
        if (!spend()) return false;
        Moments moments = so_far;
        moments.add(objective.source()[i], objective.target()[j]);
        if (!may_improve(moments)) continue;
        taken_[j] = true;
        matching_.push_back({i, j});
        if (!extend(moments, i + 1)) return false;
        matching_.pop_back();
        taken_[j] = false;
      }
    }
    return true;
  }

  /// The most by which rounding may have overstated a dropped matching's energy.
  double rounding() const { return rounding_; }

 private:
  bool spend() {
    constexpr std::uint64_t kClockPeriod = 4096;
    if (fits_left_ == 0) return false;
    return --fits_left_ % kClockPeriod != 0 || !state_.run().stopped();
  }

  /// More matches never lower the energy.
  bool may_improve(const Moments& moments) {
    constexpr double kRounding = 1e-14;
    const Scatter scatter = moments.scatter();
    const Matrix3 linear = model_.fit_linear(scatter);
    const double error = kRounding * (moments.yy + linear.squaredNorm() * moments.xx.trace());
    if (scatter.energy(linear) - error < state_.best().energy - kRounding * moments.yy) return true;
    rounding_ = std::max(rounding_, kRounding * moments.yy);
    return false;
  }

  SolverState& state_;
  const MotionModel& model_;
  std::uint64_t fits_left_;
  std::vector<bool> taken_;
  Matching matching_;
  double rounding_ = 0;
};

}  // namespace

bool enumerate_matchings(SolverState& state, const MotionModel& model, std::uint64_t most_fits) {
  constexpr double kFitError = 1e-7;  // Relative; covers an ill-conditioned fit of the optimum.
  Enumeration enumeration(state, model, most_fits);
  if (!enumeration.extend({}, 0) || !model.fits_exactly()) return false;
  state.prove(state.best().energy * (1 - kFitError) - enumeration.rounding());
  return true;
}

}  // namespace pcl_ia
