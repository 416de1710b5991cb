#include <pcl_ia_registration/io/cells.h>
#include <pcl_ia_registration/io/fitting.h>
#include <pcl_ia_registration/io/formats.h>

#include <algorithm>

namespace pcl_ia::io {
namespace {

template <typename Cell>
void add_row(const Fields& fields, char delimiter, const Cell& cell_of, std::string& text) {
  for (const Field& field : fields) {
    text += cell_of(field);
    text += &field == &fields.back() ? '\n' : delimiter;
  }
}

/// Most readers of blank-parted numbers end a line at a #, quoted or not.
void remove_hashes(Field& field, Notes& notes) {
  bool had_any = false;
  for (std::string& cell : field.text) {
    had_any = had_any || cell.find('#') != std::string::npos;
    cell.erase(std::remove(cell.begin(), cell.end(), '#'), cell.end());
  }
  if (had_any) note_loss(notes, "the # in the field " + quote(field.name) + ", but .csv can");
}

std::string with_rows(std::string text, const PointFile& file, char delimiter) {
  for (std::size_t k = 0; k < file.size(); ++k) {
    const auto cell_of = [&](const Field& field) {
      return field.text.empty() ? field.text_at(k) : cell_for(field.text[k]);
    };
    add_row(file.fields, delimiter, cell_of, text);
  }
  return text;
}

}  // namespace

std::string format_table(PointFile& file, char delimiter, Notes& notes) {
  note_structure(file, {}, notes);
  keep_fields(file.fields, notes, [](const Field& field) { return field.count > 0; });
  unpack_colour(file);
  split_arrays(file.fields, [](const Field& /*field*/) { return true; });
  for (std::size_t k = 0; delimiter == ' ' && k < file.fields.size(); ++k)
    remove_hashes(file.fields[k], notes);
  tidy_names(file.fields, true);
  put_coordinates_first(file, sizeof(double));
  std::string header;
  // Between blanks, plain x y z needs no header, and other programs expect none.
  if (delimiter == ',' || file.fields.size() > 3) {
    if (delimiter == ' ') header = "# ";
    add_row(
        file.fields, delimiter, [](const Field& field) { return cell_for(field.name); }, header);
  }
  return with_rows(header, file, delimiter);
}

// Its readers tell the columns by their number: x y z, then the intensity, then the colours.
std::string format_pts(PointFile& file, Notes& notes) {
  note_structure(file, {}, notes);
  unpack_colour(file);
  const std::optional<Triple> colours = colours_as_bytes(file, notes, false);
  Fields kept;
  if (const Field* intensity = find_intensity(file.fields)) kept.push_back(*intensity);
  if (colours && kept.empty()) kept.push_back({"", {'U', 1}, 1, std::string(file.size(), 0)});
  for (std::size_t k = 0; colours && k < 3; ++k) kept.push_back(file.fields[(*colours)[k]]);
  keep_fields(file.fields, notes, [&](const Field& field) {
    return std::any_of(kept.begin(), kept.end(),
                       [&](const Field& k) { return k.name == field.name; });
  });
  file.fields = std::move(kept);
  put_coordinates_first(file, sizeof(double));
  return with_rows(std::to_string(file.size()) + "\n", file, ' ');
}

}  // namespace pcl_ia::io
