#include "core/reference.h"

#include <pcl_ia_registration/mesh.h>

namespace pcl_ia::test {
namespace {

MeshSample sample_of(const Cloud& vertices, const Faces& faces, std::size_t count = 0) {
  return sample_mesh({nullptr, vertices.data(), static_cast<std::size_t>(vertices.cols())}, faces,
                     count);
}

TEST(MeshSample, IsEvenOverAFaceThatIsNotConvexFromWhicheverCorner) {
  // A U of five unit squares.
  const Cloud corners{{0, 3, 3, 2, 2, 1, 1, 0}, {0, 0, 2, 2, 1, 1, 2, 2}, {0, 0, 0, 0, 0, 0, 0, 0}};
  Faces faces{{0, 1, 2, 3, 4, 5, 6, 7}, {8}};
  for (int turn = 0; turn < 8; ++turn) {
    std::rotate(faces.corners.begin(), faces.corners.begin() + 1, faces.corners.end());
    const MeshSample sample = sample_of(corners, faces, 5000);
    Eigen::Matrix<double, 3, 2> counts = Eigen::Matrix<double, 3, 2>::Zero();
    for (std::size_t k = 0; k < sample.points().size; ++k) {
      ++counts(static_cast<int>(sample.coordinates[3 * k] * 0.999999),
               static_cast<int>(sample.coordinates[3 * k + 1] * 0.999999));
      ASSERT_NEAR(sample.directions[3 * k + 2], 1, 1e-12);
    }
    counts(1, 1) += 1000;
    EXPECT_LT((counts.array() - 1000).abs().maxCoeff(), 12) << turn << "\n" << counts;
  }
}

TEST(MeshSample, SkipsFacesWithoutAreaAndNamesWhatIsWrong) {
  const Cloud corners{{0, 1, 0, 2, kInfinity}, {0, 0, 1, 0, 0}, {0, 0, 0, 0, 0}};
  const MeshSample sample =
      sample_of(corners, {{0, 1, 3, 0, 0, 2, 0, 2, 4, 3, 1, 0, 1, 2}, {3, 6, 9, 11, 14}}, 100);
  EXPECT_EQ(sample.coordinates, sample_of(corners, {{0, 1, 2}, {3}}, 100).coordinates);
  EXPECT_EQ(sample.points().size, 100U);
  const auto fault_of = [&](const Faces& faces) { return sample_of(corners, faces).message; };
  EXPECT_EQ(fault_of({}), "the mesh has no faces");
  EXPECT_EQ(fault_of({{0, 1, 3}, {3}}), "none of the mesh's faces has any area");
  EXPECT_EQ(fault_of({{0, 1, 5}, {3}}), "a face of the mesh names vertex 5, but there are 5");
  EXPECT_NE(fault_of({{0, 1, 2}, {4}}).find("must rise"), std::string::npos);
}

}  // namespace
}  // namespace pcl_ia::test
