#include <pcl_ia_registration/points/given_pairs.h>

#include <pcl_ia_registration/points/key_table.h>
#include <pcl_ia_registration/support/invalid_input.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Sorted and distinct, with the part's index first.
std::vector<std::pair<int, int>> checked_indices(const Scene& scene) {
  const std::vector<Match>& given = *scene.pairs();
  std::vector<std::pair<int, int>> indices;
  indices.reserve(given.size());
  for (const Match& pair : given) {
    const auto check = [&](std::size_t index, const Cloud& cloud, const char* name) {
      require(Reason::bad_pairs, index < cloud.survey().given(), "pairs[", indices.size(),
              "] names ", name, " point ", index, ", which is out of range: that cloud has ",
              cloud.survey().given(), ", counted from 0");
      return static_cast<int>(index);
    };
    const int source = check(pair.source, scene.source(), "source");
    const int target = check(pair.target, scene.target(), "target");
    indices.push_back(scene.is_swapped() ? std::pair(target, source) : std::pair(source, target));
  }
  std::sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  return indices;
}

}  // namespace

std::vector<GivenPair> given_pairs(const Scene& scene) {
  constexpr double kAstray = 1e6;  // In radii.
  std::vector<GivenPair> pairs;
  KeyTable part_places(scene.pairs()->size());
  KeyTable whole_places(scene.pairs()->size());
  for (const auto& [i, j] : checked_indices(scene)) {
    const Vector3 part = scene.part().exact(i);
    const Vector3 whole = scene.whole().exact(j);
    if (!(part.norm() < kAstray * scene.part().radius() &&
          whole.norm() < kAstray * scene.whole().radius()))
      continue;
    pairs.push_back({part, whole, i, j, part_places.number_of(scene.part().nearest(part)),
                     whole_places.number_of(scene.whole().nearest(whole))});
  }
  const int fewest = scene.model().traits().minimal_matches;
  const int distinct = std::min(part_places.size(), whole_places.size());
  require(Reason::bad_pairs, distinct >= fewest, "pairs has too few: they name ", distinct,
          " distinct finite points of one cloud, but the model needs at least ", fewest);
  return pairs;
}

Points ends_of(const std::vector<GivenPair>& pairs) {
  Points ends;
  for (const GivenPair& pair : pairs) {
    if (pair.whole_place == size_of(ends)) ends.push_back(pair.whole);
  }
  return ends;
}

}  // namespace pcl_ia
