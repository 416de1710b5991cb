#include "core/reference.h"

#include <pcl_ia_registration/concave/extension.h>
#include <pcl_ia_registration/concave/model_objective.h>
#include <pcl_ia_registration/concave/reduction.h>
#include <pcl_ia_registration/support/linear_algebra.h>

#include <map>

namespace pcl_ia::test {
namespace {

class Reduced : public ::testing::TestWithParam<Model> {
 protected:
  static constexpr int kRows = 13;
  static constexpr int kColumns = 11;
  static constexpr int kMatches = 7;

  Matching any_matching() { return random_matching(kRows, kColumns, kMatches, random); }
  Eigen::VectorXd any_vertex() { return reduction.sums(reduction.reduce(any_matching())); }

  Random random{4};
  ModelPtr model = make_model(GetParam());
  Points source = random_points(kRows, GetParam(), random);
  Points target = random_points(kColumns, GetParam(), random);
  std::unique_ptr<const Objective> objective = make_objective(*model, source, target, kMatches);
  Reduction reduction{*objective};
};

TEST_P(Reduced, HasTheExpectedDimension) {
  const std::map<Model, int> dimensions{
      {Model::similarity2d, 8}, {Model::affine2d, 12},     {Model::scale3d, 13},
      {Model::yawscale3d, 12},  {Model::rigid2d, 7},       {Model::yaw3d, 8},
      {Model::rigid3d, 16},     {Model::similarity3d, 17}, {Model::affine3d, 22}};
  EXPECT_EQ(reduction.dimension(), dimensions.at(GetParam()));
}

TEST_P(Reduced, EnergyEqualsADirectFit) {
  for (int trial = 0; trial < 100; ++trial) {
    const Matching matching = any_matching();
    const double direct = direct_fit(GetParam(), source, target, matching).energy;
    EXPECT_NEAR(objective->energy(reduction.sums(reduction.reduce(matching))), direct, 1e-9);
    EXPECT_NEAR(objective->energy_of(matching), direct, 1e-9);
  }
}

TEST_P(Reduced, EnergyWithAScaleRangeEqualsADirectFit) {
  const ScaleRange range{0.4, 0.6};
  const ModelPtr limited = make_model(GetParam(), range);
  const auto bounded = make_objective(*limited, source, target, kMatches);
  const Reduction smaller(*bounded);
  for (int trial = 0; trial < 50; ++trial) {
    const Matching matching = any_matching();
    const double energy = bounded->energy(smaller.sums(smaller.reduce(matching)));
    EXPECT_NEAR(energy, bounded->energy_of(matching), 1e-6);
    if (!model->traits().distorts) {
      EXPECT_NEAR(energy, direct_fit(GetParam(), source, target, matching, range).energy, 1e-9);
    }
  }
}

TEST_P(Reduced, CostsAreTheOrthonormalColumnsOfQ) {
  Eigen::MatrixXd q(kRows * kColumns, reduction.dimension());
  const Matching matching = any_matching();
  for (int k = 0; k < reduction.dimension(); ++k) {
    const CostMatrix costs = reduction.costs(Eigen::VectorXd::Unit(reduction.dimension(), k));
    q.col(k) = -costs.reshaped();
    EXPECT_NEAR(-cost_of(costs, matching), reduction.reduce(matching)[k], 1e-10);
  }
  EXPECT_TRUE((q.transpose() * q).isIdentity(1e-9));
}

TEST_P(Reduced, EnergyIsConcaveOnRandomChords) {
  for (int trial = 0; trial < 300; ++trial) {
    const Eigen::VectorXd a = any_vertex();
    const Eigen::VectorXd b = any_vertex();
    const double t = random.uniform(0, 1);
    EXPECT_GE(objective->energy(t * a + (1 - t) * b),
              t * objective->energy(a) + (1 - t) * objective->energy(b) - 1e-10);
  }
}

TEST_P(Reduced, ExtensionEndsOnTheLevelSet) {
  for (int trial = 0; trial < 40; ++trial) {
    const Eigen::VectorXd vertex = any_vertex();
    Eigen::VectorXd inside = vertex / 4;
    for (int k = 0; k < 3; ++k) inside += any_vertex() / 4;
    const double gamma = 0.5 * std::min(objective->energy(vertex), objective->energy(inside));
    const double theta = gamma_extension(*objective, inside, vertex - inside, gamma);
    EXPECT_NEAR(theta, extension_by_bisection(*objective, inside, vertex - inside, gamma),
                1e-6 * theta);
    EXPECT_GE(objective->energy(inside + 0.9999 * theta * (vertex - inside)), gamma);
    if (theta < kLongestExtension) {
      EXPECT_LT(objective->energy(inside + 1.0001 * theta * (vertex - inside)), gamma);
    }
    EXPECT_EQ(objective->exact_extension(inside, vertex - inside, gamma).has_value(),
              model->traits().linear);
  }
}

INSTANTIATE_TEST_SUITE_P(Models, Reduced, ::testing::ValuesIn(all_models()),
                         ::testing::PrintToStringParamName());

/// The paper's formulas with their full matrices, which the library never forms.
class PaperFormulas : public Reduced {
 protected:
  static Eigen::MatrixXd kronecker_identity(const Eigen::MatrixXd& matrix, Eigen::Index size) {
    Eigen::MatrixXd product = Eigen::MatrixXd::Zero(matrix.rows() * size, matrix.cols() * size);
    for (Eigen::Index k = 0; k < size; ++k)
      product(Eigen::seqN(k, matrix.rows(), size), Eigen::seqN(k, matrix.cols(), size)) = matrix;
    return product;
  }

