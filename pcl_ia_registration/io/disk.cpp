#include <pcl_ia_registration/io/disk.h>

#include <pcl_ia_registration/io/text.h>

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

namespace pcl_ia::io {
namespace {

namespace fs = std::filesystem;
using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

std::string last_error() {
  return std::generic_category().message(errno);
}

}  // namespace

std::string read_bytes(const std::string& path) {
  const Stream stream(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!stream) throw FileError("cannot be opened: " + last_error());
  std::error_code unknown_size;
  const std::uintmax_t expected = fs::file_size(path, unknown_size);
  constexpr std::size_t kChunk = 1U << 16U;
  std::string bytes;
  // A pipe has no size, so reading goes on to the end in any case.
  for (std::size_t wanted = unknown_size ? kChunk : expected + 1; std::feof(stream.get()) == 0;
       wanted = kChunk) {
    const std::size_t before = bytes.size();
    if (before + wanted > kMostBytes) throw FileError("the file is above the limit of 4 GiB");
    bytes.resize(before + wanted);
    bytes.resize(before + std::fread(&bytes[before], 1, wanted, stream.get()));
    if (std::ferror(stream.get()) != 0) throw FileError("cannot be read: " + last_error());
  }
  if (bytes.empty()) throw FileError("the file is empty");
  return bytes;
}

void check_folder(const std::string& path) {
  std::error_code error;
  const fs::path folder = fs::absolute(path, error).parent_path();
  if (!fs::is_directory(folder, error))
    throw FileError("cannot be written: its folder does not exist");
  if (fs::exists(path, error) && !fs::is_regular_file(path, error))
    throw FileError("cannot be written: it is not a regular file");
  if (access(folder.c_str(), W_OK) != 0) throw FileError("cannot be written: " + last_error());
}

void write_bytes(const std::string& path, const std::string& bytes) {
  check_folder(path);
  std::error_code error;
  const bool replaces = fs::exists(path, error);
  const fs::path final_path =
      replaces ? fs::canonical(path, error) : fs::path(path);  // Through a link.
  const std::string partial = final_path.string() + ".partial" + std::to_string(getpid());
  const Stream stream(std::fopen(partial.c_str(), "wbx"), std::fclose);
  if (!stream) throw FileError("cannot be written: " + last_error());
  if (replaces) fs::permissions(partial, fs::status(final_path, error).permissions(), error);
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream.get()) != bytes.size() ||
      std::fflush(stream.get()) != 0 || fsync(fileno(stream.get())) != 0 ||
      std::rename(partial.c_str(), final_path.c_str()) != 0) {
    const std::string cause = last_error();
    fs::remove(partial, error);
    throw FileError("cannot be written: " + cause);
  }
}

std::string extension_of(const std::string& path) {
  return lower_case(fs::path(path).extension().string());
}

}  // namespace pcl_ia::io
