#include "pcl/fixtures.h"

#include <pcl/conversions.h>

#include <numeric>

namespace pcl_ia::test {
namespace {

pcl::PolygonMesh wedge(const Eigen::Affine3d& pose) {
  const simulation::Cloud corners{{0, 8, 7, 0, 0.5}, {0, 0, 5, 4, 0.5}, {0, 0, 0, 0, 3}};
  pcl::PolygonMesh mesh;
  pcl::toPCLPointCloud2(*cloud_from<pcl::PointXYZI>(pose * corners), mesh.cloud);
  for (const pcl::Indices& face :
       {pcl::Indices{3, 2, 1, 0}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}})
    mesh.polygons.emplace_back().vertices = face;
  return mesh;
}

TEST(PolygonMesh, IsOneCallOnEitherSide) {
  const Eigen::Affine3d pose = simulation::Random(1).motion(Model::rigid3d, 10);
  pcl::PolygonMesh open = wedge(pose.inverse());
  open.polygons.erase(open.polygons.begin());
  pcl::InnerApproximationRPM<pcl::PointXYZ, pcl::PointXYZ> method;
  method.setInputSourceMesh(open, 7000);
  method.setInputTargetMesh(wedge(Eigen::Affine3d::Identity()));
  pcl::PointCloud<pcl::PointXYZ> out;
  method.align(out);
  EXPECT_TRUE(method.hasConverged());
  EXPECT_EQ(out.size(), 7000U);
  EXPECT_LT((method.getFinalTransformation().cast<double>() - pose.matrix()).norm(), 0.01);

  open.polygons[0].vertices[0] = 5;
  method.setInputTargetMesh(open);
  method.align(out);
  EXPECT_FALSE(method.hasConverged());
  EXPECT_EQ(method.getResult().message,
            "as the target, a face of the mesh names vertex 5, but there are 5");
}

TEST(PolygonMesh, IsFittedByItsFacesAndGivesDistancesForTheSelectedPoints) {
  using Cloud = pcl::PointCloud<pcl::PointXYZ>;
  const Eigen::Affine3d pose = simulation::Random(2).motion(Model::rigid3d, 10);
  std::string fault;
  const Cloud::Ptr scan =
      detail::cloud_of<pcl::PointXYZ>(detail::mesh_of(wedge(pose.inverse()), 4000, fault).sample());
  (*scan)[5].getVector3fMap() = (pose.inverse() * Eigen::Vector3d(3, 2, 0.125)).cast<float>();
  auto indices = pcl::make_shared<pcl::Indices>(3998);
  std::iota(indices->begin(), indices->end(), 2);
  pcl::InnerApproximationRPM<pcl::PointXYZ, pcl::PointXYZ> method;
  method.setInputSource(scan);
  method.setIndices(indices);
  method.setInputTargetMesh(wedge(Eigen::Affine3d::Identity()), 3000);
  method.setComputeDistances(true);
  Cloud out;
  method.align(out);
  EXPECT_LT((method.getFinalTransformation().cast<double>() - pose.matrix()).norm(), 1e-4);
  const Result& result = method.getResult();
  ASSERT_EQ(result.distances.size(), 4000U);
  EXPECT_TRUE(std::isnan(result.distances[1]));
  EXPECT_NEAR(result.distances[5], -0.125, 1e-4);
  EXPECT_TRUE(result.inliers[4] && !result.inliers[5]);
}

}  // namespace
}  // namespace pcl_ia::test
