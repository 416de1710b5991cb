#include <pcl_ia_registration/starts/shape_search.h>

#include <pcl_ia_registration/refine/plane_fit.h>
#include <pcl_ia_registration/refine/shape_evidence.h>
#include <pcl_ia_registration/starts/pair_voting.h>
#include <pcl_ia_registration/support/tune.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// A voted pose after a few cheap steps, with a rough score.
struct Proposal {
  Pose pose;
  double promise = 0;
};

class ShapeSearch final : public Search {
 public:
  ShapeSearch(const Scene& scene, const SurfacePair& surfaces, Run& run)
      : Search(scene, run), surfaces_(surfaces) {
    const bool swap = !model().traits().scales &&
                      surfaces.source().points().size() > surfaces.target().points().size();
    moving_ = swap ? &surfaces.target() : &surfaces.source();
    fixed_ = swap ? &surfaces.source() : &surfaces.target();
    orient(swap, moving_->points(), fixed_->points(), TUNE(RES, 2.0) * fixed_->spacing());
    resample(model().traits().planar ? TUNE(COARSE2, 300) : TUNE(COARSE3, 1000));
    probes_ = coarse_[0];
    run.workers().for_each(2, [&](int k) {
      free_[k].emplace(k == 0 ? *moving_ : *fixed_, coarse_[k], coarse_spacings_[k], model().traits().planar);
    });
  }

  FitPlan plan_for(const Pose& /*pose*/) const override {
    FitPlan plan;
    plan.source_surface = &surfaces_.source();
    plan.target_surface = &surfaces_.target();
    plan.gate = std::max(TUNE(FGATE, 1.0) * surfaces_.target().spacing(), 2 * scene().target_spacing());
    return plan;
  }

 private:
  void resample(int size) {
    const Spacings spacings = spacings_for({&moving_->points(), &fixed_->points()}, {moving_->spacing(), fixed_->spacing()},
                                           {size, size / 5, 12 * size}, model(), run().workers());
    coarse_spacings_ = spacings;
    run().workers().for_each(2, [&](int k) { coarse_[k] = (k == 0 ? moving_ : fixed_)->coarse_sample(spacings[k]); });
  }

  /// Matches the first `count` probes within `gate` spacings, by point-to-plane distance.
  PlaneFit match(const Pose& pose, int count, double gate) const {
    const double kLeastCosine = TUNE(DCOS, 0.75);
    const double reach = std::max<double>(gate, TUNE(DREACH, 2.0)) * fixed_->spacing();
    const double per_gate = 1 / (gate * fixed_->spacing());
    const Matrix3 turn = pose.linear.inverse().transpose();
    PlaneFit fit(model(), pose, moving_spread().mean);
    for (int k = 0; k < std::min(count, size_of(probes_)); ++k) {
      const Vector3 moved = pose(probes_[k].point);
      const int index = gate > NearestField::kReach ? fixed_->tree().nearest(moved, reach) : fixed_->field().near(moved);
      if (index < 0) continue;
      const Surfel& other = fixed_->surfels()[index];
      const Vector3 offset = moved - other.point;
      const double height = offset.dot(other.normal);
      const double closeness = 1 - square(height * per_gate);
      const Vector3 normal = turn * probes_[k].normal;
      if (closeness > 0 && offset.squaredNorm() <= square(reach) &&
          square(normal.dot(other.normal)) >= square(kLeastCosine) * normal.squaredNorm()) {
        fit.add(moved, other.normal, height, square(closeness));
      }
    }
    return fit;
  }

  Pose descend(const Pose& start, Start distance) const override {
    const double kDamping = TUNE(DDAMP, 1e-3);
    const double kLastGate = TUNE(LASTG, 1.0);
    constexpr double kSettled = 0.05;
    constexpr int kMostSteps = 25;
    const int kFewProbes = 300;
    double gate = distance == Start::near ? TUNE(FIRSTG, 2.5) : std::max(moving_spread().radius() / 2 / fixed_->spacing(), 4.0);
    Pose pose = start;
    for (int step = 0; step < kMostSteps; ++step) {
      const Pose next = match(pose, gate > kLastGate ? kFewProbes : TUNE(DN, 1000), gate).step(kDamping);
      const double moved = moving_spread().distance(pose, next) / fixed_->spacing();
      pose = next;
      if (gate <= kLastGate && moved < kSettled) break;
      gate = std::max(kLastGate, gate * (moved > gate / 4 ? 0.9 : 0.6));
    }
    return pose;
  }

  Evidence weigh(const Pose& pose) const override { return weigh_shapes({*moving_, *free_[0]}, {*fixed_, *free_[1]}, model(), pose); }

  bool is_solved() const override {
    const Candidate& best = minima().front();
    if (TUNE(NOSTOP, 0)) return false;
    if (best.evidence.confidence >= TUNE(SURE, 12.0) && best.evidence.share > 0.5) return true;
    const double rival = minima().size() > 1 ? minima()[1].evidence.score : 0;
    return best.evidence.confidence >= TUNE(SURE2, 5.0) && best.arrivals >= TUNE(ARR, 3) && best.evidence.score > TUNE(RIVAL, 2.0) * rival;
  }

