// What release 0.2 added to the PCL class. Never change a line here; only add.

#include "pcl/fixtures.h"

#include <pcl/conversions.h>

namespace pcl_ia::test {
namespace {

TEST(Released2, TheClassKeepsItsMembers) {
  pcl::InnerApproximationRPM<pcl::PointXYZ, pcl::PointXYZ> method;
  const Options& o = method.getOptions();
  method.setMaxOriginTranslationFromGuess(2);
  method.setSearch(Search::when_lost);
  method.setCertifyWithin(3);
  EXPECT_TRUE(o.max_origin_translation == 2 && o.search == Search::when_lost && o.certify &&
              o.within == 3);
  method.setCertify(false);
  EXPECT_EQ(o.within, 0);

  const simulation::Cloud corners{{0, 8, 7, 0.5}, {0, 0, 5, 0.5}, {0, 0, 0, 3}};
  pcl::PolygonMesh mesh;
  pcl::toPCLPointCloud2(*cloud_from<pcl::PointXYZ>(corners), mesh.cloud);
  for (const pcl::Indices& face : {pcl::Indices{2, 1, 0}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}})
    mesh.polygons.emplace_back().vertices = face;
  method.setInputSourceMesh(mesh);
  method.setInputTargetMesh(mesh);
  method.setInputSourceMesh(mesh, 3000);
  method.setInputTargetMesh(mesh, 5000);
  pcl::PointCloud<pcl::PointXYZ> output;
  method.align(output);
  EXPECT_TRUE(method.hasConverged());
  EXPECT_EQ(output.size(), 3000U);
}

}  // namespace
}  // namespace pcl_ia::test
