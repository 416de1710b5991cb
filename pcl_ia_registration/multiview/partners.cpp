#include <pcl_ia_registration/multiview/partners.h>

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

}  // namespace

std::vector<std::vector<int>> likely_partners(const ScanSet& scans, Workers& workers) {
  // Both are above any cosine between signatures.
  constexpr double kNextInTheList = 2;
  constexpr double kGuessed = 3;
  const int size = scans.size();
  Eigen::MatrixXf signatures = Eigen::MatrixXf::Zero(kSignatureSize, size);
  workers.for_each(size, [&](int k) {
    if (scans.is_usable(k)) signatures.col(k) = signature_of(scans[k], scans.spacing());
  });
  // What all scans have, such as floors, tells nothing.
  const Eigen::VectorXf mean = signatures.rowwise().mean();
  for (auto signature : signatures.colwise()) signature = (signature - mean).normalized();

  std::vector<std::vector<int>> partners(size);
  workers.for_each(size, [&](int scan) {
    std::vector<double> promise(size);
    for (int other = 0; scans.is_usable(scan) && other < size; ++other) {
      if (other == scan || !scans.is_usable(other)) continue;
      partners[scan].push_back(other);
      const std::optional<Pose> guess = scans.guess_for(scan, other);
      const double share = guess ? scans.share_near(scan, other, *guess) : 0;
      promise[other] = share > 0           ? kGuessed + share
                       : other == scan + 1 ? kNextInTheList
                                           : signatures.col(scan).dot(signatures.col(other));
    }
    std::stable_sort(partners[scan].begin(), partners[scan].end(),
                     [&](int a, int b) { return promise[a] > promise[b]; });
  });
  return partners;
}

}  // namespace pcl_ia
