// LAZ, through LASzip where the build found it. It only converts the points: the header and the
// records stay as they are.

#include <pcl_ia_registration/io/formats.h>

#ifdef PCL_IA_HAS_LASZIP
#include <pcl_ia_registration/io/las_layout.h>
#include <pcl_ia_registration/io/las_parts.h>
#include <pcl_ia_registration/io/stored.h>

#include <laszip/laszip_api.h>

#include <sstream>
#endif

namespace pcl_ia::io {

void refuse_laz() {
  throw FileError(
      "LAZ is compressed LAS, and this build has no LASzip: convert it with 'laszip -i FILE.laz -o "
      "FILE.las' or 'pdal translate FILE.laz FILE.las'");
}

#ifdef PCL_IA_HAS_LASZIP
namespace {

constexpr std::string_view kLaszipOwner = "laszip encoded";

/// Reads or writes a stream, which must outlive it.
class Laszip {
 public:
  explicit Laszip(laszip_I32 (*close)(laszip_POINTER)) : close_(close) {
    if (laszip_create(&handle_) != 0) throw std::bad_alloc();
  }
  ~Laszip() {
    // It frees nothing while it is open.
    close_(handle_);
    laszip_destroy(handle_);
  }
  Laszip(const Laszip&) = delete;
  Laszip& operator=(const Laszip&) = delete;

  template <typename Function, typename... Arguments>
  void call(Function function, Arguments&&... arguments) {
    if (function(handle_, std::forward<Arguments>(arguments)...) == 0) return;
    laszip_CHAR* message = nullptr;
    laszip_get_error(handle_, &message);
    throw FileError(std::string("the LAZ data are truncated or corrupt: ") + message);
  }

 private:
  laszip_POINTER handle_ = nullptr;
  laszip_I32 (*close_)(laszip_POINTER);
};

/// LASzip reads as many points as the header claims. Whether there are more shows in how far it
/// has read, and from point format 6 on in the count that each chunk has after its first point.
class ChunkCounter {
 public:
  explicit ChunkCounter(const std::string& bytes)
      : bytes_(bytes), first_(load<std::uint32_t>(bytes, las::kFirstPoint)), at_(first_ + 8) {
    if (at_ > bytes.size()) throw FileError("the LAZ data are truncated");
  }

  /// After each point. A chunk with a count is read whole, with its first point.
  void advance_to(std::size_t place) {
    constexpr unsigned kFirstLayered = 6;
    const std::size_t count_at = at_ + load<std::uint16_t>(bytes_, las::kPointLength);
    if ((load<std::uint8_t>(bytes_, las::kPointFormat) & ~las::kCompressed) >= kFirstLayered &&
        place >= count_at + 4 && place <= bytes_.size())
      held_ += load<std::uint32_t>(bytes_, count_at);
    at_ = place;
  }

  void check(std::size_t claimed) const {
    constexpr std::size_t kCodersRest = 4;
    // The points begin with the place of the table of chunks, which follows them.
    const auto table = load<std::uint64_t>(bytes_, first_);
    if (held_ > claimed || (table < bytes_.size() && table > at_ + kCodersRest)) {
      throw FileError("its header claims " + std::to_string(claimed) +
                      " points, but it holds more: correct the count");
    }
  }

 private:
  const std::string& bytes_;
  std::size_t first_;
  std::size_t at_;
  std::size_t held_ = 0;
};

std::string converted(const std::string& bytes, bool compresses) {
  las::Parts parts(bytes);
  const std::size_t size = las::check_header(bytes);
  if (size * load<std::uint16_t>(bytes, las::kPointLength) > kMostBytes)
    throw FileError("the points take more than the limit of 4 GiB");
  std::istringstream in(bytes);
  std::ostringstream out;
  Laszip reader(laszip_close_reader);
  Laszip writer(laszip_close_writer);
  laszip_BOOL was_compressed = 0;
  laszip_header* header = nullptr;
  laszip_point* point = nullptr;
  reader.call(laszip_open_reader_stream, in, &was_compressed);
  reader.call(laszip_get_header_pointer, &header);
  reader.call(laszip_get_point_pointer, &point);
  writer.call(laszip_set_header, header);
  writer.call(laszip_request_native_extension, 1);

  parts.remove_records(kLaszipOwner);
  parts.remove_records("copc");  // An index of the compressed chunks.
  const unsigned format = load<std::uint8_t>(bytes, las::kPointFormat) & ~las::kCompressed;
  store<std::uint8_t>(parts.header, las::kPointFormat, format | (compresses ? 0x80U : 0U));
  if (compresses) {
    laszip_U8* record = nullptr;
    laszip_U32 length = 0;
    writer.call(laszip_create_laszip_vlr, &record, &length);
    parts.records.emplace_back(record, record + length);
  }
  // The points hold places in the file, so they are written where they will lie.
  const std::string front = parts.front();
  out << front;
  writer.call(laszip_open_writer_stream, out, compresses ? 1 : 0, 1);
  ChunkCounter chunks(bytes);
  for (std::size_t k = 0; k < size; ++k) {
    reader.call(laszip_read_point);
    chunks.advance_to(in.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    writer.call(laszip_set_point, point);
    writer.call(laszip_write_point);
  }
  if (!compresses) chunks.check(size);
  writer.call(laszip_close_writer);
  parts.points = out.str().substr(front.size());
  return parts.joined();
}

}  // namespace

bool has_laszip() {
  return true;
}

std::string decompress_laz(const std::string& bytes) {
  return converted(bytes, false);
}

std::string compress_las(const std::string& bytes) {
  return converted(bytes, true);
}
#else
bool has_laszip() {
  return false;
}

std::string decompress_laz(const std::string& /*bytes*/) {
  refuse_laz();
}

std::string compress_las(const std::string& /*bytes*/) {
  refuse_laz();
}
#endif

}  // namespace pcl_ia::io
