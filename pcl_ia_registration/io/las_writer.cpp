#include <pcl_ia_registration/io/fitting.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/las_layout.h>
#include <pcl_ia_registration/io/las_parts.h>
#include <pcl_ia_registration/io/stored.h>
#include <pcl_ia_registration/io/text.h>

#include <Eigen/Geometry>

#include <algorithm>
#include <cmath>

namespace pcl_ia::io {
namespace {

/// The field's values as the attribute stores them.
Field as_stored(const Field& field, const las::Attribute& attribute) {
  const bool is_scaled = attribute.scale != 1 || attribute.offset != 0;
  if (!is_scaled && !attribute.no_data && field.type.kind == attribute.type.kind &&
      field.type.size == attribute.type.size)
    return field;
  Field stored{field.name, attribute.type};
  for (std::size_t k = 0; k < field.values(); ++k) {
    const double value = (field.value(k) - attribute.offset) / attribute.scale;
    stored.append(std::isnan(value)            ? attribute.no_data.value_or(value)
                  : attribute.type.kind == 'F' ? value
                                               : std::round(value));
  }
  return stored;
}

bool fits(const Field& field, const las::Attribute& attribute) {
  const Field stored = as_stored(field, attribute);
  for (std::size_t k = 0; k < field.values(); ++k) {
    const double value = stored.value(k);
    if (value != field.value(k) || std::abs(value) > 9e15 ||
        (attribute.bits > 0 && value >= 1U << attribute.bits)) {
      return false;
    }
  }
  return true;
}

/// Precondition: if the attribute is some bits of a byte, those are still 0.
void put_attribute(const Field& field, const las::Attribute& attribute, const las::Layout& layout,
                   std::string& bytes) {
  const Field stored = as_stored(field, attribute);
  for (std::size_t k = 0; k < layout.size; ++k) {
    char* const place = &bytes[layout.place_of(k) + attribute.at];
    if (attribute.bits == 0) {
      stored.bytes.copy(place, stored.width(), k * stored.width());
    } else {
      *place = static_cast<char>(*place | stored.bytes[k] << attribute.shift);
    }
  }
}

/// Stores the points in steps of `finest`, or the next power of ten that reaches them all.
void put_coordinates(const PointFile& file, double finest, const las::Layout& layout,
                     std::string& bytes) {
  constexpr double kMostSteps = 2e9;
  Eigen::AlignedBox3d box;
  for (const auto& point : file.points.colwise()) box.extend(point);
  const double reach = box.sizes().maxCoeff() / 2;
  const double least = std::max(finest, 1.2 * reach / kMostSteps);
  const double step = std::pow(10, std::ceil(std::log10(least > 0 ? least : 1e-9) - 1e-9));
  const double round = 1e4 * step;
  const Eigen::Array3d offsets = (box.center().array() / round).round() * round;
  const auto steps_of = [&](double value, int axis) {
    return std::round((value - offsets[axis]) / step);
  };
  for (int axis = 0; axis < 3; ++axis) {
    store(bytes, las::kScales + 8 * axis, step);
    store(bytes, las::kOffsets + 8 * axis, offsets[axis]);
    store(bytes, las::kBounds + 16 * axis, steps_of(box.max()[axis], axis) * step + offsets[axis]);
    store(bytes, las::kBounds + 16 * axis + 8,
          steps_of(box.min()[axis], axis) * step + offsets[axis]);
    for (std::size_t k = 0; k < layout.size; ++k) {
      const double steps = steps_of(file.points(axis, k), axis);
      if (!(std::abs(steps) <= kMostSteps))
        throw FileError("cannot be written: LAS cannot hold these coordinates");
      store(bytes, layout.place_of(k) + 4 * axis, static_cast<std::int32_t>(steps));
    }
  }
}

std::string labelled(const std::string& bytes, const CoordinateSystem& system, Notes& notes) {
  constexpr unsigned kFirstNewFormat = 6;
  if (system.wkt.empty() && load<std::uint8_t>(bytes, las::kPointFormat) >= kFirstNewFormat)
    notes.emplace_back(
        "its coordinate system is given as GeoTIFF keys, which some programs ignore in this point "
        "format");
  las::Parts parts(bytes);
  parts.set_system(system);
  return parts.joined();
}

std::string rewritten_las(PointFile& file, Notes& notes) {
  std::string bytes = std::move(file.original);
  const las::Layout layout = las::layout_of(bytes);
  for (const Triple& normal : find_normals(file.fields)) {
    for (const std::size_t k : normal)
      put_attribute(file.fields[k], layout.attributes[k], layout, bytes);
  }
  // Turned points fall between the old steps, so the new ones are finer.
  const Eigen::Array3d scales(load<std::array<double, 3>>(bytes, las::kScales).data());
  const double stretch = file.moved.topLeftCorner<3, 3>().colwise().norm().minCoeff();
  const double old_step = stretch * scales.abs().minCoeff();
  put_coordinates(file, std::pow(10, std::round(std::log10(old_step)) - 2), layout, bytes);
  if (load<double>(bytes, las::kScales) > 1.01 * old_step)
    note_loss(notes, "the coordinates' full precision over this extent");
  for (std::size_t k = layout.attributes.size(); k < file.fields.size(); ++k) {
    if (!las::append_extra_bytes(file.fields[k], bytes))
      note_loss(notes, "the field " + quote(file.fields[k].name));
  }
  return file.system == layout.system ? bytes : labelled(bytes, file.system, notes);
}

void drop_invalid_points(PointFile& file, Notes& notes) {
  std::size_t kept = 0;
  for (std::size_t k = 0; k < file.size(); ++k) {
    if (!file.points.col(k).allFinite()) continue;
    file.points.col(kept) = file.points.col(k);
    for (Field& field : file.fields)
      std::memmove(&field.bytes[kept * field.width()], &field.bytes[k * field.width()],
                   field.width());
    ++kept;
  }
  if (kept < file.size())
    note_loss(notes, std::to_string(file.size() - kept) + " points that are not finite");
  if (kept == 0) throw FileError("cannot be written: none of its points is finite");
  file.points.conservativeResize(3, kept);
  for (Field& field : file.fields) field.bytes.resize(kept * field.width());
}

/// LAS wants colours in 16 bits. Returns whether there are any.
bool widen_colours(PointFile& file, Notes& notes) {
  const std::optional<Triple> colours = find_colours(file.fields);
  const double white = colours ? white_of(file.fields, *colours) : 0;
  for (std::size_t k = 0; colours && k < 3; ++k) {
    Field& field = file.fields[(*colours)[k]];
    bool is_clipped = false;
    for (std::size_t item = 0; item < field.values(); ++item)
      is_clipped = is_clipped || !(field.value(item) >= 0 && field.value(item) <= white);
    if (is_clipped) note_loss(notes, "values of " + quote(field.name) + " beyond black or white");
    field = as_stored(field, {"", 0, {'U', 2}, 0, 0, white / 65535});
    field.name = std::array{"red", "green", "blue"}[k];
  }
  return colours.has_value();
}

/// A header of version 1.4, and a record of the extra bytes if there are any.
std::string las_header(unsigned format, std::size_t point_length, std::size_t size,
                       const std::string& descriptions, bool has_standard_time) {
  std::string bytes = "LASF";
  bytes.resize(las::kHeaderEnd);
  if (!descriptions.empty()) bytes += las::extra_bytes_record(descriptions);
  store<std::uint16_t>(bytes, las::kEncoding,
                       las::kWellKnownText | (has_standard_time ? las::kStandardTime : 0));
  store(bytes, las::kVersion, std::array<char, 2>{1, 4});
  std::string_view("pcl_ia_register").copy(&bytes[las::kSoftware], 32);
  store(bytes, las::kHeaderSize, static_cast<std::uint16_t>(las::kHeaderEnd));
  store(bytes, las::kFirstPoint, static_cast<std::uint32_t>(bytes.size()));
  store(bytes, las::kPointFormat, static_cast<std::uint8_t>(format));
  store(bytes, las::kPointLength, static_cast<std::uint16_t>(point_length));
  store<std::uint64_t>(bytes, las::kLongCount, size);
  store<std::uint32_t>(bytes, las::kShortCount, format < 6 ? size : 0);
  store<std::uint32_t>(bytes, las::kRecordCount, descriptions.empty() ? 0 : 1);
  return bytes;
}

/// As the file said; or else unless all times lie within a week.
bool has_standard_time(PointFile& file) {
  constexpr double kWeek = 604800;
  const Field* const times = file.field("gps_time");
  bool is_beyond = false;
  for (std::size_t k = 0; times != nullptr && k < times->values(); ++k)
    is_beyond = is_beyond || times->value(k) < 0 || times->value(k) > kWeek;
  return file.has_standard_time.value_or(is_beyond);
}

/// A field that is no attribute of the format, or does not fit it, becomes extra bytes.
std::string fresh_las(PointFile& file, Notes& notes) {
  constexpr std::size_t kMostFields = 65535 / las::kDescription;
  note_structure(file, {}, notes);
  unpack_colour(file);
  split_arrays(file.fields, [](const Field& /*field*/) { return true; });
  keep_fields(file.fields, notes, [](const Field& field) { return field.is_number(); });
  std::size_t counted = 0;
  keep_fields(file.fields, notes, [&](const Field& /*field*/) { return ++counted <= kMostFields; });
  drop_invalid_points(file, notes);
  // The newer formats take a coordinate system only as well-known text.
  const bool is_old = file.system.is_known() && file.system.wkt.empty();
  const bool has_colours = widen_colours(file, notes);
  const unsigned format = is_old                         ? (has_colours ? 3 : 1)
                          : file.field("nir") != nullptr ? 8
                          : has_colours                  ? 7
                                                         : 6;
  if (Field* const angle = file.field(is_old ? "scan_angle" : "scan_angle_rank");
      angle != nullptr && file.field(is_old ? "scan_angle_rank" : "scan_angle") == nullptr) {
    // Whole degrees cannot hold the newer angle, which then stays too.
    Field other = las::other_scan_angle(*angle);
    (is_old ? file.fields.emplace_back() : *angle) = std::move(other);
  }
  const bool is_standard = has_standard_time(file);
  for (const char* name : {"return_number", "number_of_returns"}) {
    if (file.field(name) == nullptr)
      file.fields.push_back({name, {'U', 1}, 1, std::string(file.size(), 1)});
  }
  tidy_names(file.fields, true);

  const std::vector<las::Attribute> standard = las::attributes_of(format);
  std::size_t length = standard.back().at + standard.back().type.size;
  std::vector<las::Attribute> places;
  std::string descriptions;
  for (Field& field : file.fields) {
    const auto same = std::find_if(standard.begin(), standard.end(), [&](const las::Attribute& a) {
      return a.name == lower_case(field.name);
    });
    if (same != standard.end() && fits(field, *same)) {
      places.push_back(*same);
      continue;
    }
    if (same != standard.end()) {
      notes.push_back(quote(field.name) + " does not fit LAS's own attribute, and is written as " +
                      quote(field.name + "_value"));
      field.name += "_value";
    }
    if (field.name.size() > 32)
      note_loss(notes, "more than 32 bytes of the name " + quote(field.name));
    places.push_back({field.name, length, field.type});
    length += field.type.size;
    descriptions += las::description_of(field);
  }
  std::string bytes = las_header(format, length, file.size(), descriptions, is_standard);
  const las::Layout layout{bytes.size(), length, file.size(), places};
  bytes.resize(layout.place_of(file.size()));
  for (std::size_t k = 0; k < places.size(); ++k)
    put_attribute(file.fields[k], places[k], layout, bytes);
  for (std::size_t k = 0; k < file.size(); ++k) {
    const unsigned number =
        load<std::uint8_t>(bytes, layout.place_of(k) + 14) & (is_old ? 7U : 15U);
    const std::size_t at = las::kCountsByReturn + 8 * number - 8;
    if (number > 0) store(bytes, at, load<std::uint64_t>(bytes, at) + 1);
  }
  for (std::size_t k = 0; is_old && k < 5; ++k)
    store<std::uint32_t>(bytes, las::kShortCount + 4 + 4 * k,
                         load<std::uint64_t>(bytes, las::kCountsByReturn + 8 * k));
  put_coordinates(file, 0, layout, bytes);
  return file.system.is_known() ? labelled(bytes, file.system, notes) : bytes;
}

}  // namespace

std::string format_las(PointFile& file, Notes& notes) {
  return file.format == ".las" ? rewritten_las(file, notes) : fresh_las(file, notes);
}

}  // namespace pcl_ia::io
