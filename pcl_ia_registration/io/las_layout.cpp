#include <pcl_ia_registration/io/las_layout.h>

#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/las_parts.h>
#include <pcl_ia_registration/io/stored.h>
#include <pcl_ia_registration/io/text.h>

#include <cmath>

namespace pcl_ia::io::las {
namespace {

std::size_t end_of(const std::vector<Attribute>& attributes) {
  return attributes.back().at + attributes.back().type.size;
}

std::string_view name_at(std::string_view bytes, std::size_t at, std::size_t longest) {
  const std::string_view name = bytes.substr(at, longest);
  return name.substr(0, name.find('\0'));
}

void add_raw_bytes(std::size_t count, Layout& layout) {
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t at = end_of(layout.attributes);
    layout.attributes.push_back({"byte_" + std::to_string(at), at, {'U', 1}});
  }
}

void add_extra_bytes(std::string_view descriptions, Layout& layout) {
  for (; descriptions.size() >= kDescription; descriptions.remove_prefix(kDescription)) {
    const std::size_t type = load<std::uint8_t>(descriptions, 2);
    const unsigned options = load<std::uint8_t>(descriptions, 3);
    if (type > 3 * kExtraTypes.size()) return;
    const std::size_t before = end_of(layout.attributes);
    if (type == 0) add_raw_bytes(options, layout);
    // Types above 10 are pairs, and those above 20 triples.
    const std::size_t count = (type + kExtraTypes.size() - 1) / kExtraTypes.size();
    for (std::size_t k = 0; k < count; ++k) {
      Attribute attribute{std::string(name_at(descriptions, 4, 32)), end_of(layout.attributes),
                          kExtraTypes[(type - 1) % kExtraTypes.size()]};
      if (count > 1) attribute.name += "_" + std::to_string(k);
      if ((options & 8U) != 0) attribute.scale = load<double>(descriptions, 112 + 8 * k);
      if ((options & 16U) != 0) attribute.offset = load<double>(descriptions, 136 + 8 * k);
      if ((options & 1U) != 0)
        attribute.no_data =
            Field{"", {attribute.type.kind, 8}, 1, std::string(descriptions.substr(40 + 8 * k, 8))}
                .value(0);
      layout.attributes.push_back(std::move(attribute));
    }
    if (end_of(layout.attributes) <= layout.point_length && layout.described_length == before) {
      ++layout.descriptions;
      layout.described_length = end_of(layout.attributes);
    }
    // Programs that drop extra bytes do not always drop their description.
    while (end_of(layout.attributes) > layout.point_length) layout.attributes.pop_back();
  }
}

/// `Length` is the type in which a record of this kind states its length.
template <typename Length>
void read_records(std::string_view bytes, std::size_t at, std::size_t count, Layout& layout) {
  constexpr std::size_t kHeader = kRecordHeader - sizeof(std::uint16_t) + sizeof(Length);
  for (std::size_t k = 0; k < count; ++k) {
    if (at > bytes.size() || bytes.size() - at < kHeader ||
        bytes.size() - at - kHeader < load<Length>(bytes, at + 20)) {
      fail_as_truncated(count, k, "variable-length records");
    }
    const std::string_view owner = name_at(bytes, at + 2, 16);
    const std::string_view data = bytes.substr(at + kHeader, load<Length>(bytes, at + 20));
    if (owner == "LASF_Spec" && load<std::uint16_t>(bytes, at + 18) == kExtraBytesRecord) {
      layout.extra_bytes_record = at;
      add_extra_bytes(data, layout);
    } else {
      ++layout.records;
    }
    const auto number = load<std::uint16_t>(bytes, at + 18);
    std::string* const part = owner == kProjection ? part_of(layout.system, number) : nullptr;
    if (part != nullptr) *part = data;
    // Some files have their well-known text only in its second version, or in libLAS's record.
    const bool is_spare =
        (owner == kProjection && number == 4224) || (owner == "liblas" && number == 2112);
    if (is_spare && layout.system.wkt.empty()) layout.system.wkt = data;
    at += kHeader + data.size();
  }
}

}  // namespace

