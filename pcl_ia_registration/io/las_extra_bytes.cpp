#include <pcl_ia_registration/io/las_layout.h>
#include <pcl_ia_registration/io/las_parts.h>
#include <pcl_ia_registration/io/stored.h>

#include <algorithm>
#include <limits>

namespace pcl_ia::io::las {
namespace {

/// Of all of a point's bytes after its format's own, whether the file describes them or not.
std::string descriptions_in(const std::string& bytes, const Layout& layout) {
  constexpr std::size_t kMostRawBytes = 255;
  std::string descriptions =
      bytes.substr(layout.extra_bytes_record + kRecordHeader, layout.descriptions * kDescription);
  for (std::size_t at = layout.described_length; at < layout.point_length; at += kMostRawBytes) {
    std::string raw(kDescription, 0);
    raw[3] = static_cast<char>(std::min(kMostRawBytes, layout.point_length - at));
    descriptions += raw;
  }
  return descriptions;
}

}  // namespace

std::string description_of(const Field& field) {
  constexpr std::size_t kLongestName = 32;
  std::string description(kDescription, 0);
  const auto* const type = std::find_if(
      kExtraTypes.begin(), kExtraTypes.end(),
      [&](const ScalarType& t) { return t.kind == field.type.kind && t.size == field.type.size; });
  description[2] = static_cast<char>(type - kExtraTypes.begin() + 1);
  field.name.copy(&description[4], kLongestName);
  return description;
}

std::string extra_bytes_record(const std::string& descriptions) {
  return record_of("LASF_Spec", kExtraBytesRecord, descriptions);
}

bool append_extra_bytes(const Field& field, std::string& bytes) {
  constexpr std::size_t kLongest = std::numeric_limits<std::uint16_t>::max();
  const Layout layout = layout_of(bytes);
  if (layout.extra_bytes_record >= layout.first_point) return false;
  const std::string descriptions = descriptions_in(bytes, layout) + description_of(field);
  const std::size_t length = layout.point_length + field.width();
  if (descriptions.size() > kLongest || length > kLongest) return false;

  // The new record takes the old one's place, or else comes first.
  const bool had_one = layout.extra_bytes_record > 0;
  const std::size_t begin =
      had_one ? layout.extra_bytes_record : load<std::uint16_t>(bytes, kHeaderSize);
  const std::size_t end =
      had_one ? begin + kRecordHeader + load<std::uint16_t>(bytes, begin + 20) : begin;
  std::string wider = bytes.substr(0, begin) + extra_bytes_record(descriptions) +
                      bytes.substr(end, layout.first_point - end);
  store(wider, kFirstPoint, static_cast<std::uint32_t>(wider.size()));
  store(wider, kPointLength, static_cast<std::uint16_t>(length));
  if (!had_one)
    store<std::uint32_t>(wider, kRecordCount, load<std::uint32_t>(bytes, kRecordCount) + 1);
  for (std::size_t k = 0; k < layout.size; ++k) {
    wider.append(bytes, layout.place_of(k), layout.point_length);
    wider.append(field.bytes, k * field.width(), field.width());
  }
  const std::size_t after = layout.place_of(layout.size);
  const unsigned minor = load<std::uint8_t>(bytes, kVersion + 1);
  for (const auto& [place, since] : {std::pair{kFirstWaveform, 3U}, {kFirstExtendedRecord, 4U}}) {
    const bool is_set = minor >= since && place + 8 <= load<std::uint16_t>(bytes, kHeaderSize) &&
                        load<std::uint64_t>(bytes, place) >= after;
    if (is_set)
      store<std::uint64_t>(wider, place, load<std::uint64_t>(bytes, place) - after + wider.size());
  }
  wider.append(bytes, after);
  bytes = std::move(wider);
  return true;
}

}  // namespace pcl_ia::io::las
