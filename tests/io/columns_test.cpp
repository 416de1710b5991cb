// Which columns are read as what, in tables and in rows of floats.

#include "io/samples.h"

#include <random>

namespace pcl_ia::test {
namespace {

const Eigen::Vector3d first_point(1.5, 2.25, -3);

TEST(Columns, AreFoundByTheNamesThatProgramsGiveThem) {
  for (const std::string header :
       {R"("Normals:0","Normals:1","Normals:2","Points:0","Points:1","Points:2")",
        "Normals_0,Normals_1,Normals_2,Points_0,Points_1,Points_2",
        "n[0],n[1],n[2],pos[0],pos[1],pos[2]", "vel_x,vel_y,vel_z,pos_x,pos_y,pos_z",
        "\"a\nb\",\"c\r\n1,2,3\",d,x,y,z"}) {
    const io::PointFile file =
        io::parse_points(header + "\n0,0,1,1.5,2.25,-3\n0,1,0,4,5,6\n", ".csv");
    EXPECT_EQ(file.points.cols(), 2) << header;
    EXPECT_EQ(file.points.col(0), first_point) << header;
    EXPECT_TRUE(file.notes.empty()) << header;
  }
}

TEST(Columns, ThatAreGuessedAreNamed) {
  const auto note_on = [](const std::string& text) {
    const io::PointFile file = io::parse_points(text, ".txt");
    return file.notes.empty() ? "" : file.notes[0];
  };
  EXPECT_EQ(note_on("1 2 3\n4 5 7\n"), "");
  EXPECT_EQ(note_on("1 2 3 0 0 1 9 8 7 0.5\n4 5 7 1 0 0 6 5 4 0.1\n"),
            "guessed columns 1, 2, 3 as x, y, z; columns 4, 5, 6 as normals; columns 7, 8, 9 as "
            "colours; other columns are carried as they are (--columns says otherwise)");
  EXPECT_EQ(note_on("time u v w\n9 1 2 3\n5 4 5 7\n").rfind("guessed columns 2, 3, 4 as x, y, z"),
            0U);
  EXPECT_EQ(
      note_on("x y depth\n1 2 3\n4 5 7\n").rfind("guessed columns 1, 2 as x and y, with z = 0"),
      0U);
}

TEST(Columns, ThatAreAmbiguousAreRefusedUntilTheyAreChosen) {
  const std::string rows = "0 0 1 1.5 2.25 -3\n0 1 0 4 5 6\n0.6 0.8 0 7 8 10\n";
  EXPECT_TRUE(is_rejected(rows, ".txt", "could be normals"));
  EXPECT_TRUE(is_rejected("lat,lon,alt\n48.1,11.5,520\n48.2,11.6,521\n", ".csv", "angles"));
  for (const io::Columns& columns :
       {io::Columns{"4", "5", "6"}, {"d", "e", "f"}, {"nx", "ny", "_", "x", "y", "z"}})
    EXPECT_EQ(io::parse_points("x y z d e f\n" + rows, ".txt", columns).points.col(0), first_point);
  EXPECT_TRUE(is_rejected(rows, ".txt", "none of its 6 columns", {"4", "5", "0"}));
  EXPECT_TRUE(is_rejected(rows, ".txt", "two meanings", {"4", "4", "5"}));
  EXPECT_TRUE(is_rejected(rows, ".txt", "must give the columns", {"4"}));
}

TEST(Columns, AQuotedLineEndIsPartOfItsCell) {
  const std::string rows = "1.5,2.25,-3,\"kerb,\n7,8,9\"\n4,5,6,12\" pipe\n";
  const io::PointFile file = io::parse_points(rows, ".csv");
  EXPECT_EQ(file.points.cols(), 2);
  EXPECT_EQ(file.fields.at(0).text[0], "kerb,\n7,8,9");
  EXPECT_TRUE(is_rejected(rows + "1,2,3,a\n1,x,3,b\n", ".csv", "line 5"));
}

/// A lidar's sweep whose lasers take turns, with the first `row` of its values.
std::string sweep_of(int row, int size) {
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  std::string bytes;
  for (int k = 0; k < size; ++k) {
    const double range = 3 + static_cast<double>(random() % 4000) / 97;
    const double heading = 0.1 + 6.0 * k / size;
    bytes += stored<float>({range * std::cos(heading), range * std::sin(heading),
                            range * (k % 2 == 0 ? -0.11 : 0.03),
                            static_cast<double>(random() % 255), k % 32 + 0.0, 1e-6 * k, 1000.5})
                 .substr(0, sizeof(float) * row);
  }
  return bytes;
}

TEST(Floats, ShowHowManyAPointHas) {
  constexpr int kSize = 840;  // So that every length of a row divides the file.
  for (int row = 3; row <= 7; ++row) {
    const io::PointFile file = io::parse_points(sweep_of(row, kSize), ".bin");
    EXPECT_EQ(file.points.cols(), kSize) << row;
    EXPECT_EQ(file.notes.empty(), row == 4) << row;
  }
  EXPECT_TRUE(is_rejected(sweep_of(5, kSize).substr(0, 16 * 501), ".bin", "not whole points of 5"));
}

TEST(Floats, ThatDoNotShowItMustBeTold) {
  const std::string bytes = stored<float>({7, 1.5, 2.25, -3, 0, 8, 4, 5, 6, 1});
  EXPECT_TRUE(is_rejected(bytes, ".bin", "--columns"));
  io::PointFile file = io::parse_points(bytes, ".bin", {"t", "x", "y", "z", "ring"});
  EXPECT_EQ(file.points.col(0), first_point);
  EXPECT_EQ(file.field("ring")->value(1), 1);
}

TEST(Columns, OfDeviationsAndOtherVectorsAreNoCoordinates) {
  for (const std::string header :
       {"Std X,Std Y,Std Z,Easting,Northing,Elevation", "sigma_x,sigma_y,sigma_z,E,N,H",
        "X error,Y error,Z error,X,Y,Height", "wind_x,wind_y,wind_z,X,Y,Height",
        "wind_x,wind_y,wind_z,East,North,Up", "x_rms,y_rms,z_rms,a,b,c",
        "Easting std,Northing std,Height std,Easting,Northing,Height",
        "height,b,c,laser_x,laser_y,laser_z", "a,b,c,x_utm,y_utm,z_geoid"}) {
    EXPECT_EQ(io::parse_points(header + "\n0.1,0.2,0.3,1.5,2.25,-3\n0.1,0.2,0.3,4,5,6\n", ".csv")
                  .points.col(0),
              first_point)
        << header;
  }
}

TEST(Columns, OfDeviationsAreKnownByTheirFormToo) {
  for (const std::string header :
       {"Easting,Northing,Elevation,X (std),Y (std),Z (std)",
        "X,Y,Z,X [err],Y [err],Z [err]",
        "E,N,H,dX,dY,dZ",
        "E,N,U,s_x,s_y,s_z",
        "E,N,H,Δ X,Δ Y,Δ Z",
        "E,N,H,X +/-,Y +/-,Z +/-",
        "E,N,H,X_stderr,Y_stderr,Z_stderr",
        "E,N,H,X Fehler,Y Fehler,Z Fehler",
        "Ost,Nord,Kote,mX,mY,mZ",
        "px,py,pz,gyro_x,gyro_y,gyro_z",
        "tx,ty,tz,q_x,q_y,q_z",
        "East,North,Level,a,b,dZ",
        "X (E),Y (N),Z (H),a,b,c",
        "x (px),y (px),z (px),v_x,v_y,v_z",
        "accel_x,accel_y,accel_z,time,id,ring",
        "u,v,w,angle (deg),a,b",
        "X,Y,RL,HRMS,VRMS,Z_offset",
        "Easting,Northing,Ortho Height,a,b,c",
        "Local Easting,Local Northing,Local Height,Accel X,Accel Y,Accel Z",
        "X/Easting,Y/Northing,Z/Altitude,X error,Y error,Z error",
        "s_x,s_y,s_z,a,b,c",
        "laser_x,laser_y,laser_z,E,a,b",
        "x_m,y_m,z_m,a,b,c"}) {
    EXPECT_EQ(io::parse_points(header + "\n1.5,2.25,-3,0.1,0.2,0.3\n4,5,6,0.1,0.2,0.3\n", ".csv")
                  .points.col(0),
              first_point)
        << header;
  }
}

TEST(Columns, NamedWithAnUnknownWordAreAGuessIfOthersCouldBeMeant) {
  const auto notes_on = [](const std::string& header) {
    return io::parse_points(header + "\n7,8,9,1.5,2.25,-3\n7,8,9,4,5,6\n", ".csv").notes;
  };
  for (const char* header : {"Ost,Nord,Kote,X Fehler,Y Fehler,Z Fehler", "a,b,c,x,y,z_offset"}) {
    ASSERT_EQ(notes_on(header).size(), 1U) << header;
    EXPECT_EQ(notes_on(header)[0].rfind("guessed columns 4, 5, 6 as x, y, z"), 0U);
  }
  EXPECT_TRUE(notes_on("id,time,ring,map_x,map_y,map_z").empty());
}

TEST(Columns, BesideXAndYAreNoZByALooseLikeness) {
  for (const std::string header : {"x,y,u,v", "x,y,tree height,v", "x,y,level,dZ"}) {
    const io::PointFile file = io::parse_points(header + "\n1.5,2.25,7,8\n4,5,7,8\n", ".csv");
    EXPECT_EQ(file.points.col(0), Eigen::Vector3d(1.5, 2.25, 0)) << header;
    EXPECT_EQ(file.notes.size(), 1U);
  }
}

TEST(Columns, InDegreesAreRefusedAndOtherUnitsAreKnown) {
  const std::string rows = "\n11.5,48.1,520,0.1,0.2,0.3\n11.6,48.2,521,0.1,0.2,0.3\n";
  for (const std::string header :
       {"Longitude,Latitude,Height,dX,dY,dZ", "GPS_Long,GPS_Lat,Alt,a,b,c",
        "X (deg),Y (deg),Z (m),a,b,c", "x [°],y [°],z,a,b,c",
        "X/Longitude,Y/Latitude,Z/Altitude,a,b,c"}) {
    EXPECT_TRUE(is_rejected(header + rows, ".csv", "degrees")) << header;
    EXPECT_EQ(io::parse_points(header + rows, ".csv", {"1", "2", "3"}).points(0, 0), 11.5);
  }
  for (const std::string header : {"X [ft],Y [ft],Z [m],a,b,c", "x_feet,y_feet,z_m,lat,lon,c",
                                   "East (US ft),North (US ft),Height (metres),a,b,c"}) {
    const io::CoordinateSystem system = io::parse_points(header + rows, ".csv").system;
    EXPECT_EQ(io::clash_of(system.metres_across(), system.metres_up()), "feet against metres")
        << header;
  }
  EXPECT_EQ(io::parse_points("x (mm) y (mm)\n1 2\n3 5\n", ".txt").system.metres_across(), 1e-3);
}

}  // namespace
}  // namespace pcl_ia::test
