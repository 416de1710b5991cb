#include <pcl_ia_registration/python/cloud.h>

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/fitting.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/python/calls.h>
#include <pcl_ia_registration/python/pickling.h>
#include <pcl_ia_registration/support/buffer.h>

namespace pcl_ia::python {
namespace {

using Rows = Eigen::Matrix<double, Eigen::Dynamic, 3, Eigen::RowMajor>;

/// Throws UnicodeEncodeError, which is a ValueError.
std::string bytes_of(const py::handle& text) {
  return text.attr("encode")("utf-8", "surrogateescape").cast<std::string>();
}

/// Precondition: the array is little-endian and C-contiguous, with a row for each point.
io::Field field_of(const std::string& name, const py::array& array) {
  io::Field field{name, {}};
  const char kind = array.dtype().kind();
  if (kind == 'U') {
    for (const py::handle cell : array.attr("tolist")()) field.text.push_back(bytes_of(cell));
    return field;
  }
  field.type = {kind == 'f'                  ? 'F'
                : kind == 'i'                ? 'I'
                : kind == 'u' || kind == 'b' ? 'U'
                                             : '?',
                static_cast<std::size_t>(array.itemsize())};
  field.count = array.ndim() == 2 ? array.shape(1) : 1;
  if (!field.type.is_valid() || field.count == 0)
    throw py::value_error("the field '" + name + "' must hold integers, floats or strings");
  field.bytes.assign(static_cast<const char*>(array.data()), array.nbytes());
  return field;
}

Cloud make_cloud(const Eigen::Ref<const Rows>& points, const py::dict& fields,
                 std::vector<std::uint32_t> corners, std::vector<std::size_t> ends,
                 const std::optional<Eigen::Vector3d>& origin,
                 std::optional<std::size_t> mesh_points) {
  io::PointFile file;
  for (const auto& [name, array] : fields)
    file.fields.push_back(field_of(bytes_of(name), array.cast<py::array>()));
  const Call call;
  const py::gil_scoped_release released;
  file.points.resize(3, points.rows());
  prefer_huge_pages(file.points.data(), file.points.size() * sizeof(double));
  file.points = points.transpose();
  if (!ends.empty())
    file.elements.push_back(io::face_element({std::move(corners), std::move(ends)}));
  if (origin) Eigen::Vector3d::Map(file.viewpoint.data()) = *origin;
  return {std::move(file), mesh_points};
}

/// Only its fields and its size.
io::PointFile with_colours_unpacked(const Cloud& cloud) {
  io::PointFile file;
  file.points.resize(3, cloud.file().points.cols());
  file.fields = cloud.file().fields;
  io::unpack_colour(file);
  return file;
}

/// Lists of varying length have no array, and are left out.
py::dict fields_of(const Cloud& cloud) {
  const io::PointFile file = with_colours_unpacked(cloud);
  py::dict arrays;
  for (const io::Field& field : file.fields) {
    if (!field.text.empty()) {
      py::list cells;
      for (const std::string& cell : field.text) cells.append(text_of(cell));
      arrays[text_of(field.name)] = py::module_::import("numpy").attr("array")(cells);
    } else if (field.count > 0) {
      const char kind = field.type.kind == 'F' ? 'f' : field.type.kind == 'I' ? 'i' : 'u';
      std::vector<std::size_t> shape{file.size()};
      if (field.count > 1) shape.push_back(field.count);
      arrays[text_of(field.name)] =
          py::array(py::dtype(kind + std::to_string(field.type.size)), shape, field.bytes.data());
    }
  }
  return arrays;
}

/// As shares of white; no rows if there are none.
Rows shares_of_white(const Cloud& cloud) {
  const io::PointFile file = with_colours_unpacked(cloud);
  const std::optional<io::Triple> colours = io::find_colours(file.fields);
  if (!colours) return {};
  Rows rows(file.size(), 3);
  for (Eigen::Index k = 0; k < rows.rows(); ++k)
    rows.row(k) = io::vector_at(file.fields, *colours, k);
  return rows / io::white_of(file.fields, *colours);
}

Cloud transformed(const Cloud& cloud, const Eigen::Matrix4d& transform, const Cloud* target) {
  io::PointFile file = cloud.file();
  file.notes = io::transform_points(file, transform);
  for (const std::string& note :
       io::take_system(file, target != nullptr ? target->file().system : io::CoordinateSystem()))
    file.notes.push_back(note);
  return {std::move(file), cloud.mesh_points()};
}

py::list texts_of(const io::Notes& notes) {
  py::list texts;
  for (const std::string& note : notes) texts.append(text_of(note));
  return texts;
}

}  // namespace

Cloud::Cloud(io::PointFile file, std::optional<std::size_t> mesh_points)
    : mesh_points_(mesh_points),
      input_(std::make_shared<tool::Input>(std::move(file), mesh_points)),
      prepared_(input_->points(), input_) {}

py::str text_of(const std::string& bytes) {
  return py::bytes(bytes).attr("decode")("utf-8", "replace");
}

void bind_clouds(py::module_& module) {
  py::class_<Cloud>(module, "Cloud")
      .def(py::init(&make_cloud))
      .def(
          "points",
          [](const Cloud& cloud) {
            return Eigen::Map<const Rows>(cloud.file().points.data(), cloud.file().points.cols(),
                                          3);
          },
          py::return_value_policy::reference_internal)
      .def("normals",
           [](const Cloud& cloud) { return Rows(io::normals_of(cloud.file()).transpose()); })
      .def("colours", &shares_of_white)
      .def("fields", &fields_of)
      .def("faces",
           [](const Cloud& cloud) {
             Faces faces = io::faces_of(cloud.file());
             return std::pair(std::move(faces.corners), std::move(faces.ends));
           })
      .def("origin", [](const Cloud& cloud) { return cloud.input().sensor().origin; })
      .def("state", [](const Cloud& cloud) { return state_of(cloud.file()); })
      .def("mesh_points", &Cloud::mesh_points)
      .def("notes", [](const Cloud& cloud) { return texts_of(cloud.file().notes); })
      .def("compare_units",
           [](const Cloud& cloud, const Cloud& target) {
             return tool::compare_units(cloud.file(), target.file());
           })
      .def("transformed", &transformed, Released())
      .def("write", [](const Cloud& cloud, const std::string& path) {
        io::Notes notes;
        {
          const Call call;
          const py::gil_scoped_release released;
          notes = io::write_points(path, cloud.file());
        }
        return texts_of(notes);
      });
  module.def("restored", [](const py::dict& state, std::optional<std::size_t> mesh_points) {
    io::PointFile file = file_from(state);
    const Call call;
    const py::gil_scoped_release released;
    return Cloud(std::move(file), mesh_points);
  });
  module.def(
      "read",
      [](const std::string& path, const io::Columns& columns,
         std::optional<std::size_t> mesh_points) {
        io::PointFile file = io::read_points(path, columns);
        return io::naming_file(path, [&] { return Cloud(std::move(file), mesh_points); });
      },
      Released());
}

}  // namespace pcl_ia::python
