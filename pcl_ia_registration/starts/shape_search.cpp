#include <pcl_ia_registration/starts/shape_search.h>

#include <pcl_ia_registration/refine/plane_fit.h>
#include <pcl_ia_registration/refine/shape_evidence.h>
#include <pcl_ia_registration/starts/pair_voting.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// A voted pose after a few cheap steps, with a rough score.
struct Proposal {
  Pose pose;
  double promise = 0;
};

/// Gates and reaches are in spacings of the fixed cloud's fine sample, unless they say otherwise.
class ShapeSearch final : public Search {
 public:
  ShapeSearch(const Scene& scene, const SurfacePair& surfaces, bool swap, Run& run)
      : Search(scene, run),
        surfaces_(surfaces),
        moving_(swap ? surfaces.target() : surfaces.source()),
        fixed_(swap ? surfaces.source() : surfaces.target()) {
    constexpr double kSameMinimum = 2;
    orient(swap, moving_.points(), fixed_.points(), kSameMinimum * fixed_.spacing());
    const int size = coarse_size();
    coarse_spacings_ = spacings_for({&moving_.reliable_points(), &fixed_.reliable_points()},
                                    {moving_.spacing(), fixed_.spacing()},
                                    {size, size / 5, 12 * size}, model(), run.workers());
    run.workers().for_each(2, [&](int k) {
      const Surface& surface = k == 0 ? moving_ : fixed_;
      coarse_[k] = surface.coarse_sample(coarse_spacings_[k]);
      free_[k].emplace(surface, coarse_[k], coarse_spacings_[k], model().traits().planar);
    });
  }

  FitPlan plan_for(const Pose& /*pose*/) const override {
    FitPlan plan;
    plan.source_surface = &surfaces_.source();
    plan.target_surface = &surfaces_.target();
    plan.gate = std::max(surfaces_.target().spacing(), 2 * scene().target_spacing());
    return plan;
  }

 private:
  /// Enough probes to steer a pose, though not to settle it.
  static constexpr int kSteeringProbes = 300;

  /// Voting costs the square of this. Fewer degrees of freedom leave fewer wrong poses to tell
  /// apart.
  int coarse_size() const {
    if (model().traits().planar) return 300;
    return model().degrees_of_freedom() <= 4 ? 500 : 1000;
  }

  /// Matches the first `count` coarse surfels within `gate`, by point-to-plane distance.
  PlaneFit match(const Pose& pose, int count, double gate) const {
    constexpr double kLeastCosine = 0.75;  // Between the normals.
    constexpr double kLeastReach = 2;      // Along the plane, where the nearest sample may lie.
    const double reach = std::max(gate, kLeastReach) * fixed_.spacing();
    const double per_gate = 1 / (gate * fixed_.spacing());
    const Matrix3 turn = pose.linear.inverse().transpose();
    PlaneFit fit(model(), pose, moving_spread().mean);
    for (int k = 0; k < std::min(count, size_of(coarse_[0])); ++k) {
      const Surfel& probe = coarse_[0][k];
      const Vector3 moved = pose(probe.point);
      const int index = gate > NearestField::kReach ? fixed_.tree().nearest(moved, reach)
                                                    : fixed_.field().near(moved);
      if (index < 0) continue;
      const Surfel& other = fixed_.surfels()[index];
      const Vector3 offset = moved - other.point;
      const double height = offset.dot(other.normal);
      const double closeness = 1 - square(height * per_gate);
      const Vector3 normal = turn * probe.normal;
      if (closeness > 0 && offset.squaredNorm() <= square(reach) &&
          square(normal.dot(other.normal)) >= square(kLeastCosine) * normal.squaredNorm()) {
        fit.add(moved, other.normal, height, square(closeness));
      }
    }
    return fit;
  }

  Pose descend(const Start& start) const override {
    constexpr double kDamping = 1e-3;
    constexpr double kFirstGate = 2.5;
    constexpr double kLastGate = 1;
    constexpr double kSettled = 0.05;
    constexpr int kMostSteps = 20;
    constexpr int kSettlingProbes = 1000;
    double gate =
        std::max(start.is_far ? moving_spread().radius() / 2 / fixed_.spacing() : 0, kFirstGate);
    Pose pose = start.pose;
    for (int step = 0; step < kMostSteps; ++step) {
      // A gate beyond the field needs the slower tree.
      const int probes = gate <= kLastGate
                             ? kSettlingProbes
                             : kSteeringProbes / (gate > NearestField::kReach ? 2 : 1);
      const Pose next = match(pose, probes, gate).step(kDamping, start.held);
      const double moved = moving_spread().distance(pose, next) / fixed_.spacing();
      pose = next;
      if (gate <= kLastGate && moved < kSettled) break;
      const bool still_travelling = moved > gate / 4;
      gate = std::max(kLastGate, gate * (still_travelling ? 0.9 : 0.6));
    }
    return pose;
  }

  Evidence weigh(const Pose& pose) const override {
    return weigh_shapes({moving_, *free_[0]}, {fixed_, *free_[1]}, model(), pose);
  }

