#include <pcl_ia_registration/tool/outputs.h>

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/tool/printing.h>
#include <pcl_ia_registration/tool/watch.h>

#include <iostream>

namespace pcl_ia::tool {
namespace {

std::filesystem::path identity_of(const std::string& path) {
  std::error_code unknown;
  const std::filesystem::path found =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path), unknown);
  return unknown ? std::filesystem::path(path) : found;
}

}  // namespace

void Outputs::protect(const std::string& path, const std::string& role) {
  if (!path.empty()) roles_.emplace(identity_of(path), role);
}

void Outputs::claim(const std::string& path, const std::string& role) {
  if (path.empty()) return;
  const auto [entry, is_new] = roles_.emplace(identity_of(path), role);
  if (!is_new) throw io::FileError(path + ": " + role + " would replace " + entry->second);
  io::naming_file(path, [&] { io::check_folder(path); });
}

bool is_same_file(const std::string& one, const std::string& other) {
  return !one.empty() && !other.empty() && identity_of(one) == identity_of(other);
}

bool is_spared(const std::string& output, const std::string& input, const std::string& role,
               bool is_out_of_time) {
  if (!(Watch::was_interrupted() || is_out_of_time) || !is_same_file(output, input)) return false;
  tell(output,
       {(is_out_of_time ? "the time limit came first, so " : "the run was interrupted, so ") +
        role + " is left as it was"});
  return true;
}

void print_answer(const std::string& text) {
  std::cout << text << std::flush;
  if (!std::cout) throw std::runtime_error("standard output cannot be written");
}

io::Notes add_field(const std::string& name, io::ScalarType type, const std::vector<double>& values,
                    io::PointFile& file) {
  io::Field field{name, type};
  for (const double value : values) field.append(value);
  // The file's own field of that name may mean something else.
  for (int copy = 2; file.field(field.name) != nullptr; ++copy)
    field.name = name + '_' + std::to_string(copy);
  file.fields.push_back(std::move(field));
  if (file.fields.back().name == name) return {};
  return {"it has a field " + name + " already, so the new one is " + file.fields.back().name};
}

void save_text(const std::string& path, const std::string& text) {
  if (!path.empty()) io::naming_file(path, [&] { io::write_bytes(path, text); });
}

}  // namespace pcl_ia::tool
