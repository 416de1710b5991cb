// What a header claims, against what the file holds.

#include <pcl_ia_registration/io/stored.h>
#include "io/samples.h"
#include "scratch_folder.h"

#include <boost/algorithm/string/replace.hpp>

namespace pcl_ia::test {
namespace {

std::string claiming(const SampleFile& sample, std::uint32_t count) {
  std::string bytes = sample.bytes;
  for (const std::string key : {"WIDTH ", "POINTS ", "vertex "})
    boost::replace_first(bytes, key + "3", key + std::to_string(count));
  if (sample.extension == ".las") io::store(bytes, sample.name == "las_12" ? 107 : 247, count);
  return bytes;
}

TEST(Counts, PointsBeyondThemAreNeverDroppedInSilence) {
  for (const SampleFile& sample : sample_files()) {
    const std::string bytes = claiming(sample, 2);
    if (bytes == sample.bytes) continue;
    const bool is_last = sample.bytes.find("list uchar") == std::string::npos;
    try {
      EXPECT_FALSE(io::parse_points(bytes, sample.extension).notes.empty()) << sample.name;
    } catch (const io::FileError& error) {
      EXPECT_TRUE(!is_last || std::string(error.what()).find("claims") != std::string::npos)
          << error.what();
    }
  }
}

TEST(Counts, PaddingIsNoPoint) {
  for (const SampleFile& sample : sample_files()) {
    if (sample.name != "pcd_binary" && sample.name != "ply_little_faces" && sample.name != "las_12")
      continue;
    EXPECT_TRUE(
        io::parse_points(sample.bytes + std::string(336, 0), sample.extension).notes.empty());
    EXPECT_EQ(io::parse_points(sample.bytes + std::string(101, 'x'), sample.extension).notes.size(),
              1U);
  }
}

// The files are holes, and to read them would take gigabytes.
TEST(Counts, AboveTheLimitAreRefusedByTheHeader) {
  const ScratchFolder folder;
  for (const SampleFile& sample : sample_files()) {
    const std::string bytes = claiming(sample, 101000000);
    if (bytes == sample.bytes) continue;
    const std::string path = folder.write("vast" + sample.extension, bytes);
    std::filesystem::resize_file(path, std::size_t{3} << 30U);
    try {
      io::read_points(path);
      ADD_FAILURE() << sample.name;
    } catch (const io::FileError& error) {
      EXPECT_NE(std::string(error.what()).find("101000000 points, above the limit"),
                std::string::npos)
          << error.what();
    }
  }
}

TEST(Types, TooSmallForTheirTextBecomeDoubles) {
  const std::string pcd =
      "FIELDS x y z a b c d\nSIZE 4 4 4 1 2 4 4\nTYPE F F F U I F F\nPOINTS 2\nDATA ascii\n";
  const std::string ply =
      "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float "
      "z\nproperty uchar "
      "a\nproperty short b\nproperty float c\nproperty float d\nend_header\n";
  const std::string rows = "1 2 3 7 -8 0.5 0.123456789\n4 5 6 1200 2.5 1697040000.25 1e-3\n";
  for (io::PointFile file :
       {io::parse_points(pcd + rows, ".pcd"), io::parse_points(ply + rows, ".ply")}) {
    EXPECT_EQ(file.field("a")->value(0), 7);
    EXPECT_EQ(file.field("a")->value(1), 1200);
    EXPECT_EQ(file.field("b")->value(1), 2.5);
    EXPECT_EQ(file.field("c")->value(1), 1697040000.25);
    EXPECT_EQ(file.field("d")->type.size, 4U);
    EXPECT_EQ(file.notes.size(), 3U);
  }
}

TEST(Types, OfAPcdAreTakenAsPclTakesThem) {
  const std::string header =
      "FIELDS x y z none flag\nSIZE 4 4 4 4 1\nTYPE f f f u B\nCOUNT 1 1 1 0 1\nPOINTS 1\nDATA ";
  for (const std::string& body :
       {std::string("ascii\n1 2 3 1\n"), "binary\n" + stored<float>({1, 2, 3}) + '\1'}) {
    const io::PointFile file = io::parse_points(header + body, ".pcd");
    EXPECT_EQ(file.points, Eigen::Vector3d(1, 2, 3));
    ASSERT_EQ(file.fields.size(), 1U);
    EXPECT_EQ(file.fields[0].value(0), 1);
  }
  EXPECT_EQ(io::parse_points("FIELDS x y z a\nCOUNT 0 0 0 0\nPOINTS 1\nDATA ascii\n1 2 3 4", ".pcd")
                .fields.at(0)
                .value(0),
            4);
}

}  // namespace
}  // namespace pcl_ia::test
