// What is written here, PCL's own readers must load into its usual point types; and the reverse.

#include "scratch_folder.h"

#include <pcl_ia_registration/io/point_file.h>

#include <gtest/gtest.h>
#include <pcl/io/pcd_io.h>
#include <pcl/io/ply_io.h>
#include <pcl/point_types.h>

namespace pcl_ia::test {
namespace {

template <typename Point>
pcl::PointCloud<Point> loaded_by_pcl(const std::string& path) {
  pcl::PointCloud<Point> cloud;
  EXPECT_EQ(
      path.back() == 'd' ? pcl::io::loadPCDFile(path, cloud) : pcl::io::loadPLYFile(path, cloud),
      0);
  return cloud;
}

TEST(PclReaders, LoadATableOfDoubles) {
  const ScratchFolder folder;
  const io::PointFile file = io::parse_points(
      "//X Y Z R G B Intensity Nx Ny Nz H\u00F6he\n"
      "940.123456789 902 903 10 20 30 0.123456789012 0.599999999999 0 0.8 1\n"
      "1040 952 913 0 0 0 1 0 1 0 2\n",
      ".asc");
  for (const std::string name : {"a.pcd", "a.ply"}) {
    SCOPED_TRACE(name);
    EXPECT_TRUE(io::write_points(folder / name, file).empty());
    const auto point = loaded_by_pcl<pcl::PointXYZRGBNormal>(folder / name).at(0);
    EXPECT_FLOAT_EQ(point.x, 940.123456789F);
    EXPECT_FLOAT_EQ(point.normal_x, 0.6F);
    EXPECT_EQ(point.g, 20);
    EXPECT_FLOAT_EQ(loaded_by_pcl<pcl::PointXYZI>(folder / name).at(0).intensity, 0.123456789F);
  }
}

TEST(PclReaders, GetBackTheirGridAndViewpointMoved) {
  const ScratchFolder folder;
  pcl::PointCloud<pcl::PointXYZ> cloud(3, 2, {1, 2, 3});
  cloud.sensor_origin_ = {1, 0, 5, 0};
  pcl::io::savePLYFile(folder / "given.ply", cloud);
  io::PointFile file = io::read_points(folder / "given.ply");
  const Eigen::Isometry3d turn(Eigen::AngleAxisd(1, Eigen::Vector3d::UnitZ()));
  io::transform_points(file, turn.matrix());
  for (const std::string name : {"a.pcd", "a.ply"}) {
    SCOPED_TRACE(name);
    EXPECT_TRUE(io::write_points(folder / name, file).empty());
    const auto again = loaded_by_pcl<pcl::PointXYZ>(folder / name);
    EXPECT_EQ(again.height, 2U);
    EXPECT_TRUE(
        again.at(5).getVector3fMap().isApprox((turn * Eigen::Vector3d(1, 2, 3)).cast<float>()));
    if (name == "a.ply")
      continue;  // PCL's reader parses a PLY's viewpoint, but does not return it.
    EXPECT_NEAR(again.sensor_origin_.y(), std::sin(1), 1e-6);
    EXPECT_NEAR(again.sensor_orientation_.z(), std::sin(0.5), 1e-6);
  }
}

TEST(PclReaders, LoadAMesh) {
  const ScratchFolder folder;
  io::write_points(folder / "a.ply",
                   io::parse_points("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 3 1 2\n", ".obj"));
  pcl::PolygonMesh mesh;
  ASSERT_EQ(pcl::io::loadPLYFile(folder / "a.ply", mesh), 0);
  EXPECT_EQ(mesh.polygons.at(0).vertices, (pcl::Indices{2, 0, 1}));
}

}  // namespace
}  // namespace pcl_ia::test
