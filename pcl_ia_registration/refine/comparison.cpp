#include <pcl_ia_registration/refine/comparison.h>

#include <pcl_ia_registration/support/median.h>

#include <algorithm>
#include <numeric>

namespace pcl_ia {
namespace {

/// In log likelihood, what a pose must gain on another to count as better.
constexpr double kLeastGain = 5.5;
constexpr double kLeastGainAMatch = 0.006;
constexpr float kUnmeasured = std::numeric_limits<float>::quiet_NaN();

/// By id.
std::vector<float> log_likelihoods_of(const Residuals& residuals, const Noise& noise,
                                      bool forgives_normals) {
  std::vector<float> by_id;
  std::array<float, kPointBlock> logs{};
  for (const ResidualBlock& block : residuals) {
    noise.log_likelihoods(block, forgives_normals, logs.data());
    for (int k = 0; k < block.count; ++k) {
      if (block.id[k] >= size_of(by_id)) by_id.resize(block.id[k] + kPointBlock, kUnmeasured);
      by_id[block.id[k]] = logs[k];
    }
  }
  return by_id;
}

/// What one query point says of a pose.
struct Testimony {
  /// Over an outlier's.
  float log_likelihood = 0;
  /// It lies over the other surface, and not beyond its rim.
  bool is_over = false;
  /// The motion to the other pose takes it off this surface.
  bool is_feature = false;
};

/// By id.
std::vector<Testimony> testimonies_of(const Estimate& estimate, const Noise& noise,
                                      const Direction& screw, const Directions& slides) {
  std::vector<Testimony> by_id;
  std::array<float, kPointBlock> logs{};
  for (const ResidualBlock& block : estimate.terms.front().residuals) {
    noise.log_likelihoods(block, true, logs.data());
    for (int k = 0; k < block.count; ++k) {
      if (block.id[k] >= size_of(by_id)) by_id.resize(block.id[k] + kPointBlock);
      const auto leaves = [&](const Direction& motion) {
        return motion.leaves_surface(block.point_at(k), block.gradient_at(k));
      };
      by_id[block.id[k]] = {
          logs[k], block.lateral[k] < square(block.value[k]),
          leaves(screw) && (slides.empty() || std::any_of(slides.begin(), slides.end(), leaves))};
    }
  }
  return by_id;
}

/// Squared.
float typical_lateral(const Estimate& estimate) {
  std::vector<float> laterals{0};
  for (const ResidualBlock& block : estimate.terms.front().residuals)
    laterals.insert(laterals.end(), block.lateral, block.lateral + block.count);
  return median_of(std::move(laterals));
}

}  // namespace

Comparison compare(const Estimate& one, const Estimate& other, Counting counting) {
  constexpr double kLeastDeviations = 2.5;
  // Neighbours err together, so the scatter is taken between runs of them, unless they are few.
  constexpr int kLongestPatch = 4;
  constexpr int kFewestPatches = 500;
  const int patch_size =
      std::clamp(size_of(one.correspondences) / kFewestPatches, 1, kLongestPatch);
  const auto or_zero = [](float log) { return std::isnan(log) ? 0 : log; };
  const bool counts_all = counting == Counting::all;
  double gain = 0;
  double squares = 0;
  int patches = 1;
  for (std::size_t kind = 0; kind < one.terms.size(); ++kind) {
    const Noise noise{std::min(one.terms[kind].noise.deviation, other.terms[kind].noise.deviation),
                      kManyOutliers};
    std::vector<float> own = log_likelihoods_of(one.terms[kind].residuals, noise, !counts_all);
    std::vector<float> rival = log_likelihoods_of(other.terms[kind].residuals, noise, !counts_all);
    const int size = std::max(size_of(own), size_of(rival));
    own.resize(size, kUnmeasured);
    rival.resize(size, kUnmeasured);
    for (int first = 0; first < size; first += patch_size) {
      double patch = 0;
      for (int k = first; k < std::min(size, first + patch_size); ++k) {
        patch += counts_all ? or_zero(own[k]) - or_zero(rival[k]) : or_zero(own[k] - rival[k]);
      }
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
  return lost <= most_hidden && won > least + kMargin * lost && !has_shorter_matches();
}

Contest contest(const Estimate& one, const Estimate& other, const Directions& slides) {
  // Noise alone seldom moves the mean of a patch of neighbours by this much.
  constexpr double kLeastMean = 1.2;
  constexpr int kFewestPatches = 250;
  const int patch_size = std::clamp(size_of(one.correspondences) / kFewestPatches, 4, 8);
  const Noise noise{std::min(one.noise(), other.noise()), kManyOutliers};
  const Direction screw = screw_between(one.pose(), other.pose());
  std::vector<Testimony> own = testimonies_of(one, noise, screw, slides);
  std::vector<Testimony> rival = testimonies_of(other, noise, screw, slides);
  const int size = std::max(size_of(own), size_of(rival));
  own.resize(size);
  rival.resize(size);
  Contest contest;
  for (int first = 0; first < size; first += patch_size) {
    double patch = 0;
    for (int k = first; k < std::min(size, first + patch_size); ++k) {
      const float gain = own[k].log_likelihood - rival[k].log_likelihood;
      const auto [better, worse] =
          gain > 0 ? std::pair(own[k], rival[k]) : std::pair(rival[k], own[k]);
      patch += worse.is_over || better.is_feature ? gain : 0;
    }
    if (std::abs(patch) > kLeastMean * patch_size)
      (patch > 0 ? contest.won : contest.lost) += std::abs(patch);
  }
  constexpr double kHiddenAMatch = 0.06;
  contest.least = kLeastGain + kLeastGainAMatch / 3 * size_of(one.correspondences);
  contest.most_hidden = contest.least + kHiddenAMatch * size_of(one.correspondences);
  contest.length_ratio = std::sqrt(typical_lateral(one) / typical_lateral(other));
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
         !(std::abs(std::log(where_they_differ.length_ratio)) > kMostLogRatio);
}

int inliers_of(const Estimate& estimate) {
  const Term& term = estimate.terms.front();
  int inliers = 0;
  for (const ResidualBlock& block : term.residuals) {
    for (int k = 0; k < block.count; ++k)
      inliers += term.noise.explains(block.value[k], block.lateral[k]) ? 1 : 0;
  }
  return inliers;
}

}  // namespace pcl_ia
