#include <pcl_ia_registration/concave/solver_state.h>
#include <pcl_ia_registration/pipeline/minimiser.h>
#include <pcl_ia_registration/pipeline/plans.h>
#include <pcl_ia_registration/pipeline/solver_sets.h>
#include <pcl_ia_registration/pipeline/sparse_approximation.h>
#include <pcl_ia_registration/splitting/cell_search.h>
#include <pcl_ia_registration/splitting/sparse_proof.h>
#include <pcl_ia_registration/starts/triage.h>
#include <pcl_ia_registration/support/effort.h>
#include <pcl_ia_registration/support/median.h>

namespace pcl_ia {
namespace {

/// Points of the part that lie far apart, and owe nothing to any pose.
Points spread_sample(const Reading& reading) {
  constexpr int kSize = 64;
  // Of all points, the farthest apart would be the strays.
  constexpr int kChosenFrom = 4 * kSize;
  const Cloud& part = reading.scene().part();
  if (part.size() <= kSize) return part.some(kSize).points;
  Points points = points_of(reading.samples().coarse());
  points.resize(std::min(size_of(points), kChosenFrom));
  std::vector<int> chosen;
  Points sample;
  for (const int k : farthest_points(points, kSize)) {
    const int nearest = part.nearest(points[k]);
    if (std::find(chosen.begin(), chosen.end(), nearest) != chosen.end()) continue;
    chosen.push_back(nearest);
    sample.push_back(part.exact(part.original(nearest)));
  }
  return sample;
}

/// The part seems to lie wholly on a much larger whole, so the energy is a good guide to its pose.
bool seems_contained(const Candidate& candidate) {
  const Samples& samples = candidate.reading->samples();
  const OddsTerm explanation = likeliest_explanation(candidate.evidence);
  return candidate.explained_by == Descent::surface && samples.is_lopsided() &&
         (!samples.has_normals() || explanation == OddsTerm::contained ||
          explanation == OddsTerm::loose);
}

class SparseMinimiser final : public Minimiser {
 public:
  SparseMinimiser(Pool& pool, Reading& reading)
      : Minimiser(pool, reading), sample_(spread_sample(reading)) {}

 private:
  /// Enough for the energy of a pose that is already near its minimum.
  static constexpr int kShortDescent = 2;

  void approximate(const Decision& starts) override {
    state_problem(starts);
    const bool is_tracked = searcher_.plan().scope == Search::local ||
                            (reading_.plan().rules.has_guess && starts.is_sure);
    if (!is_tracked && !is_exact() && !run_.was_cut()) approximate_from(starts);
    report_progress("inner_approximation", {});
  }

  /// Where much of the part has no counterpart, the least energy is seldom the right pose.
  bool split(const Decision& standing) override {
    constexpr double kMostVoxels = 1e6;
    constexpr int kDescents = 12;
    if (!reading_.admits(Descent::surface) || searcher_.plan().scope == Search::local ||
        !(plan_.solver == Solver::concave ||
          (seems_contained(standing.winner) && !standing.convinces)) ||
        run_.stopped())
      return false;
    const double spacing = reading_.samples().detail().spacing();
    run_.until_stopped([&] {
      const DistanceGrid grid(scene_.whole(), spacing, kMostVoxels, run_.workers());
      widen(4000, by_effort(plan_.effort, 4000, 64000, 1000000), [&](int width) {
        Triage(searcher_, Origin::solver)
            .follow_best(search_cells(*problem_, grid, width, Tile::kReach * spacing, run_, work_),
                         kDescents);
        report_progress("splitting", {});
        return !searcher_.standing().is_settled;
      });
    });
    state_problem(searcher_.standing());
    return true;
  }

  Pose optimum() const override { return best_.pose; }

  void relate(const Decision& decision, Placement& /*start*/, FitPlan& /*plan*/) override {
    if (!reading_.coincide(decision.winner, stated_for_)) state_problem(decision);
    reason_ = is_exact() ? StopReason::exact_fit : StopReason::work_budget;
    certified_ = is_exact() && reading_.coincide(decision.winner, best_.pose);
  }

  std::optional<Pose> test(const Candidate& answer) override {
    if (plan_.within == 0 && is_exact()) return std::nullopt;
    const Outcome outcome = plan_.within > 0 ? prove_within(answer.pose()) : close_gap();
    reason_ = outcome.reason;
    is_proved_ = reason_ == StopReason::gap_closed;
    certified_ = is_proved_ && reading_.coincide(answer, best_.pose);
    return outcome.rival;
  }

  void describe(Result& result) const override {
    result.problem = {sample_.size(), static_cast<std::size_t>(scene_.whole().size()),
                      static_cast<std::size_t>(problem_->matches()),
                      size_of(sample_) < scene_.part().size()};
    result.energy = best_.minimum.energy;
    result.lower_bound = !is_proved_ ? 0 : result.energy * (plan_.within > 0 ? 1 : gap_factor());
    result.work = work_;
  }