  Proposal try_out(const Pose& voted, const Vector3& reference) const {
    const int kProbes = TUNE(QN, 300);
    Pose pose = model().project(voted, voted.inverse()(reference));
    for (const double gate : {TUNE(QG1, 4.0), TUNE(QG2, 2.5)}) pose = match(pose, kProbes, gate).step(TUNE(QDAMP, 1e-2));
    if (!is_usable(pose)) return {pose, 0};
    const PlaneFit fit = match(pose, kProbes, TUNE(QG3, 0.9));
    // A shrunken cloud fits anywhere, but covers less.
    const double area = std::min(1.0, std::pow(std::abs(pose.linear.determinant()), 2.0 / 3));
    return {fit.step(TUNE(QDAMP, 1e-2)), area * fit.weight() * std::pow(std::max(fit.stiffness()[0], 0.0) + TUNE(QFLOOR, 0.002), TUNE(QPOW, 0.5))};
  }

  /// From 1 outwards, in steps that the voting's bins tolerate.
  std::vector<double> scales_to_try() const {
    if (!model().traits().scales) return {1};
    const double kStep = TUNE(SSTEP, 1.1);
    const int steps = by_effort(scene().options(), 6, TUNE(SSTEPS, 12), 20);
    const ScaleRange& range = model().scales();
    const double middle = std::clamp(1.0, range.min, range.max);
    std::vector<double> scales{middle};
    for (int k = 1; k <= steps; ++k) {
      for (const double scale : {middle * std::pow(kStep, -k), middle * std::pow(kStep, k)}) {
        if (scale * kStep > range.min && scale / kStep < range.max) scales.push_back(scale);
      }
    }
    return scales;
  }

  void propose() override {
    const int references = by_effort(scene().options(), 96, TUNE(REFS, 400), 2000);
    vote_in_rounds(references, model().traits().planar ? TUNE(REACH2, 40) : TUNE(REACH, 16));
    if (TUNE(SECOND, 0) && goes_on()) {
      resample(TUNE(SECOND, 0));
      vote_in_rounds(TUNE(REFS2, 400), TUNE(REACHB, 16));
    }
  }

  void vote_in_rounds(int references, int reach) {
    const int kPeaks = TUNE(PEAKS, 4);
    const PairVoting voting(coarse_[0], coarse_[1], coarse_spacings_[0], reach, model().traits(), run().workers());
    const std::vector<double> scales = scales_to_try();
    // A small cloud may lie anywhere in a large one, so the references grow with the large one.
    const int size = size_of(coarse_[1]);
    const double larger = std::max(1.0, std::sqrt(static_cast<double>(size) / size_of(coarse_[0])));
    const int total = std::min(size, static_cast<int>(references * larger / std::sqrt(size_of(scales))));
    const int round = std::max(4, static_cast<int>(TUNE(ROUND, 32) * larger / std::sqrt(size_of(scales))));
    for (int first = 0; first < total; first += round) {
      const int tasks = std::min(round, total - first) * size_of(scales);
      std::vector<Proposal> proposals(static_cast<std::size_t>(tasks) * kPeaks);
      run().workers().for_each(tasks, [&](int task) {
        if (run().stopped()) return;
        const int reference = first + task / size_of(scales);
        int slot = task * kPeaks;
        for (const Pose& pose : voting.vote(reference, scales[task % scales.size()], kPeaks)) {
          proposals[slot++] = try_out(pose, coarse_[1][reference].point);
        }
      });
      follow_best(std::move(proposals));
      if (!goes_on()) return;
    }
  }

  /// Descends from the most promising proposals that lead somewhere new.
  void follow_best(std::vector<Proposal> proposals) {
    const int kDescents = TUNE(DESC, 12);
    std::stable_sort(proposals.begin(), proposals.end(), [](const Proposal& a, const Proposal& b) { return a.promise > b.promise; });
    std::vector<Pose> fresh;
    std::vector<Pose> repeats;
    for (const Proposal& proposal : proposals) {
      if (proposal.promise <= 0 || size_of(fresh) == kDescents) break;
      const auto is_near = [&](const Pose& pose) { return moving_spread().distance(pose, proposal.pose) <= resolution(); };
      const bool known = std::any_of(fresh.begin(), fresh.end(), is_near) ||
                         std::any_of(minima().begin(), minima().end(), [&](const Candidate& c) { return is_near(c.pose); });
      (known ? repeats : fresh).push_back(proposal.pose);
    }
    descend_from(fresh, Start::near);
    for (const Pose& pose : repeats) count_arrival(pose);
  }

  const SurfacePair& surfaces_;
  const Surface* moving_ = nullptr;
  const Surface* fixed_ = nullptr;
  /// Of the moving and the fixed cloud, for voting.
  std::array<Surfels, 2> coarse_;
  Spacings coarse_spacings_{};
  std::array<std::optional<FreeSpace>, 2> free_;
  /// The moving surfels that descents match.
  Surfels probes_;
};

}  // namespace

std::unique_ptr<Search> make_shape_search(const Scene& scene, const SurfacePair& surfaces, Run& run) {
  return std::make_unique<ShapeSearch>(scene, surfaces, run);
}

}  // namespace pcl_ia
