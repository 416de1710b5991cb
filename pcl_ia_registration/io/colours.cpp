#include <pcl_ia_registration/io/fitting.h>

#include <algorithm>
#include <cmath>

namespace pcl_ia::io {
namespace {

void erase_fields(Fields& fields, std::vector<std::size_t> positions) {
  std::sort(positions.rbegin(), positions.rend());
  for (const std::size_t position : positions) fields.erase(fields.begin() + position);
}

/// Nothing unless each value over `unit` is a byte.
std::optional<Field> in_bytes(const Field& field, double unit) {
  constexpr double kRounding = 0.003;  // Of a share that was written with five digits.
  Field bytes{field.name, {'U', 1}};
  for (std::size_t k = 0; k < field.values(); ++k) {
    const double value = field.value(k) / unit;
    bytes.append(std::round(value));
    if (!(std::abs(bytes.value(k) - value) <= kRounding)) return std::nullopt;
  }
  return bytes;
}

}  // namespace

std::optional<Triple> colours_as_bytes(PointFile& file) {
  const std::optional<Triple> colours = find_colours(file.fields);
  if (!colours) return std::nullopt;
  // Bytes as they are, as shares of 1, and in LAS's two ways of filling 16 bits.
  for (const double unit : {1.0, 1.0 / 255, 257.0, 256.0}) {
    std::array<std::optional<Field>, 3> bytes;
    for (std::size_t k = 0; k < 3; ++k) bytes[k] = in_bytes(file.fields[(*colours)[k]], unit);
    if (!bytes[0] || !bytes[1] || !bytes[2]) continue;
    for (std::size_t k = 0; k < 3; ++k) file.fields[(*colours)[k]] = std::move(*bytes[k]);
    return colours;
  }
  return std::nullopt;
}

Eigen::MatrixXf colours_of(const PointFile& file) {
  PointFile numbers;
  numbers.points.resize(3, file.points.cols());
  numbers.fields = file.fields;
  unpack_colour(numbers);
  const auto values_of = [&](const std::vector<const Field*>& channels) {
    Eigen::MatrixXf values(channels.size(), file.size());
    for (Eigen::Index k = 0; k < values.cols(); ++k) {
      for (Eigen::Index row = 0; row < values.rows(); ++row)
        values(row, k) = static_cast<float>(channels[row]->value(k));
    }
    return values;
  };
  if (const std::optional<Triple> found = find_colours(numbers.fields); found && file.size() > 0) {
    const Fields& fields = numbers.fields;
    Eigen::MatrixXf colours =
        values_of({&fields[(*found)[0]], &fields[(*found)[1]], &fields[(*found)[2]]});
    // LAS files often have fields for colours that were never taken.
    if (!(colours.colwise() - colours.col(0)).isZero(0)) return colours;
  }
  const Field* const intensity = find_intensity(numbers.fields);
  return intensity != nullptr ? values_of({intensity}) : Eigen::MatrixXf();
}

// The order is blue, green, red, alpha.
void pack_colour(PointFile& file) {
  const std::optional<Triple> colours = colours_as_bytes(file);
  if (!colours || file.field("rgb") != nullptr || file.field("rgba") != nullptr) return;
  std::vector<std::size_t> used(colours->rbegin(), colours->rend());
  const Field* given = file.field("alpha");
  const std::optional<Field> alpha =
      given != nullptr && given->is_number() ? in_bytes(*given, 1) : std::nullopt;
  Field packed{alpha ? "rgba" : "rgb", {alpha ? 'U' : 'F', 4}};
  for (std::size_t k = 0; k < file.size(); ++k) {
    for (const std::size_t channel : used) packed.bytes += file.fields[channel].bytes[k];
    packed.bytes += alpha ? alpha->bytes[k] : '\xFF';
  }
  if (alpha) used.push_back(given - file.fields.data());
  erase_fields(file.fields, used);
  file.fields.push_back(std::move(packed));
}

void unpack_colour(PointFile& file) {
  constexpr std::array<const char*, 4> kChannels{"red", "green", "blue", "alpha"};
  for (const std::string name : {"rgb", "rgba"}) {
    const Field* field = file.field(name);
    if (field == nullptr || !field->is_number() || field->type.size != 4) continue;
    const std::string packed = field->bytes;
    erase_fields(file.fields, {static_cast<std::size_t>(field - file.fields.data())});
    for (std::size_t channel = 0; channel < name.size(); ++channel) {
      Field single{kChannels[channel], {'U', 1}};
      for (std::size_t k = 0; k < file.size(); ++k)
        single.bytes += packed[4 * k + (channel < 3 ? 2 - channel : 3)];
      file.fields.push_back(std::move(single));
    }
  }
}

}  // namespace pcl_ia::io
