#pragma once

// Where things lie in a LAS file, by the ASPRS specifications 1.4 and 1.5.

#include <pcl_ia_registration/io/point_file.h>

namespace pcl_ia::io::las {

/// Places in the header. Those from kFirstExtendedRecord on are new in version 1.4.
constexpr std::size_t kEncoding = 6;
constexpr std::size_t kVersion = 24;
constexpr std::size_t kSoftware = 58;
constexpr std::size_t kHeaderSize = 94;
constexpr std::size_t kFirstPoint = 96;
constexpr std::size_t kRecordCount = 100;
constexpr std::size_t kPointFormat = 104;
constexpr std::size_t kPointLength = 105;
constexpr std::size_t kShortCount = 107;
constexpr std::size_t kScales = 131;
constexpr std::size_t kOffsets = 155;
constexpr std::size_t kBounds = 179;
constexpr std::size_t kOldHeaderEnd = 227;
constexpr std::size_t kFirstWaveform = 227;  // From version 1.3 on.
constexpr std::size_t kFirstExtendedRecord = 235;
constexpr std::size_t kExtendedRecordCount = 243;
constexpr std::size_t kLongCount = 247;
constexpr std::size_t kCountsByReturn = 255;
constexpr std::size_t kHeaderEnd = 375;
constexpr std::size_t kTimeOffset = 391;  // From version 1.5 on, in millions of seconds.
constexpr std::size_t kNewestHeaderEnd = 393;

/// Bits of the global encoding.
constexpr std::uint16_t kStandardTime = 1;
constexpr std::uint16_t kWellKnownText = 16;
constexpr std::uint16_t kOffsetTime = 64;
/// The two highest bits of the point format mark LAZ.
constexpr unsigned kCompressed = 0xC0;

/// A variable-length record's own header, and one description in an "extra bytes" record.
constexpr std::size_t kRecordHeader = 54;
constexpr std::size_t kDescription = 192;
constexpr std::uint16_t kExtraBytesRecord = 4;
/// The types of extra bytes, from number 1 on.
constexpr std::array<ScalarType, 10> kExtraTypes{{{'U', 1},
                                                  {'I', 1},
                                                  {'U', 2},
                                                  {'I', 2},
                                                  {'U', 4},
                                                  {'I', 4},
                                                  {'U', 8},
                                                  {'I', 8},
                                                  {'F', 4},
                                                  {'F', 8}}};

/// One value in each point's record.
struct Attribute {
  std::string name;
  std::size_t at = 0;
  ScalarType type;
  /// If `bits` is not 0, it is only that many bits of a byte, from `shift` up.
  unsigned shift = 0;
  unsigned bits = 0;
  /// Its meaning is the stored number times `scale`, plus `offset`.
  double scale = 1;
  double offset = 0;
  /// The stored number that stands for none.
  std::optional<double> no_data{};
};

struct Layout {
  std::size_t first_point = 0;
  std::size_t point_length = 0;
  std::size_t size = 0;
  /// All but the coordinates.
  std::vector<Attribute> attributes;
  std::size_t records = 0;
  CoordinateSystem system{};
  /// Where the record that describes extra bytes begins; 0 if there is none. So many of its
  /// descriptions hold, and they end so far into a point.
  std::size_t extra_bytes_record = 0;
  std::size_t descriptions = 0;
  std::size_t described_length = 0;

  std::size_t place_of(std::size_t point) const { return first_point + point * point_length; }
};

/// Those of a point format from 0 to 10, in order. The last ends the record.
std::vector<Attribute> attributes_of(unsigned format);

/// The older formats have a scan_angle_rank in degrees, and the newer a scan_angle in steps of
/// 0.006°. This gives the one for the other.
Field other_scan_angle(const Field& field);

/// Throws FileError unless it begins with the whole header of a known version. Returns how many
/// points that claims.
std::size_t check_header(const std::string& bytes);

/// Throws FileError unless all that it names lies within the bytes.
Layout layout_of(const std::string& bytes);

/// A field's entry in the record of extra bytes, and that record. Precondition: it is a number.
std::string description_of(const Field& field);
std::string extra_bytes_record(const std::string& descriptions);

/// Adds a field to each point, and keeps all else. False, and nothing changes, if there is no room.
bool append_extra_bytes(const Field& field, std::string& bytes);

}  // namespace pcl_ia::io::las
