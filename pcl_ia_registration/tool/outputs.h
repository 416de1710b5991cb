#pragma once

#include <pcl_ia_registration/io/point_file.h>

#include <filesystem>
#include <map>
#include <string>

namespace pcl_ia::tool {

/// The files that a run reads and writes, so that no write replaces one of the others.
class Outputs {
 public:
  /// In both, an empty path is none. `role` is for the message.
  void protect(const std::string& path, const std::string& role);
  /// Throws io::FileError if the file has a role already, or cannot be written.
  void claim(const std::string& path, const std::string& role);

 private:
  std::map<std::filesystem::path, std::string> roles_;
};

/// Whether two paths lead to one file, which need not exist.
bool is_same_file(const std::string& one, const std::string& other);

/// An output may replace an input only with the answer of a whole run. After Ctrl-C, or if the time
/// limit came before it converged, this is true of such an output, and says so. `role` is the
/// input's.
bool is_spared(const std::string& output, const std::string& input, const std::string& role,
               bool is_out_of_time);

/// Prints the answer. Call it before any write, so that a failed one does not lose the answer.
void print_answer(const std::string& text);

/// Adds a number for each point, under another name if the file has a field of that one.
io::Notes add_field(const std::string& name, io::ScalarType type, const std::vector<double>& values,
                    io::PointFile& file);

/// Does nothing if the path is empty.
void save_text(const std::string& path, const std::string& text);

}  // namespace pcl_ia::tool
