#include <pcl_ia_registration/starts/pair_features.h>

#include <algorithm>
#include <array>

namespace pcl_ia {
namespace {

// Odd counts put right angles, which buildings are full of, in the middle of a bin.
constexpr int kElevationBins = 15;
constexpr int kBinsAcrossAFace = 5;
constexpr int kAxisBins = 3 * kBinsAcrossAFace * kBinsAcrossAFace;
static_assert(PairFeatures::kBuckets == PairFeatures::kLongestReach * kElevationBins * kAxisBins);

/// Pairs are handled in blocks of plain arrays, in loops that the compiler vectorises.
constexpr int kBlock = 64;
using Block = std::array<float, kBlock>;

/// Precondition: -1 ≤ value ≤ 1.
inline int bin_of(float value, int bins) {
  return static_cast<int>((value + 1) * (0.4999F * static_cast<float>(bins)));
}

/// 1 if a ≥ b, else 0, with no branch for the compiler to make of it.
inline float at_least(float a, float b) {
  return 0.5F + std::copysign(0.5F, a - b);
}

/// The cell of a cube map that an axis passes through; opposite directions share it.
inline int axis_bin(float x, float y, float z) {
  const float on_x = at_least(x * x, y * y) * at_least(x * x, z * z);
  const float on_z = (1 - on_x) * at_least(z * z, y * y);
  const float major = on_x * x + on_z * z + (1 - on_x - on_z) * y;
  const float first = on_x * y + (1 - on_x) * x;
  const float second = on_z * y + (1 - on_z) * z;
  const float per_major = 1 / (major + std::copysign(1e-6F, major));
  const int face = static_cast<int>(1 - on_x + on_z);
  return (face * kBinsAcrossAFace + bin_of(first * per_major, kBinsAcrossAFace)) *
             kBinsAcrossAFace +
         bin_of(second * per_major, kBinsAcrossAFace);
}

/// atan2(sine, cosine) in 256ths of a turn, to a third of one.
inline int bearing_of(float cosine, float sine) {
  const float ratio =
      (std::abs(cosine) - std::abs(sine)) / (std::abs(cosine) + std::abs(sine) + 1e-6F);
  const float from_sine_axis = 32 + ratio * (40 - 8 * ratio * ratio);
  return static_cast<int>(256.5F + std::copysign(64 - std::copysign(from_sine_axis, cosine), sine));
}

/// `local` holds offsets, in spacings, and normals in the first surfel's frame. Skipped pairs get
/// bucket -1.
void classify(const std::array<Block, 6>& local, std::array<int, kBlock>& buckets,
              std::array<int, kBlock>& bearings) {
  constexpr float kCoplanarSlope = 0.12F;
  constexpr float kParallel = 0.95F;
  for (int k = 0; k < kBlock; ++k) {
    const float height = local[0][k];
    const float across = local[1][k] * local[1][k] + local[2][k] * local[2][k];
    const float radius = std::sqrt(across) + 1e-6F;
    const float cosine = local[1][k] / radius;
    const float sine = local[2][k] / radius;
    const int length = static_cast<int>(std::sqrt(across + height * height));
    const int elevation = bin_of(height / (std::abs(height) + radius), kElevationBins);
    const int axis = axis_bin(local[3][k], local[4][k] * cosine + local[5][k] * sine,
                              local[5][k] * cosine - local[4][k] * sine);
    const float coplanar = at_least(kCoplanarSlope * radius, std::abs(height)) *
                           at_least(std::abs(local[3][k]), kParallel);
    const int kept =
        static_cast<int>((1 - coplanar) * at_least(radius, 1));  // Too near has no bearing.
    buckets[k] = kept * ((length * kElevationBins + elevation) * kAxisBins + axis + 1) - 1;
    bearings[k] = bearing_of(cosine, sine);
  }
}

}  // namespace

Matrix3 frame_of(const Vector3& normal) {
  constexpr double kVertical = 0.99;
  const Vector3 up = std::abs(normal.z()) < kVertical ? Vector3::UnitZ() : Vector3::UnitX();
  Matrix3 frame;
  frame.row(0) = normal;
  frame.row(1) = up.cross(normal).normalized();
  frame.row(2) = frame.row(0).cross(frame.row(1));
  return frame;
}

PairFeatures::PairFeatures(const Surfels& surfels) : surfels_(size_of(surfels), 6) {
  for (int k = 0; k < size_of(surfels); ++k) {
    surfels_.row(k) << surfels[k].point.cast<float>().transpose(),
        surfels[k].normal.cast<float>().transpose();
  }
}

void PairFeatures::append(const Vector3& origin, const Matrix3& frame, double spacing, int reach,
                          std::vector<PairFeature>& features) const {
  const Eigen::Vector3f centre = origin.cast<float>();
  const Eigen::ArrayXf squared = (surfels_.col(0).array() - centre.x()).square() +
                                 (surfels_.col(1).array() - centre.y()).square() +
                                 (surfels_.col(2).array() - centre.z()).square();
  const auto limit = static_cast<float>(square((reach - 0.01) * spacing));
  std::vector<int> near(squared.size());
  int count = 0;
  for (int k = 0; k < squared.size(); ++k) {
    near[count] = k;
    count += squared[k] < limit ? 1 : 0;
  }

  const Eigen::Matrix3f turn = frame.cast<float>();
  const Eigen::Matrix3f scaled_turn = (frame / spacing).cast<float>();
  std::array<Block, 6> given{};
  std::array<Block, 6> local{};
  std::array<int, kBlock> buckets{};
  std::array<int, kBlock> bearings{};
  std::size_t size = features.size();
  features.resize(size + count);
  for (int first = 0; first < count; first += kBlock) {
    const int block = std::min(kBlock, count - first);
    for (int m = 0; m < 6; ++m) {
      const float* column = surfels_.col(m).data();
      const float offset = m < 3 ? centre[m] : 0;
      for (int k = 0; k < block; ++k) given[m][k] = column[near[first + k]] - offset;
    }
    for (int m = 0; m < 6; ++m) {
      const int part = m / 3 * 3;
      const Eigen::RowVector3f row = (m < 3 ? scaled_turn : turn).row(m % 3);
      for (int k = 0; k < kBlock; ++k) {
        local[m][k] =
            row[0] * given[part][k] + row[1] * given[part + 1][k] + row[2] * given[part + 2][k];
      }
    }
    classify(local, buckets, bearings);
    for (int k = 0; k < block; ++k) {
      features[size] = {static_cast<std::uint16_t>(buckets[k]),
                        static_cast<std::uint8_t>(bearings[k])};
      size += buckets[k] >= 0 ? 1 : 0;
    }
  }
  features.resize(size);
}

}  // namespace pcl_ia
