#pragma once

#include <pcl_ia_registration/options.h>

#include <Eigen/Geometry>

#include <cstdint>
#include <random>

namespace pcl_ia::simulation {

using Cloud = Eigen::Matrix3Xd;

constexpr double kTurn = 2 * EIGEN_PI;

/// The same numbers for a seed with every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  int below(int count) { return static_cast<int>(engine_() % count); }
  double normal();

  /// Points with independent coordinates; z is 0 if there are two dimensions.
  Cloud normal_points(Eigen::Index count, int dimensions = 3);
  Cloud uniform_points(Eigen::Index count, int dimensions = 3);
  Cloud shuffled(Cloud points);

  /// Any angle, scales of 0.5 to 1.5, and a shift of about `reach`.
  Eigen::Affine3d motion(Model model, double reach);

 private:
  std::mt19937_64 engine_;
};

int dimensions_of(Model model);

/// The root mean square distance from the centroid.
double radius_of(const Cloud& points);

/// Two clouds and the right answer.
struct Case {
  Model model = Model::rigid3d;
  Cloud source;
  Cloud target;
  Eigen::Affine3d truth = Eigen::Affine3d::Identity();
  /// The source points on which an answer is measured.
  Cloud probes;
  /// An answer is right if error() is at most this.
  double tolerance = 0;
  /// The true number of matches, where there is one.
  std::size_t matches = 0;
  Eigen::Affine3d guess = Eigen::Affine3d::Identity();
  /// Candidate matches, where the case has them.
  std::optional<std::vector<Match>> pairs{};

  /// The root mean square distance between the probes under the answer and under the truth.
  double error(const Eigen::Matrix4d& answer) const;
  /// Moves the source anywhere that the model allows.
  void displace(Random& random);
};

}  // namespace pcl_ia::simulation