  bool is_solved() const override {
    // Confidences that wrong poses do not reach, and that they seldom do.
    constexpr double kOverwhelming = 15;
    constexpr double kStrong = 6;
    const Candidate& best = minima().front();
    const double rival = minima().size() > 1 ? minima()[1].evidence.score : 0;
    return (best.evidence.confidence >= kOverwhelming && best.evidence.share > 0.5) ||
           (best.evidence.confidence >= kStrong && best.arrivals >= 3 &&
            best.evidence.score > 2 * rival);
  }

  /// Three damped steps, scored as weigh_shapes() would but on the probes alone.
  Proposal try_out(const Pose& voted, const Vector3& reference) const {
    constexpr double kDamping = 1e-2;
    constexpr std::array<double, 3> kGates{NearestField::kReach, 2.5, 0.9};
    constexpr double kNoStiffness = 0.002;
    Pose pose = model().project(voted, voted.inverse()(reference));
    for (const double gate : {kGates[0], kGates[1]})
      pose = match(pose, kSteeringProbes, gate).step(kDamping);
    if (!is_usable(pose)) return {pose, 0};
    const PlaneFit fit = match(pose, kSteeringProbes, kGates[2]);
    // A shrunken cloud fits anywhere, but covers less.
    const double area = std::min(1.0, square(std::cbrt(pose.linear.determinant())));
    return {fit.step(kDamping),
            area * fit.weight() * std::sqrt(std::max(fit.stiffness()[0], 0.0) + kNoStiffness)};
  }

  /// Ratios between the clouds once both have radius 1: from 1 outwards, in steps that the voting's
  /// bins tolerate.
  std::vector<double> scales_to_try() const {
    if (!model().traits().scales) return {1};
    constexpr double kStep = 1.1;
    const ScaleRange& range = model().scales();
    const double middle = std::clamp(1.0, range.min, range.max);
    std::vector<double> scales{middle};
    for (int k = 1; k <= by_effort(scene().options(), 6, 14, 24); ++k) {
      for (const double scale : {middle * std::pow(kStep, -k), middle * std::pow(kStep, k)}) {
        if (scale * kStep > range.min && scale / kStep < range.max) scales.push_back(scale);
      }
    }
    return scales;
  }

  void propose() override {
    // In coarse spacings. Short pairs suit a small overlap, but a curve has few of them.
    const int reach = model().traits().planar ? PairFeatures::kLongestReach : 16;
    constexpr int kPeaks = 4;  // Of each reference.
    constexpr int kReferencesARound = 20;
    constexpr int kDescentsARound = 8;
    constexpr int kFirstDescents =
        3;  // An easy pair needs only the best proposal and a few rivals.
    const PairVoting voting(coarse_[0], coarse_[1], coarse_spacings_[0], reach, model().traits(),
                            run().workers());
    const std::vector<double> scales = scales_to_try();
    // A small cloud may lie anywhere in a large one, which takes more references. Each scale to be
    // tried makes a reference dearer.
    const int size = size_of(coarse_[1]);
    const double factor =
        std::sqrt(std::max(1.0, static_cast<double>(size) / size_of(coarse_[0])) / size_of(scales));
    const int total =
        std::min(size, static_cast<int>(by_effort(scene().options(), 80, 500, 3000) * factor));
    const int round = std::max(4, static_cast<int>(kReferencesARound * factor));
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
      follow_best(std::move(proposals),
                  first == 0 && scales.size() == 1 ? kFirstDescents : kDescentsARound);
      if (!goes_on()) return;
    }
  }

  /// Descends from the most promising proposals that lead somewhere new.
  void follow_best(std::vector<Proposal> proposals, int descents) {
    std::stable_sort(proposals.begin(), proposals.end(),
                     [](const Proposal& a, const Proposal& b) { return a.promise > b.promise; });
    std::vector<Start> fresh;
    std::vector<Pose> repeats;
    for (const Proposal& proposal : proposals) {
      if (proposal.promise <= 0 || size_of(fresh) == descents) break;
      const auto is_near = [&](const auto& other) {
        return moving_spread().distance(other.pose, proposal.pose) <= resolution();
      };
      const bool known = std::any_of(fresh.begin(), fresh.end(), is_near) ||
                         std::any_of(minima().begin(), minima().end(), is_near);
      known ? repeats.push_back(proposal.pose) : fresh.push_back({proposal.pose});
    }
    descend_from(fresh);
    for (const Pose& pose : repeats) count_arrival(pose);
  }

  const SurfacePair& surfaces_;
  const Surface& moving_;
  const Surface& fixed_;
  /// Each holds the moving cloud's and then the fixed cloud's.
  std::array<Surfels, 2> coarse_;
  Spacings coarse_spacings_{};
  std::array<std::optional<FreeSpace>, 2> free_;
};

}  // namespace

std::unique_ptr<Search> make_shape_search(const Scene& scene, const SurfacePair& surfaces,
                                          Run& run) {
  const bool swap = !scene.model().traits().scales &&
                    surfaces.source().points().size() > surfaces.target().points().size();
  return std::make_unique<ShapeSearch>(scene, surfaces, swap, run);
}

}  // namespace pcl_ia
