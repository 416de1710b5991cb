#include <pcl_ia_registration/refine/noise.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// This keeps about 85% of the efficiency of least squares on Gaussian noise.
constexpr float kWidthADeviation = 1.7F;

float squared_width(double deviation, float lateral) {
  constexpr float kNormalError = 0.15F;  // Usual for a sample's normal, in radians.
  const float width = kWidthADeviation * static_cast<float>(deviation);
  return width * width + kNormalError * kNormalError * lateral;
}

}  // namespace

void Noise::weigh(const ResidualBlock& block, float* weights) const {
  const float least = squared_width(deviation, 0);
  const float floor = outlier_density;
  std::fill(weights + block.count, weights + kPointBlock, 0.0F);
  for (int k = 0; k < block.count; ++k) {
    const float width = squared_width(deviation, block.lateral[k]);
    const float per_spread = 1 / (width + block.value[k] * block.value[k]);
    const float density = width * per_spread * width * per_spread;
    weights[k] = least * per_spread * density * (1 + floor) / (density + floor);
  }
}

double Noise::slope_over_weight(const Residuals& residuals) const {
  constexpr double kLeast = 0.2;
  double slopes = 0;
  double sum = 0;
  std::array<float, kPointBlock> weights{};
  for (const ResidualBlock& block : residuals) {
    weigh(block, weights.data());
    for (int k = 0; k < block.count; ++k) {
      if (!(weights[k] > 0)) continue;
      // The derivative of w r by r.
      const float width = squared_width(deviation, block.lateral[k]);
      const float u = width / (width + block.value[k] * block.value[k]);
      slopes +=
          weights[k] * (1 - 2 * (1 - u) * (1 + 2 * outlier_density / (u * u + outlier_density)));
      sum += weights[k];
    }
  }
  return slopes > kLeast * sum ? slopes / sum : kLeast;
}

void Noise::log_likelihoods(const ResidualBlock& block, bool forgives_normals, float* logs) const {
  for (int k = 0; k < block.count; ++k) {
    const float width = squared_width(deviation, forgives_normals ? block.lateral[k] : 0);
    const float u = width / (width + block.value[k] * block.value[k]);
    logs[k] = u > 0 ? std::log(1 + u * u / outlier_density) : 0;
  }
}

bool Noise::explains(float value, float lateral) const {
  const float width = squared_width(deviation, lateral);
  return square(width / (width + value * value)) > kManyOutliers;
}

double deviation_of_inliers(const Residuals& residuals, float outlier_density) {
  constexpr int kEnough = 1000;
  constexpr double kDeviationAMedian = 1.4826;
  // Where u² = ε.
  const double most_medians =
      kDeviationAMedian * kWidthADeviation * std::sqrt(1 / std::sqrt(outlier_density) - 1);
  constexpr int kRounds = 3;
  const int stride = count_of(residuals) / kEnough + 1;
  std::vector<float> sizes;
  int k = 0;
  for (const ResidualBlock& block : residuals) {
    for (; k < block.count; k += stride) {
      if (!std::isnan(block.value[k])) sizes.push_back(std::abs(block.value[k]));
    }
    k -= block.count;
  }
  // The median size, taken again of those that it makes inliers.
  float median = 0;
  for (int round = 0; round < kRounds && !sizes.empty(); ++round) {
    const auto middle = sizes.begin() + size_of(sizes) / 2;
    std::nth_element(sizes.begin(), middle, sizes.end());
    median = *middle;
    const auto outliers = std::remove_if(middle, sizes.end(),
                                         [&](float size) { return size > most_medians * median; });
    if (outliers == sizes.end()) break;
    sizes.erase(outliers, sizes.end());
  }
  return kDeviationAMedian * median;
}

double inliers_rms(const Residuals& residuals, const Noise& noise) {
  double sum = 0;
  int count = 0;
  for (const ResidualBlock& block : residuals) {
    for (int k = 0; k < block.count; ++k) {
      if (!noise.explains(block.value[k], 0)) continue;
      sum += square(block.value[k]);
      ++count;
    }
  }
  return std::sqrt(sum / std::max(1, count));
}

double deviation_of_all(const Residuals& residuals, int fitted) {
  double sum = 0;
  int count = 0;
  for (const ResidualBlock& block : residuals) {
    for (int k = 0; k < block.count; ++k) sum += square(block.value[k]);
    count += block.count;
  }
  return std::sqrt(sum / std::max(1, count - fitted));
}

}  // namespace pcl_ia
