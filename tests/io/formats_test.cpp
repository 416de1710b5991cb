#include <pcl_ia_registration/io/transform_file.h>
#include "io/samples.h"
#include "scratch_folder.h"

#include <boost/algorithm/string/replace.hpp>

#include <Eigen/Geometry>

#include <random>

namespace pcl_ia::test {
namespace {

using io::parse_points;
using io::PointFile;

class Format : public ::testing::TestWithParam<SampleFile> {};

TEST_P(Format, GivesThePointsAndTheirField) {
  const PointFile file = parse_points(GetParam().bytes, GetParam().extension);
  EXPECT_EQ(file.points, sample_points());
  ASSERT_FALSE(file.fields.empty());
  EXPECT_EQ(file.fields.back().value(2), 9);
}

TEST_P(Format, SurvivesEveryWriter) {
  const ScratchFolder folder;
  for (const char* name : {"a.pcd", "a.PLY", "a.xyz", "a.csv", "a.tsv"}) {
    io::write_points(folder / name, parse_points(GetParam().bytes, GetParam().extension));
    const PointFile again = io::read_points(folder / name);
    EXPECT_EQ(again.points, sample_points()) << name;
    EXPECT_EQ(again.fields.back().value(1), 8) << name;
  }
}

TEST_P(Format, IsRejectedWhenCutShort) {
  const SampleFile& sample = GetParam();
  EXPECT_TRUE(
      is_rejected(sample.bytes.substr(0, sample.bytes.size() - (sample.name == "csv" ? 4 : 5)),
                  sample.extension, ""));
}

// A reader may accept or reject a damaged file, but must do nothing else. The sanitizers watch.
class Damaged : public ::testing::TestWithParam<SampleFile> {};

TEST_P(Damaged, EitherReadsOrRejectsAnyMutation) {
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  const std::vector<std::string> insertions{"\n",       " ",     ",",   ";",
                                            "\"",       "-",     "9",   "4294967296",
                                            "99999999", "1e999", "nan", std::string(1, 0),
                                            "\xFF\xFE"};
  for (int trial = 0; trial < 1500; ++trial) {
    std::string bytes = GetParam().bytes;
    for (int edit = trial % 4; edit >= 0 && !bytes.empty(); --edit) {
      const std::size_t at = random() % bytes.size();
      const auto kind = random() % 3;
      if (kind == 0) bytes[at] = static_cast<char>(random());
      if (kind == 1) bytes.erase(at, 1 + random() % 12);
      if (kind == 2) bytes.insert(at, insertions[random() % insertions.size()]);
    }
    try {
      PointFile file = parse_points(bytes, GetParam().extension);
      for (const io::Field& field : file.fields) {
        ASSERT_TRUE(field.text.size() == file.size() ||
                    field.bytes.size() == file.size() * field.width() ||
                    field.ends.size() == file.size())
            << bytes;
      }
      io::Notes notes = io::transform_points(file, Converted::quarter_turn());
      io::format_points(file, trial % 2 == 0 ? GetParam().extension : ".ply", notes);
    } catch (const io::FileError& error) {
      ASSERT_STRNE(error.what(), "");
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Samples, Format, ::testing::ValuesIn(sample_files()),
                         [](const auto& sample) { return sample.param.name; });
INSTANTIATE_TEST_SUITE_P(Samples, Damaged, ::testing::ValuesIn(sample_files()),
                         [](const auto& sample) { return sample.param.name; });
INSTANTIATE_TEST_SUITE_P(Meshes, Damaged, ::testing::ValuesIn(sample_meshes()),
                         [](const auto& sample) { return sample.param.name; });

TEST(Headers, ThatClaimTooMuchAreRejected) {
  for (const SampleFile& sample : sample_files()) {
    std::string bytes = sample.bytes;
    for (const std::string count : {"WIDTH ", "POINTS ", "vertex "})
      boost::replace_first(bytes, count + "3", count + "90000000");
    if (sample.name == "pts") bytes.insert(0, "9");
    if (bytes == sample.bytes) continue;
    EXPECT_TRUE(is_rejected(bytes, sample.extension,
                            sample.name == "ply_range_grid" ? "truncated" : "claims"))
        << sample.name;
  }
}

TEST(Mislabelled, FilesAreNamedAsWhatTheyAre) {
  const std::vector<SampleFile> samples = sample_files();
  EXPECT_TRUE(is_rejected(samples[0].bytes, ".ply", "holds PCD data"));
  EXPECT_TRUE(is_rejected(samples[3].bytes, ".xyz", "holds PLY data"));
  EXPECT_TRUE(is_rejected(disc_picture(".png"), ".bin", "holds PNG data"));
  EXPECT_TRUE(is_rejected(samples[11].bytes, ".csv", "binary data"));
  EXPECT_TRUE(is_rejected("1 2 3\n4 5 6\n7 8\n", ".bin", "holds text"));
  EXPECT_TRUE(is_rejected("1 2 3\n", ".pcd", "is this a PCD file"));
  EXPECT_TRUE(is_rejected("1 2 3\n", ".dxf", "extension"));
  EXPECT_TRUE(is_rejected(samples[7].bytes, ".bin", "holds LAS data"));
  EXPECT_TRUE(is_rejected("1 2 3\n", ".stl", "is this an STL file"));
  for (const char* extension : {".e57", ".las"})
    EXPECT_TRUE(is_rejected("ASTM-E57", extension, "pdal translate"));
  // Padded to whole points, with and without its signature.
  std::string picture = disc_picture(".jpg");
  picture.resize(65536);
  EXPECT_TRUE(is_rejected(picture, ".bin", "holds JPEG data"));
  EXPECT_TRUE(is_rejected(picture.substr(16), ".bin", "not those of a scan"));
}

TEST(Pictures, BecomeTheirEdges) {
  for (const std::string extension : {".png", ".jpg"}) {
    const std::string bytes = disc_picture(extension);
    const Eigen::ArrayXd radii =
        (parse_points(bytes, extension).points.colwise() - Eigen::Vector3d(40, 30, 0))
            .colwise()
            .norm();
    EXPECT_GT(radii.size(), 100);
    EXPECT_LT((radii - 20).abs().maxCoeff(), 0.6);
    EXPECT_TRUE(is_rejected(bytes.substr(0, bytes.size() * 2 / 3), extension, "truncated"));
    const std::string padding(4096, 0);
    EXPECT_EQ(parse_points(bytes + padding, extension).points.cols(), radii.size());
    EXPECT_TRUE(
        is_rejected(bytes.substr(0, bytes.size() * 2 / 3) + padding, extension, "truncated"));
  }
}

TEST(Output, KeepsSurveyMillimetres) {
  const ScratchFolder folder;
  const std::string rows = "5412345.678 612345.123 301.001\n5412346.679 612347.124 302.002\n";
  const std::string pcd = "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 2\nPOINTS 2\nDATA ascii\n";
  for (const PointFile& file : {parse_points(rows, ".xyz"), parse_points(pcd + rows, ".pcd")}) {
    for (const char* name : {"a.pcd", "a.ply", "a.csv"}) {
      io::write_points(folder / name, file);
      EXPECT_EQ(io::read_points(folder / name).points(0, 1), 5412346.679) << name;
    }
  }
}

TEST(Output, KeepsColoursNormalsAndTheGrid) {
  const ScratchFolder folder;
  PointFile file = parse_points(
      "FIELDS x y z rgb normal_x normal_y normal_z stamp\nSIZE 4 4 4 4 4 4 4 8\nTYPE F F F F F F F "
      "U\nWIDTH 1\nHEIGHT 2\n"
      "DATA ascii\n1 0 0 4278256131 1 0 0 1700000000123456789\nnan nan nan 0 0 0 0 5\n",
      ".pcd");
  io::transform_points(file, (Eigen::AngleAxisd(EIGEN_PI / 2, Eigen::Vector3d::UnitZ()) *
                              Eigen::Scaling(2.0, 2.0, 2.0) * Eigen::Affine3d::Identity())
                                 .matrix());
  io::write_points(folder / "a.pcd", file);
  PointFile same = io::read_points(folder / "a.pcd");
  EXPECT_EQ(same.height, 2U);
  EXPECT_TRUE(same.points.col(1).hasNaN());
  EXPECT_EQ(same.field("stamp")->text_at(0), "1700000000123456789");

  io::write_points(folder / "a.ply", same);
  PointFile ply = io::read_points(folder / "a.ply");
  EXPECT_EQ(ply.height, 2U);
  EXPECT_NEAR(ply.points(1, 0), 2, 1e-6);
  EXPECT_NEAR(ply.field("ny")->value(0), 1, 1e-6);
  EXPECT_EQ(ply.field("red")->value(0), 1);
  EXPECT_EQ(ply.field("blue")->value(0), 3);
  io::write_points(folder / "b.pcd", ply);
  EXPECT_EQ(io::read_points(folder / "b.pcd").field("rgb")->bytes.substr(0, 4), "\3\2\1\xFF");
}

TEST(Transformations, AreReadInEveryUsualForm) {
  const Eigen::Matrix4d matrix = (Eigen::Translation3d(5412345.678, 0.1, -1e-9) *
                                  Eigen::AngleAxisd(1, Eigen::Vector3d::UnitX()))
                                     .matrix();
  EXPECT_EQ(io::parse_transform(io::format_transform(matrix)), matrix);
  const Eigen::Matrix4d shift = Eigen::Affine3d(Eigen::Translation3d(2.5, 0, 0)).matrix();
  for (const char* text :
       {"1 0 0 2.5 0 1 0 0 0 0 1 0", "# a pose\r\n1,0,0,2.5\r\n0,1,0,0\r\n0,0,1,0\r\n0,0,0,1",
        "1;0;0;2,5\n0;1;0;0\n0;0;1;0\n",
        R"({"seconds":3,"transformation":[[1,0,0,2.5],[0,1,0,0],[0,0,1,0],[0,0,0,1]],"rmse":4})"}) {
    EXPECT_EQ(io::parse_transform(text), shift) << text;
  }
  const Eigen::Matrix4d whole = Eigen::Affine3d(Eigen::Translation3d(1, 2, 3)).matrix();
  for (
      const char* text :
      {"[1,0,0,1;0,1,0,2;0,0,1,3;0,0,0,1]",
       "{\"transformation\": [\n[1,\n0,\n0,\n1\n],\n[0,\n1,\n0,\n2],\n[0,0,1,3]]}",
       R"({"message": "a \"transformation\" [", "runners_up": [{"transformation": [[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0,1]]}],
            "transformation": [[1,0,0,1],[0,1,0,2],[0,0,1,3],[0,0,0,1]]})"}) {
    EXPECT_EQ(io::parse_transform(text), whole) << text;
  }
  EXPECT_THROW(io::parse_transform("1 0 0 0 1 0 0 0 1"), io::FileError);
}

TEST(Transformations, OfAnAnswerAreItsOwnHoweverItWasSavedAgain) {
  const std::string own = "[[1, 0, 0, 1], [0, 1, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1]]";
  const std::string rival = "[[-1, 0, 0, 0], [0, -1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]";
  const std::string sorted =
      R"({"runners_up": [{"transformation": )" + rival + R"(}], "transformation": )" + own + "}";
  const std::vector<std::string> texts{
      "[" + sorted + "]",
      R"({"answer": )" + sorted + "}",
      "a.csv: a note on 'X [m]'\n" + sorted,
      "runners_up:\n- score: 0.5\n  transformation: " + rival + "\ntransformation: " + own + "\n",
      "{'runners_up': [{'transformation': " + rival + "}], 'transformation': array(" + own + ")}",
      "the transformation mirrors\ntransformation\n" + own + "\ninstance 1 of 1\n" + rival,
      "T = " + own + ";",
      "T_01 = np.array(" + own + ")"};
  for (const std::string& text : texts) {
    EXPECT_EQ(io::parse_transform(text), Eigen::Affine3d(Eigen::Translation3d(1, 2, 3)).matrix())
        << text;
  }
  EXPECT_THROW(io::parse_transform("[" + sorted + ", " + sorted + "]"), io::FileError);
  EXPECT_THROW(io::parse_transform(R"({"transformation": [[1, 0, 0], [0, 1, 0]], "a": 1})"),
               io::FileError);
}

}  // namespace
}  // namespace pcl_ia::test
