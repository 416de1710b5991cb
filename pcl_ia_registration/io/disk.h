#pragma once

#include <pcl_ia_registration/io/point_file.h>

namespace pcl_ia::io {

/// The whole file. Throws FileError if it is missing, empty or above kMostBytes.
std::string read_bytes(const std::string& path);

/// Up to so many of its first bytes.
std::string read_head(const std::string& path, std::size_t most);

/// How many lines begin with `start`, and are neither empty nor a remark. It needs no memory.
std::size_t count_lines(const std::string& path, std::string_view start);

/// Writes beside `path` and renames, so that it holds either the old contents or all of the new.
/// A signal that would end the program waits until then.
void write_bytes(const std::string& path, const std::string& bytes);

/// Throws FileError if write_bytes() is sure to fail, or the file is read-only.
void check_folder(const std::string& path);

/// In lower case, with its dot.
std::string extension_of(const std::string& path);

/// Runs `action`, and puts the path in front of the message of any FileError.
template <typename Action>
auto naming_file(const std::string& path, Action&& action) {
  try {
    return action();
  } catch (const NoPoints& error) {
    throw NoPoints(path + ": " + error.what());
  } catch (const FileError& error) {
    throw FileError(path + ": " + error.what());
  } catch (const std::bad_alloc&) {
    throw FileError(path + ": there is not enough memory for it");
  }
}

}  // namespace pcl_ia::io
