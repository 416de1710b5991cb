#pragma once

#include <pcl_ia_registration/align_all.h>
#include <pcl_ia_registration/io/point_file.h>

#include <string>

namespace pcl_ia::tool {

/// One object on one line. A number that is not finite is null.
std::string as_json(const Result& result);

/// A few lines for people.
std::string as_summary(const Result& result, const Options& options);

/// The same two for many scans, which were read from these files.
std::string as_json(const SetAudit& audit, const std::vector<std::string>& files);
std::string as_summary(const SetAudit& audit, const std::vector<std::string>& files);

/// Prints what the user should know of a file on standard error.
void tell(const std::string& path, const io::Notes& notes);

/// One line, without its end.
std::string as_status(const Progress& progress);

}  // namespace pcl_ia::tool
