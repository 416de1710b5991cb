#include <pcl_ia_registration/io/las_layout.h>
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

/// LAS files of different point formats, each with the attributes that only the others have: 0
/// where it has none, as LAS writes it. Empty unless that is what they are.
std::vector<PointFile> with_common_attributes(const std::vector<const PointFile*>& files) {
  constexpr unsigned kFullestPlainFormat = 8;
  Fields wanted;
  for (const las::Attribute& attribute : las::attributes_of(kFullestPlainFormat)) {
    const Field like{attribute.name, attribute.type};
    const auto have = std::count_if(files.begin(), files.end(), [&](const PointFile* file) {
      return counterpart_in(*file, like) != nullptr;
    });
    if (have > 0 && have < static_cast<std::ptrdiff_t>(files.size())) wanted.push_back(like);
  }
  std::vector<PointFile> filled;
  if (wanted.empty() || std::any_of(files.begin(), files.end(),
                                    [](const PointFile* file) { return file->format != ".las"; }))
    return filled;
  for (const PointFile* file : files) {
    PointFile& own = filled.emplace_back(*file);
    own.original = std::string();
    for (Field field : wanted) {
      if (own.field(field.name) != nullptr) continue;
      Field* const rank = field.name == "scan_angle" ? own.field("scan_angle_rank") : nullptr;
      if (rank != nullptr) {
        *rank = las::other_scan_angle(*rank);
      } else {
        field.bytes.resize(own.size() * field.width());
        own.fields.push_back(std::move(field));
      }
    }
  }
  return filled;
}

}  // namespace

PointFile merge_points(std::vector<const PointFile*> files, Notes& notes) {
  const std::vector<PointFile> filled = with_common_attributes(files);
  for (std::size_t k = 0; k < filled.size(); ++k) files[k] = &filled[k];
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
