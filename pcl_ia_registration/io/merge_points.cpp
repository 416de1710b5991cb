#include <pcl_ia_registration/io/point_file.h>
#include <pcl_ia_registration/io/text.h>

#include <algorithm>
#include <set>

namespace pcl_ia::io {
namespace {

/// The field that holds the same as `like`, in the same way; null if there is none.
const Field* counterpart_in(const PointFile& file, const Field& like) {
  const auto found = std::find_if(file.fields.begin(), file.fields.end(), [&](const Field& field) {
    return field.name == like.name && field.type.kind == like.type.kind &&
           field.type.size == like.type.size && field.count == like.count && !field.length_type &&
           field.text.empty() == like.text.empty();
  });
  return found == file.fields.end() ? nullptr : &*found;
}

}  // namespace

PointFile merge_points(const std::vector<const PointFile*>& files, Notes& notes) {
  PointFile merged;
  Eigen::Index size = 0;
  merged.coordinate_size = files.front()->coordinate_size;
  merged.system = files.front()->system;
  merged.has_standard_time = files.front()->has_standard_time;
  for (const PointFile* file : files) {
    size += file->points.cols();
    if (file->coordinate_size != merged.coordinate_size) merged.coordinate_size = 0;
  }
  merged.points.resize(3, size);
  for (auto file = files.rbegin(); file != files.rend(); ++file) {
    size -= (*file)->points.cols();
    merged.points.middleCols(size, (*file)->points.cols()) = (*file)->points;
  }
  for (const Field& like : files.front()->fields) {
    if (!std::all_of(files.begin(), files.end(),
                     [&](const PointFile* file) { return counterpart_in(*file, like) != nullptr; }))
      continue;
    Field& field = merged.fields.emplace_back(Field{like.name, like.type, like.count});
    for (const PointFile* file : files) {
      const Field& own = *counterpart_in(*file, like);
      field.bytes += own.bytes;
      field.text.insert(field.text.end(), own.text.begin(), own.text.end());
    }
  }
  std::set<std::string> losses;
  for (const PointFile* file : files) {
    if (!file->elements.empty() || !file->extras.empty())
      losses.emplace(
          "a merged cloud has only points: no faces, records or other parts of the files");
    if (merged.field("gps_time") != nullptr && file->has_standard_time != merged.has_standard_time)
      losses.emplace(
          "the scans have different kinds of GPS time, and it is labelled with the first's");
    for (const Field& field : file->fields) {
      if (counterpart_in(merged, field) == nullptr)
        losses.insert("the field " + quote(field.name) +
                      " is left out, since the scans do not all have it alike");
    }
  }
  notes.insert(notes.end(), losses.begin(), losses.end());
  return merged;
}

}  // namespace pcl_ia::io
