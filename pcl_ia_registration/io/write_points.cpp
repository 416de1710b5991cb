#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/formats.h>

namespace pcl_ia::io {
namespace {

using Writer = std::string (*)(PointFile&, Notes&);

template <char kDelimiter>
std::string format_parted_by(PointFile& file, Notes& notes) {
  return format_table(file, kDelimiter, notes);
}

std::string format_laz(PointFile& file, Notes& notes) {
  return compress_las(format_las(file, notes));
}

Writer writer_for(const std::string& extension) {
  if (extension == ".laz") {
    if (!has_laszip())
      throw FileError("cannot be written: this build has no LASzip, so write .las");
    return format_laz;
  }
  const std::vector<std::pair<std::string, Writer>> writers{{".pcd", format_pcd},
                                                            {".ply", format_ply},
                                                            {".las", format_las},
                                                            {".stl", format_stl},
                                                            {".obj", format_obj},
                                                            {".bin", format_floats},
                                                            {".xyz", format_parted_by<' '>},
                                                            {".txt", format_parted_by<' '>},
                                                            {".asc", format_parted_by<' '>},
                                                            {".csv", format_parted_by<','>},
                                                            {".tsv", format_parted_by<'\t'>},
                                                            {".pts", format_pts}};
  std::string known;
  for (const auto& [name, writer] : writers) {
    if (name == extension) return writer;
    known += " " + name;
  }
  throw FileError("cannot be written: the extension must be one of" + known);
}

}  // namespace

void check_writable(const std::string& path, const PointFile& file) {
  naming_file(path, [&] {
    if (writer_for(extension_of(path)) == format_stl && faces_of(file).ends.empty())
      throw FileError("cannot be written: STL holds only faces, and these points have none");
    check_folder(path);
  });
}

std::string format_points(PointFile& file, const std::string& extension, Notes& notes) {
  // A scan's matrix has been applied to its points, and PCL's viewer would apply it again.
  if (file.format == ".ptx" && file.has_viewpoint() &&
      (extension == ".pcd" || extension == ".ply")) {
    file.viewpoint = PointFile().viewpoint;
    notes.emplace_back(
        "the scanner's pose is in the points, and so is not written as a viewpoint too");
  }
  return writer_for(extension)(file, notes);
}

Notes write_points(const std::string& path, PointFile file) {
  check_writable(path, file);
  Notes notes;
  naming_file(path, [&] { write_bytes(path, format_points(file, extension_of(path), notes)); });
  return notes;
}

}  // namespace pcl_ia::io
