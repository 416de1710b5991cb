#pragma once

#include <pcl_ia_registration/result.h>

namespace pcl_ia::io {

/// Reads a source index and a target index from each line, counted from 0. A third column, such as
/// a score, is passed over, and so are remarks. A header may put the target first. Throws FileError
/// with the line of any index that is not below its cloud's size.
std::vector<Match> read_pairs(const std::string& path, std::size_t sources, std::size_t targets);
std::vector<Match> parse_pairs(const std::string& bytes, std::size_t sources, std::size_t targets);

}  // namespace pcl_ia::io
