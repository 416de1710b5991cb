#include <pcl_ia_registration/io/table_columns.h>

#include <pcl_ia_registration/io/column_names.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace pcl_ia::io {
namespace {

/// Reads a header's names as axes.
class AxisNames {
 public:
  AxisNames(const std::vector<std::string>& names, std::size_t line) : line_(line) {
    for (const std::string& text : names) {
      const ColumnName name(text);
      for (int axis = 0; axis < 3; ++axis) axes_[axis].push_back(name.as_axis(axis));
    }
  }

  AxisRank rank_of(std::size_t column, int axis) const { return axes_[axis][column].rank; }

  std::optional<std::size_t> x() const {
    std::vector<int> scores;
    for (const AxisName& own : axes_[0]) {
      const auto is_its_y = [&](const AxisName& y) {
        return y.rank != AxisRank::none && y.family == own.family;
      };
      // Alone, an E may be anything.
      const bool is_alone =
          own.rank == AxisRank::initial && std::none_of(axes_[1].begin(), axes_[1].end(), is_its_y);
      scores.push_back(is_alone ? 0 : static_cast<int>(own.rank));
    }
    return best_of(scores, 0);
  }

  std::optional<std::size_t> beside(std::size_t x, int axis) const {
    return best_of(scores_beside(axes_[0][x], axis), axis);
  }

 private:
  /// A column of x's own vector is surest, and one of another vector is out of the question.
  std::vector<int> scores_beside(const AxisName& x, int axis) const {
    constexpr int kOfTheFamily = 10;
    std::vector<int> scores;
    for (const AxisName& own : axes_[axis]) {
      const auto is_its_x = [&](const AxisName& other) {
        return other.rank != AxisRank::none && other.family == own.family;
      };
      const auto rank = static_cast<int>(own.rank);
      if (own.rank == AxisRank::described && own.is_by_compass && !x.is_by_compass) {
        scores.push_back(0);  // Beside x and y, a "u" or a "tree height" is no z.
      } else if (rank > 0 && own.family == x.family) {
        scores.push_back(rank + kOfTheFamily);
      } else {
        const bool is_foreign = own.rank <= AxisRank::lettered ||
                                std::any_of(axes_[0].begin(), axes_[0].end(), is_its_x);
        scores.push_back(is_foreign ? 0 : rank);
      }
    }
    return scores;
  }

  std::optional<std::size_t> best_of(const std::vector<int>& scores, int axis) const {
    const auto best = std::max_element(scores.begin(), scores.end());
    if (best == scores.end() || *best == 0) return std::nullopt;
    if (std::count(scores.begin(), scores.end(), *best) > 1) {
      fail_at_line(line_, std::string("more than one column could be ") + "xyz"[axis] +
                              ": rename the others, or use --columns");
    }
    return best - scores.begin();
  }

  std::size_t line_;
  std::array<std::vector<AxisName>, 3> axes_;
};

/// The columns of numbers whose names, if they have any, leave them free to be coordinates.
std::vector<std::size_t> possible_coordinates(const std::string& pattern,
                                              const std::vector<std::string>& names) {
  std::vector<std::size_t> columns;
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    if (pattern[k] == 'n' && (k >= names.size() || !ColumnName(names[k]).is_attribute()))
      columns.push_back(k);
  }
  return columns;
}

/// Whether a column holds whole numbers that rise by one from row to row.
bool counts_rows(const std::vector<Cells>& rows, std::size_t column) {
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::optional<std::size_t> number = count_of(rows[k][column]);
    if (!number || number != *count_of(rows[0][column]) + k) return false;
  }
  return rows.size() > 2;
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

void refuse_angles(std::size_t line) {
  fail_at_line(line,
               "its coordinates are angles in degrees, not lengths: project the points "
               "first, or use --columns");
}

NamedCoordinates named_coordinates(const std::vector<std::string>& names,
                                   const std::string& pattern, std::size_t line) {
  const AxisNames axes(names, line);
  const std::optional<std::size_t> x = axes.x();
  if (!x || !axes.beside(*x, 1)) return {};
  const std::vector<std::size_t> possible = possible_coordinates(pattern, names);
  // Differences and deviations follow the coordinates, whatever those are called.
  const auto before = std::lower_bound(possible.begin(), possible.end(), *x) - possible.begin();
  if (axes.rank_of(*x, 0) == AxisRank::lettered && before >= 3) return {};
  NamedCoordinates named{{*x}};
  for (const int axis : {1, 2}) {
    if (const std::optional<std::size_t> column = axes.beside(*x, axis))
      named.columns.push_back(*column);
  }
  for (std::size_t axis = 0; axis < named.columns.size(); ++axis) {
    named.is_guess =
        named.is_guess || (possible.size() > named.columns.size() &&
                           axes.rank_of(named.columns[axis], axis) <= AxisRank::described);
  }
  return named;
}

std::vector<std::size_t> unnamed_coordinates(const std::string& pattern,
                                             const std::vector<Cells>& rows,
                                             const TableLayout& layout) {
  for (const std::string& name : layout.names) {
    if (ColumnName(name).is_longitude_or_latitude()) refuse_angles(layout.preamble);
  }
  std::vector<std::size_t> columns = possible_coordinates(pattern, layout.names);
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
