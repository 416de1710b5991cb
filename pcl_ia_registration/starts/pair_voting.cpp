#include <pcl_ia_registration/starts/pair_voting.h>

#include <algorithm>
#include <utility>

namespace pcl_ia {
namespace {

constexpr unsigned kBearingMask = (1U << kBearingBits) - 1;

}  // namespace

PairVoting::PairVoting(const Surfels& moving, double spacing, int reach, const ModelTraits& traits,
                       Workers& workers)
    : moving_(moving),
      firsts_(std::min(size_of(moving), kMostFirsts)),
      spacing_(spacing),
      traits_(traits),
      bucket_begin_(reach * kBucketsALength + 1, 0) {
  // A counting sort by bucket, in parts that the threads share. Computing the features twice is
  // quicker than storing them.
  constexpr int kParts = 8;
  const int buckets = reach * kBucketsALength;
  std::vector<int> cursors(static_cast<std::size_t>(kParts) * buckets);
  const PairFeatures pairs(moving);
  const auto for_each_pair = [&](const auto& visit) {
    workers.for_each(kParts, [&](int part) {
      Buffer<std::uint32_t> features;
      int* const cursor = &cursors[static_cast<std::size_t>(part) * buckets];
      for (int k = part * firsts_ / kParts; k < (part + 1) * firsts_ / kParts; ++k) {
        pairs.find(moving[k].point.cast<double>(), frame_of(moving[k].normal.cast<double>()),
                   spacing, reach, features);
        for (const std::uint32_t feature : features)
          visit(cursor[feature >> kBearingBits], k << kBearingBits | (feature & kBearingMask));
      }
    });
  };
  for_each_pair([](int& cursor, unsigned /*entry*/) { ++cursor; });
  int total = 0;
  for (int bucket = 0; bucket < buckets; ++bucket) {
    for (int part = 0; part < kParts; ++part)
      total += std::exchange(cursors[part * buckets + bucket], total);
    bucket_begin_[bucket + 1] = total;
  }
  entries_.resize(total);
  for_each_pair([&](int& cursor, unsigned entry) { entries_[cursor++] = entry; });
}

void PairVoting::tally(const Buffer<std::uint32_t>& features, std::uint16_t* votes) const {
  // A fuller bucket costs more than its votes are worth.
  const int fullest = std::max(16, firsts_ / 4);
  std::fill_n(votes, firsts_ * kTurns + 1, 0);
  for (const std::uint32_t feature : features) {
    const int begin = bucket_begin_[feature >> kBearingBits];
    const int end = bucket_begin_[(feature >> kBearingBits) + 1];
    if (end - begin > fullest) continue;
    for (int k = begin; k < end; ++k) {
      const std::uint32_t entry = entries_[k];
      ++votes[((entry & ~kBearingMask) | ((feature - entry) & kBearingMask)) / 2];
    }
  }
}

void PairVoting::add_peaks(const std::uint16_t* votes, const Vector3& origin, const Matrix3& frame,
                           double scale, int count, const Filter& filter,
                           std::vector<Peak>& peaks) const {
  // How far a vote may turn an axis that the model holds still: the error of two normals.
  constexpr double kLeastCosine = 0.9;
  std::array<std::uint16_t, kMostFirsts> heights;
  vote_kernels().peak_heights(votes, firsts_, heights.data());
  for (int k = 0; k < firsts_; ++k, votes += kTurns) {
    // A curve cannot turn about its normal.
    const int most = traits_.planar ? votes[0] : heights[k];
    if (most <= (size_of(peaks) < count ? 0 : peaks.back().votes)) continue;
    double turn = 0;
    for (int bin = 0; !traits_.planar && bin < kTurns; ++bin) {
      // A peak may straddle two bins, each of which holds two bearings.
      const int next = votes[(bin + 1) % kTurns];
      if (votes[bin] + next == most) turn = bin + 0.25 + static_cast<double>(next) / most;
    }
    const Matrix3 rotation =
        frame.transpose() *
        Eigen::AngleAxisd(2 * kPi * turn / kTurns, Vector3::UnitX()).toRotationMatrix() *
        frame_of(moving_[k].normal.cast<double>());
    if (traits_.turning != Turning::free && rotation(2, 2) < kLeastCosine) continue;
    if (traits_.turning == Turning::none && rotation(0, 0) < kLeastCosine) continue;
    const Pose pose{scale * rotation,
                    origin - scale * (rotation * moving_[k].point.cast<double>())};
    if (filter && !filter(pose)) continue;
    const auto place = std::find_if(peaks.begin(), peaks.end(),
                                    [&](const Peak& peak) { return peak.votes < most; });
    peaks.insert(place, {most, pose});
    if (size_of(peaks) > count) peaks.pop_back();
  }
}

std::vector<Pose> PairVoting::vote(const PairFeatures& fixed, const Surfel& reference, double scale,
                                   int reach, int count, const Filter& filter) const {
  const Vector3 origin = reference.point.cast<double>();
  const Matrix3 frame = frame_of(reference.normal.cast<double>());
  Buffer<std::uint32_t> features;
  Buffer<std::uint16_t> votes(firsts_ * kTurns + 1);
  std::vector<Peak> peaks;
  for (const Matrix3& side : {frame, reversed(frame)}) {
    fixed.find(origin, side, spacing_ * scale, reach, features);
    tally(features, votes.data());
    add_peaks(votes.data(), origin, side, scale, count, filter, peaks);
  }
  std::vector<Pose> poses;
  poses.reserve(peaks.size());
  for (const Peak& peak : peaks) poses.push_back(peak.pose);
  return poses;
}

}  // namespace pcl_ia
