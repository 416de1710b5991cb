#include <pcl_ia_registration/refine/comparison.h>

#include <pcl_ia_registration/support/median.h>

#include <algorithm>
#include <numeric>

namespace pcl_ia {
namespace {

/// In log likelihood, what a pose must gain on another to count as better.
constexpr double kLeastGain = 5.5;
constexpr double kLeastGainAMatch = 0.006;

/// What one query point says of a pose.
struct Testimony {
  /// Over an outlier's; 0 if it has no match.
  float log_likelihood = 0;
  const ResidualBlock* block = nullptr;
  int row = 0;

  /// It lies over the other surface, and not beyond its rim.
  bool is_over() const {
    return block != nullptr && block->lateral[row] < square(block->value[row]);
  }
  bool leaves_surface(const Direction& motion) const {
    return block != nullptr && motion.leaves_surface(block->point_at(row), block->gradient_at(row));
  }
};
using Testimonies = std::array<Testimony, 2>;

/// For each run of so many query points, the sum of `gain_of` what they say of two estimates.
template <typename Gain>
std::vector<double> gains_by_patch(const Term& one, const Term& other, Under under, int patch_size,
                                   bool forgives_normals, const Gain& gain_of) {
  const auto [lesser, greater] = std::minmax(one.noise.deviation, other.noise.deviation);
  const Noise noise{under == Under::lesser_noise ? lesser : greater, kManyOutliers};
  std::vector<Testimonies> by_id;
  std::array<float, kPointBlock> logs{};
  for (const int side : {0, 1}) {
    for (const ResidualBlock& block : (side == 0 ? one : other).residuals) {
      noise.log_likelihoods(block, forgives_normals, logs.data());
      for (int k = 0; k < block.count; ++k) {
        if (block.id[k] >= size_of(by_id)) by_id.resize(block.id[k] + kPointBlock);
        by_id[block.id[k]][side] = {logs[k], &block, k};
      }
    }
  }
  std::vector<double> gains(by_id.size() / patch_size + 1);
  for (int id = 0; id < size_of(by_id); ++id)
    gains[id / patch_size] += gain_of(by_id[id][0], by_id[id][1]);
  return gains;
}

/// Squared.
float typical_lateral(const Estimate& estimate) {
  std::vector<float> laterals{0};
  for (const ResidualBlock& block : estimate.terms.front().residuals)
    laterals.insert(laterals.end(), block.lateral, block.lateral + block.count);
  return median_of(std::move(laterals));
}

}  // namespace

Comparison compare(const Estimate& one, const Estimate& other, Counting counting, Under under) {
  constexpr double kLeastDeviations = 2.5;
  // Neighbours err together, so the scatter is taken between runs of them, unless they are few.
  constexpr int kLongestPatch = 4;
  constexpr int kFewestPatches = 500;
  const int patch_size =
      std::clamp(size_of(one.correspondences) / kFewestPatches, 1, kLongestPatch);
  const bool counts_all = counting == Counting::all;
  const auto gain_of = [&](const Testimony& own, const Testimony& rival) {
    return counts_all || (own.block != nullptr && rival.block != nullptr)
               ? own.log_likelihood - rival.log_likelihood
               : 0;
  };
  double gain = 0;
  double squares = 0;
  int patches = 1;
  for (std::size_t kind = 0; kind < one.terms.size(); ++kind) {
    for (const double patch : gains_by_patch(one.terms[kind], other.terms[kind], under, patch_size,
                                             !counts_all, gain_of)) {
      gain += patch;
      squares += square(patch);
      patches += patch != 0 ? 1 : 0;
    }
  }
  const double scatter = std::sqrt(std::max(0.0, squares - square(gain) / patches));
  return {gain, gain > std::max(kLeastDeviations * scatter,
                                kLeastGain + kLeastGainAMatch * size_of(one.correspondences))};
}

bool Contest::is_won() const {
  constexpr double kMargin = 1.25;
  return lost <= most_hidden && won > least + kMargin * lost;
}

Contest contest(const Estimate& one, const Estimate& other, const Directions& slides) {
  // Noise alone seldom moves the mean of a patch of neighbours by this much.
  constexpr double kLeastMean = 1.2;
  constexpr int kFewestPatches = 250;
  const int patch_size = std::clamp(size_of(one.correspondences) / kFewestPatches, 4, 8);
  const Direction screw = screw_between(one.pose(), other.pose());
  const auto gain_of = [&](const Testimony& own, const Testimony& rival) {
    const float gain = own.log_likelihood - rival.log_likelihood;
    const auto leaves = [&](const Direction& motion) {
      return (gain > 0 ? own : rival).leaves_surface(motion);
    };
    const bool tells =
        (gain > 0 ? rival : own).is_over() ||
        (leaves(screw) && (slides.empty() || std::any_of(slides.begin(), slides.end(), leaves)));
    return tells ? gain : 0;
  };
  Contest contest;
  for (const double patch : gains_by_patch(one.terms.front(), other.terms.front(),
                                           Under::lesser_noise, patch_size, true, gain_of)) {
    if (std::abs(patch) > kLeastMean * patch_size)
      (patch > 0 ? contest.won : contest.lost) += std::abs(patch);
  }
  constexpr double kHiddenAMatch = 0.06;
  contest.least = kLeastGain + kLeastGainAMatch / 3 * size_of(one.correspondences);
  contest.most_hidden = contest.least + kHiddenAMatch * size_of(one.correspondences);
  return contest;
}

bool is_clearly_likelier(const Optimiser& optimiser, const Estimate& one, const Estimate& other) {
  // Between clouds, the error of the normals alone moves the plain likelihood by less than this,
  // as long as the matches are about equally long under both poses.
  constexpr double kLeastPlainGainAMatch = 0.15;
  constexpr double kMostLogRatio = 0.17;
  const Contest where_they_differ = contest(one, other);
  if (where_they_differ.is_won() || where_they_differ.reversed().is_won())
    return where_they_differ.is_won();
  const Comparison plain = compare(one, other, Counting::matched);
  if (optimiser.plan().geometry->is_exact()) return plain.is_significant;
  return plain.is_significant &&
         plain.gain > kLeastPlainGainAMatch * size_of(one.correspondences) &&
         !(std::abs(std::log(typical_lateral(one) / typical_lateral(other))) > 2 * kMostLogRatio);
}

}  // namespace pcl_ia
