#include <pcl_ia_registration/points/coarse_sample.h>

#include <pcl_ia_registration/points/key_table.h>

namespace pcl_ia {
namespace {

Surfels thinned(const Tile& tile, float spacing) {
  constexpr float kSamePatch = 0.85F;  // A cosine between normals.
  struct Cube {
    Vector3f sum = Vector3f::Zero();
    float count = 0;
    const Surfel* nearest = nullptr;
    float distance = std::numeric_limits<float>::infinity();
  };
  KeyTable table(tile.size() / 2);
  std::vector<Cube> cubes;
  std::vector<std::pair<const Surfel*, int>> members;
  members.reserve(tile.size());
  for (const Surfel& surfel : tile) {
    // The offset makes truncation a floor, and keeps the faces off made-up lattices.
    const Eigen::Array<std::int64_t, 3, 1> cell =
        ((surfel.point / spacing).array().cast<double>() + (0x1p20 + 0.381966))
            .cast<std::int64_t>();
    const int number = table.number_of((((cell.x() << 21U) + cell.y()) << 21U) + cell.z());
    cubes.resize(table.size());
    cubes[number].sum += surfel.point;
    ++cubes[number].count;
    members.emplace_back(&surfel, number);
  }
  for (const auto& [surfel, number] : members) {
    Cube& cube = cubes[number];
    const float distance = (surfel->point - cube.sum / cube.count).squaredNorm() +
                           (surfel->smooth ? 0 : spacing * spacing);
    if (distance >= cube.distance) continue;
    cube.distance = distance;
    cube.nearest = surfel;
  }
  Surfels sample(cubes.size(), {Vector3f::Zero(), Vector3f::Zero()});
  std::vector<float> counts(cubes.size());
  for (const auto& [surfel, number] : members) {
    const float cosine = surfel->normal.dot(cubes[number].nearest->normal);
    if (std::abs(cosine) < kSamePatch && surfel != cubes[number].nearest) continue;
    sample[number].point += surfel->point;
    sample[number].normal += std::copysign(1.0F, cosine) * surfel->normal;
    ++counts[number];
  }
  for (std::size_t k = 0; k < sample.size(); ++k) {
    sample[k] = {sample[k].point / counts[k], sample[k].normal.normalized(),
                 cubes[k].nearest->smooth};
  }
  return sample;
}

}  // namespace

Surfels coarse_sample(const std::vector<const Tile*>& tiles, float spacing, Workers& workers) {
  std::vector<Surfels> parts(tiles.size());
  workers.for_each(size_of(tiles), [&](int k) { parts[k] = thinned(*tiles[k], spacing); });
  Surfels sample;
  for (const Surfels& part : parts) sample.insert(sample.end(), part.begin(), part.end());
  return pick(sample, shuffled_indices(size_of(sample)));
}

}  // namespace pcl_ia
