#pragma once

#include <pcl_ia_registration/options.h>

#include <string>

namespace pcl_ia::tool {

/// One object on one line. A number that is not finite is null.
std::string as_json(const Result& result);

/// A few lines for people.
std::string as_summary(const Result& result, const Options& options);

/// One line, without its end.
std::string as_status(const Progress& progress);

}  // namespace pcl_ia::tool
