// Leica's PTX: one scan or more, each with its grid's size, its scanner's pose, and a point for
// each ray in the scanner's frame.

#include <pcl_ia_registration/io/fitting.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

#include <Eigen/Geometry>

#include <cmath>

namespace pcl_ia::io {
namespace {

std::vector<double> next_numbers(Lines& lines) {
  while (const std::optional<std::string_view> line = lines.next()) {
    if (!trimmed(*line).empty()) return numbers_on(*line, lines);
  }
  return {};
}

struct Station {
  std::size_t rays = 1;
  Eigen::Affine3d pose;
};

Station read_station(Lines& lines) {
  const auto line_of = [&](std::size_t count) {
    std::vector<double> numbers = next_numbers(lines);
    if (numbers.size() != count) {
      lines.fail("a PTX header has " + std::to_string(count) + " numbers here, but this has " +
                 std::to_string(numbers.size()));
    }
    return numbers;
  };
  Station station;
  for (int k = 0; k < 2; ++k) {
    const double count = line_of(1)[0];
    if (!(count >= 0 && count < 1e9 && count == std::floor(count)))
      lines.fail("the grid's size is impossible");
    station.rays *= static_cast<std::size_t>(count);
  }
  // The scanner's place and axes, which the matrix repeats. That has its shift in the last row.
  for (int k = 0; k < 4; ++k) line_of(3);
  for (int k = 0; k < 4; ++k) station.pose.matrix().col(k) = Eigen::Vector4d(line_of(4).data());
  if (!station.pose.matrix().allFinite() ||
      !station.pose.matrix().row(3).isApprox(Eigen::RowVector4d::UnitW(), 1e-4))
    lines.fail("the last column of the scan's matrix is not 0 0 0 1");
  return station;
}

}  // namespace

PointFile parse_ptx(const std::string& bytes) {
  const std::string text = decode_text(bytes);
  Lines lines(text);
  PointFile file;
  Fields values{
      {"intensity", {'F', 4}}, {"red", {'F', 4}}, {"green", {'F', 4}}, {"blue", {'F', 4}}};
  Field scans{"scan", {'U', 4}};
  std::vector<double> coordinates;
  std::size_t widest = 3;
  std::size_t rays = 0;
  int stations = 0;
  for (; !trimmed(lines.rest()).empty(); ++stations) {
    const Station station = read_station(lines);
    check_claim(rays += station.rays);
    const Eigen::Vector3d place = station.pose.translation();
    const Eigen::Quaterniond turn(station.pose.linear());
    file.viewpoint = {place.x(), place.y(), place.z(), turn.w(), turn.x(), turn.y(), turn.z()};
    for (std::size_t ray = 0; ray < station.rays; ++ray) {
      std::vector<double> row = next_numbers(lines);
      if (row.empty()) fail_as_truncated(station.rays, ray, "points");
      if (row.size() != 3 && row.size() != 4 && row.size() != 7)
        lines.fail("a PTX point has 3, 4 or 7 numbers, but this has " + std::to_string(row.size()));
      const Eigen::Vector3d own(row.data());
      if (own.isZero(0)) continue;  // The ray had no return.
      const Eigen::Vector3d point = station.pose * own;
      coordinates.insert(coordinates.end(), point.begin(), point.end());
      widest = std::max(widest, row.size());
      row.resize(3 + values.size());
      for (std::size_t k = 0; k < values.size(); ++k) values[k].append(row[3 + k]);
      scans.append(stations);
    }
  }
  file.points = points_of(coordinates);
  values.resize(widest - 3);
  file.fields = std::move(values);
  narrow_colours(file.fields);
  if (stations > 1) {
    file.viewpoint = PointFile().viewpoint;
    file.fields.push_back(std::move(scans));
    file.notes.push_back("its " + std::to_string(stations) +
                         " scans are read as one cloud, each where its matrix puts it");
  }
  return file;
}

}  // namespace pcl_ia::io
