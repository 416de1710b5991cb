#include <pcl_ia_registration/io/fitting.h>
#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

#include <Eigen/Geometry>
#include <Eigen/SVD>

#include <algorithm>

namespace pcl_ia::io {
namespace {

/// Replaces the vector that these fields hold, item by item. Whole numbers become floats.
template <std::size_t kSize, typename Change>
void change_vectors(Fields& fields, const std::array<std::size_t, kSize>& which,
                    const Change& change) {
  using Vector = Eigen::Matrix<double, kSize, 1>;
  std::array<Field, kSize> changed;
  for (std::size_t k = 0; k < kSize; ++k)
    changed[k] = {fields[which[k]].name,
                  {'F', std::max<std::size_t>(fields[which[k]].type.size, 4)}};
  for (std::size_t item = 0; item < fields[which[0]].values(); ++item) {
    Vector before;
    for (std::size_t k = 0; k < kSize; ++k) before[k] = fields[which[k]].value(item);
    const Vector after = change(before);
    for (std::size_t k = 0; k < kSize; ++k)
      changed[k].append(after.allFinite() ? after[k] : before[k]);
  }
  for (std::size_t k = 0; k < kSize; ++k) fields[which[k]] = std::move(changed[k]);
}

/// The rotation that is left of a linear map without its stretches.
Eigen::Quaterniond turn_of(const Eigen::Matrix3d& linear) {
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(linear, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const double handedness = (svd.matrixU() * svd.matrixV().transpose()).determinant();
  return Eigen::Quaterniond(Eigen::Matrix3d(
      svd.matrixU() * Eigen::Vector3d(1, 1, handedness).asDiagonal() * svd.matrixV().transpose()));
}

/// Both quaternions have w first.
Eigen::Vector4d turned_by(const Eigen::Quaterniond& turn, const Eigen::Vector4d& q) {
  const Eigen::Quaterniond product = turn * Eigen::Quaterniond(q[0], q[1], q[2], q[3]);
  return {product.w(), product.x(), product.y(), product.z()};
}

/// A Gaussian splat has a quaternion, the logs of its radii (two if it is flat), and spherical
/// harmonics.
void move_splats(PointFile& file, const Eigen::Matrix3d& linear, Notes& notes) {
  const std::optional<Triple> axis = find_triple(file.fields, {"rot1", "rot2", "rot3"});
  const Field* first = file.field("rot_0");
  if (!axis || first == nullptr || !first->is_number()) return;
  const Eigen::Quaterniond turn = turn_of(linear);
  const std::size_t scalar = first - file.fields.data();
  change_vectors<4>(file.fields, {scalar, (*axis)[0], (*axis)[1], (*axis)[2]},
                    [&](const Eigen::Vector4d& q) { return turned_by(turn, q); });
  const double scale = std::cbrt(std::abs(linear.determinant()));
  for (std::size_t k = 0; k < file.fields.size(); ++k) {
    const std::string name = plain_name(file.fields[k].name);
    if (!file.fields[k].is_number() || (name != "scale0" && name != "scale1" && name != "scale2"))
      continue;
    change_vectors<1>(file.fields, {k}, [&](const auto& log) {
      return (log.array() + std::log(scale)).matrix().eval();
    });
  }
  if (!linear.isApprox(scale * turn.toRotationMatrix(), 1e-6))
    notes.emplace_back("the splats were turned and scaled, but not stretched or mirrored");
  if (file.field("f_rest_0") != nullptr)
    notes.emplace_back("the splats' view-dependent colours (f_rest) were not turned");
}

/// Three fields that differ only in their axis hold a place or a direction, but do not say which.
void note_unmoved(const Fields& fields, const std::vector<Triple>& moved, Notes& notes) {
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const std::string name = plain_name(fields[k].name);
    if (name.size() < 2) continue;
    const std::string front = name.substr(0, name.size() - 1);
    const std::string back = name.substr(1);
    std::optional<Triple> triple;
    if (name.back() == 'x') triple = find_triple(fields, {name, front + 'y', front + 'z'});
    if (!triple && name.front() == 'x')
      triple = find_triple(fields, {name, 'y' + back, 'z' + back});
    if (!triple || std::count(moved.begin(), moved.end(), *triple) > 0) continue;
    notes.push_back("the fields " + quote(fields[k].name) + ", " +
                    quote(fields[(*triple)[1]].name) + " and " + quote(fields[(*triple)[2]].name) +
                    " were not turned or moved");
  }
}

void move_fields(Fields& fields, const Eigen::Affine3d& motion, Notes& notes) {
  split_arrays(fields, [](const Field& field) {
    return field.count == 3 && plain_name(field.name).rfind("normal", 0) == 0;
  });
  std::vector<Triple> moved = find_normals(fields);
  const Eigen::Matrix3d turn = motion.linear().inverse().transpose();
  for (const Triple& normal : moved) {
    change_vectors(fields, normal, [&](const Eigen::Vector3d& before) {
      return Eigen::Vector3d((turn * before).normalized() * before.norm());
    });
  }
  if (const std::optional<Triple> sensor = find_triple(fields, {"vpx", "vpy", "vpz"})) {
    change_vectors(fields, *sensor,
                   [&](const Eigen::Vector3d& place) { return Eigen::Vector3d(motion * place); });
    moved.push_back(*sensor);
  }
  note_unmoved(fields, moved, notes);
}

}  // namespace

Notes take_system(PointFile& file, const CoordinateSystem& system) {
  if (system.is_known() || !file.system.is_known()) file.system = system;
  if (system.is_known() || !file.system.is_known() || file.moved.isIdentity(0)) return {};
  return {
      "the target states no coordinate system, so the source's is kept, and must hold for both"};
}

Notes transform_points(PointFile& file, const Eigen::Matrix4d& transform) {
  const Eigen::Affine3d motion(transform);
  Notes notes;
  file.moved = transform * file.moved;
  for (auto point : file.points.colwise()) {
    if (point.allFinite()) point = motion * Eigen::Vector3d(point);
  }
  move_fields(file.fields, motion, notes);
  move_splats(file, motion.linear(), notes);
  for (Element& element : file.elements) {
    if (element.name != "camera") move_fields(element.fields, motion, notes);
  }
  // PCL's viewer moves a cloud by its viewpoint, so a file that states none must not gain one.
  if (file.has_viewpoint()) {
    Eigen::Map<Eigen::Vector3d> origin(file.viewpoint.data());
    Eigen::Map<Eigen::Vector4d> orientation(&file.viewpoint[3]);
    origin = motion * Eigen::Vector3d(origin);
    orientation = turned_by(turn_of(motion.linear()), orientation);
  }
  // A mirror image would be inside out.
  if (motion.linear().determinant() < 0) reverse_faces(file);
  return notes;
}

}  // namespace pcl_ia::io
