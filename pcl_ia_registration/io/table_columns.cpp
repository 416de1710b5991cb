#include <pcl_ia_registration/io/table_columns.h>

#include <pcl_ia_registration/io/meanings.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

namespace pcl_ia::io {
namespace {

/// The runs of letters and digits of a column's name, in lower case and without a unit in brackets.
std::vector<std::string> name_parts(std::string_view name) {
  std::string spaced;
  char last = ' ';
  for (const char c : name.substr(0, name.find_first_of("(["))) {
    if (c >= 'A' && c <= 'Z' && last >= 'a' && last <= 'z') spaced += ' ';
    spaced +=
        std::isalnum(static_cast<unsigned char>(c)) != 0 || static_cast<unsigned char>(c) >= 0x80
            ? c
            : ' ';
    last = c;
  }
  spaced = lower_case(spaced);
  const Cells words = words_of(spaced);
  return {words.begin(), words.end()};
}

bool is_among(const std::string& word, std::initializer_list<const char*> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

bool is_place(const std::string& word) {
  return is_among(word, {"point", "points", "pos", "position", "coord", "coords", "coordinates",
                         "xyz", "vertex"});
}

/// The column says how sure a coordinate is, or how it changes.
bool is_deviation(const std::vector<std::string>& parts) {
  return std::any_of(parts.begin(), parts.end(), [](const std::string& part) {
    return is_among(
        part,
        {"std",       "stddev",     "stdev",       "sd",    "sigma",     "sig",      "\xCF\x83",
         "dev",       "deviation",  "err",         "error", "errors",    "var",      "variance",
         "cov",       "covariance", "rms",         "rmse",  "acc",       "accuracy", "prec",
         "precision", "unc",        "uncertainty", "tol",   "tolerance", "residual", "delta",
         "diff",      "vel",        "velocity"});
  });
}

/// What a column's name says of one axis.
struct AxisName {
  /// 5 for "x", 4 for "pos_x" or "Points:0", 3 for "easting", 2 for "laser_x", 1 for "e", else 0.
  int rank = 0;
  /// The rest of the name, which the columns of one vector share.
  std::vector<std::string> family{};
};

AxisName as_axis(std::string_view name, int axis) {
  const std::array<std::vector<std::string>, 3> others{
      {{"easting", "east", "e"},
       {"northing", "north", "n"},
       {"height", "elevation", "elev", "altitude", "alt", "up", "h"}}};
  std::vector<std::string> parts = name_parts(name);
  if (parts.empty() || is_deviation(parts)) return {};
  const auto letter = std::find(parts.begin(), parts.end(), std::string(1, "xyz"[axis]));
  if (letter != parts.end()) {
    parts.erase(letter);
    if (parts.empty()) return {5};
    const auto is_normal = [](const std::string& part) {
      return is_among(part, {"normal", "normals", "n"});
    };
    if (std::any_of(parts.begin(), parts.end(), is_normal)) return {};
    return {is_place(parts[0]) ? 4 : 2, parts};
  }
  // ParaView counts the axes, and so do programs that write an array's entries.
  const std::string digit = std::to_string(axis);
  const std::string stem = parts[0].substr(0, parts[0].find(digit));
  if (is_place(stem) && plain_name(name) == stem + digit) return {4, {stem}};
  if (std::count(others[axis].begin(), others[axis].end(), parts[0]) == 0) return {};
  return {parts[0].size() > 2 ? 3 : 1, {parts.begin() + 1, parts.end()}};
}

/// How surely each column is the axis, once x is known. One of another vector is not, and one of
/// x's own is surest.
std::vector<int> ranks_for(const std::vector<std::string>& names, int axis, const AxisName* x) {
  constexpr int kOfTheFamily = 10;
  std::vector<int> ranks;
  ranks.reserve(names.size());
  for (const std::string& name : names) {
    const AxisName own = as_axis(name, axis);
    const auto is_its_x = [&](const std::string& other) {
      const AxisName sibling = as_axis(other, 0);
      return sibling.rank > 0 && sibling.family == own.family;
    };
    if (x == nullptr || own.rank == 0) {
      ranks.push_back(own.rank);
    } else if (own.family == x->family) {
      ranks.push_back(own.rank + kOfTheFamily);
    } else {
      ranks.push_back(std::any_of(names.begin(), names.end(), is_its_x) ? 0 : own.rank);
    }
  }
  return ranks;
}

/// Whether a column holds whole numbers that rise by one from row to row.
bool counts_rows(const std::vector<Cells>& rows, std::size_t column) {
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::optional<std::size_t> number = count_of(rows[k][column]);
    if (!number || number != *count_of(rows[0][column]) + k) return false;
  }
  return rows.size() > 2;
}

/// Its name says that a column is something else than a coordinate.
bool is_attribute(const std::vector<std::string>& parts) {
  return parts.empty() || is_deviation(parts) ||
         is_among(parts.back(),
                  {"id", "index", "idx", "no", "nr", "number", "row", "name", "label"}) ||
         std::any_of(parts.begin(), parts.end(), [](const std::string& part) {
           return is_among(
               part, {"normal", "normals", "nx", "ny", "nz", "red", "green", "blue", "rgb",
                      "intensity", "curvature", "time", "timestamp", "ring", "classification"});
         });
}

bool hold_unit_vectors(const std::vector<Cells>& rows, const std::size_t* columns) {
  return std::all_of(rows.begin(), rows.end(), [&](const Cells& row) {
    double squared = 0;
    for (int k = 0; k < 3; ++k) {
      const std::string_view cell = row[columns[k]];
      squared += std::pow(cell_number(cell, '.').value_or(cell_number(cell, ',').value_or(0)), 2);
    }
    return std::abs(squared - 1) < 0.01;
  });
}

}  // namespace

void fail_at_line(std::size_t index, const std::string& cause) {
  throw FileError("line " + std::to_string(index + 1) + ": " + cause);
}

std::vector<std::size_t> named_coordinates(const std::vector<std::string>& names,
                                           std::size_t line) {
  std::vector<std::size_t> columns;
  for (int axis = 0; axis < 3; ++axis) {
    const AxisName x = axis > 0 ? as_axis(names[columns[0]], 0) : AxisName();
    const std::vector<int> ranks = ranks_for(names, axis, axis > 0 ? &x : nullptr);
    const auto best = std::max_element(ranks.begin(), ranks.end());
    if (best == ranks.end() || *best == 0) break;
    if (std::count(ranks.begin(), ranks.end(), *best) > 1) {
      fail_at_line(line, std::string("more than one column could be ") + "xyz"[axis] +
                             ": rename the others, or use --columns");
    }
    columns.push_back(best - ranks.begin());
  }
  if (columns.size() < 2) columns.clear();
  return columns;
}

std::vector<std::size_t> unnamed_coordinates(const std::string& pattern,
                                             const std::vector<Cells>& rows,
                                             const TableLayout& layout) {
  std::vector<std::size_t> columns;
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    const std::vector<std::string> parts =
        name_parts(k < layout.names.size() ? layout.names[k] : "column");
    if (!parts.empty() && is_among(parts[0], {"lat", "latitude", "lon", "longitude"})) {
      fail_at_line(layout.preamble,
                   "latitude and longitude are angles, not lengths: project the points first, or "
                   "use --columns");
    }
    if (pattern[k] == 'n' && !is_attribute(parts)) columns.push_back(k);
  }
  if (columns.size() < 2)
    fail_at_line(layout.preamble, "fewer than two columns could be coordinates");
  const bool has_fractions = std::any_of(rows.begin(), rows.end(), [&](const Cells& row) {
    return row[columns[1]].find_first_of(".,") != std::string_view::npos;
  });
  if (columns.size() > 2 && has_fractions && counts_rows(rows, columns[0])) {
    if (columns.size() == 3) {
      fail_at_line(layout.preamble,
                   "the first column could be x or a row number: add a header such as 'id x y' or "
                   "'x y z', or use --columns");
    }
    columns.erase(columns.begin());
  }
  if (columns.size() >= 6 && rows.size() > 2 && hold_unit_vectors(rows, columns.data()) &&
      !hold_unit_vectors(rows, &columns[3])) {
    fail_at_line(layout.preamble,
                 "the first three columns could be normals: add a header, or use --columns");
  }
  columns.resize(std::min<std::size_t>(columns.size(), 3));
  if (columns.size() == 2 && columns[1] > columns[0] + 1) {
    fail_at_line(layout.preamble, "the column between its two numbers could be y: add a header");
  }
  return columns;
}

}  // namespace pcl_ia::io
