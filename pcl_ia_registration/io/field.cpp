#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

namespace pcl_ia::io {
namespace {

static_assert(boost::endian::order::native == boost::endian::order::little);

/// Calls `action` with a zero of the C++ type that `type` names.
template <typename Action>
auto with_type(const ScalarType& type, const Action& action) {
  if (type.kind == 'F') return type.size == 4 ? action(float{}) : action(double{});
  const bool is_signed = type.kind == 'I';
  if (type.size == 1) return is_signed ? action(std::int8_t{}) : action(std::uint8_t{});
  if (type.size == 2) return is_signed ? action(std::int16_t{}) : action(std::uint16_t{});
  if (type.size == 4) return is_signed ? action(std::int32_t{}) : action(std::uint32_t{});
  return is_signed ? action(std::int64_t{}) : action(std::uint64_t{});
}

template <typename Value>
Value saturated(double number) {
  using Limits = std::numeric_limits<Value>;
  if (!Limits::is_integer && !std::isfinite(number)) return static_cast<Value>(number);
  if (number >= static_cast<double>(Limits::max())) return Limits::max();
  if (number <= static_cast<double>(Limits::lowest())) return Limits::lowest();
  return std::isnan(number) ? Value{} : static_cast<Value>(number);
}

/// Floats may round a number's last digits, but not lose its hundredths, as of a time stamp.
bool holds(const ScalarType& type, double number, std::string_view word) {
  constexpr double kRounding = 0.01;
  if (type.kind == 'F' && (type.size == 8 || !std::isfinite(number))) return true;
  const double stored = with_type(
      type, [&](auto zero) { return static_cast<double>(saturated<decltype(zero)>(number)); });
  if (type.kind != 'F') return stored == number;
  return std::abs(stored - number) <= (word.find_first_of("eE") == std::string_view::npos
                                           ? kRounding
                                           : 1e-6 * std::abs(number) + 1e-37);
}

}  // namespace

bool ScalarType::is_valid() const {
  if (kind == 'F') return size == 4 || size == 8;
  return (kind == 'I' || kind == 'U') && (size == 1 || size == 2 || size == 4 || size == 8);
}

double Field::value(std::size_t index) const {
  return with_type(type, [&](auto stored) {
    std::memcpy(&stored, &bytes[index * sizeof stored], sizeof stored);
    return static_cast<double>(stored);
  });
}

void Field::append(double number) {
  with_type(type, [&](auto stored) {
    stored = saturated<decltype(stored)>(number);
    bytes.append(reinterpret_cast<const char*>(&stored), sizeof stored);
  });
}

bool Field::append(std::string_view word) {
  // A 64-bit time stamp does not fit a double.
  const bool is_negative = type.kind == 'I' && !word.empty() && word[0] == '-';
  const std::optional<std::size_t> whole = type.kind != 'F' && type.size == 8
                                               ? count_of(word.substr(is_negative ? 1 : 0))
                                               : std::nullopt;
  if (whole && (type.kind == 'U' || *whole <= std::numeric_limits<std::int64_t>::max())) {
    const std::uint64_t stored = is_negative ? 0 - *whole : *whole;
    bytes.append(reinterpret_cast<const char*>(&stored), sizeof stored);
    return true;
  }
  const std::optional<double> number = number_of(word);
  if (!number) return false;
  if (!holds(type, *number, word)) {
    Field doubles{name, {'F', 8}};
    for (std::size_t k = 0; k < values(); ++k) doubles.append(value(k));
    type = doubles.type;
    bytes = std::move(doubles.bytes);
  }
  append(*number);
  return true;
}

std::string Field::text_at(std::size_t index) const {
  if (!text.empty()) return text[index];
  if (type.kind == 'F') return text_of(value(index), type.size == 4);
  return with_type(type, [&](auto stored) {
    std::memcpy(&stored, &bytes[index * sizeof stored], sizeof stored);
    return std::to_string(stored);
  });
}

Field* PointFile::field(const std::string& name) {
  const auto found = std::find_if(fields.begin(), fields.end(),
                                  [&](const Field& f) { return lower_case(f.name) == name; });
  return found == fields.end() ? nullptr : &*found;
}

Eigen::Matrix3Xd points_of(const std::vector<double>& coordinates) {
  return Eigen::Matrix3Xd::Map(coordinates.data(), 3,
                               static_cast<Eigen::Index>(coordinates.size() / 3));
}

void widen_coordinates(PointFile& file) {
  for (const char* name : {"x", "y", "z"}) {
    Field* field = file.field(name);
    if (field == nullptr || !field->is_number()) continue;
    file.coordinate_size = std::max(file.coordinate_size, field->type.size);
    field->type = {'F', 8};
  }
}

void take_coordinates(PointFile& file, std::size_t size) {
  const std::size_t declared = file.coordinate_size;
  file.points.setZero(3, static_cast<Eigen::Index>(size));
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name(1, "xyz"[axis]);
    const Field* field = file.field(name);
    if (field == nullptr && axis == 2) break;
    if (field == nullptr || !field->is_number())
      throw FileError("the points have no field " + name + " of one value");
    for (std::size_t k = 0; k < size; ++k)
      file.points(axis, static_cast<Eigen::Index>(k)) = field->value(k);
    if (declared == 0) file.coordinate_size = std::max(file.coordinate_size, field->type.size);
    file.fields.erase(file.fields.begin() + (field - file.fields.data()));
  }
}

void put_coordinates_first(PointFile& file, std::size_t size) {
  for (int axis = 2; axis >= 0; --axis) {
    Field field{std::string(1, "xyz"[axis]), {'F', size}};
    for (const double value : file.points.row(axis)) field.append(value);
    file.fields.insert(file.fields.begin(), std::move(field));
  }
}

std::string rows_of(const Fields& fields, std::size_t size) {
  std::string rows;
  for (std::size_t k = 0; k < size && !fields.empty(); ++k) {
    for (const Field& field : fields) {
      if (!field.length_type) {
        rows.append(field.bytes, k * field.width(), field.width());
        continue;
      }
      const std::size_t first = k == 0 ? 0 : field.ends[k - 1];
      Field length{"", *field.length_type};
      length.append(static_cast<double>(field.ends[k] - first));
      rows.append(length.bytes)
          .append(field.bytes, first * field.type.size, (field.ends[k] - first) * field.type.size);
    }
  }
  return rows;
}

}  // namespace pcl_ia::io
