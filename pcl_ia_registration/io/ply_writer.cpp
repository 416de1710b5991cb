#include <pcl_ia_registration/io/fitting.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/ply.h>
#include <pcl_ia_registration/io/text.h>

#include <algorithm>
#include <cmath>

namespace pcl_ia::io {
namespace {

bool is_long(const ScalarType& type) {
  return type.kind != 'F' && type.size == 8;
}

/// PLY has no 64-bit integers. They become doubles if those are exact, and else two halves.
void replace_longs(Fields& fields, Notes& notes) {
  constexpr double kMostExact = 9007199254740992.0;
  for (std::size_t k = 0; k < fields.size(); ++k) {
    Field& field = fields[k];
    if (field.length_type && is_long(*field.length_type)) field.length_type->size = 4;
    if (!is_long(field.type)) continue;
    Field doubles{field.name, {'F', 8}, field.count, {}, {}, field.length_type, field.ends};
    Field low{field.name + "_low", {'U', 4}};
    Field high{field.name + "_high", {field.type.kind, 4}};
    bool is_exact = true;
    for (std::size_t item = 0; item < field.values(); ++item) {
      doubles.append(field.value(item));
      is_exact = is_exact && std::abs(field.value(item)) < kMostExact;
      low.bytes.append(field.bytes, 8 * item, 4);
      high.bytes.append(field.bytes, 8 * item + 4, 4);
    }
    if (is_exact || field.length_type) {
      if (!is_exact) note_loss(notes, "all 64 bits of the list " + quote(field.name));
      field = std::move(doubles);
      continue;
    }
    notes.push_back("PLY has no 64-bit integers, so " + quote(field.name) + " is written as " +
                    quote(high.name) + " times 2^32 plus " + quote(low.name));
    field = std::move(high);
    fields.insert(fields.begin() + k + 1, std::move(low));
  }
}

std::string name_in_ply(const ScalarType& type) {
  return std::find_if(kPlyTypes.begin(), kPlyTypes.end(),
                      [&](const PlyType& entry) {
                        return entry.type.kind == type.kind && entry.type.size == type.size;
                      })
      ->name;
}

}  // namespace

std::string format_ply(PointFile& file, Notes& notes) {
  note_structure(file, {true, true, true}, notes);
  keep_fields(file.fields, notes, [](const Field& field) { return field.text.empty(); });
  const bool as_floats = floats_suffice(file, notes);
  unpack_colour(file);
  split_arrays(file.fields, [](const Field& field) { return !field.length_type; });
  standardise(file, {"nx", "ny", "nz"}, as_floats, notes);
  replace_longs(file.fields, notes);
  tidy_names(file.fields, false);
  put_coordinates_first(file, as_floats ? sizeof(float) : sizeof(double));
  write_camera(file);
  file.elements.insert(file.elements.begin(), {"vertex", file.size(), std::move(file.fields)});

  std::string bytes = "ply\nformat binary_little_endian 1.0\n" + file.remarks;
  for (Element& element : file.elements) {
    replace_longs(element.fields, notes);
    bytes += "element " + element.name + " " + std::to_string(element.size) + "\n";
    for (const Field& field : element.fields) {
      bytes += field.length_type ? "property list " + name_in_ply(*field.length_type) : "property";
      bytes += " " + name_in_ply(field.type) + " " + field.name + "\n";
    }
  }
  bytes += "end_header\n";
  for (const Element& element : file.elements) bytes += rows_of(element.fields, element.size);
  return bytes;
}

}  // namespace pcl_ia::io
