#include <pcl_ia_registration/io/pairs_file.h>
#include <pcl_ia_registration/io/point_file.h>

#include <gtest/gtest.h>

namespace pcl_ia::test {
namespace {

TEST(PairsFile, IsReadAsProgramsWriteIt) {
  for (const char* text :
       {"0 5\n3 1", "\"Target\",\"Source\"\n\"5\",\"0\"\n\"1\",\"3\"\n",
        "# from FPFH\n\n0\t5\r\n3\t1 # sure\r\n", "source,target,score\n0,5,0.3\n3,1,0.7\n",
        "0.000e+00 5.000e+00\n3.000e+00 1.000e+00\n"}) {
    const std::vector<Match> pairs = io::parse_pairs(text, 4, 6);
    ASSERT_EQ(pairs.size(), 2U) << text;
    EXPECT_EQ((std::array{pairs[0].source, pairs[0].target, pairs[1].source, pairs[1].target}),
              (std::array<std::size_t, 4>{0, 5, 3, 1}));
  }
}

TEST(PairsFile, NamesTheLineOfAFault) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"0 5\n4 1\n", "line 2: source index 4 is out of range"},
      {"0 6\n", "line 1: target index 6 is out of range"},
      {"0 1\n\n-1 2\n", "line 3: source index -1"},
      {"0 1.5\n", "is not an index"},
      {"0 nan\n", "is not an index"},
      {"0 1\nfrom to\n", "line 2"},
      {"0 1\n2\n", "line 2: it has 1 value"},
      {"0 0 0 1 1 1\n", "it has 6 values"},
      {"# nothing\n", "empty"}};
  for (const auto& [text, cause] : faults) {
    try {
      io::parse_pairs(text, 4, 6);
      ADD_FAILURE() << text;
    } catch (const io::FileError& error) {
      EXPECT_NE(std::string(error.what()).find(cause), std::string::npos) << error.what();
    }
  }
}

}  // namespace
}  // namespace pcl_ia::test
