// Each thing that a file holds is carried to the output, or said not to be.

#include "io/samples.h"

#include <Eigen/Geometry>

namespace pcl_ia::test {
namespace {

io::PointFile table(const std::string& text, const char* extension = ".txt") {
  return io::parse_points(text, extension);
}

io::PointFile text_ply(const std::string& properties, const std::string& rows) {
  return io::parse_points(
      "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float "
      "z\n" +
          properties + "end_header\n" + rows,
      ".ply");
}

TEST(Carrying, NormalsAreTurnedUnderEveryNameOrNone) {
  for (const std::string header :
       {"//X Y Z Nx Ny Nz", "x y z NormalX NormalY NormalZ", "x y z normal.x normal.y normal.z",
        "x y z Normals:0 Normals:1 Normals:2", "x y z n_x n_y n_z", ""}) {
    const io::PointFile file = table(header + "\n1 2 3 0.6 0 0.8\n4 5 7 0 1 0\n");
    EXPECT_EQ(file.notes.empty(), !header.empty()) << header;
    EXPECT_EQ(Converted(file, ".ply").first("ny"), "0.6") << header;
    EXPECT_EQ(Converted(file, ".pcd").first("normal_y"), "0.6") << header;
    EXPECT_EQ(Converted(file, ".obj").first("ny"), "0.6") << header;
    EXPECT_TRUE(Converted(file, ".pts").says("cannot hold the fields")) << header;
  }
}

TEST(Carrying, OtherVectorsAreSaidToStay) {
  EXPECT_TRUE(Converted(table("x y z vx vy vz\n1 2 3 4 5 6\n"), ".csv")
                  .says("'vx', 'vy' and 'vz' were not turned"));
  EXPECT_EQ(Converted(table("x y z vp_x vp_y vp_z\n1 2 3 4 5 6\n"), ".csv").first("vp_x"), "-5");
}

TEST(Carrying, ColoursReachEveryFormatThatHasThem) {
  for (const io::PointFile& file :
       {table("2\n1 2 3 0 10 20 30\n4 5 7 1 0 0 255\n", ".pts"),
        table("1 2 3 10 20 30\n4 5 7 0 0 255\n"),
        table("x y z R G B\n1 2 3 2570 5140 7710\n4 5 7 0 0 65535\n")}) {
    for (const char* extension : {".ply", ".pts"})
      EXPECT_EQ(Converted(file, extension).first("green"), "20") << extension;
    for (const char* extension : {".pcd", ".las", ".obj"})
      EXPECT_EQ(Converted(Converted(file, extension).file, ".ply").first("blue"), "30")
          << extension;
  }
  EXPECT_EQ(Converted(table("1 2 3 10 20 30\n"), ".pts").bytes, "1\n-2 1 3 0 10 20 30\n");
}

TEST(Carrying, ListsStayListsOrBecomeArrays) {
  const io::PointFile file =
      text_ply("property list uchar short seen\nproperty list uchar float pair\n",
               "1 2 3 3 7 8 9 2 0.5 1.5\n4 5 7 0 2 2.5 3.5\n");
  Converted ply(file, ".ply");
  EXPECT_TRUE(ply.notes.empty());
  EXPECT_EQ(ply.file.field("seen")->ends, (std::vector<std::size_t>{3, 3}));
  EXPECT_EQ(ply.file.field("seen")->value(2), 9);
  Converted pcd(file, ".pcd");
  EXPECT_TRUE(pcd.says("cannot hold the field 'seen'"));
  EXPECT_EQ(pcd.file.field("pair")->value(3), 3.5);
  EXPECT_EQ(Converted(file, ".csv").first("pair_1"), "1.5");
}

TEST(Carrying, TimeStampsKeepAllTheirBits) {
  const io::PointFile file = table("x,y,z,stamp\n1,2,3,1700000000123456789\n4,5,7,5\n");
  for (const char* extension : {".pcd", ".csv", ".las"})
    EXPECT_EQ(Converted(file, extension).first("stamp"), "1700000000123456789") << extension;
  Converted ply(file, ".ply");
  EXPECT_TRUE(ply.says("'stamp_high' times 2^32"));
  EXPECT_EQ((std::stoull(ply.first("stamp_high")) << 32U) + std::stoull(ply.first("stamp_low")),
            1700000000123456789U);
  EXPECT_EQ(Converted(table("x,y,z,t\n1,2,3,1700000000.123456789\n"), ".csv").first("t"),
            "1700000000.123456789");
  EXPECT_EQ(
      Converted(
          table("FIELDS x y z t\nSIZE 4 4 4 8\nTYPE F F F I\nCOUNT 1 1 1 2\nWIDTH 1\nDATA ascii\n"
                "1 2 3 -1700000000123456789 1\n",
                ".pcd"),
          ".csv")
          .first("t_0"),
      "-1700000000123456789");
}

TEST(Carrying, TheViewpointMovesWithThePoints) {
  const std::string rows = "\nDATA ascii\n1 2 3\n4 5 7\n";
  const io::PointFile file =
      table("FIELDS x y z\nWIDTH 1\nHEIGHT 2\nVIEWPOINT 1 0 5 1 0 0 0" + rows, ".pcd");
  const Eigen::Matrix<double, 7, 1> moved{0, 1, 5, std::sqrt(0.5), 0, 0, std::sqrt(0.5)};
  for (const char* extension : {".pcd", ".ply"}) {
    const Converted same(file, extension);
    EXPECT_TRUE(moved.isApprox(moved.Map(same.file.viewpoint.data()), 1e-6)) << extension;
    EXPECT_EQ(same.file.height, 2U);
    EXPECT_TRUE(same.notes.empty());
  }
  EXPECT_TRUE(Converted(file, ".xyz").says("the VIEWPOINT"));
  EXPECT_TRUE(Converted(file, ".las").says("the grid of 1 by 2"));
  EXPECT_FALSE(
      Converted(table("FIELDS x y z\nWIDTH 2" + rows, ".pcd"), ".pcd").file.has_viewpoint());
}

TEST(Carrying, NamesKeepTheirLettersAndStayApart) {
  const io::PointFile file = table("x,y,z,H\u00F6he \u6E29\u5EA6,a b,a_b\n1,2,3,4,5,6\n");
  for (const char* extension : {".pcd", ".ply"}) {
    Converted same(file, extension);
    EXPECT_EQ(same.first("h\u00F6he_\u6E29\u5EA6"), "4");
    EXPECT_EQ(same.first("a_b_2"), "6");
  }
  EXPECT_EQ(Converted(file, ".xyz").first("h\u00F6he \u6E29\u5EA6"), "4");
}

TEST(Carrying, SplatsAreTurnedAndScaled) {
  const io::PointFile file = table(
      "x y z rot_0 rot_1 rot_2 rot_3 scale_0 scale_1 scale_2 f_rest_0\n1 2 3 0 2 0 0 -1 -2 -3 1\n");
  Converted splat(file, ".ply",
                  Converted::quarter_turn() * Eigen::Vector4d(3, 3, 3, 1).asDiagonal());
  // A half turn about x, then a quarter about z, is a half turn about x + y.
  EXPECT_NEAR(std::stod(splat.first("rot_1")), std::sqrt(2), 1e-6);
  EXPECT_NEAR(std::stod(splat.first("rot_2")), std::sqrt(2), 1e-6);
  EXPECT_NEAR(std::stod(splat.first("scale_1")), std::log(3) - 2, 1e-6);
  EXPECT_TRUE(splat.says("(f_rest) were not turned"));
}

TEST(Carrying, TextStaysText) {
  Converted named(text_ply("property float =1+1\n", "1 2 3 -4\n4 5 7 8\n"), ".csv");
  EXPECT_EQ(named.bytes, "x,y,z,'=1+1\n-2,1,3,-4\n-5,4,7,8\n");
  EXPECT_EQ(named.first("=1+1"), "-4");
  const std::vector<std::string> labels{"@SUM(A1)",   "-x",  "+1+1", "a \"b\", c",
                                        "two\nlines", "'=1", "-5"};
  io::PointFile file;
  file.points = Eigen::Matrix3Xd::Constant(3, labels.size(), 0.5);
  file.fields.push_back({"label", {}, 1, {}, labels});
  for (const char* extension : {".csv", ".tsv", ".txt"}) {
    const Converted same(file, extension);
    EXPECT_EQ(same.file.fields.at(0).text, labels) << same.bytes;
    for (const char* guarded : {"'@SUM", "'-x", "'+1+1"})
      EXPECT_NE(same.bytes.find(guarded), std::string::npos);
  }
}

TEST(Carrying, CoordinatesAreFloatsUnlessThatBlursThem) {
  io::PointFile file;
  file.coordinate_size = sizeof(double);
  for (const auto& [offset, spacing, size] : {std::tuple{0.0, 1e-3, 4U},
                                              {40, 1e-3, 4U},
                                              {9000, 1, 4U},
                                              {9000, 1e-3, 8U},
                                              {5412345, 100, 8U}}) {
    file.points =
        spacing * Eigen::Vector3d(1, 0.1, 0.3) * Eigen::RowVectorXd::LinSpaced(300, 0.123, 299.456);
    file.points.array() += offset;
    for (const char* extension : {".pcd", ".ply"}) {
      const Converted same(file, extension);
      EXPECT_EQ(same.file.coordinate_size, size) << offset << " " << spacing;
      EXPECT_EQ(static_cast<bool>(same.says(".las")), size == 8);
    }
  }
}

TEST(Carrying, ColoursOfAnyDepthKeepTheirBrightness) {
  for (const auto& [colour, red] : {std::pair{"0.5 0.25 1", 0.5},
                                    {"1 0 0", 1.0},
                                    {"32868 100 65380", 32868 / 65535.0},
                                    {"127.3 3 200", 127.3 / 255}}) {
    const io::PointFile file =
        io::parse_points(std::string("x y z red green blue\n1 2 3 ") + colour, ".txt");
    for (const auto& [extension, white] :
         {std::pair{".ply", 255}, {".pcd", 255}, {".pts", 255}, {".las", 65535}, {".obj", 1}}) {
      Converted after(Converted(file, extension).file, ".csv");
      EXPECT_NEAR(std::stod(after.first("red")) / white, red, white == 255 ? 0.002 : 1e-4)
          << colour << extension;
      const bool is_kept =
          red < 1 && (extension == std::string(".ply") || extension == std::string(".pcd"));
      EXPECT_EQ(after.first("red_exact"),
                is_kept ? file.fields[0].text_at(0) : "no field red_exact");
    }
  }
}

TEST(Carrying, FlatSplatsGrowWithTheScale) {
  const io::PointFile file = io::parse_points(
      "x y z scale_0 scale1 rot_0 rot_1 rot_2 rot_3\n1 2 3 -5 -4 1 0 0 0\n", ".txt");
  EXPECT_NEAR(
      std::stod(Converted(file, ".ply", Eigen::Vector4d(2, 2, 2, 1).asDiagonal()).first("scale1")),
      std::log(2) - 4, 1e-6);
}

}  // namespace
}  // namespace pcl_ia::test