  bool is_exact() const { return best_.minimum.energy <= exact_energy(problem_->matches()); }
  /// A little inside the gap, so that it still holds after a change of units.
  double gap_factor() const { return 1 - 0.999 * plan_.gap; }

  /// The points that the best fit lays on the whole, less the tail of their distances, which
  /// would cost a proof more than it tells. Half of the points when that fit may be chance.
  int automatic_matches(const Decision& decision) const {
    constexpr double kTail = 4.5;  // In median distances.
    const double gate = fit_plan_for(decision.winner).gate;
    std::vector<double> distances;
    for (const Vector3& moved : decision.winner.pose()(sample_)) {
      const int j = scene_.whole().nearest(moved, gate);
      if (j >= 0) distances.push_back((scene_.whole().point(j) - moved).norm());
    }
    if (distances.empty() || !(decision.convinces || seems_contained(decision.winner)))
      return (size_of(sample_) + 1) / 2;
    const double longest = std::max(kTail * median_of(distances), scene_.exact_distance());
    return static_cast<int>(std::count_if(distances.begin(), distances.end(),
                                          [&](double distance) { return distance <= longest; }));
  }

  void state_problem(const Decision& decision) {
    const int most = std::min(size_of(sample_), scene_.whole().size());
    const int requested = requested_matches(
        scene_, size_of(sample_) / static_cast<double>(scene_.part().survey().valid()), most);
    const int fewest = scene_.model().traits().minimal_matches + 1;
    problem_.emplace(
        sample_, scene_.whole(), scene_.model(),
        requested > 0 ? requested : std::min(std::max(automatic_matches(decision), fewest), most),
        plan_.assignment);
    stated_for_ = decision.winner.pose();
    best_ = problem_->descend(stated_for_, kShortDescent, work_);
  }

  void approximate_from(const Decision& starts) {
    // Between scans that overlap in part, the least energy is no guide where the starts have
    // failed.
    const bool is_brief =
        starts.convinces || (searcher_.plan().has_starts && reading_.are_dense_surfaces() &&
                             !reading_.samples().is_lopsided());
    std::vector<Placed> minima;
    for (const Placement& start : best_of(starts, is_brief ? 2 : 4))
      minima.push_back(minima.empty() ? best_ : Placed{start.pose, {}});
    const std::optional<Pose> found =
        approximate_near(*problem_, minima, plan_, is_brief, run_, work_);
    if (!found) return;
    if (Placed placed = problem_->at(*found); placed.minimum.energy < best_.minimum.energy)
      best_ = std::move(placed);
    if (!reading_.coincide(starts.winner, best_.pose))
      searcher_.descend_from({{best_.pose, starts.winner.explained_by, Origin::solver}});
  }

  Outcome refute(const Claim& claim) {
    ProofReport report;
    if (run_.is_watched())
      report = [this](const ProofProgress& proof) { report_progress("splitting", proof); };
    return test_claim(*problem_, claim, run_, work_, report);
  }

  Outcome prove_within(const Pose& answer) {
    best_ = problem_->at(answer);
    const Claim claim = claim_for(answer, best_.minimum.energy, problem_->matches());
    for (const Placement& known : best_of(searcher_.standing(), 8)) {
      const Placed other = problem_->descend(known.pose, kFullDescent, work_);
      if (other.minimum.energy < claim.rival_energy && !claim.exempts(other.pose, 0))
        return {StopReason::rival_found, other.pose};
    }
    return refute(claim);
  }

  /// Every pose with less energy becomes the incumbent, and the search begins again.
  Outcome close_gap() {
    while (!is_exact()) {
      best_ = problem_->descend(best_.pose, kFullDescent, work_);
      const double energy = best_.minimum.energy;
      Outcome outcome = refute({gap_factor() * energy, (1 + gap_factor()) / 2 * energy, {}, {}, 0});
      if (!outcome.rival) return outcome;
      best_.pose = *outcome.rival;
    }
    return {StopReason::exact_fit};
  }

  void report_progress(const char* stage, const ProofProgress& proof) {
    Progress progress;
    progress.stage = stage;
    progress.energy = square(scene_.target().unit()) * best_.minimum.energy;
    progress.closed = proof.closed;
    const Cloud& whole = scene_.whole();
    for (const Eigen::Vector4d& cube : proof.open) {
      const Vector3 centre = whole.survey().centre() + whole.unit() * cube.head<3>();
      progress.open_cells.push_back({centre.x(), centre.y(), centre.z(), whole.unit() * cube[3]});
    }
    progress.work = work_;
    progress.transformation = scene_.to_user(best_.pose);
    run_.report(std::move(progress));
  }

  Points sample_;
  std::optional<SparseProblem> problem_;
  /// The pose from which n_p was taken.
  Pose stated_for_;
  Placed best_;
  Work work_;
  bool is_proved_ = false;
};

}  // namespace

std::unique_ptr<Minimiser> make_sparse_minimiser(Pool& pool, Reading& reading) {
  return std::make_unique<SparseMinimiser>(pool, reading);
}

}  // namespace pcl_ia