  /// Ξ p, Γ p and ρᵀ p.
  std::tuple<Eigen::MatrixXd, Eigen::VectorXd, double> terms(const Matching& matching) const {
    const Eigen::Index d = simulation::dimensions_of(GetParam());
    Eigen::MatrixXd p = Eigen::MatrixXd::Zero(kRows, kColumns);
    for (const Pair& pair : matching) p(pair.source, pair.target) = 1;
    Eigen::MatrixXd j(d * kRows, paper_jacobian(GetParam(), source[0]).cols());
    for (int i = 0; i < kRows; ++i) j.middleRows(d * i, d) = paper_jacobian(GetParam(), source[i]);
    const Eigen::MatrixXd points = cloud_of(target).topRows(d);
    const Eigen::VectorXd y = points.reshaped();
    const Eigen::VectorXd y_tilde = points.colwise().squaredNorm();
    const Eigen::MatrixXd row_sums = p.rowwise().sum().asDiagonal();
    return {j.transpose() * kronecker_identity(row_sums, d) * j,
            j.transpose() * kronecker_identity(p, d) * y, (p * y_tilde).sum()};
  }
};

TEST_P(PaperFormulas, GiveTheSameFeaturesAndEnergy) {
  // The rows of Ξ that the paper keeps as Ξ₂, counted from 1.
  const std::map<Model, std::vector<int>> kept{{Model::similarity2d, {1, 3, 4}},
                                               {Model::affine2d, {1, 2, 5, 8, 11}},
                                               {Model::scale3d, {1, 4, 8, 11, 15, 18}},
                                               {Model::yawscale3d, {1, 4, 5, 15, 18}}};
  Eigen::MatrixXd features(kRows * kColumns, reduction.dimension());
  Eigen::MatrixXd q(kRows * kColumns, reduction.dimension());
  for (int row = 0; row < features.rows(); ++row) {
    const Matching single{{row / kColumns, row % kColumns}};
    const auto [xi, gamma, rho] = terms(single);
    ASSERT_EQ(reduction.dimension(), size_of(kept.at(GetParam())) + gamma.size() + 1);
    int column = 0;
    for (const int entry : kept.at(GetParam())) features(row, column++) = xi.reshaped()[entry - 1];
    features.row(row).tail(gamma.size() + 1) << gamma.transpose(), rho;
    q.row(row) = reduction.reduce(single);
  }
  // [Ξ₂ᵀ Γᵀ ρ] = Q R with R upper triangular.
  const Eigen::MatrixXd r = q.transpose() * features;
  EXPECT_TRUE(r.isUpperTriangular(1e-9));
  EXPECT_TRUE((q * r).isApprox(features, 1e-9));

  for (int trial = 0; trial < 20; ++trial) {
    const Matching matching = any_matching();
    const auto [xi, gamma, rho] = terms(matching);
    EXPECT_NEAR(objective->energy(reduction.sums(reduction.reduce(matching))),
                rho - gamma.dot(inverse_of(xi) * gamma), 1e-9);
  }
}

INSTANTIATE_TEST_SUITE_P(Models, PaperFormulas, ::testing::ValuesIn(kPaperModels),
                         ::testing::PrintToStringParamName());

TEST(NearestRotation, EqualsTheSvdAtEveryRank) {
  Random random(5);
  for (int trial = 0; trial < 2000; ++trial) {
    const Cloud x = random.normal_points(2 + trial % 4);
    const Cloud y =
        random.normal_points(x.cols()) * (trial % 2 == 0 ? 1 : 1e-4) + (trial % 3 == 0 ? -x : x);
    Matching all;
    for (int k = 0; k < x.cols(); ++k) all.push_back({k, k});
    const Scatter scatter = Moments(points_of(x), points_of(y), all).scatter();
    const Matrix3 rotation = nearest_rotation(scatter.yx);
    EXPECT_TRUE(rotation.isUnitary(1e-12));
    EXPECT_GT(rotation.determinant(), 0);
    EXPECT_NEAR(scatter.energy(rotation),
                direct_fit(Model::rigid3d, points_of(x), points_of(y), all).energy, 1e-10);
  }
}

}  // namespace
}  // namespace pcl_ia::test
