#pragma once

#include <pcl_ia_registration/io/point_file.h>

namespace pcl_ia::io {

/// The whole file. Throws FileError if it is missing, empty or above kMostBytes.
std::string read_bytes(const std::string& path);

/// Writes beside `path` and renames, so that it holds either the old contents or all of the new.
void write_bytes(const std::string& path, const std::string& bytes);

/// Throws FileError if write_bytes() is sure to fail.
void check_folder(const std::string& path);

/// In lower case, with its dot.
std::string extension_of(const std::string& path);

/// Runs `action`, and puts the path in front of the message of any FileError.
template <typename Action>
auto naming_file(const std::string& path, const Action& action) {
  try {
    return action();
  } catch (const FileError& error) {
    throw FileError(path + ": " + error.what());
  } catch (const std::bad_alloc&) {
    throw FileError(path + ": there is not enough memory for it");
  }
}

}  // namespace pcl_ia::io
