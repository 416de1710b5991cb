#include <pcl_ia_registration/io/disk.h>

#include <pcl_ia_registration/io/text.h>

#include <unistd.h>

#include <cerrno>
#include <csignal>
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

Stream open_to_read(const std::string& path) {
  Stream stream(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!stream) throw FileError("cannot be opened: " + last_error());
  return stream;
}

/// Holds back the signals by which a user ends a program, on this thread.
class Uninterrupted {
 public:
  Uninterrupted() {
    sigset_t ending;
    sigemptyset(&ending);
    for (const int signal : {SIGINT, SIGQUIT, SIGTERM, SIGHUP}) sigaddset(&ending, signal);
    pthread_sigmask(SIG_BLOCK, &ending, &before_);
  }
  ~Uninterrupted() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;

 private:
  sigset_t before_{};
};

}  // namespace

std::string read_head(const std::string& path, std::size_t most) {
  std::string bytes(most, 0);
  bytes.resize(std::fread(bytes.data(), 1, most, open_to_read(path).get()));
  return bytes;
}

std::size_t count_lines(const std::string& path, std::string_view start) {
  const Stream stream = open_to_read(path);
  std::string chunk(1U << 20U, 0);
  std::size_t count = 0;
  // A line whose start straddles two chunks is missed.
  while (const std::size_t size = std::fread(chunk.data(), 1, chunk.size(), stream.get())) {
    const std::string_view text(chunk.data(), size);
    for (std::size_t at = text.find('\n'); at < size - 1; at = text.find('\n', at + 1)) {
      const char first = text[at + 1];
      if (first != '\n' && first != '\r' && first != '#' &&
          text.substr(at + 1, start.size()) == start)
        ++count;
    }
  }
  return count;
}

std::string read_bytes(const std::string& path) {
  const Stream stream = open_to_read(path);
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
  // A rename would replace it all the same, and root may write anything.
  constexpr fs::perms kWriting =
      fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
  if (fs::exists(path, error) &&
      ((fs::status(path, error).permissions() & kWriting) == fs::perms::none ||
       access(path.c_str(), W_OK) != 0))
    throw FileError("cannot be written: it is read-only");
  if (access(folder.c_str(), W_OK) != 0) throw FileError("cannot be written: " + last_error());
}

void write_bytes(const std::string& path, const std::string& bytes) {
  check_folder(path);
  std::error_code error;
  const bool replaces = fs::exists(path, error);
  const fs::path final_path =
      replaces ? fs::canonical(path, error) : fs::path(path);  // Through a link.
  const std::string partial = final_path.string() + ".partial" + std::to_string(getpid());
  const Uninterrupted uninterrupted;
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
