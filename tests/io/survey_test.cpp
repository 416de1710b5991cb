// What a LAS file's header and records say of its points.

#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/las_layout.h>
#include <pcl_ia_registration/io/las_parts.h>
#include <pcl_ia_registration/io/laz_batches.h>
#include <pcl_ia_registration/io/stored.h>
#include "io/samples.h"

#include <cmath>

namespace pcl_ia::test {
namespace {

io::CoordinateSystem keyed(double model, double unit) {
  return {stored<std::uint16_t>({1, 1, 0, 2, 1024, 0, 1, model, 3076, 0, 1, unit}), {}, {}, {}};
}

TEST(CoordinateSystems, TellDegreesAndUnits) {
  EXPECT_TRUE(keyed(2, 0).is_geographic());
  EXPECT_FALSE(keyed(1, 9001).is_geographic());
  EXPECT_EQ(io::clash_of(keyed(1, 9003).metres_across(), keyed(1, 9001).metres_across()),
            "feet against metres");
  EXPECT_FALSE(io::clash_of(keyed(1, 0).metres_across(), 1));
  const std::string datum = R"(GEOGCS["NAD83",UNIT["degree",0.0174532925199433]])";
  EXPECT_TRUE((io::CoordinateSystem{{}, {}, {}, datum}.is_geographic()));
  for (
      const std::string& wkt :
      {R"wkt(COMPD_CS["both",PROJCS["plane [ft]",)wkt" + datum +
           R"wkt(,UNIT["foot, US",0.3048006096,AUTHORITY["EPSG","9003"]]],VERT_CS["h",UNIT["metre",1]]])wkt",
       std::string(
           R"wkt(COMPOUNDCRS["both",PROJCRS["plane",BASEGEOGCRS["a",ANGLEUNIT["degree",0.017]],)wkt"
           R"wkt(AXIS["x",east,LENGTHUNIT["foot",0.3048]]],VERTCRS["h",LENGTHUNIT["metre",1]]])wkt"),
       std::string(R"(PROJCS["plane",UNIT["foot",0.3048],VERTCS["h",UNIT["metre",1]]])")}) {
    const io::CoordinateSystem system{{}, {}, {}, wkt};
    EXPECT_FALSE(system.is_geographic());
    EXPECT_EQ(io::clash_of(system.metres_across(), system.metres_up()), "feet against metres")
        << wkt;
  }
}

/// With its coordinate system in an extended record, before one of another owner.
std::string with_extended_records() {
  std::string bytes = sample_las(4, 6, 30);
  io::store<std::uint64_t>(bytes, io::las::kFirstExtendedRecord, bytes.size());
  io::store<std::uint32_t>(bytes, io::las::kExtendedRecordCount, 2);
  for (std::string owner : {"LASF_Projection", "somebody"}) {
    const std::string data = owner == "somebody" ? "kept" : "UTM4";
    owner.resize(16);
    bytes.append(2, 0).append(owner).append(stored<std::uint16_t>({2112}));
    bytes.append(stored<std::uint64_t>({4})).append(32, 0).append(data);
  }
  return bytes;
}

TEST(CoordinateSystems, OfTheTargetLabelTheOutput) {
  for (const io::CoordinateSystem& system :
       {keyed(1, 9001), io::CoordinateSystem{{}, {}, {}, "PROJCS[\"new\"]"}}) {
    for (const SampleFile& sample :
         {SampleFile{"old", ".las", sample_las(2, 1, 28)},
          SampleFile{"extended", ".las", with_extended_records()}, sample_files()[0]}) {
      io::PointFile file = io::parse_points(sample.bytes, sample.extension);
      const double intensity = file.field("intensity")->value(2);
      EXPECT_TRUE(io::take_system(file, system).empty());
      Converted after(file, ".las", Eigen::Matrix4d::Identity());
      EXPECT_EQ(after.file.system, system) << sample.name;
      EXPECT_EQ(after.bytes.find("UTM"), std::string::npos);
      EXPECT_EQ(after.bytes.find("kept") != std::string::npos, sample.name == "extended");
      EXPECT_LT((after.file.points - sample_points()).norm(), 1e-5);
      EXPECT_EQ(after.file.field("intensity")->value(2), intensity);
      EXPECT_TRUE(after.file.notes.empty());
    }
  }
}

TEST(CoordinateSystems, AsTextMakeAnOldFileOneOfTheVersionThatFlagsThem) {
  for (const int minor : {0, 2, 3}) {
    io::las::Parts parts(sample_las(minor, 1, 28));
    parts.records.push_back(io::las::record_of("PDAL", 4225, "{\"name\": \"the old system\"}"));
    parts.records.push_back(io::las::record_of("PDAL", 13, "its pipeline"));
    io::PointFile file = io::parse_points(parts.joined(), ".las");
    io::take_system(file, {{}, {}, {}, "PROJCS[\"new\"]"});
    const Converted after(file, ".las", Eigen::Matrix4d::Identity());
    EXPECT_EQ(after.bytes[io::las::kVersion + 1], 4);
    EXPECT_NE(io::load<std::uint16_t>(after.bytes, io::las::kEncoding) & io::las::kWellKnownText,
              0);
    EXPECT_EQ(io::load<std::uint64_t>(after.bytes, io::las::kLongCount), 3U);
    EXPECT_EQ(after.bytes.find("the old system"), std::string::npos);
    EXPECT_NE(after.bytes.find("its pipeline"), std::string::npos);
    EXPECT_EQ(after.notes, io::Notes());
  }
}

TEST(CoordinateSystems, AreFoundInTheOtherRecordsThatHoldText) {
  for (const auto& [owner, number] : {std::pair{"LASF_Projection", 4224}, {"liblas", 2112}}) {
    io::las::Parts parts(sample_las(4, 6, 30));
    parts.remove_records(io::las::kProjection);
    parts.records.push_back(io::las::record_of(owner, number, "PROJCRS[\"there\"]"));
    EXPECT_EQ(io::parse_points(parts.joined(), ".las").system.wkt, "PROJCRS[\"there\"]");
  }
}

TEST(Las, MergedScansKeepTheirScanAnglesAndNearInfraredAsLasHasThem) {
  io::PointFile old = io::parse_points(sample_las(2, 1, 28), ".las");
  io::PointFile recent = io::parse_points(sample_las(4, 8, 38), ".las");
  old.system = recent.system = {};
  io::Notes notes;
  Converted both(io::merge_points({&old, &recent}, notes), ".las");
  EXPECT_EQ(both.bytes[io::las::kPointFormat], 8);
  EXPECT_NEAR(0.006 * both.file.field("scan_angle")->value(0),
              old.field("scan_angle_rank")->value(0), 0.003);
  EXPECT_EQ(both.file.field("scan_angle")->value(3), recent.field("scan_angle")->value(0));
  EXPECT_EQ(both.file.field("nir")->value(3), recent.field("nir")->value(0));
  Converted olds(io::merge_points({&old, &old}, notes), ".las");
  EXPECT_EQ(olds.file.field("scan_angle")->value(0), both.file.field("scan_angle")->value(0));
}

TEST(Las, KeepsTheKindOfItsTimes) {
  std::string bytes = sample_las(5, 6, 30);
  io::store(bytes, io::las::layout_of(bytes).place_of(0) + 22, 25.0);
  io::store<std::uint16_t>(bytes, io::las::kEncoding,
                           io::las::kStandardTime | io::las::kOffsetTime);
  io::store<std::uint16_t>(bytes, io::las::kTimeOffset, 1400);
  io::PointFile file = io::parse_points(bytes, ".las");
  EXPECT_EQ(file.field("gps_time")->value(0), 400000025);
  io::Notes notes;
  for (const io::PointFile& given :
       {file, io::merge_points({&file, &file}, notes), Converted(file, ".ply").file}) {
    Converted after(given, ".las");
    EXPECT_EQ(after.file.has_standard_time, true);
    EXPECT_EQ(after.first("gps_time"), "400000025");
  }
  EXPECT_EQ(Converted(io::parse_points("x y z gps_time\n1 2 3 86400\n", ".txt"), ".las")
                .file.has_standard_time,
            false);
}

TEST(Las, KeepsWhatHasNoData) {
  io::las::Parts parts(sample_las(4, 6, 31));
  std::string description = io::las::description_of({"depth", {'U', 1}});
  description[3] = 1;
  io::store<std::uint64_t>(description, 40, 7);
  parts.records.push_back(io::las::extra_bytes_record(description));
  const io::PointFile file = io::parse_points(parts.joined(), ".las");
  for (const char* extension : {".las", ".ply", ".csv"}) {
    Converted after(file, extension);
    EXPECT_TRUE(std::isnan(after.file.field("depth")->value(0))) << extension;
    EXPECT_EQ(after.file.field("depth")->value(1), 8);
  }
}

TEST(Laz, IsLasAgainOrSaysHowToConvertIt) {
  if (!io::has_laszip()) {
    std::string bytes = sample_las(4, 6, 30);
    io::store<std::uint8_t>(bytes, io::las::kPointFormat, 128 + 6);
    for (const char* extension : {".las", ".laz"})
      EXPECT_TRUE(is_rejected(bytes, extension, "laszip -i"));
    return;
  }
  for (const std::string& bytes : {sample_las(2, 3, 36), sample_las(4, 8, 38), sample_las(5, 6, 30),
                                   with_extended_records()}) {
    const std::string packed = io::compress_las(bytes);
    EXPECT_EQ(io::parse_points(packed, ".laz").original, bytes);
    EXPECT_TRUE(is_rejected(
        packed.substr(0, io::load<std::uint32_t>(packed, io::las::kFirstPoint) + 20), ".laz", ""));
  }
}

TEST(Laz, PointsBeyondTheCountAreRefused) {
  if (!io::has_laszip()) GTEST_SKIP() << "this build has no LASzip";
  for (const auto& [bytes, count_at] : {std::pair{sample_las(2, 3, 34), io::las::kShortCount},
                                        {sample_las(4, 6, 30), io::las::kLongCount}}) {
    std::string packed = io::compress_las(bytes);
    io::store<std::uint32_t>(packed, count_at, 2);
    EXPECT_TRUE(is_rejected(packed, ".laz", "claims 2 points, but it holds more"));
  }
}

/// Three points of format 6, in chunks with these counts. Each of a chunk's layers claims `layer`
/// bytes, and has one.
std::string layered_laz(std::initializer_list<double> counts, double layer = 1, double items = 1) {
  io::las::Parts parts(sample_las(4, 6, 30));
  io::store<std::uint8_t>(parts.header, io::las::kPointFormat, 128 + 6);
  parts.records.push_back(io::las::record_of(
      io::las::kLaszipOwner, 22204,
      stored<std::uint16_t>({3}) + std::string(30, 0) + stored<std::uint16_t>({items, 10, 30, 3})));
  parts.points.assign(8, 0);
  for (const double count : counts) {
    parts.points.append(30, 'p').append(stored<std::uint32_t>({count}));
    for (int k = 0; k < 9; ++k) parts.points += stored<std::uint32_t>({layer});
    parts.points.append(9, 'l');
  }
  io::store<std::uint64_t>(parts.points, 0, parts.front().size() + parts.points.size());
  parts.points += "the table";
  return parts.joined();
}

TEST(Laz, ReachesLaszipOnlyInCheckedChunks) {
  const auto outcome = [](const std::string& bytes) {
    std::string counts;
    try {
      io::las::for_each_batch(io::las::Parts(bytes), io::las::check_header(bytes),
                              [&](const std::string& file, std::size_t count) {
                                EXPECT_EQ(io::las::Parts(file).records.size(), 1U);
                                counts += std::to_string(count);
                                return file.size();
                              });
    } catch (const io::FileError& error) {
      return counts + error.what();
    }
    return counts;
  };
  EXPECT_EQ(outcome(layered_laz({2, 1})), "21");
  EXPECT_EQ(outcome(layered_laz({2, 2})).rfind("2its header claims 3 points, but it holds more"),
            0U);
  EXPECT_EQ(outcome(layered_laz({2})).rfind("2the file is truncated"), 0U);
  // In 32 bits, these sizes add up to 5.
  EXPECT_EQ(outcome(layered_laz({3}, 477218589)), "the LAZ data are truncated or corrupt");
  EXPECT_EQ(outcome(layered_laz({3}, 1, 9999)).rfind("the LAZ header is corrupt"), 0U);
}

TEST(Laz, ATableOfTooManyChunksIsRefused) {
  io::las::Parts parts(sample_las(2, 0, 20));
  io::store<std::uint8_t>(parts.header, io::las::kPointFormat, 128);
  parts.records.push_back(io::las::record_of(
      io::las::kLaszipOwner, 22204,
      stored<std::uint16_t>({2}) + std::string(30, 0) + stored<std::uint16_t>({1, 6, 20, 2})));
  const auto read = [&](double chunks) {
    parts.points = stored<std::uint64_t>({static_cast<double>(parts.front().size()) + 48}) +
                   std::string(40, 'p') + stored<std::uint32_t>({0, chunks});
    const std::string bytes = parts.joined();
    io::las::for_each_batch(
        io::las::Parts(bytes), io::las::check_header(bytes),
        [](const std::string& file, std::size_t /*count*/) { return file.size(); });
  };
  EXPECT_NO_THROW(read(1));
  EXPECT_THROW(read(4e9), io::FileError);
}

}  // namespace
}  // namespace pcl_ia::test