std::vector<Attribute> attributes_of(unsigned format) {
  std::vector<Attribute> all{{"intensity", 12, {'U', 2}}};
  const auto add = [&](const char* name, char kind, std::size_t size) {
    all.push_back({name, end_of(all), {kind, size}});
  };
  const auto add_byte = [&](const std::vector<std::pair<const char*, unsigned>>& parts) {
    const std::size_t at = end_of(all);
    unsigned shift = 0;
    for (const auto& [name, bits] : parts) {
      all.push_back({name, at, {'U', 1}, shift, bits});
      shift += bits;
    }
  };
  if (format < 6) {
    add_byte({{"return_number", 3},
              {"number_of_returns", 3},
              {"scan_direction_flag", 1},
              {"edge_of_flight_line", 1}});
    add_byte({{"classification", 5}, {"synthetic", 1}, {"key_point", 1}, {"withheld", 1}});
    add("scan_angle_rank", 'I', 1);
    add("user_data", 'U', 1);
  } else {
    add_byte({{"return_number", 4}, {"number_of_returns", 4}});
    add_byte({{"synthetic", 1},
              {"key_point", 1},
              {"withheld", 1},
              {"overlap", 1},
              {"scanner_channel", 2},
              {"scan_direction_flag", 1},
              {"edge_of_flight_line", 1}});
    add("classification", 'U', 1);
    add("user_data", 'U', 1);
    add("scan_angle", 'I', 2);
  }
  add("point_source_id", 'U', 2);
  if (format != 0 && format != 2) add("gps_time", 'F', 8);
  if (format == 2 || format == 3 || format == 5 || format == 7 || format == 8 || format == 10) {
    for (const char* name : {"red", "green", "blue"}) add(name, 'U', 2);
  }
  if (format == 8 || format == 10) add("nir", 'U', 2);
  if (format == 4 || format == 5 || format >= 9) {
    add("wavepacket_index", 'U', 1);
    add("wavepacket_offset", 'U', 8);
    add("wavepacket_size", 'U', 4);
    for (const char* name : {"return_point_wave_location", "x_t", "y_t", "z_t"}) add(name, 'F', 4);
  }
  return all;
}

Field other_scan_angle(const Field& field) {
  constexpr double kDegreesAStep = 0.006;
  const bool is_rank = lower_case(field.name) == "scan_angle_rank";
  Field other = is_rank ? Field{"scan_angle", {'I', 2}} : Field{"scan_angle_rank", {'I', 1}};
  for (std::size_t k = 0; k < field.values(); ++k)
    other.append(
        std::round(is_rank ? field.value(k) / kDegreesAStep : field.value(k) * kDegreesAStep));
  return other;
}

std::size_t check_header(const std::string& bytes) {
  if (bytes.rfind("LASF", 0) != 0)
    throw FileError("it does not begin with 'LASF': is this a LAS file?");
  if (bytes.size() < kOldHeaderEnd) throw FileError("the LAS header is truncated");
  const unsigned major = load<std::uint8_t>(bytes, kVersion);
  const unsigned minor = load<std::uint8_t>(bytes, kVersion + 1);
  const unsigned format = load<std::uint8_t>(bytes, kPointFormat) & ~kCompressed;
  if (major != 1 || minor > 5 || format > 10) {
    throw FileError("it is LAS " + std::to_string(major) + "." + std::to_string(minor) +
                    " with point format " + std::to_string(format) +
                    ", but only versions up to 1.5 and formats up to 10 are read");
  }
  const std::size_t header = load<std::uint16_t>(bytes, kHeaderSize);
  if (header < (minor == 5   ? kNewestHeaderEnd
                : minor == 4 ? kHeaderEnd
                             : kOldHeaderEnd) ||
      load<std::uint32_t>(bytes, kFirstPoint) < header ||
      load<std::uint16_t>(bytes, kPointLength) < end_of(attributes_of(format))) {
    throw FileError("the LAS header is corrupt: its sizes do not fit its version and point format");
  }
  if (bytes.size() < header) throw FileError("the LAS header is truncated");
  const std::size_t long_count = minor >= 4 ? load<std::uint64_t>(bytes, kLongCount) : 0;
  const std::size_t size = long_count > 0 ? long_count : load<std::uint32_t>(bytes, kShortCount);
  check_claim(size);
  if (bytes.size() < load<std::uint32_t>(bytes, kFirstPoint))
    throw FileError("the file is truncated before its points");
  return size;
}

Layout layout_of(const std::string& bytes) {
  const std::size_t size = check_header(bytes);
  const unsigned minor = load<std::uint8_t>(bytes, kVersion + 1);
  const std::size_t header = load<std::uint16_t>(bytes, kHeaderSize);
  Layout layout{load<std::uint32_t>(bytes, kFirstPoint), load<std::uint16_t>(bytes, kPointLength),
                size, attributes_of(load<std::uint8_t>(bytes, kPointFormat))};
  // Such times are read as adjusted standard ones, which are less a thousand million seconds.
  for (Attribute& attribute : layout.attributes) {
    if (attribute.name == "gps_time" && minor >= 5 &&
        (load<std::uint16_t>(bytes, kEncoding) & kOffsetTime) != 0)
      attribute.offset = 1e6 * load<std::uint16_t>(bytes, kTimeOffset) - 1e9;
  }
  const std::size_t held = (bytes.size() - layout.first_point) / layout.point_length;
  if (held < layout.size) fail_as_truncated(layout.size, held, "points");

  layout.described_length = end_of(layout.attributes);
  read_records<std::uint16_t>(std::string_view(bytes).substr(0, layout.first_point), header,
                              load<std::uint32_t>(bytes, kRecordCount), layout);
  if (minor >= 4) {
    read_records<std::uint64_t>(bytes, load<std::uint64_t>(bytes, kFirstExtendedRecord),
                                load<std::uint32_t>(bytes, kExtendedRecordCount), layout);
  }
  layout.system.wkt = std::string(name_at(layout.system.wkt, 0, std::string::npos));
  add_raw_bytes(layout.point_length - end_of(layout.attributes), layout);
  return layout;
}

}  // namespace pcl_ia::io::las
