#include "core/reference.h"

namespace pcl_ia::test {
namespace {

Options with_model(const CustomModel& model) {
  Options options;
  options.custom_model = model;
  return options;
}

TEST(CustomModel, FitsAnyAffineMapOfSpace) {
  Case pair = cluttered_shape(Model::similarity3d, 1);
  Eigen::Affine3d shear = Eigen::Affine3d::Identity();
  shear(0, 2) = 0.15;
  pair.target = shear * pair.target;
  pair.truth = shear * pair.truth;
  const Result result =
      solve(pair, with_model({12, [](const Vector3& x, Eigen::Map<Eigen::Matrix3Xd> j) {
                                for (Eigen::Index row = 0; row < 3; ++row)
                                  j.block<1, 4>(row, 4 * row) = x.homogeneous();
                              }}));
  EXPECT_TRUE(is_right(pair, result));
  ASSERT_EQ(result.parameters.size(), 12U);
  for (int k = 0; k < 12; ++k)
    EXPECT_NEAR(result.parameters[k], result.transformation(k / 4, k % 4), 1e-9);
}

TEST(CustomModel, FitsABendThatNoMatrixCan) {
  const CustomModel bent{5, [](const Vector3& x, Eigen::Map<Eigen::Matrix3Xd> j) {
                           j.topLeftCorner<2, 4>() = paper_jacobian(Model::similarity2d, x);
                           j(1, 4) = square(x.x());
                         }};
  const Eigen::Matrix<double, 5, 1> truth(-0.6, 0.9, 4, -2, 0.08);
  Random random(2);
  const Cloud source = random.uniform_points(70, 2);
  Cloud target = 1.2 * random.uniform_points(80, 2) + Vector3(4, -2, 0).replicate(1, 80);
  for (int k = 0; k < 60; ++k) {
    Eigen::Matrix3Xd j = Eigen::Matrix3Xd::Zero(3, 5);
    bent.jacobian(source.col(k), {j.data(), 3, 5});
    target.col(k) = j * truth;
  }
  const Result result = align(source, target, with_model(bent));
  EXPECT_TRUE(result.converged);
  EXPECT_TRUE(result.certified);
  EXPECT_EQ(result.matches.size(), 60U);
  ASSERT_EQ(result.parameters.size(), 5U);
  for (int k = 0; k < 5; ++k) EXPECT_NEAR(result.parameters[k], truth[k], 1e-8);
}

TEST(CustomModel, RunsThePublishedAlgorithm) {
  Random random(3);
  const Points source = random_points(5, Model::similarity2d, random);
  const Points target = random_points(5, Model::similarity2d, random);
  Options options = with_model({4, [](const Vector3& x, Eigen::Map<Eigen::Matrix3Xd> j) {
                                  j.topRows<2>() = paper_jacobian(Model::similarity2d, x);
                                }});
  options.solver = Solver::published;
  options.epsilon = 0;
  options.matches = 4;
  EXPECT_NEAR(align(cloud_of(source), cloud_of(target), options).energy,
              enumerated_optimum(Model::similarity2d, source, target, 4).energy, 1e-8);
}

TEST(CustomModel, NamesAFaultyJacobian) {
  const Case pair = cluttered_shape(Model::rigid3d, 1);
  const Result result =
      solve(pair, with_model({1, [](const Vector3& /*x*/, Eigen::Map<Eigen::Matrix3Xd> j) {
                                j(0, 0) = kInfinity;
                              }}));
  EXPECT_EQ(result.stop_reason, StopReason::invalid_input);
  EXPECT_NE(result.message.find("jacobian is not finite"), std::string::npos);
}

}  // namespace
}  // namespace pcl_ia::test
