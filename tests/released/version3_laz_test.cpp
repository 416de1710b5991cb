// The LAZ file that release 0.3 saved. Never change a line here; only add.

#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/point_file.h>

#include <gtest/gtest.h>

namespace pcl_ia::test {
namespace {

TEST(Released3, ItsLazFileOpensWhole) {
  if (!io::has_laszip()) GTEST_SKIP() << "this build has no LASzip";
  io::PointFile file = io::read_points(PCL_IA_RELEASED "/version3/aligned.laz");
  EXPECT_TRUE(
      file.points.isApprox(io::read_points(PCL_IA_RELEASED "/version3/target.xyz").points, 1e-4));
  EXPECT_TRUE(io::normals_of(file).col(1).isApprox(Eigen::Vector3d(-0.6, 0, 0.8), 1e-6));
  EXPECT_EQ(file.field("intensity")->value(1), 10);
  EXPECT_EQ(file.field("inlier")->value(23), 1);
  EXPECT_NEAR(file.field("distance")->value(23), 0, 1e-6);
}

}  // namespace
}  // namespace pcl_ia::test
