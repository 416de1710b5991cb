#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/las_layout.h>
#include <pcl_ia_registration/io/stored.h>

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
  if (attribute.scale == 1 && attribute.offset == 0) return field;
  Field scaled{attribute.name, {'F', 8}};
  for (std::size_t k = 0; k < layout.size; ++k)
    scaled.append(field.value(k) * attribute.scale + attribute.offset);
  return scaled;
}

}  // namespace

void refuse_laz() {
  throw FileError(
      "LAZ is compressed LAS, and is not read here: convert it with 'laszip -i FILE.laz -o "
      "FILE.las' or 'pdal translate FILE.laz FILE.las'");
}

PointFile parse_las(const std::string& bytes) {
  const las::Layout layout = las::layout_of(bytes);
  const Eigen::Array3d scales(load<std::array<double, 3>>(bytes, las::kScales).data());
  const Eigen::Array3d offsets(load<std::array<double, 3>>(bytes, las::kOffsets).data());
  if (!scales.allFinite() || !offsets.allFinite() || (scales == 0).any())
    throw FileError("the LAS header is corrupt: a scale or an offset is impossible");
  PointFile file;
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
