#include "io/samples.h"

#include <pcl_ia_registration/io/stored.h>

#include <Eigen/Geometry>

namespace pcl_ia::test {
namespace {

/// The bytes of a point in each format, by the specification.
constexpr std::array<int, 11> kPointLengths{20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};

const Eigen::Affine3d to_the_map = Eigen::Translation3d(512345.678, 5412345.678, 436) *
                                   Eigen::AngleAxisd(1, Eigen::Vector3d::UnitZ());

TEST(Las, OfEveryFormatChangesOnlyInItsCoordinates) {
  for (int format = 0; format <= 10; ++format) {
    SCOPED_TRACE(format);
    const int length = kPointLengths[format];
    const std::string before = sample_las(format < 4 ? 2 : format < 6 ? 3 : 4, format, length);
    EXPECT_TRUE(is_rejected(sample_las(4, format, length - 1), ".las", "corrupt"));
    Converted after(io::parse_points(before, ".las"), ".las", to_the_map.matrix());
    const Eigen::Matrix3Xd expected = to_the_map * sample_points();
    EXPECT_LT((after.file.points - expected).cwiseAbs().maxCoeff(), 0.125 / 100);
    EXPECT_NEAR(io::load<double>(after.bytes, 195), expected.row(1).maxCoeff(), 0.125 / 100);
    EXPECT_TRUE(after.says("coordinate system"));
    ASSERT_EQ(after.bytes.size(), before.size());
    after.bytes.replace(131, 96, before, 131, 96);
    for (std::size_t at = before.size() - 3 * length; at < before.size(); at += length)
      after.bytes.replace(at, 12, before, at, 12);
    EXPECT_EQ(after.bytes, before);
  }
}

TEST(Las, GivesItsAttributesToOtherFormats) {
  Converted old(io::parse_points(sample_las(2, 3, 34), ".las"), ".csv");
  EXPECT_EQ(old.first("intensity"), "1799");
  EXPECT_EQ(old.first("return_number"), "7");
  EXPECT_EQ(old.file.field("number_of_returns")->value(2), 1);
  EXPECT_EQ(old.first("red"), "1799");
  EXPECT_TRUE(old.says("variable-length records"));
  Converted recent(io::parse_points(sample_las(4, 8, 38), ".las"), ".ply");
  EXPECT_EQ(recent.file.field("return_number")->value(2), 9);
  EXPECT_EQ(recent.first("blue"), "7");
}

TEST(Las, TakesOtherFormatsFieldsAsAttributesOrExtraBytes) {
  const io::PointFile file = io::parse_points(
      "x,y,z,classification,intensity,nx,ny,nz\n1.0001,2,3,6,0.25,1,0,0\nnan,0,0,1,0,0,0,0\n40,5,7,"
      "2,0.5,0,0,1\n",
      ".csv");
  Converted las(file, ".las", to_the_map.matrix());
  EXPECT_TRUE(las.says("1 points that are not finite"));
  EXPECT_LT((las.file.points.col(0) - to_the_map * Eigen::Vector3d(1.0001, 2, 3)).norm(), 1e-6);
  EXPECT_EQ(las.bytes[io::load<std::uint32_t>(las.bytes, 96) + 16], 6);
  EXPECT_EQ(las.file.field("classification")->value(1), 2);
  EXPECT_EQ(las.first("intensity_value"), "0.25");
  EXPECT_NEAR(std::stod(Converted(las.file, ".las").first("nx")), -std::sin(1), 1e-6);
}

TEST(Las, ThatIsCutCompressedOrOverstatedIsRefused) {
  const std::string whole = sample_las(4, 6, 30);
  for (std::size_t size = 4; size < whole.size(); size += 7)
    EXPECT_TRUE(is_rejected(whole.substr(0, size), ".las", "truncated")) << size;
  const auto with = [&](std::size_t at, auto value) {
    std::string bytes = whole;
    io::store(bytes, at, value);
    return bytes;
  };
  EXPECT_TRUE(is_rejected(with(247, std::uint64_t{1} << 60U), ".las", "claims"));
  EXPECT_TRUE(is_rejected(with(100, std::uint32_t{9999}), ".las", "records"));
  EXPECT_TRUE(is_rejected(with(131, 0.0), ".las", "scale"));
}

TEST(Las, TakesNewFieldsAndKeepsItsRecordsAndUndescribedBytes) {
  for (const int minor : {2, 4}) {
    io::PointFile file = io::parse_points(sample_las(minor, 1, 30), ".las");
    for (const char* name : {"distance", "second"}) {
      file.fields.push_back({name, {'F', 4}});
      for (const double value : {0.5, -2.0, 8.0}) file.fields.back().append(value);
    }
    Converted las(file, ".las", Eigen::Matrix4d::Identity());
    ASSERT_EQ(las.file.fields.size(), file.fields.size());
    for (std::size_t k = 0; k < file.fields.size(); ++k) {
      EXPECT_EQ(las.file.fields[k].name, file.fields[k].name);
      EXPECT_EQ(las.file.fields[k].bytes, file.fields[k].bytes);
    }
    EXPECT_LT((las.file.points - file.points).norm(), 0.01);
    EXPECT_NE(las.bytes.find("UTM3"), std::string::npos);
  }
}

}  // namespace
}  // namespace pcl_ia::test
