#include <pcl_ia_registration/points/views.h>

#include <pcl_ia_registration/points/scene.h>
#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>
#include <map>

namespace pcl_ia {
namespace {

/// Each row of a depth picture lies in a plane through the camera, and so does each column.
std::optional<Vector3> viewpoint_of_grid(const Survey& survey, std::size_t width) {
  constexpr int kLines = 24;
  constexpr int kPointsALine = 64;
  constexpr double kFlat = 1e-6;  // A line's least variance over its next, at most.
  if (width < 2 || survey.given() < 2 * width || survey.projection().planar) return std::nullopt;
  const auto columns = static_cast<int>(width);
  const auto rows = static_cast<int>(survey.given() / width);
  Matrix3 system = Matrix3::Zero();
  Vector3 offsets = Vector3::Zero();
  const auto add_lines = [&](int count, std::size_t line_step, int length, std::size_t step) {
    for (const int line : spread_indices(count, kLines)) {
      Points points;
      for (const int k : spread_indices(length, kPointsALine)) {
        const Vector3 point = survey.own_at(line * line_step + k * step);
        if (point.norm() < 1e3) points.push_back(point);
      }
      if (size_of(points) < kPointsALine / 8) continue;
      const Spread spread(points);
      const Spectrum3 axes = spectrum3_of(spread.covariance);
      if (!(axes.values[0] < 100 * kFlat * axes.values[1] && axes.values[1] > kFlat)) continue;
      system += axes.vectors.col(0) * axes.vectors.col(0).transpose();
      offsets += axes.vectors.col(0) * axes.vectors.col(0).dot(spread.mean);
    }
  };
  add_lines(rows, width, columns, 1);
  add_lines(columns, 1, rows, width);
  constexpr double kLeastSpread = 0.01;  // The planes must meet in a point, not along a line.
  if (!(spectrum3_of(system).values[0] > kLeastSpread)) return std::nullopt;
  return system.inverse() * offsets;
}

/// The share of the given normals that face a position; a half if there are none.
double share_facing(const Survey& survey, const PointView& normals, const Vector3& position) {
  constexpr int kProbes = 200;
  double facing = 0.5;
  double count = 1;
  for (const int k : spread_indices(static_cast<int>(normals.size), kProbes)) {
    const double towards =
        (survey.projection().frame * point_of(normals, k)).dot(position - survey.own_at(k));
    facing += towards > 0 && towards < 1e30 ? 1 : 0;
    count += std::abs(towards) > 0 && std::abs(towards) < 1e30 ? 1 : 0;
  }
  return facing / count;
}

Viewpoints viewpoints_of(const PreparedPoints& points, const Sensor& sensor) {
  const Survey& survey = points.survey();
  const std::optional<Vector3> told =
      sensor.origin ? survey.own(*sensor.origin) : viewpoint_of_grid(survey, sensor.grid_width);
  if (told && points.viewpoint_search().allows(*told)) return {{*told, true}};
  // Normals are usually turned towards the sensor, which tells its side.
  constexpr double kMostly = 0.85;
  Viewpoints viewpoints = points.viewpoints();
  const auto faced =
      std::find_if(viewpoints.begin(), viewpoints.end(), [&](const Viewpoint& viewpoint) {
        return share_facing(survey, sensor.normals, viewpoint.position) > kMostly;
      });
  return faced == viewpoints.end() ? viewpoints : Viewpoints{*faced};
}

}  // namespace

Views views_of(const Cloud& cloud, const Surface& surface, const Sensor& sensor, Workers& workers,
               const Surface* overview) {
  // A guessed place is too rough to be worth more surfels, which a map would have by the million.
  constexpr double kMostSurfels = 80000;
  const bool planar = cloud.survey().projection().planar;
  const int usual = Scene::usual_sample(planar);
  const double least = cloud.spacing_for(usual) * std::pow(usual / kMostSurfels, planar ? 1 : 0.5);
  Views views;
  for (const Viewpoint& viewpoint : viewpoints_of(cloud.prepared(), sensor)) {
    const Surface seen =
        viewpoint.is_known || least <= surface.spacing()
            ? surface
            : cloud.surface(std::max(least, overview != nullptr ? overview->spacing() : 0));
    views.push_back({cloud.radius() * viewpoint.position, PreparedLevel::kPixel * seen.spacing(),
                     viewpoint.is_known, planar ? 1 : 0.5,
                     &seen.prepared().depth_map(viewpoint.position, workers), cloud.radius()});
  }
  return views;
}

// A surface that is seen at a slant, as a lidar sees the ground, recedes by far more than a pixel
// within one. So the depth is taken along the surfel's normal, and allows for the pixel's width.
int seen_through(const View& view, const SurfelColumns& surfels, const Pose& pose) {
  // How far apart two rays of one pixel may be, in its widths.
  constexpr float kWithinPixel = 0.7F;
  const DepthMap& map = *view.map;
  const auto least = static_cast<float>(view.clearance * view.pixel / view.scale);
  const Vector3f viewpoint = pose.inverse()(view.viewpoint).cast<float>();
  int count = 0;
  int row = 0;
  map.look_at(
      surfels, {pose.linear / view.scale, pose.shift / view.scale}, [&](const Sighting& seen) {
        for (int k = 0; k < seen.count; ++k, ++row) {
          const float depth = map.depth(seen.pixels[k]);
          // An edge may be off by a pixel.
          if (depth - seen.ranges[k] <= least ||
              map.depth_around(seen.pixels[k]) - seen.ranges[k] <= least)
            continue;
          const Vector3f ray =
              (surfels.values.row(row).head<3>().transpose() - viewpoint).normalized();
          const Vector3f normal = surfels.values.row(row).segment<3>(3);
          const float slack = kWithinPixel * map.pixel_angle() * depth * ray.cross(normal).norm();
          count += (depth - seen.ranges[k]) * std::abs(ray.dot(normal)) > least + slack ? 1 : 0;
        }
      });
  return count;
}

int seen_through(const Views& views, const SurfelColumns& surfels, const Pose& pose) {
  int least = views.empty() ? 0 : surfels.size;
  for (const View& view : views) least = std::min(least, seen_through(view, surfels, pose));
  return least;
}

InFront in_front_of(const View& view, const SurfelColumns& model, const Pose& pose) {
  constexpr float kClearance = 0.75F;  // In pixels.
  const auto pixel = static_cast<float>(view.pixel / view.scale);
  InFront found;
  view.map->look_at(model, {pose.linear / view.scale, pose.shift / view.scale},
                    [&](const Sighting& seen) {
                      for (int k = 0; k < seen.count; ++k) {
                        if (view.map->depth(seen.pixels[k]) - seen.ranges[k] <= kClearance * pixel)
                          continue;
                        ++found.count;
                        found.clear_of_edges +=
                            view.map->depth_around(seen.pixels[k]) - seen.ranges[k] > pixel ? 1 : 0;
                      }
                    });
  return found;
}

double share_seen(const View& view, const SurfelColumns& model, const Pose& pose) {
  std::map<int, float> near_side;
  view.map->look_at(
      model, {pose.linear / view.scale, pose.shift / view.scale}, [&](const Sighting& seen) {
        for (int k = 0; k < seen.count; ++k) {
          float& range = near_side.emplace(seen.pixels[k], seen.ranges[k]).first->second;
          range = std::min(range, seen.ranges[k]);
        }
      });
  double seen = 0;
  for (const auto& [pixel, range] : near_side)
    seen += std::abs(view.map->depth(pixel) - range) < view.pixel / view.scale ? 1 : 0;
  return seen / std::max(1, size_of(near_side));
}

Lanes sides_seen(const Contacts& contacts, const Vector3& viewpoint) {
  constexpr float kGrazing = 0.2F;  // A cosine.
  const Vector3f at = viewpoint.cast<float>();
  Lanes sides = Lanes::Zero();
  for (int k = 0; k < contacts.count; ++k) {
    const float x = at.x() - contacts.point[0][k];
    const float y = at.y() - contacts.point[1][k];
    const float z = at.z() - contacts.point[2][k];
    const float along =
        x * contacts.normal[0][k] + y * contacts.normal[1][k] + z * contacts.normal[2][k];
    sides[k] = along * along > kGrazing * kGrazing * (x * x + y * y + z * z)
                   ? std::copysign(1.0F, along)
                   : 0;
  }
  return sides;
}

}  // namespace pcl_ia
