#pragma once

// All of a file as plain Python values. Members go by name, so later ones may be absent.

#include <pcl_ia_registration/python/cloud.h>

namespace pcl_ia::python {

py::dict state_of(const io::PointFile& file);
io::PointFile file_from(const py::dict& state);

}  // namespace pcl_ia::python
