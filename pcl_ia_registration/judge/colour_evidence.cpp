#include <pcl_ia_registration/judge/measurements.h>

namespace pcl_ia {

ColourAgreement weigh_colours(const ColourPair& colours, const Pose& pose) {
  // About this many neighbouring samples share one detail, and so count as one.
  constexpr double kSamplesADetail = 2;
  constexpr double kLeastLogRatio = 2;
  constexpr double kLeastCorrelation = 0.12;
  constexpr double kMostCorrelation = 0.99;
  const std::vector<ColourSample>& own = colours.part.samples();
  const ColourField& whole = colours.whole;
  std::vector<Vector3f> moved;
  moved.reserve(own.size());
  for (const ColourSample& sample : own)
    moved.emplace_back(pose(Vector3(sample.point.cast<double>())).cast<float>());
  std::vector<int> found(own.size());
  whole.locate(moved.data(), size_of(moved), found.data());
  double products = 0;
  double sizes = 0;
  double squared_sizes = 0;
  double own_squares = 0;
  double other_squares = 0;
  for (int k = 0; k < size_of(own); ++k) {
    if (found[k] < 0) continue;
    const Vector3f other = whole.detail_at(found[k], moved[k]);
    products += own[k].detail.dot(other);
    sizes += own[k].detail.norm() * other.norm();
    squared_sizes += own[k].detail.squaredNorm() * other.squaredNorm();
    own_squares += own[k].detail.squaredNorm();
    other_squares += other.squaredNorm();
  }
  // The 1s keep colours with next to no detail from counting.
  const double correlation = products / std::sqrt(own_squares * other_squares + 1);
  const double independent = square(sizes) / (squared_sizes + 1) / kSamplesADetail;
  // The mutual information of two Gaussians, for each independent detail.
  const double log_ratio =
      -independent / 2 * std::log(1 - square(std::clamp(correlation, 0.0, kMostCorrelation)));
  return {correlation,
          log_ratio >= kLeastLogRatio && correlation >= kLeastCorrelation ? log_ratio : 0};
}

}  // namespace pcl_ia
