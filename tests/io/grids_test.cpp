// Files that hold a grid: of heights, of a map's cells, of a scanner's rays, or of pixels.

#include <pcl_ia_registration/io/pixels.h>
#include "io/samples.h"
#include "scratch_folder.h"

#include <png.h>

namespace pcl_ia::test {
namespace {

Eigen::Matrix3Xd by_rows(std::initializer_list<std::initializer_list<double>> rows) {
  return Eigen::MatrixXd(rows).transpose();
}

TEST(HeightGrids, GiveTheCentresOfTheirCells) {
  const Eigen::Matrix3Xd expected =
      by_rows({{501, 903, 1.5}, {505, 903, 3}, {501, 901, 4}, {503, 901, 5}, {505, 901, 6}});
  for (const std::string text : {"ncols 3\nnrows 2\nxllcorner 500\nyllcorner 900\ncellsize "
                                 "2\nNODATA_value -1\n1.5 -1 3\n4 5 6\n",
                                 "NROWS 2\r\nNCOLS 3\r\nXLLCENTER 501\r\nYLLCENTER 901\r\nDX "
                                 "2\r\nDY 2\r\n1,5 -9999 3 4\r\n5 6"}) {
    EXPECT_EQ(io::parse_points(text, ".asc").points, expected);
    EXPECT_EQ(io::parse_points(text, ".txt").points, expected);
    EXPECT_TRUE(is_rejected(text + " 7", ".asc", "more than the 6 cells"));
    EXPECT_TRUE(is_rejected(text.substr(0, text.size() - 2), ".asc", "truncated"));
  }
  EXPECT_TRUE(
      is_rejected("north: 2\nsouth: 0\nrows: 1\ncols: 3\n1 2 3\n", ".asc", "grid of heights"));
}

TEST(HeightGrids, AreNeverReadAsTables) {
  const std::string cells = "\n1.5 2 3\n4 5 6\n";
  const std::string usual = "ncols 3\nnrows 2\nxllcorner 500\nyllcorner 900\ncellsize 2";
  const io::PointFile expected = io::parse_points(usual + cells, ".asc");
  EXPECT_TRUE(expected.notes.empty());
  for (const std::string& header :
       {"# a hill\n" + usual, "Survey of 3 May\n\n" + usual, usual + "\nbyteorder LSBFIRST",
        usual + "\nNODATA_value -inf",
        std::string("cellsize 2\nyllcorner 900\nxllcorner 500\nnrows 2\nncols 3")})
    EXPECT_EQ(io::parse_points(header + cells, ".asc").points, expected.points) << header;
  for (const std::string header :
       {"ncols=3\nnrows=2", "ncols,3\nnrows,2", "ncols 3\nxllcorner 5", "DSAA\n3 2\n0 4\n0 2\n1 6",
        "proj: 1\nzone: 13\nnorth:2\nsouth:0\nrows:2\ncols:3"})
    EXPECT_TRUE(is_rejected(header + cells, ".asc", "grid")) << header;
  EXPECT_EQ(io::parse_points("nrows 2" + cells, ".asc").size(), 2U);
  EXPECT_NE(io::parse_points(usual + "e-4" + cells, ".asc").notes.at(0).find("degrees"),
            std::string::npos);
}

TEST(HeightGrids, TakeTheCoordinateSystemBesideThem) {
  const ScratchFolder folder;
  folder.write("dem.prj", R"(GEOGCS["WGS 84",UNIT["degree",0.0174532925199433]])");
  const std::string grid =
      folder.write("dem.asc", "ncols 1 nrows 1 xllcorner 8 yllcorner 47 cellsize 0.001 400");
  EXPECT_TRUE(io::read_points(grid).system.is_geographic());
}

TEST(HeightGrids, FindTheirSystemUnderEitherCaseAndTakeArcInfosUnits) {
  const ScratchFolder folder;
  const std::string cells = "ncols 1 nrows 1 xllcorner 8 yllcorner 47 cellsize 1 400";
  folder.write("a.PRJ", R"(PROJCS["plane",UNIT["foot",0.3048]])");
  for (const char* name : {"a.asc", "a.txt"})
    EXPECT_EQ(io::read_points(folder.write(name, cells)).system.metres_across(), 0.3048) << name;
  EXPECT_FALSE(io::read_points(folder.write("a.txt", "1 2 3\n4 5 6\n")).system.is_known());
  folder.write("b.prj",
               "Projection    UTM\r\nZone          10\r\nZunits        METERS\r\nUnits         "
               "FEET\r\nParameters\r\n");
  const io::PointFile file = io::read_points(folder.write("b.asc", cells));
  EXPECT_EQ(file.system.metres_across(), 0.3048);
  EXPECT_EQ(file.system.metres_up(), 1);
  EXPECT_NE(file.notes.at(0).find(".prj"), std::string::npos);
  folder.write("b.prj", "Projection GEOGRAPHIC\nUnits DD\n");
  EXPECT_THROW(io::read_points(folder / "b.asc"), io::FileError);
}

TEST(HeightGrids, LeaveOutCellsWithoutDataHoweverThatIsWritten) {
  for (const auto& [mark, cell] :
       std::vector<std::pair<std::string, std::string>>{{"-3.40282e+38", "-3.4028234663852886e+38"},
                                                        {"-3.4028234663852886e+38", "-3.4e+38"},
                                                        {"-2147483648", "-2.14748e+09"},
                                                        {"-9999", "1.#QNAN"},
                                                        {"1.#QNAN", "1.#QNAN0"},
                                                        {"-1.#INF", "-1.#IND00"}}) {
    const std::string text =
        std::string("ncols 3\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value ")
            .append(mark)
            .append("\n5 ")
            .append(cell)
            .append(" -7\n");
    EXPECT_EQ(io::parse_points(text, ".asc").points, by_rows({{0.5, 0.5, 5}, {2.5, 0.5, -7}}))
        << mark << ' ' << cell;
  }
}

TEST(OccupancyMaps, HaveNav2sCellsAtTheThresholdAndUnderTransparency) {
  const auto cells = [](const std::string& more, const std::string& picture) {
    return io::parse_points("image: a\nresolution: 1\norigin: [0, 0, 0]\n" + more, ".yaml", {},
                            [&](const std::string& /*name*/) { return picture; })
        .points;
  };
  EXPECT_EQ(cells("occupied_thresh: 1.0", "P2 2 1 255 1 0"), by_rows({{1.5, 0.5, 0}}));
  // White and black, each opaque, nearly so and clear.
  const std::array<png_byte, 12> pixels{255, 255, 255, 254, 255, 0, 0, 255, 0, 254, 0, 0};
  png_image image{nullptr, PNG_IMAGE_VERSION, 6, 1, PNG_FORMAT_GA, 0, 0, 0, {}};
  std::string png(1000, 0);
  png_alloc_size_t size = png.size();
  ASSERT_NE(png_image_write_to_memory(&image, png.data(), &size, 0, pixels.data(), 0, nullptr), 0);
  png.resize(size);
  EXPECT_EQ(cells("negate: 1", png), by_rows({{0.5, 0.5, 0}}));
  EXPECT_EQ(cells("negate: 0", png), by_rows({{3.5, 0.5, 0}}));
  try {
    cells("", "BM and the rest");
    ADD_FAILURE();
  } catch (const io::FileError& error) {
    EXPECT_NE(std::string(error.what()).find("convert it to PNG"), std::string::npos);
  }
}

TEST(OccupancyMaps, GiveTheirOccupiedCellsInMetres) {
  const ScratchFolder folder;
  folder.write("text.pgm", "P2\n# free, unknown, occupied\n3 2\n255\n254 205 0\n100 254 254\n");
  folder.write("deep.pgm", "P5 3 2 65535\n" +
                               stored<std::uint16_t>({65000, 52700, 0, 25700, 65000, 65000}, true));
  const auto cells = [&](const std::string& yaml) {
    return io::read_points(folder.write("map.yaml", yaml + "\nresolution: 0.5\n")).points;
  };
  for (const std::string image : {"image: text.pgm\n", "image: ./deep.pgm\n"}) {
    const std::string placed = image + "origin: [-3, 2, 0]\n";
    EXPECT_EQ(cells(placed), by_rows({{-1.75, 2.75, 0}}));
    EXPECT_EQ(cells(placed + "occupied_thresh: 0.5").cols(), 2);
    EXPECT_EQ(cells(placed + "negate: true").cols(), 4);
    EXPECT_EQ(cells(placed + "mode: raw"), by_rows({{-2.75, 2.25, 0}}));
    EXPECT_TRUE(
        cells(image + "origin: [0, 0, 1.5707963268]").isApprox(by_rows({{-0.75, 1.25, 0}}), 1e-9));
  }
  folder.write("disc.png", disc_picture(".png"));
  EXPECT_NEAR(cells("image: disc.png\norigin: [0, 0, 0]").row(1).mean(), (64 - 30.5) / 2, 1e-9);
  EXPECT_THROW(cells("image: absent.pgm\norigin: [0, 0, 0]"), io::FileError);
  EXPECT_TRUE(is_rejected("image: a.pgm\norigin: [0, 0, 0]", ".yaml", "'resolution'"));
  EXPECT_TRUE(is_rejected("image: [", ".yaml", "not YAML"));
}

TEST(OccupancyMaps, HaveTheValuesThatAreStoredWhateverTheGamma) {
  // A chunk that calls the values linear. By it, the disc's 30 would be 96, and free.
  using std::string_literals::operator""s;
  const std::string plain = io::without_gamma(disc_picture(".png"));
  const std::string linear =
      std::string(plain).insert(33, "\0\0\0\4gAMA\0\1\x86\xA0\x31\xE8\x96\x5F"s);
  ASSERT_GT(io::decode_png(linear, io::Grey::mean).values.minCoeff(), 90);
  const auto cells = [](const std::string& png) {
    return io::parse_points("image: a.png\nresolution: 1\norigin: [0, 0, 0]", ".yaml", {},
                            [&](const std::string& /*name*/) { return png; })
        .size();
  };
  EXPECT_EQ(cells(linear), cells(plain));
}

TEST(Ptx, KeepsColoursOfAnyRange) {
  const std::string header =
      "1\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n";
  for (const char* colour : {"255 102 0", "1 0.4 0", "65535 26214 0"}) {
    Converted after(io::parse_points(header + "1 2 3 0.5 " + colour, ".ptx"), ".ply");
    EXPECT_EQ(after.first("red") + " " + after.first("green"), "255 102") << colour;
  }
}

TEST(Ptx, PlacesEachScanByItsMatrixAndSkipsRaysWithoutAReturn) {
  const std::string scan =
      "2\n1\n10 20 30\n0 1 0\n-1 0 0\n0 0 1\n0 1 0 0\n-1 0 0 0\n0 0 1 0\n10 20 30 1\n"
      "0 0 0 0.5 0 0 0\n1 2 3 0.25 7 8 9\n";
  io::PointFile file = io::parse_points(scan, ".ptx");
  EXPECT_EQ(file.points, by_rows({{8, 21, 33}}));
  EXPECT_EQ(file.viewpoint[1], 20);
  EXPECT_EQ(file.field("intensity")->value(0), 0.25);
  EXPECT_EQ(file.field("blue")->value(0), 9);
  for (const char* extension : {".pcd", ".ply"}) {
    const Converted after(file, extension, Eigen::Matrix4d::Identity());
    EXPECT_EQ(after.file.points, file.points);
    EXPECT_FALSE(after.file.has_viewpoint()) << "PCL would move the points again";
  }
  file = io::parse_points(scan + scan, ".ptx");
  EXPECT_EQ(file.field("scan")->value(1), 1);
  EXPECT_FALSE(file.has_viewpoint());
  EXPECT_TRUE(is_rejected(scan + "4 5 6 0.5 1 2 3\n", ".ptx", "line 13"));
}

TEST(Pictures, AreReadUnderAJpegHeaderOfAnUnknownVersion) {
  std::string bytes = disc_picture(".jpg");
  bytes.at(bytes.find("JFIF") + 5) = 2;
  EXPECT_EQ(io::parse_points(bytes, ".jpg").points,
            io::parse_points(disc_picture(".jpg"), ".jpg").points);
}

TEST(Pictures, OfEveryColourSpaceSamplingAndDepthHaveTheirEdges) {
  for (const SampleFile& sample : std::vector<SampleFile>{{"CMYK", ".jpg", disc_jpeg(4, 1, 1)},
                                                          {"4:1:0", ".jpg", disc_jpeg(3, 4, 2)},
                                                          {"4:4:1", ".jpg", disc_jpeg(3, 1, 4)},
                                                          {"16 bits", ".png", faint_disc_png()},
                                                          {"PGM", ".pgm", disc_picture(".pgm")}}) {
    const Eigen::ArrayXd radii =
        (io::parse_points(sample.bytes, sample.extension).points.colwise() -
         Eigen::Vector3d(40, 30, 0))
            .colwise()
            .norm();
    EXPECT_GT(radii.size(), 100) << sample.name;
    EXPECT_LT((radii - 20).abs().maxCoeff(), 0.8) << sample.name;
  }
}

}  // namespace
}  // namespace pcl_ia::test
