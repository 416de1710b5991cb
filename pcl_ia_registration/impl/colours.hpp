#pragma once

#include <pcl_ia_registration/point_view.h>

#include <pcl/point_cloud.h>
#include <pcl/point_types.h>
#include <pcl/type_traits.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

namespace pcl_ia::detail {

/// By the field's registered place, since a user's point type may name its members otherwise.
template <typename Value, typename Field, typename Point>
Value field_of(const Point& point) {
  Value value{};
  std::memcpy(&value,
              reinterpret_cast<const char*>(&point) + pcl::traits::offset<Point, Field>::value,
              sizeof value);
  return value;
}

/// A cloud's colours if they vary, or else its intensities; empty if it has neither. The view
/// points into the cloud or into `storage`.
template <typename Point>
ColourView colours_of(const pcl::PointCloud<Point>& cloud, std::vector<float>& storage) {
  if (cloud.empty()) return {};
  if constexpr (pcl::traits::has_color_v<Point>) {
    using Field = std::conditional_t<pcl::traits::has_field<Point, pcl::fields::rgb>::value,
                                     pcl::fields::rgb, pcl::fields::rgba>;
    const auto packed = [](const Point& p) {
      return field_of<std::uint32_t, Field>(p) & 0xFFFFFFU;
    };
    if (std::any_of(cloud.begin(), cloud.end(),
                    [&](const Point& p) { return packed(p) != packed(cloud[0]); })) {
      storage.resize(3 * cloud.size());
      auto next = storage.begin();
      for (const Point& point : cloud) {
        for (const unsigned shift : {16U, 8U, 0U})
          *next++ = static_cast<float>(packed(point) >> shift & 0xFFU);
      }
      return {storage.data(), cloud.size(), 3};
    }
  }
  if constexpr (pcl::traits::has_intensity_v<Point>) {
    using Field = pcl::fields::intensity;
    using Value = typename pcl::traits::datatype<Point, Field>::type;
    if constexpr (std::is_same_v<Value, float>) {
      const char* const first =
          reinterpret_cast<const char*>(&cloud[0]) + pcl::traits::offset<Point, Field>::value;
      return {reinterpret_cast<const float*>(first), cloud.size(), 1,
              sizeof(Point) / sizeof(float)};
    } else if constexpr (std::is_arithmetic_v<Value>) {
      storage.reserve(cloud.size());
      for (const Point& point : cloud)
        storage.push_back(static_cast<float>(field_of<Value, Field>(point)));
      return {storage.data(), cloud.size(), 1};
    }
  }
  return {};
}

}  // namespace pcl_ia::detail
