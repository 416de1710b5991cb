#include "comparison/fit.h"
#include "simulation/scans.h"

#include <gtest/gtest.h>

namespace pcl_ia::test {
namespace {

// In their sensors' frames, two scans of a street lie ground on ground and ring on ring.
TEST(ComparedFit, PutsTheRightPoseFarAboveGroundOnGround) {
  simulation::Random random(1);
  simulation::Case pair = simulation::scan_pair(simulation::Subject::street, 1, 30000, random);
  const Eigen::Affine3d unmoved(Eigen::Translation3d(-10, -0.5, 0));
  EXPECT_GT(comparison::fit_of(pair, pair.truth.matrix()).share,
            2 * comparison::fit_of(pair, unmoved.matrix()).share);
  pair.source = pair.target;
  EXPECT_NEAR(comparison::fit_of(pair, pair.truth.matrix()).share, 1, 1e-9);
}

}  // namespace
}  // namespace pcl_ia::test
