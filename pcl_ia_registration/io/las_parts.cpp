#include <pcl_ia_registration/io/las_parts.h>

#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/las_layout.h>
#include <pcl_ia_registration/io/stored.h>

#include <algorithm>

namespace pcl_ia::io::las {
namespace {

constexpr std::array<std::uint16_t, 4> kSystemRecords{34735, 34736, 34737, 2112};

/// Takes a record, which states its length as a `Length`, off the front.
template <typename Length>
std::string take_record(std::string_view& bytes) {
  constexpr std::size_t kHeader = kRecordHeader - sizeof(std::uint16_t) + sizeof(Length);
  if (bytes.size() < kHeader || bytes.size() - kHeader < load<Length>(bytes, 20))
    throw FileError("the file is truncated within its variable-length records");
  std::string record(bytes.substr(0, kHeader + load<Length>(bytes, 20)));
  bytes.remove_prefix(record.size());
  return record;
}

unsigned minor_of(std::string_view header) {
  return load<std::uint8_t>(header, kVersion + 1);
}

bool has_waveform_place(std::string_view header) {
  return minor_of(header) >= 3 && header.size() >= kFirstWaveform + 8;
}

}  // namespace

std::string* part_of(CoordinateSystem& system, std::uint16_t record) {
  const std::array parts{&system.keys, &system.doubles, &system.text, &system.wkt};
  const auto* const found = std::find(kSystemRecords.begin(), kSystemRecords.end(), record);
  return found == kSystemRecords.end() ? nullptr : parts[found - kSystemRecords.begin()];
}

std::string record_of(std::string_view owner, std::uint16_t number, const std::string& data) {
  if (data.size() > std::numeric_limits<std::uint16_t>::max())
    throw FileError("cannot be written: a record is too long for LAS");
  std::string record(kRecordHeader, 0);
  owner.copy(&record[2], 16);
  store(record, 18, number);
  store(record, 20, static_cast<std::uint16_t>(data.size()));
  return record + data;
}

Parts::Parts(const std::string& bytes) {
  check_header(bytes);
  header = bytes.substr(0, load<std::uint16_t>(bytes, kHeaderSize));
  const std::size_t first_point = load<std::uint32_t>(bytes, kFirstPoint);
  std::string_view rest =
      std::string_view(bytes).substr(header.size(), first_point - header.size());
  for (std::size_t k = 0; k < load<std::uint32_t>(bytes, kRecordCount); ++k)
    records.push_back(take_record<std::uint16_t>(rest));
  padding = rest;

  // Version 1.3 has one extended record at most: that of the waveforms.
  const std::size_t waveform =
      has_waveform_place(header) ? load<std::uint64_t>(bytes, kFirstWaveform) : 0;
  std::size_t count = minor_of(header) >= 4 ? load<std::uint32_t>(bytes, kExtendedRecordCount) : 0;
  std::size_t first = count > 0 ? load<std::uint64_t>(bytes, kFirstExtendedRecord) : bytes.size();
  if (minor_of(header) == 3 && waveform > first_point && waveform < bytes.size()) {
    count = 1;
    first = waveform;
  }
  if (first < first_point || first > bytes.size())
    throw FileError("the LAS header is corrupt: its extended records lie outside the file");
  points = bytes.substr(first_point, first - first_point);
  rest = std::string_view(bytes).substr(first);
  for (std::size_t k = 0; k < count; ++k) {
    const bool is_waveform = bytes.size() - rest.size() == waveform;
    extended_.push_back({take_record<std::uint64_t>(rest), is_waveform});
  }
  trailer_ = rest;
}

std::string Parts::front() const {
  std::string bytes = header;
  for (const std::string& record : records) bytes += record;
  bytes += padding;
  store(bytes, kRecordCount, static_cast<std::uint32_t>(records.size()));
  store(bytes, kFirstPoint, static_cast<std::uint32_t>(bytes.size()));
  return bytes;
}

std::string Parts::joined() const {
  std::string bytes = front() + points;
  if (minor_of(header) >= 4) {
    store<std::uint64_t>(bytes, kFirstExtendedRecord, extended_.empty() ? 0 : bytes.size());
    store(bytes, kExtendedRecordCount, static_cast<std::uint32_t>(extended_.size()));
  }
  for (const Extended& record : extended_) {
    if (record.is_waveform) store<std::uint64_t>(bytes, kFirstWaveform, bytes.size());
    bytes += record.bytes;
  }
  return bytes + trailer_;
}

void Parts::remove_records(std::string_view owner, std::optional<std::uint16_t> number) {
  const auto is_owned = [&](std::string_view record) {
    const std::string_view name = record.substr(2, 16);
    return name.substr(0, name.find('\0')) == owner &&
           (!number || load<std::uint16_t>(record, 18) == number);
  };
  records.erase(std::remove_if(records.begin(), records.end(), is_owned), records.end());
  extended_.erase(std::remove_if(extended_.begin(), extended_.end(),
                                 [&](const Extended& record) { return is_owned(record.bytes); }),
                  extended_.end());
}

/// To version 1.4, which holds the older point formats as they are.
void Parts::upgrade_header() {
  constexpr std::size_t kOldReturns = 5;
  const std::size_t end = has_waveform_place(header) ? kFirstExtendedRecord : kOldHeaderEnd;
  header.insert(end, kHeaderEnd - end, 0);
  // Older versions have other things, or nothing, where the encoding is.
  if (minor_of(header) < 2) store<std::uint16_t>(header, kEncoding, 0);
  store<std::uint8_t>(header, kVersion + 1, 4);
  store(header, kHeaderSize, static_cast<std::uint16_t>(header.size()));
  store<std::uint64_t>(header, kLongCount, load<std::uint32_t>(header, kShortCount));
  for (std::size_t k = 0; k < kOldReturns; ++k)
    store<std::uint64_t>(header, kCountsByReturn + 8 * k,
                         load<std::uint32_t>(header, kShortCount + 4 + 4 * k));
}

void Parts::set_system(CoordinateSystem system) {
  constexpr std::uint16_t kPdalJson = 4225;
  // Readers heed well-known text only under a flag that is new in version 1.4.
  if (minor_of(header) < 4 && system.keys.empty() && !system.wkt.empty()) upgrade_header();
  remove_records("PDAL", kPdalJson);
  remove_records(kProjection);
  remove_records("liblas");  // Its copy of the well-known text.
  if (!system.wkt.empty()) system.wkt += '\0';
  for (const std::uint16_t number : kSystemRecords) {
    const std::string& data = *part_of(system, number);
    if (!data.empty()) records.push_back(record_of(kProjection, number, data));
  }
  const unsigned others = load<std::uint16_t>(header, kEncoding) & ~unsigned{kWellKnownText};
  if (minor_of(header) >= 4)
    store<std::uint16_t>(header, kEncoding, others | (system.wkt.empty() ? 0U : kWellKnownText));
}

}  // namespace pcl_ia::io::las
