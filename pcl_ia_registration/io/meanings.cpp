#include <pcl_ia_registration/io/meanings.h>

#include <pcl_ia_registration/io/text.h>

#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <cmath>

namespace pcl_ia::io {
namespace {

constexpr std::string_view kMadeUp = "column";

/// Where a field with a made-up name stood in its row.
std::optional<std::size_t> unnamed_position(const Field& field) {
  const std::optional<std::size_t> number =
      field.is_number() && field.name.rfind(kMadeUp, 0) == 0
          ? count_of(std::string_view(field.name).substr(kMadeUp.size()))
          : std::nullopt;
  return number ? std::optional(*number - 1) : std::nullopt;
}

bool are_unnamed_neighbours(const Fields& fields, std::size_t first) {
  const std::optional<std::size_t> position = unnamed_position(fields[first]);
  return position && unnamed_position(fields[first + 1]) == *position + 1 &&
         unnamed_position(fields[first + 2]) == *position + 2;
}

/// Programs write zeros or NaN where they found no normal.
bool hold_normals(const PointFile& file, std::size_t first) {
  constexpr double kRounding = 0.02;
  std::size_t unit = 0;
  std::size_t other = 0;
  for (std::size_t k = 0; k < file.size(); ++k) {
    const double length = vector_at(file.fields, {first, first + 1, first + 2}, k).norm();
    if (length > 0) ++(std::abs(length - 1) < kRounding ? unit : other);
  }
  return unit > 20 * other;
}

bool holds_bytes(const Field& field) {
  for (std::size_t k = 0; k < field.values(); ++k) {
    const double value = field.value(k);
    if (!(value >= 0 && value <= 255 && value == std::floor(value))) return false;
  }
  return unnamed_position(field).has_value();
}

}  // namespace

std::string plain_name(std::string_view name) {
  std::string plain = lower_case(name);
  const auto is_mark = [](char c) {
    return static_cast<unsigned char>(c) < 0x80 && (c < 'a' || c > 'z') && (c < '0' || c > '9');
  };
  plain.erase(std::remove_if(plain.begin(), plain.end(), is_mark), plain.end());
  constexpr std::string_view kCloudCompare = "scalar";
  return plain.rfind(kCloudCompare, 0) == 0 ? plain.substr(kCloudCompare.size()) : plain;
}

std::optional<Triple> find_triple(const Fields& fields, const std::array<std::string, 3>& names) {
  Triple triple{};
  for (std::size_t k = 0; k < 3; ++k) {
    const auto found = std::find_if(fields.begin(), fields.end(), [&](const Field& field) {
      return field.is_number() && plain_name(field.name) == names[k];
    });
    if (found == fields.end()) return std::nullopt;
    triple[k] = found - fields.begin();
  }
  return triple;
}

std::vector<Triple> find_normals(const Fields& fields) {
  std::vector<Triple> found;
  const auto add = [&](const std::array<std::string, 3>& names) {
    if (const std::optional<Triple> triple = find_triple(fields, names)) found.push_back(*triple);
  };
  for (const std::string stem : {"normal", "normals", "norm", "n"}) {
    add({stem + "x", stem + "y", stem + "z"});
    add({"x" + stem, "y" + stem, "z" + stem});
    if (stem.size() > 4) add({stem + "0", stem + "1", stem + "2"});
  }
  return found;
}

std::optional<Triple> find_colours(const Fields& fields) {
  for (const std::string stem : {"", "diffuse", "color", "colour"}) {
    if (auto triple = find_triple(fields, {stem + "red", stem + "green", stem + "blue"}))
      return triple;
    if (auto triple = find_triple(fields, {stem + "r", stem + "g", stem + "b"})) return triple;
  }
  return find_triple(fields, {"rgb0", "rgb1", "rgb2"});
}

Field* find_intensity(Fields& fields) {
  for (const char* name : {"intensity", "reflectance", "remission"}) {
    for (Field& field : fields) {
      if (field.is_number() && plain_name(field.name) == name) return &field;
    }
  }
  // A table's only other column is usually that.
  return fields.size() == 1 && unnamed_position(fields[0]) == 3 ? fields.data() : nullptr;
}

Eigen::Vector3d vector_at(const Fields& fields, const Triple& triple, std::size_t item) {
  return {fields[triple[0]].value(item), fields[triple[1]].value(item),
          fields[triple[2]].value(item)};
}

Eigen::Matrix3Xd normals_of(const PointFile& file) {
  const std::vector<Triple> found = find_normals(file.fields);
  Eigen::Matrix3Xd normals(3, found.empty() ? 0 : file.size());
  for (Eigen::Index k = 0; k < normals.cols(); ++k)
    normals.col(k) = vector_at(file.fields, found[0], k);
  return normals;
}

std::string made_up_name(std::size_t position) {
  return std::string(kMadeUp) + std::to_string(position + 1);
}

std::vector<std::string> guess_meanings(PointFile& file, bool expects_intensity) {
  Fields& fields = file.fields;
  std::vector<std::string> clauses;
  const auto name = [&](std::size_t first, const std::vector<std::string>& names,
                        const char* meaning) {
    std::vector<std::size_t> positions;
    for (std::size_t k = 0; k < names.size(); ++k) {
      positions.push_back(unnamed_position(fields[first + k]).value());
      fields[first + k].name = names[k];
    }
    clauses.push_back(taken_as(positions, meaning));
  };
  const auto are_bytes = [&](std::size_t k) { return k < fields.size() && holds_bytes(fields[k]); };
  for (std::size_t k = 0; k + 3 <= fields.size(); ++k) {
    if (are_unnamed_neighbours(fields, k) && hold_normals(file, k) && find_normals(fields).empty())
      name(k, {"nx", "ny", "nz"}, "normals");
  }
  for (std::size_t k = 0; k + 3 <= fields.size(); ++k) {
    // Of four such columns, the first may be the intensity or the last the opacity.
    if (are_unnamed_neighbours(fields, k) && are_bytes(k) && are_bytes(k + 1) && are_bytes(k + 2) &&
        !are_bytes(k + 3) && (k == 0 || !are_bytes(k - 1) || (k == 1 && expects_intensity)) &&
        !find_colours(fields)) {
      name(k, {"red", "green", "blue"}, "colours");
    }
  }
  if (expects_intensity && !fields.empty() && unnamed_position(fields[0]) == 3)
    name(0, {"intensity"}, "intensity");
  return clauses;
}

std::string taken_as(const std::vector<std::size_t>& positions, const std::string& meaning) {
  std::vector<std::string> numbers;
  numbers.reserve(positions.size());
  for (const std::size_t position : positions) numbers.push_back(std::to_string(position + 1));
  return (numbers.size() > 1 ? "columns " : "column ") + boost::join(numbers, ", ") + " as " +
         meaning;
}

void note_guess(PointFile& file, const std::vector<std::string>& clauses) {
  if (clauses.empty()) return;
  const bool has_unnamed = std::any_of(file.fields.begin(), file.fields.end(), unnamed_position);
  file.notes.push_back("guessed " + boost::join(clauses, "; ") +
                       (has_unnamed ? "; other columns are carried as they are" : "") +
                       " (--columns says otherwise)");
}

bool name_every_column(const Columns& columns) {
  const auto has = [&](const char* name) {
    return std::find(columns.begin(), columns.end(), name) != columns.end();
  };
  return has("x") && has("y");
}

std::vector<std::size_t> apply_columns(const Columns& columns, std::vector<std::string>& names) {
  Columns wanted = columns;
  if (name_every_column(columns)) {
    if (columns.size() > names.size()) {
      throw FileError("--columns names " + std::to_string(columns.size()) + ", but it has " +
                      std::to_string(names.size()) + " columns");
    }
    for (std::size_t k = 0; k < names.size(); ++k) {
      const bool is_given = k < columns.size() && columns[k] != "_";
      const bool is_axis = names[k].size() == 1 && names[k].find_first_of("xyzXYZ") == 0;
      names[k] = is_given ? columns[k] : is_axis ? made_up_name(k) : names[k];
    }
    wanted = {"x", "y", "z"};
    if (std::find(names.begin(), names.end(), "z") == names.end()) wanted.pop_back();
  }
  if (wanted.size() < 2 || wanted.size() > 3)
    throw FileError(
        "--columns must give the columns of x, y and z, or name each with x and y among them");
  std::vector<std::size_t> positions;
  for (const std::string& name : wanted) {
    const std::size_t named = std::find(names.begin(), names.end(), name) - names.begin();
    const std::size_t position = count_of(name).value_or(named + 1) - 1;
    if (position >= names.size()) {
      throw FileError("--columns asks for " + quote(name) + ", which is none of its " +
                      std::to_string(names.size()) + " columns");
    }
    if (std::count(positions.begin(), positions.end(), position) > 0 ||
        std::count(names.begin(), names.end(), name) > 1) {
      throw FileError("--columns gives " + quote(name) + " two meanings");
    }
    positions.push_back(position);
  }
  return positions;
}

}  // namespace pcl_ia::io
