#pragma once

#include <pcl_ia_registration/align_all.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// The path of one audit_all(). Throws InvalidInput. Precondition: the options are valid.
SetAudit assemble(const std::vector<Scan>& scans, const Options& options, Run& run);

}  // namespace pcl_ia
