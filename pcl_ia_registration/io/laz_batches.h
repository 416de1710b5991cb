#pragma once

// LASzip trusts a file's records and the sizes in its chunks, and corrupts memory if they are
// wrong. So it gets only small files made here, of parts that have been checked.

#include <pcl_ia_registration/io/las_parts.h>

#include <functional>
#include <string>
#include <string_view>

namespace pcl_ia::io::las {

constexpr std::string_view kLaszipOwner = "laszip encoded";

/// Decodes the first `count` points of a file, and returns how many of its bytes that took.
using BatchReader = std::function<std::size_t(const std::string& file, std::size_t count)>;

/// Hands out the `size` points of a LAS or LAZ file, in order. Throws FileError if it is corrupt,
/// or holds other points than its header claims.
void for_each_batch(const Parts& parts, std::size_t size, const BatchReader& read);

}  // namespace pcl_ia::io::las
