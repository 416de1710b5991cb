#include "io/samples.h"
#include "scratch_folder.h"

#include <clocale>
#include <cstdlib>
#include <locale>

namespace pcl_ia::test {
namespace {

struct DecimalComma : std::numpunct<char> {
  char do_decimal_point() const override { return ','; }
};

// NOLINTBEGIN(concurrency-mt-unsafe,cert-env33-c): each test has a process of its own.
/// Sets both the C and the C++ locale, as a program for German users does.
class UnderADecimalComma : public ::testing::Test {
 protected:
  void SetUp() override {
    if (std::system(("localedef -i de_DE -f ISO-8859-1 '" + folder / "de_DE" + "'").c_str()) != 0)
      GTEST_SKIP() << "localedef cannot make a German locale";
    setenv("LOCPATH", folder.path().c_str(), 1);
    std::locale::global(std::locale(std::locale::classic(), new DecimalComma));
    ASSERT_NE(std::setlocale(LC_NUMERIC, "de_DE"), nullptr);
    ASSERT_EQ(std::strtod("1.5", nullptr), 1);
  }
  void TearDown() override { std::locale::global(std::locale::classic()); }

  ScratchFolder folder;
};
// NOLINTEND(concurrency-mt-unsafe,cert-env33-c)

TEST_F(UnderADecimalComma, FilesAreReadAndWrittenAsUsual) {
  for (const SampleFile& sample : sample_files()) {
    const io::PointFile file = io::parse_points(sample.bytes, sample.extension);
    EXPECT_EQ(file.points, sample_points()) << sample.name;
    EXPECT_EQ(Converted(file, ".xyz", Eigen::Matrix4d::Identity()).file.points, sample_points())
        << sample.name;
  }
  const io::PointFile map =
      io::parse_points("image: a.pgm\nresolution: 0.5\norigin: [1.5, 0, 0]\noccupied_thresh: 0.65",
                       ".yaml", {}, [](const std::string& /*name*/) { return "P2 1 1 255 0"; });
  EXPECT_EQ(map.points.col(0), Eigen::Vector3d(1.75, 0.25, 0));
}

}  // namespace
}  // namespace pcl_ia::test
