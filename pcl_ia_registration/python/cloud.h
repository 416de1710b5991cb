#pragma once

#include <pcl_ia_registration/align.h>
#include <pcl_ia_registration/tool/input.h>

#include <pybind11/eigen.h>
#include <pybind11/stl.h>

namespace pcl_ia::python {

namespace py = pybind11;

/// Points with all that goes with them, and what alignments have built for them. It never changes.
class Cloud {
 public:
  Cloud(io::PointFile file, std::optional<std::size_t> mesh_points);

  const tool::Input& input() const { return *input_; }
  const io::PointFile& file() const { return input_->file(); }
  const PreparedCloud& prepared() const { return prepared_; }
  std::optional<std::size_t> mesh_points() const { return mesh_points_; }

 private:
  std::optional<std::size_t> mesh_points_;
  std::shared_ptr<const tool::Input> input_;
  PreparedCloud prepared_;
};

/// A file's names and cells may be in any code page.
py::str text_of(const std::string& bytes);

void bind_clouds(py::module_& module);

}  // namespace pcl_ia::python
