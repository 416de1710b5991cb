#pragma once

#include <Eigen/Core>

#include <string>
#include <vector>

namespace pcl_ia::io {

/// Reads 16 numbers, or the 12 of the first three rows, row by row. It also takes what the tool
/// prints, as JSON or not. Throws FileError.
Eigen::Matrix4d read_transform(const std::string& path);
Eigen::Matrix4d parse_transform(const std::string& bytes);

/// `count` matrices of 16 numbers each, or of 12 each as in KITTI's poses. Throws FileError.
std::vector<Eigen::Matrix4d> read_transforms(const std::string& path, std::size_t count);

/// Four lines of four numbers, at full precision.
std::string format_transform(const Eigen::Matrix4d& transform);

}  // namespace pcl_ia::io
