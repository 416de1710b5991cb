#pragma once

// Options from keywords, and results as dictionaries for the package's data classes.

#include <pcl_ia_registration/align_all.h>
#include <pcl_ia_registration/python/cloud.h>

namespace pcl_ia::python {

/// A keyword that is absent or None keeps its default. Throws ValueError, with the keyword's name.
Options options_from(const py::dict& keywords);

py::dict as_dict(const Result& result);
py::dict as_dict(const SetAudit& audit);
py::dict as_dict(const Progress& progress);

}  // namespace pcl_ia::python
