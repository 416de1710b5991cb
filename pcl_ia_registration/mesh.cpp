#include <pcl_ia_registration/mesh.h>

#include <pcl_ia_registration/points/mesh_store.h>
#include <pcl_ia_registration/points/survey.h>
#include <pcl_ia_registration/support/invalid_input.h>
#include <pcl_ia_registration/support/triangles.h>

#include <new>

namespace pcl_ia {
namespace {

void check_mesh(const PointView& vertices, const Faces& faces) {
  require(!faces.ends.empty(), "the mesh has no faces");
  require(vertices.stride >= 3 && (vertices.floats != nullptr || vertices.doubles != nullptr),
          "the mesh has no vertices");
  require(std::is_sorted(faces.ends.begin(), faces.ends.end()) &&
              faces.ends.back() == faces.corners.size(),
          "the ends of the mesh's faces must rise to its ", faces.corners.size(), " corners");
  for (const std::uint32_t corner : faces.corners) {
    require(corner < vertices.size, "a face of the mesh names vertex ", corner, ", but there are ",
            vertices.size);
  }
}

/// Calls `visit` with each triangle that has any area, and that area.
template <typename Visit>
void for_each_patch(const PointView& vertices, const Faces& faces, const Visit& visit) {
  Points corners;
  std::size_t next = 0;
  for (const std::size_t end : faces.ends) {
    for (corners.clear(); next < end; ++next)
      corners.push_back(point_of(vertices, faces.corners[next]));
    for_each_triangle(corners, [&](std::size_t a, std::size_t b, std::size_t c) {
      const double area = (corners[b] - corners[a]).cross(corners[c] - corners[a]).norm() / 2;
      if (area > 0 && area < kInfinity) visit(Triangle{corners[a], corners[b], corners[c]}, area);
    });
  }
}

MeshSample spread_over(const PointView& vertices, const Faces& faces, std::size_t count) {
  double total = 0;
  for_each_patch(vertices, faces,
                 [&](const Triangle& /*triangle*/, double area) { total += area; });
  require(total > 0 && total < kInfinity, "none of the mesh's faces has any area");

  MeshSample sample;
  sample.coordinates.reserve(3 * count);
  sample.directions.reserve(3 * count);
  // Point k stands for the kth equal share of the area. It lies on the line that sweeps its
  // triangle that far, and steps of the golden ratio spread it along that line.
  constexpr double kGoldenStep = 0.6180339887498949;
  double before = 0;
  std::size_t k = 0;
  const auto middle = [&] {
    return total * (static_cast<double>(k) + 0.5) / static_cast<double>(count);
  };
  for_each_patch(vertices, faces, [&](const Triangle& triangle, double area) {
    const Vector3& corner = triangle[0];
    const Vector3 first = triangle[1] - corner;
    const Vector3 second = triangle[2] - corner;
    const Vector3 normal = first.cross(second) / (2 * area);
    for (; k < count && middle() < before + area; ++k) {
      const double across = std::fmod(kGoldenStep * static_cast<double>(k), 1.0);
      const Vector3 point = corner + std::sqrt(std::max(0.0, middle() - before) / area) *
                                         ((1 - across) * first + across * second);
      sample.coordinates.insert(sample.coordinates.end(), point.begin(), point.end());
      sample.directions.insert(sample.directions.end(), normal.begin(), normal.end());
    }
    before += area;
  });
  return sample;
}

}  // namespace

MeshSample sample_mesh(const PointView& vertices, const Faces& faces, std::size_t count) {
  constexpr std::size_t kUsual = 200000;
  constexpr std::size_t kMost = 100000000;
  try {
    require(count <= kMost, "the mesh's sample has ", count, " points, but may have ", kMost);
    check_mesh(vertices, faces);
    return spread_over(vertices, faces, count > 0 ? count : std::max(kUsual, vertices.size));
  } catch (const InvalidInput& fault) {
    return {{}, {}, fault.what()};
  } catch (const std::bad_alloc&) {
    return {{}, {}, "out of memory"};
  }
}

Mesh::Mesh(const PointView& vertices, const Faces& faces, std::size_t count) {
  try {
    auto store = std::make_shared<detail::MeshStore>();
    store->sample = sample_mesh(vertices, faces, count);
    if (store->sample.message.empty()) {
      store->vertices.reserve(vertices.size);
      for (std::size_t k = 0; k < vertices.size; ++k)
        store->vertices.push_back(point_of(vertices, k));
      store->faces = faces;
    }
    store_ = std::move(store);
  } catch (const std::bad_alloc&) {
    store_.reset();
  }
}

const TriangleTree& detail::MeshStore::triangles() const {
  return tree.get([&] {
    std::vector<Triangle> all;
    for_each_patch({nullptr, vertices.front().data(), vertices.size()}, faces,
                   [&](const Triangle& triangle, double /*area*/) { all.push_back(triangle); });
    return TriangleTree(std::move(all));
  });
}

const MeshSample& Mesh::sample() const {
  static const MeshSample none;
  return store_ ? store_->sample : none;
}

}  // namespace pcl_ia
