// LAZ, through LASzip where the build found it. It only converts the points: the header and the
// records stay as they are.

#include <pcl_ia_registration/io/formats.h>

#ifdef PCL_IA_HAS_LASZIP
#include <pcl_ia_registration/io/las_layout.h>
#include <pcl_ia_registration/io/las_parts.h>
#include <pcl_ia_registration/io/laz_batches.h>
#include <pcl_ia_registration/io/stored.h>

#include <boost/interprocess/streams/bufferstream.hpp>

#include <laszip/laszip_api.h>

#include <sstream>
#include <utility>
#endif

namespace pcl_ia::io {

void refuse_laz() {
  throw FileError(
      "LAZ is compressed LAS, and this build has no LASzip: convert it with 'laszip -i FILE.laz -o "
      "FILE.las' or 'pdal translate FILE.laz FILE.las'");
}

#ifdef PCL_IA_HAS_LASZIP
namespace {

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

std::string converted(const std::string& bytes, bool compresses) {
  las::Parts given(bytes);
  // The new file starts with all but the points.
  std::string points = std::exchange(given.points, {});
  las::Parts parts = given;
  given.points = std::move(points);
  const std::size_t size = las::check_header(bytes);
  const auto format =
      static_cast<std::uint8_t>(load<std::uint8_t>(bytes, las::kPointFormat) & ~las::kCompressed);
  const auto length = load<std::uint16_t>(bytes, las::kPointLength);
  if (size * length > kMostBytes) throw FileError("the points take more than the limit of 4 GiB");
  std::ostringstream out;
  Laszip writer(laszip_close_writer);
  writer.call(laszip_set_point_type_and_size, format, length);
  writer.call(laszip_request_native_extension, 1);

  parts.remove_records(las::kLaszipOwner);
  parts.remove_records("copc");  // An index of the compressed chunks.
  store<std::uint8_t>(parts.header, las::kPointFormat, format | (compresses ? 0x80U : 0U));
  if (compresses) {
    laszip_U8* record = nullptr;
    laszip_U32 record_length = 0;
    writer.call(laszip_create_laszip_vlr, &record, &record_length);
    parts.records.emplace_back(record, record + record_length);
  }
  // The points hold places in the file, so they are written where they will lie.
  const std::string front = parts.front();
  out << front;
  writer.call(laszip_open_writer_stream, out, compresses ? 1 : 0, 1);
  las::for_each_batch(given, size, [&](const std::string& file, std::size_t count) {
    boost::interprocess::ibufferstream in(file.data(), file.size());
    Laszip reader(laszip_close_reader);
    laszip_BOOL was_compressed = 0;
    laszip_point* point = nullptr;
    reader.call(laszip_open_reader_stream, in, &was_compressed);
    reader.call(laszip_get_point_pointer, &point);
    for (std::size_t k = 0; k < count; ++k) {
      reader.call(laszip_read_point);
      writer.call(laszip_set_point, point);
      writer.call(laszip_write_point);
    }
    return static_cast<std::size_t>(in.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
  });
  writer.call(laszip_close_writer);
  std::string().swap(given.points);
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
