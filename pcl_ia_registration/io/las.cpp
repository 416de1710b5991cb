#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/las_layout.h>
#include <pcl_ia_registration/io/stored.h>

#include <cmath>
#include <limits>

namespace pcl_ia::io {
namespace {

Field read_attribute(const std::string& bytes, const las::Layout& layout,
                     const las::Attribute& attribute) {
  Field field{attribute.name, attribute.type};
  field.bytes.reserve(layout.size * field.width());
  for (std::size_t k = 0; k < layout.size; ++k) {
    field.bytes.append(bytes, layout.place_of(k) + attribute.at, field.width());
    if (attribute.bits == 0) continue;
    const unsigned byte = static_cast<unsigned char>(field.bytes.back());
    field.bytes.back() = static_cast<char>(byte >> attribute.shift & ((1U << attribute.bits) - 1));
  }
  // The mark of a float is stated as a double.
  const auto is_none = [&](double value) {
    return attribute.no_data && std::abs(value - *attribute.no_data) <=
                                    (attribute.type.kind == 'F' ? 1e-7 * std::abs(value) : 0);
  };
  bool is_plain = attribute.scale == 1 && attribute.offset == 0;
  for (std::size_t k = 0; attribute.no_data && k < layout.size; ++k)
    is_plain = is_plain && !is_none(field.value(k));
  if (is_plain) return field;
  Field meant{attribute.name, {'F', 8}};
  for (std::size_t k = 0; k < layout.size; ++k) {
    meant.append(is_none(field.value(k)) ? std::numeric_limits<double>::quiet_NaN()
                                         : field.value(k) * attribute.scale + attribute.offset);
  }
  return meant;
}

/// What lies between the points that the header claims and any record after them.
std::string_view beyond_points(std::string_view bytes, const las::Layout& layout) {
  const std::size_t first = layout.place_of(layout.size);
  const unsigned minor = load<std::uint8_t>(bytes, las::kVersion + 1);
  for (const auto& [place, since] :
       {std::pair{las::kFirstWaveform, 3U}, {las::kFirstExtendedRecord, 4U}}) {
    if (minor >= since && place + 8 <= load<std::uint16_t>(bytes, las::kHeaderSize) &&
        load<std::uint64_t>(bytes, place) >= first)
      bytes = bytes.substr(0, load<std::uint64_t>(bytes, place));
  }
  return bytes.substr(first);
}

}  // namespace

PointFile parse_las(const std::string& bytes) {
  las::check_header(bytes);
  if ((load<std::uint8_t>(bytes, las::kPointFormat) & las::kCompressed) != 0)
    return parse_las(decompress_laz(bytes));
  const las::Layout layout = las::layout_of(bytes);
  const Eigen::Array3d scales(load<std::array<double, 3>>(bytes, las::kScales).data());
  const Eigen::Array3d offsets(load<std::array<double, 3>>(bytes, las::kOffsets).data());
  if (!scales.allFinite() || !offsets.allFinite() || (scales == 0).any())
    throw FileError("the LAS header is corrupt: a scale or an offset is impossible");
  PointFile file;
  check_rest(beyond_points(bytes, layout), layout.size, layout.point_length, file.notes);
  file.system = layout.system;
  file.has_standard_time = (load<std::uint16_t>(bytes, las::kEncoding) & las::kStandardTime) != 0;
  file.coordinate_size = sizeof(double);
  file.points.resize(3, static_cast<Eigen::Index>(layout.size));
  for (std::size_t k = 0; k < layout.size; ++k) {
    const auto steps = load<std::array<std::int32_t, 3>>(bytes, layout.place_of(k));
    file.points.col(k) = Eigen::Array3d(steps[0], steps[1], steps[2]) * scales + offsets;
  }
  for (const las::Attribute& attribute : layout.attributes)
    file.fields.push_back(read_attribute(bytes, layout, attribute));
  if (layout.records > 0)
    file.extras.emplace_back(
        "the LAS file's variable-length records, such as its coordinate system");
  file.original = bytes;
  return file;
}

}  // namespace pcl_ia::io
