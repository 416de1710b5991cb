#include <pcl_ia_registration/io/fitting.h>

#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

#include <algorithm>
#include <set>

namespace pcl_ia::io {
namespace {

void rename_field(PointFile& file, Field& field, const std::string& name) {
  const Field* holder = file.field(name);
  if (holder == nullptr || holder == &field) field.name = name;
}

void make_float(Field& field) {
  Field floats{field.name, {'F', 4}};
  for (std::size_t k = 0; k < field.values(); ++k) floats.append(field.value(k));
  field = std::move(floats);
}

void note_element(const Element& element, const Holds& holds, Notes& notes) {
  // The viewpoint and the grid are all that PCL puts in a camera.
  if (element.size == 0 || (element.name == "camera" && element.size == 1)) return;
  const auto is_list = [&](const Field& field) { return is_corners(element, field); };
  if (std::none_of(element.fields.begin(), element.fields.end(), is_list))
    return note_loss(notes, "the element " + quote(element.name));
  if (!holds.faces) return note_loss(notes, "the faces");
  for (const Field& field : element.fields) {
    if (!is_list(field)) note_loss(notes, "the faces' field " + quote(field.name));
  }
}

}  // namespace

void note_loss(Notes& notes, const std::string& what) {
  notes.push_back("this format cannot hold " + what);
}

void keep_fields(Fields& fields, Notes& notes, const FieldTest& keeps) {
  const auto dropped = std::stable_partition(fields.begin(), fields.end(), keeps);
  std::string names;
  for (auto field = dropped; field != fields.end(); ++field)
    names += (field == dropped ? " " : ", ") + quote(field->name);
  if (!names.empty())
    note_loss(notes, (fields.end() - dropped > 1 ? "the fields" : "the field") + names);
  fields.erase(dropped, fields.end());
}

void note_structure(const PointFile& file, const Holds& holds, Notes& notes) {
  for (const std::string& extra : file.extras) note_loss(notes, extra);
  if (!holds.viewpoint_and_grid && file.has_viewpoint()) note_loss(notes, "the VIEWPOINT");
  if (!holds.viewpoint_and_grid && file.height > 1) {
    note_loss(notes, "the grid of " + std::to_string(file.size() / file.height) + " by " +
                         std::to_string(file.height) + " points");
  }
  for (const Element& element : file.elements) {
    if (!holds.other_elements) note_element(element, holds, notes);
  }
}

void split_arrays(Fields& fields, const FieldTest& splits) {
  Fields split;
  for (Field& field : fields) {
    if (field.count == 0 || field.is_number() || !field.text.empty() || !splits(field)) {
      split.push_back(std::move(field));
      continue;
    }
    for (std::size_t part = 0; part < field.count; ++part) {
      split.push_back({field.name + "_" + std::to_string(part), field.type});
      for (std::size_t at = part * field.type.size; at < field.bytes.size(); at += field.width())
        split.back().bytes.append(field.bytes, at, field.type.size);
    }
  }
  fields = std::move(split);
}

void tidy_names(Fields& fields, bool may_have_blanks) {
  std::set<std::string> taken{"x", "y", "z", "_"};
  for (Field& field : fields) {
    for (char& c : field.name) {
      if (static_cast<unsigned char>(c) < ' ' || (c == ' ' && !may_have_blanks)) c = '_';
    }
    const std::string stem = field.name.empty() ? "field" : field.name;
    field.name = stem;
    for (int copy = 2; !taken.insert(lower_case(field.name)).second; ++copy)
      field.name = stem + "_" + std::to_string(copy);
  }
}

void standardise(PointFile& file, const std::array<const char*, 3>& normal_names, bool as_floats,
                 Notes& notes) {
  const std::vector<Triple> normals = find_normals(file.fields);
  const std::optional<Triple> colours = find_colours(file.fields);
  constexpr std::array<const char*, 3> kColourNames{"red", "green", "blue"};
  for (std::size_t k = 0; k < 3; ++k) {
    if (colours) rename_field(file, file.fields[(*colours)[k]], kColourNames[k]);
    if (normals.empty()) continue;
    rename_field(file, file.fields[normals[0][k]], normal_names[k]);
    if (as_floats) make_float(file.fields[normals[0][k]]);
  }
  colours_as_bytes(file, notes, true);
  for (const char* name : {"intensity", "curvature"}) {
    Field* field = file.field(name);
    // A PCD or PLY file's whole numbers are what its owner's point type expects.
    const bool is_chosen = file.format == ".pcd" || file.format == ".ply";
    if (field == nullptr || !field->is_number() || (is_chosen && field->type.kind != 'F')) continue;
    field->name = name;
    if (as_floats && (field->type.kind == 'F' || field->type.size <= 2)) make_float(*field);
  }
}

}  // namespace pcl_ia::io
