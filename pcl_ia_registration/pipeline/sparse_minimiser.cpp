#include <pcl_ia_registration/concave/solver_state.h>
#include <pcl_ia_registration/pipeline/minimiser.h>
#include <pcl_ia_registration/pipeline/solver_sets.h>
#include <pcl_ia_registration/pipeline/sparse_approximation.h>
#include <pcl_ia_registration/splitting/cell_search.h>
#include <pcl_ia_registration/splitting/sparse_proof.h>
#include <pcl_ia_registration/starts/schedule.h>
#include <pcl_ia_registration/starts/triage.h>
#include <pcl_ia_registration/support/effort.h>
#include <pcl_ia_registration/support/median.h>

namespace pcl_ia {
namespace {

/// Points of the part that lie far apart, and owe nothing to any pose.
Points spread_sample(const HypothesisSet& hypotheses) {
  constexpr int kSize = 64;
  // Of all points, the farthest apart would be the strays.
  constexpr int kChosenFrom = 4 * kSize;
  const Cloud& part = hypotheses.scene().part();
  if (part.size() <= kSize) return part.some(kSize).points;
  Points points = points_of(hypotheses.samples().coarse());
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

class SparseMinimiser final : public Minimiser {
 public:
  explicit SparseMinimiser(HypothesisSet& hypotheses)
      : hypotheses_(hypotheses),
        scene_(hypotheses.scene()),
        options_(scene_.options()),
        run_(hypotheses.run()),
        sample_(spread_sample(hypotheses)) {}

  void minimise(Stages& stages) override {
    const Ranking starts = rank(hypotheses_);
    state_problem(starts);
    const bool is_tracked = options_.search == Search::local ||
                            (scene_.has_guess() && is_sure(scene_, starts.log_odds));
    if (!is_tracked && !is_exact()) approximate(starts);
    report_progress("inner_approximation", {});
    stages.end("inner_approximation", scene_.to_user(best_.pose));
    if (!is_worth_splitting()) return;
    split();
    state_problem(rank(hypotheses_));
    stages.end("splitting", scene_.to_user(best_.pose));
  }

  void settle(Ranking& ranking, FitPlan& /*plan*/) override {
    if (!coincide(hypotheses_, ranking, ranking.winner().pose(), stated_for_))
      state_problem(ranking);
    reason_ = run_.stopped() ? run_.stop_reason() : StopReason::work_budget;
    if (is_exact()) reason_ = StopReason::exact_fit;
    certified_ = is_exact() && coincide(hypotheses_, ranking, ranking.winner().pose(), best_.pose);
  }

  std::optional<Pose> prove(const FinalFit& fit) override {
    if (!options_.certify || (options_.within == 0 && is_exact())) return std::nullopt;
    const Pose& answer = fit.placement.pose;
    const Ranking ranking = rank(hypotheses_);
    const Outcome outcome = options_.within > 0 ? prove_within(ranking, answer) : close_gap();
    reason_ = outcome.reason;
    is_proved_ = reason_ == StopReason::gap_closed;
    certified_ = is_proved_ && coincide(hypotheses_, ranking, answer, best_.pose);
    if (outcome.rival)
      hypotheses_.descend_from({{*outcome.rival, ranking.descent, Origin::solver}});
    return outcome.rival;
  }

  void report(Result& result) const override {
    result.problem = {sample_.size(), static_cast<std::size_t>(scene_.whole().size()),
                      static_cast<std::size_t>(problem_->matches()),
                      size_of(sample_) < scene_.part().size()};
    result.energy = square(scene_.target().unit()) * best_.minimum.energy;
    result.lower_bound = !is_proved_ ? 0 : result.energy * (options_.within > 0 ? 1 : gap_factor());
    result.certified = certified_;
    result.stop_reason = reason_;
    result.work = work_;
  }

 private:
  /// Enough for the energy of a pose that is already near its minimum.
  static constexpr int kShortDescent = 2;

  double exact_energy() const { return problem_->matches() * square(scene_.exact_distance()); }
  bool is_exact() const { return best_.minimum.energy <= exact_energy(); }
  /// A little inside the gap, so that it still holds after a change of units.
  double gap_factor() const { return 1 - 0.999 * options_.gap; }

  /// The points that the best fit lays on the whole, less the tail of their distances, which
  /// would cost a proof more than it tells. Half of the points when that fit may be chance.
  int automatic_matches(const Ranking& ranking) const {
    constexpr double kTail = 4.5;  // In median distances.
    const double gate = plan_for(hypotheses_, ranking).gate;
    std::vector<double> distances;
    for (const Vector3& moved : ranking.winner().pose()(sample_)) {
      const int j = scene_.whole().nearest(moved, gate);
      if (j >= 0) distances.push_back((scene_.whole().point(j) - moved).norm());
    }
    if (distances.empty() || !(ranking.convinces() || seems_contained(hypotheses_, ranking)))
      return (size_of(sample_) + 1) / 2;
    const double longest = std::max(kTail * median_of(distances), scene_.exact_distance());
    return static_cast<int>(std::count_if(distances.begin(), distances.end(),
                                          [&](double distance) { return distance <= longest; }));
  }

  void state_problem(const Ranking& ranking) {
    const int most = std::min(size_of(sample_), scene_.whole().size());
    const int requested = requested_matches(
        scene_, size_of(sample_) / static_cast<double>(scene_.part().survey().valid()), most);
    const int fewest = scene_.model().traits().minimal_matches + 1;
    problem_.emplace(
        sample_, scene_.whole(), scene_.model(),
        requested > 0 ? requested : std::min(std::max(automatic_matches(ranking), fewest), most),
        options_.assignment);
    stated_for_ = ranking.winner().pose();
    best_ = problem_->descend(stated_for_, kShortDescent, work_);
  }

  void offer(const Placed& placed) {
    if (placed.minimum.energy < best_.minimum.energy) best_ = placed;
  }

  void approximate(const Ranking& starts) {
    // Between scans that overlap in part, the least energy is no guide where the starts have
    // failed.
    const bool is_brief = starts.convinces() || (options_.solver == Solver::standard &&
                                                 hypotheses_.are_dense_surfaces() &&
                                                 !hypotheses_.samples().is_lopsided());
    std::vector<Placed> minima{best_};
    for (int k = 1; k < std::min(size_of(starts.order), is_brief ? 2 : 4); ++k)
      minima.push_back({starts.order[k].pose(), {}});
    const std::optional<Pose> found =
        approximate_near(*problem_, minima, options_, is_brief, run_, work_);
    if (!found) return;
    offer(problem_->at(*found));
    if (!coincide(hypotheses_, starts, best_.pose, starts.winner().pose()))
      hypotheses_.descend_from({{best_.pose, starts.descent, Origin::solver}});
  }

  /// Where much of the part has no counterpart, the least energy is seldom the right pose.
  bool is_worth_splitting() const {
    if (!hypotheses_.admits(Descent::surface) || options_.search == Search::local) return false;
    const Ranking ranking = rank(hypotheses_);
    return options_.solver == Solver::concave ||
           (seems_contained(hypotheses_, ranking) && !ranking.convinces());
  }

  /// Ever wider searches of the cells, until one leaves no doubt.
  void split() {
    constexpr double kMostVoxels = 1e6;
    constexpr int kDescents = 12;
    constexpr int kWidening = 4;
    const double spacing = hypotheses_.samples().detail().spacing();
    const DistanceGrid grid(scene_.whole(), spacing, kMostVoxels, run_.workers());
    const int widest = by_effort(options_, 4000, 64000, 1000000);
    for (int width = 4000; width <= widest && !run_.stopped(); width *= kWidening) {
      Triage(hypotheses_, Origin::solver)
          .follow_best(search_cells(*problem_, grid, width, Tile::kReach * spacing, run_, work_),
                       kDescents);
      report_progress("splitting", {});
      if (is_settled(hypotheses_)) return;
    }
  }

  Outcome test(const Claim& claim) {
    ProofReport report;
    if (options_.progress)
      report = [this](const ProofProgress& proof) { report_progress("splitting", proof); };
    return test_claim(*problem_, claim, run_, work_, report);
  }

  Outcome prove_within(const Ranking& ranking, const Pose& answer) {
    best_ = problem_->at(answer);
    const Claim claim = claim_for(scene_, answer, best_.minimum.energy, exact_energy());
    for (const Candidate& known : ranking.order) {
      const Placed other = problem_->descend(known.pose(), kFullDescent, work_);
      if (other.minimum.energy < claim.rival_energy && !claim.exempts(other.pose, 0))
        return {StopReason::rival_found, other.pose};
    }
    return test(claim);
  }

  /// Every pose with less energy becomes the incumbent, and the search begins again.
  Outcome close_gap() {
    while (!is_exact()) {
      best_ = problem_->descend(best_.pose, kFullDescent, work_);
      const double energy = best_.minimum.energy;
      Outcome outcome = test({gap_factor() * energy, (1 + gap_factor()) / 2 * energy, {}, {}, 0});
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

  HypothesisSet& hypotheses_;
  const Scene& scene_;
  const Options& options_;
  Run& run_;
  Points sample_;
  std::optional<SparseProblem> problem_;
  /// The pose from which n_p was taken.
  Pose stated_for_;
  Placed best_;
  Work work_;
  StopReason reason_ = StopReason::work_budget;
  bool is_proved_ = false;
  bool certified_ = false;
};

}  // namespace

std::unique_ptr<Minimiser> make_sparse_minimiser(HypothesisSet& hypotheses) {
  return std::make_unique<SparseMinimiser>(hypotheses);
}

}  // namespace pcl_ia
