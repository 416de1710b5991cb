#include <pcl_ia_registration/starts/pair_voting.h>

#include <algorithm>
#include <utility>

namespace pcl_ia {

PairVoting::PairVoting(const Surfels& moving, const Surfels& fixed, double spacing, int reach,
                       const ModelTraits& traits, Workers& workers)
    : moving_(moving),
      fixed_(fixed),
      fixed_features_(fixed),
      spacing_(spacing),
      reach_(std::min(reach, PairFeatures::kLongestReach)),
      traits_(traits),
      turn_bits_(traits.planar ? 1 : 5),
      bucket_begin_(PairFeatures::kBuckets + 1, 0) {
  // A counting sort by bucket, in parts that the threads share.
  constexpr int kParts = 4;
  struct Part {
    std::vector<PairFeature> features;
    std::vector<std::size_t> surfel_end;
    std::vector<int> cursor = std::vector<int>(PairFeatures::kBuckets, 0);
  };
  std::vector<Part> parts(kParts);
  const PairFeatures features(moving);
  workers.for_each(kParts, [&](int p) {
    Part& part = parts[p];
    part.features.reserve(moving.size() / kParts *
                          std::min<std::size_t>(moving.size(), 4 * square(reach_)));
    for (int k = p; k < size_of(moving); k += kParts) {
      features.append(moving[k].point, frame_of(moving[k].normal), spacing, reach_, part.features);
      part.surfel_end.push_back(part.features.size());
    }
    for (const PairFeature& feature : part.features) ++part.cursor[feature.bucket];
  });
  int total = 0;
  for (int bucket = 0; bucket < PairFeatures::kBuckets; ++bucket) {
    for (Part& part : parts) total += std::exchange(part.cursor[bucket], total);
    bucket_begin_[bucket + 1] = total;
  }
  entries_.resize(total);
  workers.for_each(kParts, [&](int p) {
    Part& part = parts[p];
    std::size_t next = 0;
    for (std::uint32_t k = 0; k < part.surfel_end.size(); ++k) {
      for (; next < part.surfel_end[k]; ++next) {
        const PairFeature& feature = part.features[next];
        entries_[part.cursor[feature.bucket]++] = (k * kParts + p) << 8U | feature.bearing;
      }
    }
  });
}

Eigen::ArrayXXf PairVoting::tally(const Vector3& origin, const Matrix3& frame, double scale) const {
  // A fuller bucket costs more than its votes are worth.
  const int fullest = size_of(moving_) / 2;
  std::vector<PairFeature> features;
  fixed_features_.append(origin, frame, spacing_ * scale, reach_, features);
  Eigen::ArrayXXf votes = Eigen::ArrayXXf::Zero(1U << turn_bits_, size_of(moving_));
  float* cells = votes.data();
  const unsigned shift = 8 - turn_bits_;
  for (const PairFeature& feature : features) {
    const int begin = bucket_begin_[feature.bucket];
    const int end = bucket_begin_[feature.bucket + 1];
    if (end == begin || end - begin > fullest) continue;
    const float weight = 1 / std::sqrt(static_cast<float>(end - begin));  // Rare pairs say more.
    const std::uint32_t bearing = feature.bearing + (1U << shift) / 2;
    for (int k = begin; k < end; ++k) {
      const std::uint32_t entry = entries_[k];
      cells[((entry & ~0xFFU) | ((bearing - entry) & 0xFFU)) >> shift] += weight;
    }
  }
  return votes;
}

void PairVoting::add_peaks(const Eigen::ArrayXXf& votes, const Vector3& origin,
                           const Matrix3& frame, double scale, int count,
                           std::vector<Peak>& peaks) const {
  // How far a vote may turn an axis that the model holds still: the error of two normals.
  constexpr double kLeastCosine = 0.9;
  const int turns = static_cast<int>(votes.rows());
  for (int k = 0; k < size_of(moving_); ++k) {
    const float to_beat = size_of(peaks) < count ? 0 : peaks.back().votes;
    const auto column = votes.col(k);
    float most = traits_.planar ? column[0] : column.maxCoeff();
    if (2 * most <= to_beat) continue;
    double turn = 0;
    if (!traits_.planar) {
      // A peak may straddle two bins.
      most = 0;
      for (int bin = 0; bin < turns; ++bin) {
        const float next = column[bin + 1 < turns ? bin + 1 : 0];
        if (column[bin] + next <= most) continue;
        most = column[bin] + next;
        turn = bin + static_cast<double>(next / most);
      }
    }
    if (most <= to_beat) continue;
    const Matrix3 rotation =
        frame.transpose() *
        Eigen::AngleAxisd(2 * kPi * turn / turns, Vector3::UnitX()).toRotationMatrix() *
        frame_of(moving_[k].normal);
    if (traits_.turning != Turning::free && rotation(2, 2) < kLeastCosine) continue;
    if (traits_.turning == Turning::none && rotation(0, 0) < kLeastCosine) continue;
    const auto place = std::find_if(peaks.begin(), peaks.end(),
                                    [&](const Peak& peak) { return peak.votes < most; });
    peaks.insert(place, {most, {scale * rotation, origin - scale * (rotation * moving_[k].point)}});
    if (size_of(peaks) > count) peaks.pop_back();
  }
}

std::vector<Pose> PairVoting::vote(int reference, double scale, int count) const {
  const Surfel& surfel = fixed_[reference];
  const Matrix3 frame = frame_of(surfel.normal);
  std::vector<Peak> peaks;
  for (const Matrix3& side : {frame, reversed(frame)}) {
    add_peaks(tally(surfel.point, side, scale), surfel.point, side, scale, count, peaks);
  }
  std::vector<Pose> poses;
  poses.reserve(peaks.size());
  for (const Peak& peak : peaks) poses.push_back(peak.pose);
  return poses;
}

}  // namespace pcl_ia
