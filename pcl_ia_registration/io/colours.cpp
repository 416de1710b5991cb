#include <pcl_ia_registration/io/fitting.h>

#include <pcl_ia_registration/io/text.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace pcl_ia::io {
namespace {

void erase_fields(Fields& fields, std::vector<std::size_t> positions) {
  std::sort(positions.rbegin(), positions.rend());
  for (const std::size_t position : positions) fields.erase(fields.begin() + position);
}

/// The nearest bytes to the values over `unit`. Clears `is_exact` unless they are those values.
Field in_bytes(const Field& field, double unit, bool& is_exact) {
  constexpr double kRounding = 0.003;  // Of a share that was written with five digits.
  Field bytes{field.name, {'U', 1}};
  for (std::size_t k = 0; k < field.values(); ++k) {
    const double value = field.value(k) / unit;
    bytes.append(std::round(value));
    is_exact = is_exact && std::abs(bytes.value(k) - value) <= kRounding;
  }
  return bytes;
}

}  // namespace

double white_of(const Fields& fields, const Triple& colours) {
  constexpr double kOverexposed = 4;  // Shares of white, from a renderer.
  double most = 0;
  bool are_whole = true;
  bool fill_high_bytes = true;
  for (const std::size_t channel : colours) {
    for (std::size_t k = 0; k < fields[channel].values(); ++k) {
      const double value = fields[channel].value(k);
      if (!std::isfinite(value)) continue;
      most = std::max(most, value);
      are_whole = are_whole && value == std::floor(value);
      fill_high_bytes = fill_high_bytes && std::fmod(value, 256) == 0;
    }
  }
  if (fields[colours[0]].type.kind == 'F' && most <= (are_whole ? 1 : kOverexposed)) return 1;
  return most < 256 ? 255 : fill_high_bytes ? 255 * 256 : 65535;
}

void narrow_colours(Fields& fields) {
  const std::optional<Triple> colours = find_colours(fields);
  if (!colours) return;
  bool is_exact = white_of(fields, *colours) == 255;
  Fields bytes;
  for (const std::size_t channel : *colours)
    bytes.push_back(in_bytes(fields[channel], 1, is_exact));
  for (std::size_t k = 0; is_exact && k < 3; ++k) fields[(*colours)[k]] = std::move(bytes[k]);
}

std::optional<Triple> colours_as_bytes(PointFile& file, Notes& notes, bool keeps_exact) {
  const std::optional<Triple> colours = find_colours(file.fields);
  if (!colours) return std::nullopt;
  const double unit = white_of(file.fields, *colours) / 255;
  bool is_exact = true;
  Fields given;
  for (const std::size_t channel : *colours) {
    given.push_back(
        std::exchange(file.fields[channel], in_bytes(file.fields[channel], unit, is_exact)));
    given.back().name += "_exact";
  }
  if (is_exact) return colours;
  if (!keeps_exact) {
    note_loss(notes, "more than 8 bits of a colour");
    return colours;
  }
  notes.push_back(
      "colours are rounded to the bytes that viewers expect, and kept as they were in " +
      quote(given[0].name) + " and the next two fields");
  file.fields.insert(file.fields.end(), given.begin(), given.end());
  return colours;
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
  const std::optional<Triple> colours = find_colours(file.fields);
  if (!colours || file.field("rgb") != nullptr || file.field("rgba") != nullptr) return;
  std::vector<std::size_t> used(colours->rbegin(), colours->rend());
  const Field* given = file.field("alpha");
  bool is_exact = given != nullptr && given->is_number();
  std::optional<Field> alpha;
  if (is_exact) alpha = in_bytes(*given, 1, is_exact);
  // An opacity of 1.0 is no byte.
  if (!is_exact || given->type.kind == 'F') alpha.reset();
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
