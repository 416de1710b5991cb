#include <pcl_ia_registration/multiview/partners.h>

#include <pcl_ia_registration/starts/triage.h>

#include <algorithm>

namespace pcl_ia {
namespace {

constexpr int kLengthBins = 24;
constexpr int kAngleBins = 4;
constexpr int kSignatureSize = kLengthBins * kAngleBins * kAngleBins * kAngleBins;

/// The root of a histogram of point-pair features, which no pose changes.
Eigen::VectorXf signature_of(const Overview& scan, double spacing) {
  constexpr double kSpacingsABin = 2.5;
  const auto angle_bin = [](float cosine) {
    // The cosines of 22.5°, 45° and 67.5°.
    const float size = std::abs(cosine);
    return (size < 0.924F ? 1 : 0) + (size < 0.707F ? 1 : 0) + (size < 0.383F ? 1 : 0);
  };
  Eigen::VectorXf counts = Eigen::VectorXf::Zero(kSignatureSize);
  for (auto one = scan.surfels.begin(); one != scan.surfels.end(); ++one) {
    for (auto other = scan.surfels.begin(); other != one; ++other) {
      const Vector3f offset = one->point - other->point;
      const float length = offset.norm();
      const double bin = length / (kSpacingsABin * spacing);
      if (!(bin > 0 && bin < kLengthBins)) continue;
      const int first = angle_bin(one->normal.dot(offset) / length);
      const int second = angle_bin(other->normal.dot(offset) / length);
      ++counts[((static_cast<int>(bin) * kAngleBins + angle_bin(one->normal.dot(other->normal))) *
                    kAngleBins +
                std::min(first, second)) *
                   kAngleBins +
               std::max(first, second)];
    }
  }
  return counts.cwiseSqrt().normalized();
}

/// The cosines between the scans' signatures.
Eigen::MatrixXf likeness_of(const ScanSet& scans, Workers& workers) {
  Eigen::MatrixXf signatures = Eigen::MatrixXf::Zero(kSignatureSize, scans.size());
  workers.for_each(scans.size(), [&](int k) {
    if (scans.is_usable(k)) signatures.col(k) = signature_of(scans[k], scans.spacing());
  });
  // What all scans have, such as floors, tells nothing.
  const Eigen::VectorXf mean = signatures.rowwise().mean();
  for (auto signature : signatures.colwise()) signature = (signature - mean).normalized();
  return signatures.transpose() * signatures;
}

/// At a hundredth of the cost of an alignment: how well the best of the keypoints' poses fits after
/// a few steps.
double trial_of(const ScanSet& scans, const std::vector<Keypoints>& keypoints, int source,
                int target) {
  const Overview& onto = scans[target];
  const SurfaceDescent descent(keypoints[source].columns, scans[source].spread, onto.cloud,
                               onto.surface, scans.model());
  double best = 0;
  for (const Pose& rough : poses_between(keypoints[source], keypoints[target], scans)) {
    if (rough.is_degenerate()) continue;
    const auto [pose, fit] = descent.approach(rough, onto.surface);
    const double hold = std::sqrt(fit.joint_constraint());
    if (pose.is_degenerate() || !(promise_of(fit.weight(), hold, 0) > best)) continue;
    const Meeting meeting = scans.meeting_of(source, target, pose);
    const double violating = (meeting.violating[0] + meeting.violating[1]) / (meeting.agreeing + 1);
    best = std::max(best, promise_of(fit.weight(), hold, violating));
  }
  return best;
}

}  // namespace

Partners::Partners(const ScanSet& scans, Run& run)
    : scans_(scans),
      run_(run),
      keypoints_(keypoints_of(scans, run.workers())),
      promise_(kPromising / 2 * likeness_of(scans, run.workers())),
      untried_(scans.size()) {
  constexpr float kGuessed = 1e3;
  run.workers().for_each(scans.size(), [&](int scan) {
    for (int other = 0; scans.is_usable(scan) && other < scans.size(); ++other) {
      if (other == scan || !scans.is_usable(other)) continue;
      untried_[scan].push_back(other);
      const std::optional<Pose> guess = scans.guess_for(scan, other);
      const double share = guess ? scans.share_near(scan, other, *guess) : 0;
      if (other == scan + 1) promise_(other, scan) = kPromising / 2;
      if (share > 0) promise_(other, scan) = kGuessed * static_cast<float>(1 + share);
    }
    std::stable_sort(untried_[scan].begin(), untried_[scan].end(),
                     [&](int a, int b) { return promise(scan, a) < promise(scan, b); });
  });
}

int Partners::best_for(int scan, const Filter& passes) const {
  int best = -1;
  for (int other = 0; scans_.is_usable(scan) && other < scans_.size(); ++other) {
    if (other != scan && scans_.is_usable(other) &&
        (best < 0 || promise(scan, other) > promise(scan, best)) && passes(scan, other))
      best = other;
  }
  return best;
}

bool Partners::try_more(const Filter& passes) {
  constexpr int kAtOnce = 32;
  std::vector<std::pair<int, int>> pairs;
  for (int scan = 0; scan < scans_.size(); ++scan) {
    std::vector<int>& own = untried_[scan];
    for (int k = size_of(own), taken = 0; k-- > 0 && taken < kAtOnce;) {
      const int other = own[k];
      if (!passes(scan, other)) continue;
      pairs.emplace_back(scan, other);
      own.erase(own.begin() + k);
      untried_[other].erase(std::find(untried_[other].begin(), untried_[other].end(), scan));
      ++taken;
    }
  }
  run_.workers().for_each(size_of(pairs), [&](int k) {
    const auto [one, other] = pairs[k];
    const auto gain =
        static_cast<float>(run_.stopped() ? 0 : trial_of(scans_, keypoints_, one, other));
    promise_(one, other) += gain;
    promise_(other, one) += gain;
  });
  return !pairs.empty();
}

}  // namespace pcl_ia
