#include <pcl_ia_registration/starts/pair_voting.h>

#include <algorithm>
#include <utility>

namespace pcl_ia {
namespace {

constexpr unsigned kBearingMask = (1U << kBearingBits) - 1;

}  // namespace

PairVoting::PairVoting(const Surfels& moving, int firsts, double spacing, int reach,
                       const ModelTraits& traits, Workers& workers)
    : moving_(moving),
      firsts_(std::min({firsts, size_of(moving), kMostFirsts})),
      spacing_(spacing),
      reach_(reach),
      traits_(traits),
      bucket_begin_(reach * kBucketsALength + 1, 0) {
  // A stable counting sort by bucket, so the number of its parts does not change the table.
  constexpr int kMostParts = 8;
  const int count = std::min(workers.threads(), kMostParts);
  struct Part {
    Buffer<std::uint32_t> features;
    std::vector<int> ends;
    std::vector<int> cursors;
  };
  const int buckets = reach * kBucketsALength;
  const PairFeatures pairs(moving);
  std::vector<Part> parts(count);
  const auto first_of = [&](int part) { return part * firsts_ / count; };
  workers.for_each(count, [&](int number) {
    Part& part = parts[number];
    part.features.reserve((firsts_ / count + 1) *
                          std::min<std::size_t>(moving.size(), kMostFirsts));
    for (int k = first_of(number); k < first_of(number + 1); ++k) {
      pairs.find(moving[k].point.cast<double>(), frame_of(moving[k].normal.cast<double>()), spacing,
                 reach, part.features);
      part.ends.push_back(size_of(part.features));
    }
    part.cursors.resize(buckets);
    for (const std::uint32_t feature : part.features) ++part.cursors[feature >> kBearingBits];
  });
  int total = 0;
  for (int bucket = 0; bucket < buckets; ++bucket) {
    for (Part& part : parts) total += std::exchange(part.cursors[bucket], total);
    bucket_begin_[bucket + 1] = total;
  }
  entries_.resize(total + kSpareEntries);
  std::fill_n(&entries_[total], kSpareEntries, 0);
  workers.for_each(count, [&](int number) {
    Part& part = parts[number];
    unsigned first = first_of(number) << kBearingBits;
    int next = 0;
    for (const int end : part.ends) {
      for (; next < end; ++next) {
        const std::uint32_t feature = part.features[next];
        entries_[part.cursors[feature >> kBearingBits]++] = first | (feature & kBearingMask);
      }
      first += 1U << kBearingBits;
    }
  });
}

PairVoting::Peak PairVoting::peak_at(const std::uint16_t* votes, int surfel,
                                     const Matrix3& frame) const {
  votes += static_cast<std::ptrdiff_t>(surfel) * kTurns;
  // A curve cannot turn about its normal.
  if (traits_.planar) return {votes[0], surfel, 0, &frame};
  // A peak may straddle two bins, each of which holds two bearings.
  int best = 0;
  for (int bin = 0; bin < kTurns; ++bin)
    best = std::max(best, (votes[bin] + votes[(bin + 1) & (kTurns - 1)]) * kTurns + bin);
  const int most = best / kTurns;
  return {most, surfel, best % kTurns + 0.25 + votes[(best + 1) % kTurns] / (most + 1e-9), &frame};
}

std::optional<Pose> PairVoting::pose_of(const Peak& peak, const Vector3& origin,
                                        double scale) const {
  // How far a vote may turn an axis that the model holds still: the error of two normals.
  constexpr double kLeastCosine = 0.9;
  const Surfel& surfel = moving_[peak.surfel];
  const Matrix3 rotation =
      peak.frame->transpose() *
      Eigen::AngleAxisd(2 * kPi * peak.turn / kTurns, Vector3::UnitX()).toRotationMatrix() *
      frame_of(surfel.normal.cast<double>());
  if (traits_.turning != Turning::free && rotation(2, 2) < kLeastCosine) return std::nullopt;
  if (traits_.turning == Turning::none && rotation(0, 0) < kLeastCosine) return std::nullopt;
  return Pose{scale * rotation, origin - scale * (rotation * surfel.point.cast<double>())};
}

std::vector<Pose> PairVoting::vote(const PairFeatures& fixed, const Surfel& reference, double scale,
                                   Voters voters, int count, const Filter& filter) const {
  constexpr int kShortReach = 7;
  const int reach = voters == Voters::short_pairs ? std::min(kShortReach, reach_) : reach_;
  const Vector3 origin = reference.point.cast<double>();
  const Matrix3 frame = frame_of(reference.normal.cast<double>());
  const std::array<Matrix3, 2> sides{frame, reversed(frame)};
  const auto is_allowed = [&](const Peak& peak) {
    if (!filter && traits_.turning == Turning::free) return true;
    const std::optional<Pose> pose = pose_of(peak, origin, scale);
    return pose && (!filter || filter(*pose));
  };
  Buffer<std::uint32_t> features;
  Buffer<std::uint16_t> votes(firsts_ * kTurns + 1);
  std::vector<Peak> peaks;
  const auto least = [&] { return size_of(peaks) < count ? 0 : peaks.back().votes; };
  // A fuller bucket costs more than its votes are worth. Among short pairs alone, its votes would
  // drown the few that tell anything.
  const int share = voters == Voters::short_pairs ? 12 : 4;
  const PairTable table{bucket_begin_.data(), entries_.data(),
                        std::clamp(firsts_ / share, 16, kFullestBucket)};
  const VoteKernels& kernels = vote_kernels();
  for (const Matrix3& side : sides) {
    features.clear();
    fixed.find(origin, side, spacing_ * scale, reach, features);
    if (features.empty()) continue;
    std::fill(votes.begin(), votes.end(), 0);
    kernels.cast_votes(features.data(), size_of(features), table, votes.data());
    for (int k = 0; (k = kernels.next_peak(votes.data(), k, firsts_, least())) < firsts_; ++k) {
      const Peak peak = peak_at(votes.data(), k, side);
      if (peak.votes <= least() || !is_allowed(peak)) continue;
      const auto place = std::find_if(peaks.begin(), peaks.end(),
                                      [&](const Peak& other) { return other.votes < peak.votes; });
      peaks.insert(place, peak);
      if (size_of(peaks) > count) peaks.pop_back();
    }
  }
  std::vector<Pose> poses;
  for (const Peak& peak : peaks) {
    if (const std::optional<Pose> pose = pose_of(peak, origin, scale)) poses.push_back(*pose);
  }
  return poses;
}

}  // namespace pcl_ia
