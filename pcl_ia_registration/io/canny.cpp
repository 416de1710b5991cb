// PCL's detector needs its thresholds given and brings in VTK.

#include <pcl_ia_registration/io/canny.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace pcl_ia::io {
namespace {

using Eigen::Index;

/// A Gaussian blur along the second axis. The result is transposed, so two calls blur both.
Picture blur_and_turn(const Picture& picture) {
  constexpr float kSigma = 1.5F;
  constexpr Index kReach = 4;
  Picture sum = Picture::Zero(picture.rows(), picture.cols());
  for (Index offset = -kReach; offset <= kReach; ++offset) {
    const float weight = std::exp(-static_cast<float>(offset * offset) / (2 * kSigma * kSigma));
    for (Index y = 0; y < picture.cols(); ++y) {
      sum.col(y) += weight * picture.col(std::clamp<Index>(y + offset, 0, picture.cols() - 1));
    }
  }
  return sum.transpose();
}

/// A local maximum of the gradient across an edge.
struct Ridge {
  Index x;
  Index y;
  Eigen::Vector3d point;
  float strength;
};

std::vector<Ridge> find_ridges(const Picture& picture) {
  const Picture smooth = blur_and_turn(blur_and_turn(picture));
  const Index width = picture.rows() - 2;
  const Index height = picture.cols() - 2;
  const Picture along_x = smooth.block(2, 1, width, height) - smooth.block(0, 1, width, height);
  const Picture along_y = smooth.block(1, 2, width, height) - smooth.block(1, 0, width, height);
  const Picture strength = (along_x.square() + along_y.square()).sqrt();
  std::vector<Ridge> ridges;
  for (Index y = 1; y + 1 < height; ++y) {
    for (Index x = 1; x + 1 < width; ++x) {
      const Index dx = std::abs(along_x(x, y)) >= std::abs(along_y(x, y)) ? 1 : 0;
      const Index dy = 1 - dx;
      const float before = strength(x - dx, y - dy);
      const float here = strength(x, y);
      const float after = strength(x + dx, y + dy);
      if (!(here > before && here >= after && here > 1)) continue;
      const double peak = (before - after) / (2 * (before - 2 * here + after));  // Of the parabola.
      const Eigen::Vector3d step(static_cast<double>(dx), static_cast<double>(dy), 0);
      ridges.push_back(
          {x, y,
           Eigen::Vector3d(static_cast<double>(x + 1), static_cast<double>(y + 1), 0) + peak * step,
           here});
    }
  }
  return ridges;
}

}  // namespace

Eigen::Matrix3Xd canny_edges(const Picture& picture) {
  // Shares of the gradient that the strongest hundredth of the ridges exceed.
  constexpr float kStrong = 0.3F;
  constexpr float kWeak = 0.12F;
  if (std::min(picture.rows(), picture.cols()) < 5) return {};
  const std::vector<Ridge> ridges = find_ridges(picture);
  if (ridges.empty()) return {};
  std::vector<float> strengths;
  strengths.reserve(ridges.size());
  for (const Ridge& ridge : ridges) strengths.push_back(ridge.strength);
  const auto top = strengths.begin() + static_cast<Index>(strengths.size() * 99 / 100);
  std::nth_element(strengths.begin(), top, strengths.end());

  // Hysteresis: a weak ridge counts if a chain of them leads to a strong one.
  Eigen::ArrayXXi waiting = Eigen::ArrayXXi::Constant(picture.rows(), picture.cols(), -1);
  std::vector<int> edges;
  for (int k = 0; k < static_cast<int>(ridges.size()); ++k) {
    if (ridges[k].strength >= kStrong * *top) {
      edges.push_back(k);
    } else if (ridges[k].strength >= kWeak * *top) {
      waiting(ridges[k].x, ridges[k].y) = k;
    }
  }
  for (std::size_t next = 0; next < edges.size(); ++next) {
    const Ridge& ridge = ridges[edges[next]];
    for (Index k = 0; k < 9; ++k) {
      int& neighbour = waiting(ridge.x + k % 3 - 1, ridge.y + k / 3 - 1);
      if (neighbour >= 0) edges.push_back(neighbour);
      neighbour = -1;
    }
  }
  Eigen::Matrix3Xd points(3, edges.size());
  for (Index k = 0; k < points.cols(); ++k) points.col(k) = ridges[edges[k]].point;
  return points;
}

}  // namespace pcl_ia::io
