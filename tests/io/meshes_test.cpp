#include "io/samples.h"

#include <pcl_ia_registration/io/formats.h>

#include <Eigen/Geometry>

namespace pcl_ia::test {
namespace {

/// The sum of the faces' normals, each as long as its area.
Eigen::Vector3d area_of(const io::PointFile& file) {
  const Faces faces = io::faces_of(file);
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  for (std::size_t face = 0; face < faces.ends.size(); ++face) {
    const std::vector<Eigen::Vector3d> at = io::corners_of(file, faces, face);
    for (std::size_t k = 2; k < at.size(); ++k) sum += (at[k - 1] - at[0]).cross(at[k] - at[0]) / 2;
  }
  return sum;
}

TEST(Meshes, GoFromEveryFormatToEveryOther) {
  const Eigen::Affine3d motion = Eigen::Translation3d(5412345.678, 0, 0) *
                                 Eigen::AngleAxisd(EIGEN_PI / 2, Eigen::Vector3d::UnitY());
  for (const SampleFile& sample : sample_meshes()) {
    SCOPED_TRACE(sample.name);
    const io::PointFile mesh = io::parse_points(sample.bytes, sample.extension);
    EXPECT_EQ(mesh.size(), 4U);
    EXPECT_EQ(area_of(mesh), Eigen::Vector3d::UnitZ());
    for (const char* extension : {".ply", ".stl", ".obj"}) {
      EXPECT_EQ(area_of(Converted(mesh, extension).file), Eigen::Vector3d::UnitZ()) << extension;
      const io::PointFile far = Converted(mesh, extension, motion.matrix()).file;
      EXPECT_TRUE(area_of(far).isApprox(Eigen::Vector3d::UnitX(), 1e-6)) << extension;
      EXPECT_EQ(far.points(0, 0), 5412345.678) << extension;
    }
    EXPECT_TRUE(Converted(mesh, ".pcd").says("cannot hold the faces"));
  }
}

TEST(Meshes, KeepTheirFrontsWhenMirrored) {
  const Eigen::Matrix4d mirror = Eigen::Vector4d(-1, 1, 1, 1).asDiagonal();
  for (const SampleFile& sample : sample_meshes()) {
    const io::PointFile mesh = io::parse_points(sample.bytes, sample.extension);
    for (const char* extension : {".ply", ".stl", ".obj"})
      EXPECT_EQ(area_of(Converted(mesh, extension, mirror).file), Eigen::Vector3d::UnitZ())
          << sample.name << extension;
  }
  const io::PointFile textured = io::parse_points(
      "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float "
      "z\n"
      "element face 1\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\n"
      "end_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 6 1 2 3 4 5 6\n",
      ".ply");
  EXPECT_EQ(Converted(textured, ".ply", mirror).file.elements[0].fields[1].bytes,
            stored<float>({5, 6, 3, 4, 1, 2}));
}

TEST(Meshes, KeepWhatOnlyTheirOwnFormatHolds) {
  const std::string rest = "vt 0.5 1\nusemtl oak\nf 1/1/1 2/1/1 3/1/1\n";
  const io::PointFile obj =
      io::parse_points("v 1 0 0 0.1 0.2 0.3 # red\nv 0 2 0\nv 3 3 1\nvn 1 0 0\n" + rest, ".obj");
  EXPECT_EQ(Converted(obj, ".obj").bytes,
            "v 0 1 0 0.1 0.2 0.3 # red\nv -2 0 0\nv -3 3 1\nvn 0 1 0\n" + rest);
  EXPECT_TRUE(Converted(obj, ".ply").says("textures"));
  const io::PointFile stl = io::parse_points(sample_meshes().back().bytes, ".stl");
  EXPECT_EQ(Converted(stl, ".stl").bytes.substr(182), "cd");
  EXPECT_TRUE(Converted(stl, ".obj").says("the faces' field 'attribute'"));
}

TEST(Meshes, ThatAreCutOrNameNoVertexAreRefused) {
  for (const SampleFile& sample : sample_meshes())
    EXPECT_TRUE(
        is_rejected(sample.bytes.substr(0, sample.bytes.size() - 4), sample.extension, "truncated"))
        << sample.name;
  const std::string ply = sample_meshes()[0].bytes;
  for (const char* last : {"4", "-1"})
    EXPECT_TRUE(is_rejected(ply.substr(0, ply.size() - 2) + last, ".ply", "out of range"));
  const std::string vertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
  for (const char* face : {"f 1 2 4", "f 0 1 2", "f 1 2 -4", "f 1 2 4294967297"})
    EXPECT_TRUE(is_rejected(vertices + face, ".obj", "line 4: the face names vertex")) << face;
  EXPECT_TRUE(is_rejected(vertices + "v 1 x 3", ".obj", "line 4: 'x' is not a number"));
  EXPECT_TRUE(is_rejected(std::string(80, 0) + stored<std::uint32_t>({4e9}) + std::string(50, 0),
                          ".stl", "claims 4000000000"));
}

}  // namespace
}  // namespace pcl_ia::test
