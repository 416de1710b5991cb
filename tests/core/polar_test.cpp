#include "core/reference.h"

#include <pcl_ia_registration/concave/polar.h>
#include <pcl_ia_registration/support/linear_algebra.h>

namespace pcl_ia::test {
namespace {

using Normals = std::vector<Eigen::VectorXd>;

/// Every plane through n of the points that has all the others on the origin's side.
Normals hull_by_brute_force(const Eigen::MatrixXd& points) {
  Normals normals;
  std::vector<int> chosen(points.cols(), 0);
  std::fill_n(chosen.begin(), points.rows(), 1);
  do {
    Eigen::MatrixXd corners(points.rows(), points.rows());
    for (int k = 0, row = 0; k < points.cols(); ++k) {
      if (chosen[k] == 1) corners.row(row++) = points.col(k);
    }
    const Eigen::MatrixXd inverse = inverse_of(corners);
    if (!(corners * inverse).isIdentity(1e-8)) continue;
    const Eigen::VectorXd normal = inverse.rowwise().sum();
    if ((normal.transpose() * points).maxCoeff() <= 1 + 1e-9) normals.push_back(normal);
  } while (std::prev_permutation(chosen.begin(), chosen.end()));
  return normals;
}

bool all_among(const Normals& some, const Normals& others) {
  return std::all_of(some.begin(), some.end(), [&](const Eigen::VectorXd& normal) {
    return std::any_of(others.begin(), others.end(),
                       [&](const Eigen::VectorXd& other) { return other.isApprox(normal, 1e-7); });
  });
}

Eigen::MatrixXd with_simplex(const Eigen::MatrixXd& points) {
  const Eigen::Index size = points.rows();
  Eigen::MatrixXd all(size, size + 1 + points.cols());
  all << Eigen::MatrixXd::Identity(size, size), -Eigen::VectorXd::Ones(size), points;
  return all;
}

void add_if_outside(Polar& polar, const Eigen::VectorXd& point) {
  for (const int facet : polar.facets()) {
    if (polar.normal(facet).dot(point) <= 1 + 1e-9) continue;
    ASSERT_EQ(polar.add_vertex(point, facet, 100000), Polar::Growth::grown);
    return;
  }
}

void expect_hull_of(const Eigen::MatrixXd& extra) {
  const Eigen::MatrixXd points = with_simplex(extra);
  Polar polar(points.leftCols(points.rows() + 1));
  for (const auto& point : extra.colwise()) add_if_outside(polar, point);
  Normals ours;
  for (const int facet : polar.facets()) ours.emplace_back(polar.normal(facet));
  const Normals expected = hull_by_brute_force(points);
  EXPECT_TRUE(all_among(ours, expected));
  EXPECT_TRUE(all_among(expected, ours));
}

Eigen::MatrixXd gaussian(int rows, int columns, Random& random) {
  Eigen::MatrixXd matrix(rows, columns);
  for (double& entry : matrix.reshaped()) entry = random.normal();
  return matrix;
}

TEST(PolarUpdate, EqualsABruteForceHull) {
  Random random(6);
  for (int trial = 0; trial < 18; ++trial) expect_hull_of(gaussian(1 + trial % 6, 8, random));
}

TEST(PolarUpdate, SurvivesCoplanarFacets) {
  Random random(7);
  for (int trial = 0; trial < 18; ++trial)
    expect_hull_of(gaussian(2 + trial % 3, 12, random).array().round().max(-1).min(1));
}

TEST(PolarUpdate, BoundsTheSupportOfNewFacetsFromAbove) {
  Random random(8);
  const Eigen::MatrixXd region = 2 * gaussian(5, 40, random);
  Polar polar(with_simplex(Eigen::MatrixXd(5, 0)));
  int bounded = 0;
  for (const auto& point : region.leftCols(10).colwise()) {
    for (const int facet : polar.facets()) {
      const double exact = (polar.normal(facet).transpose() * region).maxCoeff();
      EXPECT_GE(polar.support(facet), exact - 1e-9);
      bounded += !polar.is_solved(facet) && polar.support(facet) < kInfinity ? 1 : 0;
      polar.set_support(facet, exact);
    }
    add_if_outside(polar, point);
  }
  EXPECT_GT(bounded, 50);
}

TEST(PolarUpdate, StaysAsItWasAtTheFacetLimit) {
  Polar polar(with_simplex(Eigen::MatrixXd(4, 0)));
  const Eigen::VectorXd point = Eigen::VectorXd::Ones(4);
  EXPECT_EQ(polar.add_vertex(point, 4, 7), Polar::Growth::over_limit);
  EXPECT_EQ(polar.facet_count(), 5U);
  EXPECT_EQ(polar.add_vertex(point, 4, 8), Polar::Growth::grown);
  EXPECT_EQ(polar.facet_count(), 8U);
}

}  // namespace
}  // namespace pcl_ia::test
