#pragma once

// A LAS or LAZ file in pieces, so that records can be taken out and put in.

#include <pcl_ia_registration/io/coordinate_system.h>

#include <cstdint>
#include <string_view>
#include <vector>

namespace pcl_ia::io::las {

/// The owner of the records of a coordinate system.
constexpr std::string_view kProjection = "LASF_Projection";
/// What such a record holds; null for one of another number.
std::string* part_of(CoordinateSystem& system, std::uint16_t record);

/// A variable-length record, with its header. Throws FileError if the data are too long.
std::string record_of(std::string_view owner, std::uint16_t number, const std::string& data);

class Parts {
 public:
  /// Throws FileError unless the header and all records lie within the bytes.
  explicit Parts(const std::string& bytes);

  /// The file again, with the header's counts and places of records brought up to date.
  std::string joined() const;
  /// The same up to the first point.
  std::string front() const;

  /// All of an owner's, or those of one number.
  void remove_records(std::string_view owner, std::optional<std::uint16_t> number = {});
  void set_system(CoordinateSystem system);

  std::string header;
  std::vector<std::string> records;
  std::string padding;
  /// All from the first point up to the first extended record.
  std::string points;

 private:
  void upgrade_header();

  struct Extended {
    std::string bytes;
    bool is_waveform = false;
  };

  std::vector<Extended> extended_;
  std::string trailer_;
};

}  // namespace pcl_ia::io::las
