#include <pcl_ia_registration/concave/reduction.h>

#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia {
namespace {

/// Cholesky factorisation that skips dependent rows. Returns the rows that got a column.
std::vector<int> factor_gram(Eigen::MatrixXd gram, Eigen::MatrixXd& factor) {
  constexpr double kDependent = 1e-11;  // Of a feature's squared length, well above rounding.
  const Eigen::VectorXd lengths = gram.diagonal();
  std::vector<int> kept;
  factor.setZero(gram.rows(), gram.rows());
  for (int k = 0; k < gram.rows(); ++k) {
    if (gram(k, k) <= kDependent * lengths[k] + square(kSingular) * lengths.maxCoeff()) continue;
    const Eigen::VectorXd column = gram.col(k) / std::sqrt(gram(k, k));
    gram -= column * column.transpose();
    factor.col(size_of(kept)) = column;
    kept.push_back(k);
  }
  factor.conservativeResize(Eigen::NoChange, size_of(kept));
  return kept;
}

}  // namespace

Reduction::Reduction(const Objective& objective) : lifted_(size_of(objective.target()), 5) {
  for (int j = 0; j < lifted_.rows(); ++j) lifted_.row(j) = lift(objective.target()[j]);
  const Eigen::Matrix<double, 5, 5> target_moments = lifted_.transpose().lazyProduct(lifted_);

  for (int i = 0; i < size_of(objective.source()); ++i) rows_.push_back(objective.feature_rows(i));
  const Eigen::Index features = rows_[0].rows();
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(features, features);
  for (const FeatureRows& rows : rows_) {
    const FeatureRows weighted = rows.lazyProduct(target_moments);
    gram += weighted.lazyProduct(rows.transpose());
  }

  const std::vector<int> kept = factor_gram(gram, factor_);
  if (kept.empty()) return;
  const Eigen::MatrixXd whiten = inverse_of(factor_(kept, Eigen::indexing::all));
  for (FeatureRows& rows : rows_) {
    const FeatureRows independent = rows(kept, Eigen::indexing::all);
    rows = whiten.lazyProduct(independent);
  }
}

Eigen::VectorXd Reduction::reduce(const Matching& matching) const {
  Eigen::VectorXd u = Eigen::VectorXd::Zero(dimension());
  for (const Pair& pair : matching) {
    u += rows_[pair.source].lazyProduct(lifted_.row(pair.target).transpose());
  }
  return u;
}

CostMatrix Reduction::costs(const Eigen::VectorXd& direction) const {
  CostMatrix costs(size_of(rows_), lifted_.rows());
  for (int i = 0; i < costs.rows(); ++i) {
    const Lifted weights = -rows_[i].transpose().lazyProduct(direction);
    costs.row(i).transpose() = lifted_.lazyProduct(weights);
  }
  return costs;
}

}  // namespace pcl_ia
