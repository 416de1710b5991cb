#include <pcl_ia_registration/tool/graph_file.h>

#include <gtest/gtest.h>
#include <Eigen/Cholesky>
#include <Eigen/Geometry>

#include <sstream>

namespace pcl_ia::test {
namespace {

class GraphFile : public ::testing::Test {
 protected:
  GraphFile() {
    result.scans.resize(2);
    result.joins.push_back({1, 0});
  }

  /// The edge's translation and information, as g2o reads them.
  std::pair<Eigen::Vector3d, Information> edge() const {
    const std::string text = tool::format_g2o(result, offsets);
    std::istringstream numbers(text.substr(text.find("EDGE_SE3:QUAT") + 13));
    std::array<double, 9> front{};
    for (double& number : front) numbers >> number;
    Information upper = Information::Zero();
    for (int row = 0; row < 6; ++row) {
      for (int column = row; column < 6; ++column) numbers >> upper(row, column);
    }
    return {Eigen::Vector3d(&front[2]), upper.selfadjointView<Eigen::Upper>()};
  }

  ScanSetResult result;
  std::vector<Eigen::Vector3d> offsets{2, Eigen::Vector3d::Zero()};
};

TEST_F(GraphFile, HasItsInformationAlongTheSourcesAxes) {
  // The source's x, y and z are the target's y, z and x.
  result.joins[0].transformation << 0, 0, 1, 7, 1, 0, 0, 8, 0, 1, 0, 9, 0, 0, 0, 1;
  result.joins[0].information.diagonal() << 1, 2, 3, 4, 5, 6;
  EXPECT_EQ(edge().first, Eigen::Vector3d(7, 8, 9));
  Information expected = Information::Zero();
  expected.diagonal() << 2, 3, 1, 20, 24, 16;
  EXPECT_TRUE(edge().second.isApprox(expected, 1e-12));
}

TEST_F(GraphFile, IsDefiniteForALevelModelAndAlongACorridor) {
  Information& information = result.joins[0].information;
  information.topLeftCorner<2, 2>().setConstant(50);
  information(5, 5) = 900;
  const Information written = edge().second;
  EXPECT_EQ(Eigen::LLT<Eigen::MatrixXd>(written).info(), Eigen::Success);
  EXPECT_NEAR(written(0, 1), 50, 1e-4);
  EXPECT_NEAR(written(3, 3), written(5, 5), 1e-4);
}

TEST_F(GraphFile, HasSurveyCoordinatesLessAnOffsetThatItStates) {
  const Eigen::Vector3d site(512340, 5412340, 200);
  const Eigen::Matrix3Xd points = (20 * Eigen::Matrix3Xd::Random(3, 500)).colwise() + site;
  EXPECT_TRUE(tool::offset_for(points.colwise() - site).isZero(0));
  offsets.assign(2, tool::offset_for(points));
  ASSERT_LT((offsets[0] - site).norm(), 20);
  // A small turn about the site, whose information there is 1 in every coordinate.
  Join& join = result.joins[0];
  join.transformation =
      (Eigen::Translation3d(offsets[0]) * Eigen::AngleAxisd(0.01, Eigen::Vector3d::UnitZ()) *
       Eigen::Translation3d(-offsets[0]))
          .matrix();
  Information to_site = Information::Identity();
  to_site.topRightCorner<3, 3>() = Eigen::Matrix3d::Identity().colwise().cross(
      join.transformation.topLeftCorner<3, 3>() * offsets[0]);
  join.information = to_site.transpose() * to_site;
  EXPECT_LT(edge().first.norm(), 1e-6);
  Information expected = Information::Identity();
  expected.bottomRightCorner<3, 3>() *= 4;
  EXPECT_LT((edge().second - expected).norm(), 0.1);
  EXPECT_NE(tool::format_g2o(result, offsets).find("\n# offset 1 5123"), std::string::npos);
}

}  // namespace
}  // namespace pcl_ia::test
