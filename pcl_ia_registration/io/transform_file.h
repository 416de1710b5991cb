#pragma once

#include <Eigen/Core>

#include <string>

namespace pcl_ia::io {

/// Reads 16 numbers, or the 12 of the first three rows, row by row. It also takes what the tool
/// prints, as JSON or not. Throws FileError.
Eigen::Matrix4d read_transform(const std::string& path);
Eigen::Matrix4d parse_transform(const std::string& bytes);

/// Four lines of four numbers, at full precision.
std::string format_transform(const Eigen::Matrix4d& transform);

}  // namespace pcl_ia::io
