#include <pcl_ia_registration/io/coordinate_system.h>

#include <pcl_ia_registration/io/stored.h>
#include <pcl_ia_registration/io/text.h>

#include <cmath>
#include <cstdint>

namespace pcl_ia::io {
namespace {

constexpr double kSameUnit = 1e-4;  // The US survey foot is two millionths longer.

/// The keys that are looked at.
enum GeoKey : std::uint16_t {
  kModelType = 1024,
  kGeographicSystem = 2048,
  kProjectedSystem = 3072,
  kLinearUnit = 3076,
  kVerticalUnit = 4099,
};

/// 0 unless the directory itself holds a value for it. After a header, each entry has four words.
unsigned value_of(const std::string& keys, GeoKey key) {
  for (std::size_t at = 8; at + 8 <= keys.size(); at += 8) {
    const auto entry = load<std::array<std::uint16_t, 4>>(keys, at);
    if (entry[0] == key && entry[1] == 0) return entry[3];
  }
  return 0;
}

std::optional<double> metres_of(unsigned epsg_unit) {
  if (epsg_unit == 9001) return 1;
  if (epsg_unit == 9002 || epsg_unit == 9003) return kMetresAFoot;
  return std::nullopt;
}

/// What lies between the brackets after the first of these keywords that occurs.
std::string_view node_of(std::string_view wkt, std::initializer_list<std::string_view> keywords) {
  for (const std::string_view keyword : keywords) {
    const std::size_t first = wkt.find(keyword);
    if (first == std::string_view::npos) continue;
    int depth = 1;
    bool is_quoted = false;
    std::size_t end = first + keyword.size();
    for (; end < wkt.size() && depth > 0; ++end) {
      is_quoted = is_quoted != (wkt[end] == '"');
      if (!is_quoted) depth += wkt[end] == '[' ? 1 : wkt[end] == ']' ? -1 : 0;
    }
    return wkt.substr(first, end - first);
  }
  return {};
}

std::string_view projected_in(std::string_view wkt) {
  return node_of(wkt, {"PROJCS[", "PROJCRS[", "PROJECTEDCRS[", "LOCAL_CS[", "ENGCRS["});
}

std::string_view vertical_in(std::string_view wkt) {
  return node_of(wkt, {"VERT_CS[", "VERTCS[", "VERTCRS[", "VERTICALCRS["});
}

/// A system's own unit comes after those of its datum and parameters.
std::optional<double> last_unit_in(std::string_view node) {
  const std::size_t unit = node.rfind("UNIT[");
  if (unit == std::string_view::npos) return std::nullopt;
  node.remove_prefix(unit);
  const std::size_t name_end = node.find('"', node.find('"') + 1);
  const std::size_t comma = node.find(',', name_end);
  if (comma == std::string_view::npos) return std::nullopt;
  node.remove_prefix(comma + 1);
  const std::optional<double> metres = number_of(trimmed(node.substr(0, node.find_first_of(",]"))));
  return metres > 0 ? metres : std::nullopt;
}

std::string unit_named(double metres) {
  for (const auto& [name, length] :
       {std::pair{"metres", 1.0}, {"feet", kMetresAFoot}, {"millimetres", 1e-3}}) {
    if (std::abs(metres / length - 1) < kSameUnit) return name;
  }
  return "units of " + text_of(metres) + " m";
}

}  // namespace

bool CoordinateSystem::is_geographic() const {
  if (!wkt.empty()) {
    return projected_in(wkt).empty() &&
           (!node_of(wkt, {"GEOGCS[", "GEOGCRS[", "GEOGRAPHICCRS["}).empty() ||
            wkt.find("CS[ellipsoidal") != std::string::npos);
  }
  const unsigned model = value_of(keys, kModelType);
  return model == 2 || (model == 0 && value_of(keys, kGeographicSystem) != 0 &&
                        value_of(keys, kProjectedSystem) == 0);
}

std::optional<double> CoordinateSystem::metres_across() const {
  if (!is_known()) return unit_across;
  if (wkt.empty()) return metres_of(value_of(keys, kLinearUnit));
  // Some programs put the vertical system inside the projected one.
  std::string projected(projected_in(wkt));
  if (const std::string_view vertical = vertical_in(projected); !vertical.empty())
    projected.erase(vertical.data() - projected.data(), vertical.size());
  return last_unit_in(projected);
}

std::optional<double> CoordinateSystem::metres_up() const {
  if (!is_known()) return unit_up;
  return wkt.empty() ? metres_of(value_of(keys, kVerticalUnit)) : last_unit_in(vertical_in(wkt));
}

std::optional<std::string> clash_of(std::optional<double> one, std::optional<double> other) {
  if (!one || !other || std::abs(*one / *other - 1) < kSameUnit) return std::nullopt;
  return unit_named(*one) + " against " + unit_named(*other);
}

}  // namespace pcl_ia::io
