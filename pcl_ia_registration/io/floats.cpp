// A .bin file is rows of floats, and does not say how long a row is.

#include <pcl_ia_registration/io/fitting.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/stored.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace pcl_ia::io {
namespace {

constexpr std::size_t kKittiRow = 4;
constexpr std::size_t kLongestRow = 16;

/// The format has no signature, but other bytes read as floats have absurd exponents.
void check_are_floats(const std::string& bytes) {
  if (std::all_of(bytes.begin(), bytes.end(),
                  [](char c) { return (c >= '\t' && c <= '~') || c == 0; }) &&
      bytes.substr(0, 64).find('\0') == std::string::npos) {
    throw FileError("it holds text, but a .bin scan is binary");
  }
  if (bytes.size() % sizeof(float) != 0) {
    throw FileError("the file is truncated or no scan: its " + std::to_string(bytes.size()) +
                    " bytes are not whole floats");
  }
  std::size_t absurd = 0;
  std::size_t filled = 0;  // Padding is evidence of nothing.
  for (std::size_t at = 0; at < bytes.size(); at += sizeof(float)) {
    const float size = std::abs(load<float>(bytes, at));
    filled += size > 0 ? 1 : 0;
    absurd += size > 1e9F || (size > 0 && size < 1e-25F) ? 1 : 0;
  }
  if (20 * absurd > filled)
    throw FileError("its values are not those of a scan: x, y, z and any more as 32-bit floats");
}

/// The nats saved in describing each value's sign, size and wholeness by knowing its column, less
/// the cost of describing the columns. It is largest for the true length of a row. Only the first
/// two of every `period` values count.
double order_in(const std::string& bytes, std::size_t row, std::size_t period = 1) {
  constexpr std::size_t kMostValues = 60000;
  constexpr std::size_t kRun = 600;
  const std::size_t values = bytes.size() / sizeof(float);
  const std::size_t step = std::max(kRun, values / (kMostValues / kRun));
  std::map<int, double> overall;
  std::vector<std::map<int, double>> columns(row);
  for (std::size_t first = 0; first < values; first += step) {
    for (std::size_t k = first; k < std::min(values, first + kRun); ++k) {
      if (k % period >= 2) continue;
      const auto value = load<float>(bytes, k * sizeof(float));
      const auto sign_and_exponent = static_cast<int>(load<std::uint32_t>(bytes, 4 * k) >> 23U);
      const int kind = 2 * sign_and_exponent + (value == std::floor(value) ? 1 : 0);
      ++overall[kind];
      ++columns[k % row][kind];
    }
  }
  const auto cost = [](const std::map<int, double>& counts) {
    double total = 0;
    double nats = 0;
    for (const auto& [kind, count] : counts) {
      total += count;
      nats += 1 - count * std::log(count);
    }
    return total > 0 ? nats + total * std::log(total) : 0;
  };
  double saved = cost(overall);
  for (const std::map<int, double>& column : columns) saved -= cost(column);
  return saved;
}

std::size_t guess_row(const std::string& bytes, std::vector<std::string>& clauses) {
  constexpr double kTelling = 15;
  constexpr std::size_t kFewestRows = 16;
  constexpr std::size_t kFewValues = 200;
  const std::size_t values = bytes.size() / sizeof(float);
  std::vector<double> order(kLongestRow + 1);
  for (std::size_t row = 3; row <= std::min(kLongestRow, values / kFewestRows); ++row)
    order[row] = order_in(bytes, row);
  std::size_t best = std::max_element(order.begin(), order.end()) - order.begin();
  const double most = order[best];
  if (most < kTelling) {
    if (values % kKittiRow != 0) {
      throw FileError(
          "it is truncated, or its values do not show how many floats a point has: "
          "name them, as in --columns x,y,z,intensity,ring");
    }
    if (values > kFewValues)
      clauses.emplace_back("4 floats a point, though the values do not show it");
    return kKittiRow;
  }
  // A scanner's lasers take turns, which orders several rows together, but not their x and y.
  constexpr double kNextToNone = 0.1;
  for (std::size_t row = 3; row < best; ++row) {
    if (best % row == 0 &&
        order_in(bytes, best, row) - order_in(bytes, row, row) < kNextToNone * most)
      best = row;
  }
  if (best != kKittiRow) clauses.push_back(std::to_string(best) + " floats a point");
  return best;
}

}  // namespace

PointFile parse_floats(const std::string& bytes, const Columns& columns) {
  if (columns.empty()) check_are_floats(bytes);
  std::vector<std::string> clauses;
  const std::size_t row = name_every_column(columns) ? columns.size() : guess_row(bytes, clauses);
  const std::size_t width = row * sizeof(float);
  if (bytes.size() % width != 0) {
    throw FileError("the file is truncated: its " + std::to_string(bytes.size()) +
                    " bytes are not whole points of " + std::to_string(row) + " floats");
  }
  std::vector<std::string> names;
  for (std::size_t k = 0; k < row; ++k) names.push_back(made_up_name(k));
  const std::vector<std::size_t> axes =
      apply_columns(columns.empty() ? Columns{"1", "2", "3"} : columns, names);
  for (std::size_t axis = 0; axis < axes.size(); ++axis) names[axes[axis]] = "xyz"[axis];
  PointFile file;
  for (std::size_t k = 0; k < row; ++k) {
    file.fields.push_back({names[k], {'F', 4}});
    for (std::size_t at = k * sizeof(float); at < bytes.size(); at += width)
      file.fields.back().bytes.append(bytes, at, sizeof(float));
  }
  take_coordinates(file, bytes.size() / width);
  if (name_every_column(columns)) return file;
  const std::vector<std::string> meanings = guess_meanings(file, true);
  if (!clauses.empty()) clauses.insert(clauses.end(), meanings.begin(), meanings.end());
  note_guess(file, clauses);
  return file;
}

std::string format_floats(PointFile& file, Notes& notes) {
  note_structure(file, {}, notes);
  if (!floats_suffice(file)) note_loss(notes, "the coordinates' full precision");
  const Field* given = find_intensity(file.fields);
  Field intensity{given != nullptr ? given->name : "", {'F', 4}};
  for (std::size_t k = 0; k < file.size(); ++k)
    intensity.append(given != nullptr ? given->value(k) : 0);
  keep_fields(file.fields, notes, [&](const Field& field) { return field.name == intensity.name; });
  file.fields = {intensity};
  put_coordinates_first(file, sizeof(float));
  return rows_of(file.fields, file.size());
}

}  // namespace pcl_ia::io
