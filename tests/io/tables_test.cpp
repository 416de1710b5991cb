#include "io/samples.h"

namespace pcl_ia::test {
namespace {

std::string utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += big_endian ? std::string{0, c} : std::string{c, 0};
  return bytes;
}

TEST(Tables, AsPeopleSaveThemGiveTheCleanResult) {
  const std::string clean = "1.5 2.25 -3\n-4 5 6.5\n1234.5 0.125 0\n";
  // NOLINTBEGIN(bugprone-suspicious-missing-comma): long tables are wrapped.
  const std::vector<std::string> tables{
      clean,
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + utf16(clean, false),
      "\xFE\xFF" + utf16(clean, true),
      utf16(clean, false),
      "1.5 2.25 -3\r\n\r\n-4 5 6.5\r\n1234.5 0.125 0",
      "1.5\t2.25\t-3\r-4\t5\t6.5\r1234.5\t0.125\t0\r",
      "  1.5   2.25\t-3\n -4 +5 6.5e0\n1.2345E3 .125 0.\n",
      "Relev\xE9 du 12 mars 2024\n\nx y z\n" + clean,
      "# x y z\n" + clean + "# end\n",
      "Scan 12 2024\n" + clean,
      "x (m) y (m) z (m)\n" + clean,
      "1.5, 2.25, -3\n-4, 5, 6.5\n1234.5, 0.125, 0\n",
      "X,Y,Z,\n1.5,2.25,-3,\n,,,\n-4,5,6.5,\n\"1,234.5\",0.125,0,\n",
      "id,z,Y [m],x\n1,-3,2.25,1.5\n2,6.5,5,-4\n3,0,0.125,1234.5\n",
      "Name;Northing;Easting;H\xF6he;Elevation\nm;m;m;m;m\na;2,25;1,5;1;-3\nb;5;-4;1;6,5\nc;0,125;"
      "1 234,5;1;0\n",
      "sep=;\n1,5;2,25;\u22123\n-4;5;6,5\n1234,5;0,125;0\n",
      "1,5 2,25 -3\n-4 5 6,5\n1234,5 0,125 0\n",
      "1 1.5 2.25 -3\n2 -4 5 6.5\n3 1234.5 0.125 0\n",
      "P1,1.5,2.25,-3,kerb\nP2,-4,5,6.5,\nP3,1234.5,0.125,0,\"wall, north\"\n",
      ",nx,pos_x,pos_y,pos_z\n0,1,1.5,2.25,-3\n1,1,-4,5,6.5\n2,1,1234.5,0.125,0\n",
      "id\tx\ty\tz\tname\n1\t1.5\t2.25\t-3\tP 1\n2\t-4\t5\t6.5\tP 2\n3\t1234.5\t0.125\t0\tP "
      "3\nTotal\t1232\t7.375\t3.5\n",
      "2\n1.5 2.25 -3\n-4 5 6.5\n1\n1234.5 0.125 0\n",
  };
  // NOLINTEND(bugprone-suspicious-missing-comma)
  for (const std::string& table : tables) {
    SCOPED_TRACE(table);
    EXPECT_NO_THROW(EXPECT_EQ(io::parse_points(table, ".txt").points, sample_points()));
  }
}

TEST(Tables, OfTwoColumnsAreFlat) {
  EXPECT_EQ(io::parse_points("1,2\n3,4\n", ".csv").points,
            (Eigen::Matrix3Xd(3, 2) << 1, 3, 2, 4, 0, 0).finished());
}

TEST(Tables, ThatAreFaultyOrAmbiguousNameTheLine) {
  EXPECT_TRUE(is_rejected("1 2 3\n4 x 6\n7 8 9\n", ".xyz", "line 2: 'x' is not a number"));
  EXPECT_TRUE(is_rejected("1 2o 3\n4 5 6\n7 8 9\n", ".xyz", "line 1: '2o' is not a number"));
  EXPECT_TRUE(is_rejected("1 2 3\n4 5 6\n7 8\n", ".xyz", "line 3"));
  EXPECT_TRUE(
      is_rejected("1,2,3\n4,,6\n7,8,9\n", ".csv", "line 2: the cell of column 'column2' is empty"));
  EXPECT_TRUE(is_rejected("x,y,z\n1,5,2,5,3,5\n4,5,5,5,6,5\n", ".csv",
                          "line 1: the header names 3 columns"));
  EXPECT_TRUE(is_rejected("1,5;2;3\n4.5;5;6\n", ".csv", "line 2: '4.5' has another decimal mark"));
  EXPECT_TRUE(is_rejected("12\t1,234\t3\n4\t5\t6\n", ".txt", "line 1: a comma could be"));
  EXPECT_TRUE(is_rejected("1 0.5 0.7\n2 0.1 0.9\n3 0.4 0.2\n", ".txt", "row number"));
  EXPECT_TRUE(is_rejected("x,y,z\n#DIV/0!,2,3\n4,5,6\n7,8,9\n", ".csv",
                          "line 2: '#DIV/0!' is not a number"));
  EXPECT_TRUE(is_rejected("1,(2),3\n4,(5),6\n", ".csv", "line 1: '(2)' is not a number"));
  EXPECT_TRUE(is_rejected("1,,3\n4,,6\n", ".csv", "could be y"));
  EXPECT_TRUE(is_rejected("x,x,y\n1,2,3\n", ".csv", "more than one column could be x"));
  EXPECT_TRUE(is_rejected("x,y,z\n", ".csv", "no line holds"));
}

TEST(Tables, LoseNoRowAndGainNone) {
  for (const char* text : {"id,x,y,z\n#1,1.5,2.25,-3\n2,-4,5,6.5\n#P3,1234.5,0.125,0\n",
                           "#1 1.5 2.25 -3\n#2 -4 5 6.5\n#3 1234.5 0.125 0\n",
                           "1.5 2.25 -3\n#7 8 9\n-4 5 6.5\n# 1 2 3\n1234.5 0.125 0\n",
                           "0,1,2\n1.5,2.25,-3.0\n-4.0,5.0,6.5\n1234.5,0.125,0.0\n",
                           ",0,1,2\n0,1.5,2.25,-3.0\n1,-4.0,5.0,6.5\n2,1234.5,0.125,0.0\n",
                           "1,500 2,250 -3,000\n-4,000 5,000 6,500\n1234,500 0,125 0,000\n"}) {
    const io::PointFile file = io::parse_points(text, ".txt");
    ASSERT_EQ(file.size(), 3U) << text;
    EXPECT_EQ(file.points, sample_points()) << text;
  }
  EXPECT_EQ(
      io::parse_points("300,125 301,250 302,500\n310,125 311,250 312,500\n", ".txt").points.col(0),
      Eigen::Vector3d(300.125, 301.25, 302.5));
  const io::PointFile whole = io::parse_points("0,1,2\n3,4,5\n6,7,9\n", ".csv");
  EXPECT_EQ(whole.size(), 3U);
  EXPECT_EQ(whole.notes.size(), 1U);
  const io::PointFile numbered = io::parse_points("id,x,y,z\n#1,1,2,3\n", ".csv");
  EXPECT_EQ(Converted(numbered, ".csv").first("id"), "#1");
  EXPECT_TRUE(Converted(numbered, ".xyz").says("the # in the field 'id'"));
}

/// Thirty rows of x, y and z, each after what `start` gives for its number. The last is whole.
template <typename Start>
std::string thirty_rows(const Start& start) {
  std::string rows;
  for (int k = 0; k < 30; ++k)
    rows += start(k) + std::to_string(2 * k) + (k < 29 ? ".5,7.25,-3\n" : ",7,-3\n");
  return rows;
}

TEST(Tables, ARowOfTheColumnsNumbersIsNoPoint) {
  const std::string rows = thirty_rows([](int /*k*/) { return ""; });
  for (const std::string header : {"0,1,2\n", "Scan of May\n0,1,2\n"}) {
    const io::PointFile file = io::parse_points(header + rows, ".csv");
    EXPECT_EQ(file.size(), 30U) << header;
    EXPECT_EQ(file.notes.size(), 1U);
  }
  for (const std::string first : {"x,y,z\n0,1,2\n", "31\n0,1,2\n"})
    EXPECT_EQ(io::parse_points(first + rows, ".csv").size(), 31U) << first;
  for (const std::string first : {"1,2,3\n", "0.0,1.0,2.0\n"}) {
    const io::PointFile file = io::parse_points(first + rows, ".csv");
    EXPECT_EQ(file.size(), 31U) << first;
    EXPECT_NE(file.notes.at(0).find("as a point"), std::string::npos);
  }
}

TEST(Tables, ATitleThatSpeaksOfAxesIsNoHeader) {
  for (const std::string title :
       {"The east wall, seen from the north\n", "# turned 5 deg about x, then y\n"})
    EXPECT_EQ(io::parse_points(title + "1.5,2,3\n4,5,7\n", ".csv").size(), 2U) << title;
}

TEST(Tables, NoRowIsLeftOutInSilence) {
  const auto with_id = [](const std::string& id) {
    return io::parse_points(
        "id,x,y,z\n" + thirty_rows([&](int k) { return (k % 10 == 0 ? id : "p") + ','; }), ".csv");
  };
  for (const char* id : {"#4a", "#4.1", "#gate"}) {
    EXPECT_EQ(with_id(id).size(), 30U) << id;
    EXPECT_EQ(with_id(id).fields.at(0).text[0], id);
  }
  for (const char* id : {"# 4", "%4", "//4", "Mean"}) {
    const io::PointFile file = with_id(id);
    EXPECT_EQ(file.size(), 27U) << id;
    ASSERT_EQ(file.notes.size(), 1U) << id;
    EXPECT_EQ(file.notes[0].rfind("3 rows"), 0U);
  }
  for (const std::string row : {"#2,,2,3", "#2,1 m,2 m,3 m", "#2,1.5"})
    EXPECT_TRUE(is_rejected("id,x,y,z\n#1,1,2,3\n" + row + "\n#3,4,5,7\n", ".csv", "line 3"))
        << row;
  const io::PointFile plain =
      io::parse_points("#origin 1 2 3\nid x y z\na 1 2 3\n# the end of it\nb 4 5 7\n", ".txt");
  EXPECT_EQ(plain.size(), 2U);
  EXPECT_TRUE(plain.notes.empty());
}

}  // namespace
}  // namespace pcl_ia::test
