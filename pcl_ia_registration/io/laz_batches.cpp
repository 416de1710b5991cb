#include <pcl_ia_registration/io/laz_batches.h>

#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/las_layout.h>
#include <pcl_ia_registration/io/las_parts.h>
#include <pcl_ia_registration/io/stored.h>

#include <algorithm>
#include <utility>

namespace pcl_ia::io::las {
namespace {

// Places in LASzip's record.
constexpr std::size_t kCompressor = kRecordHeader;
constexpr std::size_t kChunkSize = kRecordHeader + 12;
constexpr std::size_t kItemCount = kRecordHeader + 32;
constexpr std::size_t kFirstItem = kRecordHeader + 34;
constexpr std::uint16_t kLaszipRecord = 22204;

enum Compressor : std::uint16_t { kUnchunked = 1, kChunked, kLayered };

/// A part of a point, by LASzip's number for it.
struct Item {
  std::uint16_t type;
  std::size_t size;
  /// How many streams a layered chunk has for it.
  std::size_t layers = 0;
};

std::vector<Item> items_of(unsigned format, std::size_t point_length) {
  const bool is_old = format < 6;
  std::vector<Item> items{is_old ? Item{6, 20} : Item{10, 30, 9}};
  if (is_old && format != 0 && format != 2) items.push_back({7, 8});
  if (format == 2 || format == 3 || format == 5) items.push_back({8, 6});
  if (format == 4 || format == 5) items.push_back({9, 29});
  if (format == 7) items.push_back({11, 6, 1});
  if (format == 8 || format == 10) items.push_back({12, 8, 2});
  if (format >= 9) items.push_back({13, 29, 1});
  std::size_t extra = point_length;
  for (const Item& item : items) extra -= item.size;
  if (extra > 0) items.push_back(is_old ? Item{0, extra} : Item{14, extra, extra});
  return items;
}

/// LASzip's record, made anew from what the file's says.
std::string checked_record(const std::vector<std::string>& records,
                           const std::vector<Item>& items) {
  constexpr std::uint16_t kOldWavePacket = 9;
  const auto found = std::find_if(records.begin(), records.end(), [](const std::string& record) {
    return record.compare(2, kLaszipOwner.size(), kLaszipOwner) == 0;
  });
  if (found == records.end()) throw FileError("it is compressed, but lacks LASzip's record");
  std::string record = record_of(kLaszipOwner, kLaszipRecord, found->substr(kRecordHeader));
  bool fits = record.size() >= kFirstItem + 6 * items.size() &&
              load<std::uint16_t>(record, kItemCount) == items.size();
  for (std::size_t k = 0; fits && k < items.size(); ++k) {
    const auto [type, size, version] =
        load<std::array<std::uint16_t, 3>>(record, kFirstItem + 6 * k);
    fits =
        type == items[k].type && size == items[k].size && version >= (items[0].layers > 0 ? 2 : 1);
    // It has only one version, which lazrs calls 2.
    if (type == kOldWavePacket && version == 2)
      store<std::uint16_t>(record, kFirstItem + 6 * k + 4, 1);
  }
  const unsigned compressor = fits ? load<std::uint16_t>(record, kCompressor) : 0;
  if (items[0].layers > 0 ? compressor != kLayered
                          : compressor != kUnchunked && compressor != kChunked)
    throw FileError("the LAZ header is corrupt: LASzip's record does not fit the point format");
  return record_of(kLaszipOwner, kLaszipRecord,
                   record.substr(kRecordHeader, kFirstItem - kRecordHeader + 6 * items.size()));
}

/// The header, the record if there is one, and the points. Chunks follow the place of their table,
/// which is here counted from that place itself; 0 says that there is none.
std::string file_of(std::string header, const std::string& record, std::optional<std::size_t> table,
                    std::string_view points) {
  const std::size_t first_point = header.size() + record.size();
  store<std::uint32_t>(header, kRecordCount, record.empty() ? 0 : 1);
  store<std::uint32_t>(header, kFirstPoint, first_point);
  header += record;
  if (table) store<std::uint64_t>(header.append(8, 0), first_point, first_point + *table);
  return header.append(points);
}

[[noreturn]] void fail_as_longer(std::size_t claimed) {
  throw FileError("its header claims " + std::to_string(claimed) +
                  " points, but it holds more: correct the count");
}

/// Takes a layered chunk off the front: its first point, its count, each layer's size, the layers.
std::pair<std::string_view, std::size_t> take_chunk(std::string_view& chunks,
                                                    const std::vector<Item>& items) {
  std::size_t count_at = 0;
  std::size_t layers = 0;
  for (const Item& item : items) {
    count_at += item.size;
    layers += item.layers;
  }
  std::size_t length = count_at + 4 + 4 * layers;
  for (std::size_t k = 0; k < layers && length <= chunks.size(); ++k)
    length += load<std::uint32_t>(chunks, count_at + 4 + 4 * k);
  if (length > chunks.size()) throw FileError("the LAZ data are truncated or corrupt");
  const std::string_view chunk = chunks.substr(0, length);
  chunks.remove_prefix(length);
  return {chunk, load<std::uint32_t>(chunk, count_at)};
}

}  // namespace

void for_each_batch(const Parts& parts, std::size_t size, const BatchReader& read) {
  const unsigned format = load<std::uint8_t>(parts.header, kPointFormat);
  if ((format & kCompressed) == 0) {
    read(file_of(parts.header, {}, std::nullopt, parts.points), size);
    return;
  }
  const std::vector<Item> items =
      items_of(format & ~kCompressed, load<std::uint16_t>(parts.header, kPointLength));
  std::string record = checked_record(parts.records, items);
  const unsigned compressor = load<std::uint16_t>(record, kCompressor);
  if (compressor == kUnchunked) {
    read(file_of(parts.header, record, std::nullopt, parts.points), size);
    return;
  }
  if (parts.points.size() < 8) throw FileError("the LAZ data are truncated");
  std::string_view chunks = std::string_view(parts.points).substr(8);
  // A file that was streamed or cut short has no table there.
  std::size_t table =
      load<std::uint64_t>(parts.points, 0) - load<std::uint32_t>(parts.header, kFirstPoint);
  if (table < 8 || table > parts.points.size() - 8) table = 0;
  if (compressor == kChunked) {
    constexpr std::size_t kCodersRest = 4;
    // After its version, the table has a count of the chunks, by which LASzip allocates.
    if (table > 0 && load<std::uint32_t>(parts.points, table + 4) > table)
      throw FileError("the LAZ data are corrupt: their table claims more chunks than there are");
    const std::string file = file_of(parts.header, record, table, chunks);
    if (read(file, size) + kCodersRest < file.size() - parts.points.size() + table)
      fail_as_longer(size);
    return;
  }
  if (table > 0) chunks = chunks.substr(0, table - 8);
  std::size_t held = 0;
  while (table > 0 ? !chunks.empty() : held < size) {
    const auto [chunk, count] = take_chunk(chunks, items);
    if ((held += count) > size) fail_as_longer(size);
    store<std::uint32_t>(record, kChunkSize, count);
    if (count > 0) read(file_of(parts.header, record, 0, chunk), count);
  }
  if (held < size) fail_as_truncated(size, held, "points");
}

}  // namespace pcl_ia::io::las
