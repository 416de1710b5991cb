#include "core/reference.h"

#include "simulation/shapes.h"

#include <Eigen/SVD>
#include <boost/math/distributions/binomial.hpp>

#include <algorithm>
#include <numeric>

namespace pcl_ia::test {
namespace {

using Svd = Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::ColPivHouseholderQRPreconditioner>;

Matrix3 linear_fit(Model model, const Cloud& x, const Cloud& y) {
  const Eigen::Index rows = simulation::dimensions_of(model);
  const Eigen::Index parameters = paper_jacobian(model, Vector3::Zero()).cols() - rows;
  Eigen::MatrixXd design(rows * x.cols(), parameters);
  Eigen::VectorXd wanted(rows * x.cols());
  for (Eigen::Index k = 0; k < x.cols(); ++k) {
    design.middleRows(rows * k, rows) = paper_jacobian(model, x.col(k)).leftCols(parameters);
    wanted.segment(rows * k, rows) = y.col(k).head(rows);
  }
  Svd svd(design, Eigen::ComputeThinU | Eigen::ComputeThinV);
  svd.setThreshold(1e-9);
  const Eigen::VectorXd phi = design.norm() > 1e-12 ? Eigen::VectorXd(svd.solve(wanted))
                                                    : Eigen::VectorXd::Zero(parameters);
  Matrix3 linear = Matrix3::Identity();
  for (int axis = 0; axis < rows; ++axis) {
    linear.col(axis).head(rows) =
        paper_jacobian(model, Vector3::Unit(axis)).leftCols(parameters) * phi;
  }
  return linear;
}

/// Kabsch and Umeyama, on the first `size` axes.
Matrix3 conformal_fit(int size, const Cloud& x, const Cloud& y, ScaleRange scales) {
  const Svd svd(y.topRows(size) * x.topRows(size).transpose(),
                Eigen::ComputeFullU | Eigen::ComputeFullV);
  Matrix3 left = Matrix3::Identity();
  Matrix3 right = Matrix3::Identity();
  left.topLeftCorner(size, size) = svd.matrixU();
  right.topLeftCorner(size, size) = svd.matrixV();
  if (left.determinant() * right.determinant() < 0) left.col(size - 1) *= -1;
  Matrix3 linear = left * right.transpose();
  const double spread = x.topRows(size).squaredNorm();
  const double scale =
      spread > 1e-20 ? (linear * x).topRows(size).cwiseProduct(y.topRows(size)).sum() / spread : 1;
  linear.topLeftCorner(size, size) *= std::clamp(scale, scales.min, scales.max);
  return linear;
}

}  // namespace

Eigen::MatrixXd paper_jacobian(Model model, const Vector3& x) {
  if (model == Model::affine3d) {
    const Matrix3 one = Matrix3::Identity();
    return (Eigen::MatrixXd(3, 12) << x[0] * one, x[1] * one, x[2] * one, one).finished();
  }
  Eigen::MatrixXd j(simulation::dimensions_of(model), model == Model::similarity2d ? 4 : 6);
  // clang-format off
  if (model == Model::similarity2d) {
    j << x[0], -x[1], 1, 0,
         x[1],  x[0], 0, 1;
  } else if (model == Model::affine2d) {
    j << x[0], x[1], 0,    0,    1, 0,
         0,    0,    x[0], x[1], 0, 1;
  } else if (model == Model::scale3d) {
    j << x[0], 0,    0,    1, 0, 0,
         0,    x[1], 0,    0, 1, 0,
         0,    0,    x[2], 0, 0, 1;
  } else {
    j << x[0], -x[1], 0,    1, 0, 0,
         x[1],  x[0], 0,    0, 1, 0,
         0,     0,    x[2], 0, 0, 1;
  }
  // clang-format on
  return j;
}

DirectFit direct_fit(Model model, const Points& source, const Points& target,
                     const Matching& matching, ScaleRange scales) {
  Cloud x(3, matching.size());
  Cloud y(3, matching.size());
  for (int k = 0; k < size_of(matching); ++k) {
    x.col(k) = source[matching[k].source];
    y.col(k) = target[matching[k].target];
  }
  const Vector3 x_mean = x.rowwise().mean();
  const Vector3 y_mean = y.rowwise().mean();
  x.colwise() -= x_mean;
  y.colwise() -= y_mean;

  Matrix3 linear;
  if (model == Model::rigid3d || model == Model::yaw3d || model == Model::rigid2d) {
    linear = conformal_fit(model == Model::rigid3d ? 3 : 2, x, y, {1, 1});
  } else if (model == Model::similarity3d || scales.is_limited()) {
    linear = conformal_fit(simulation::dimensions_of(model), x, y, scales);
  } else {
    linear = linear_fit(model, x, y);
  }
  return {(linear * x - y).squaredNorm(), {linear, y_mean - linear * x_mean}};
}

void for_each_matching(int rows, int columns, int count,
                       const std::function<void(const Matching&)>& visit) {
  // Every choice of rows, with every ordered choice of columns.
  std::vector<int> chosen(rows, 0);
  std::fill_n(chosen.begin(), count, 1);
  do {
    std::vector<int> order(columns);
    std::iota(order.begin(), order.end(), 0);
    do {
      Matching matching;
      for (int row = 0; row < rows; ++row) {
        if (chosen[row] == 1) matching.push_back({row, order[matching.size()]});
      }
      visit(matching);
      std::reverse(order.begin() + count, order.end());
    } while (std::next_permutation(order.begin(), order.end()));
  } while (std::prev_permutation(chosen.begin(), chosen.end()));
}

DirectFit enumerated_optimum(Model model, const Points& source, const Points& target, int count,
                             ScaleRange scales) {
  DirectFit best;
  for_each_matching(size_of(source), size_of(target), count, [&](const Matching& matching) {
    const DirectFit fit = direct_fit(model, source, target, matching, scales);
    if (fit.energy < best.energy) best = fit;
  });
  return best;
}

Matching random_matching(int rows, int columns, int count, Random& random) {
  const auto permutation = [&](int size) {
    std::vector<int> order(size);
    std::iota(order.begin(), order.end(), 0);
    for (int k = 1; k < size; ++k) std::swap(order[k], order[random.below(k + 1)]);
    return order;
  };
  const std::vector<int> sources = permutation(rows);
  const std::vector<int> targets = permutation(columns);
  Matching matching;
  for (int k = 0; k < count; ++k) matching.push_back({sources[k], targets[k]});
  return matching;
}

Points points_of(const Cloud& cloud) {
  Points points;
  for (const auto& point : cloud.colwise()) points.emplace_back(point);
  return points;
}

Cloud cloud_of(const Points& points) {
  Cloud cloud(3, points.size());
  for (int k = 0; k < size_of(points); ++k) cloud.col(k) = points[k];
  return cloud;
}

Points random_points(int count, Model model, Random& random) {
  return points_of(random.uniform_points(count, simulation::dimensions_of(model)));
}

Result solve(const Case& pair, Options options) {
  options.model = pair.model;
  if (pair.pairs) options.pairs = pair.pairs;
  return align(pair.source, pair.target, options);
}

::testing::AssertionResult is_right(const Case& pair, const Result& result) {
  const double error = pair.error(result.transformation);
  return ::testing::AssertionResult(result.converged && error <= pair.tolerance)
         << "error " << error << " of " << pair.tolerance << " allowed; "
         << (result.converged ? "converged" : result.message);
}

int most_of(int trials, double rate) {
  return static_cast<int>(quantile(boost::math::binomial(trials, rate), 0.99));
}

Case cluttered_shape(Model model, std::uint64_t seed) {
  Random random(seed);
  return simulation::disturbed_shape(
      simulation::random_shape(80, simulation::dimensions_of(model), random), model, {0.1, 0.5},
      random);
}

}  // namespace pcl_ia::test
