#include <pcl_ia_registration/refine/pair_descent.h>

#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/surprise.h>

namespace pcl_ia {
namespace {

constexpr int kNeighboursInARoom = 3;

}  // namespace

PairDescent::PairDescent(const Scene& scene, int chance_dimension, Workers& workers)
    : scene_(scene), chance_dimension_(chance_dimension), pairs_(given_pairs(scene)) {
  Points places;
  for (const GivenPair& pair : pairs_) {
    if (pair.whole_place == size_of(places)) places.push_back(pair.whole);
  }
  const PointTree tree(places);
  rooms_.resize(places.size());
  workers.for_ranges(size_of(places), 512, [&](int begin, int end) {
    Neighbours found;
    for (int k = begin; k < end; ++k) {
      tree.find(places[k].cast<float>(), kNeighboursInARoom + 1, found);
      rooms_[k] = std::sqrt(found.squared_distances.back());
    }
  });
}

void PairDescent::keep_one_to_one(std::vector<Keyed>& keyed) const {
  std::sort(keyed.begin(), keyed.end());
  std::vector<bool> parts(pairs_.size());
  std::vector<bool> wholes(pairs_.size());
  std::size_t kept = 0;
  for (const Keyed& entry : keyed) {
    const GivenPair& pair = pairs_[entry.second];
    if (parts[pair.part_place] || wholes[pair.whole_place]) continue;
    parts[pair.part_place] = wholes[pair.whole_place] = true;
    keyed[kept++] = entry;
  }
  keyed.resize(kept);
}

Consensus PairDescent::consensus_at(const Pose& pose) const {
  constexpr double kExact = 1e-4;  // In rooms. Nearer than this is rounding.
  constexpr double kMostChance = 0.25;
  // In median lengths: 99% of normal errors.
  const double tail = scene_.is_planar() ? 2.6 : 2.2;
  const int dimensions = scene_.model().dimensions();
  const double in_a_room =
      std::min(kNeighboursInARoom, size_of(rooms_) - 1) / static_cast<double>(rooms_.size());
  // A wrong pair ends at any of the places, so its chance is their share within its length.
  std::vector<double> lengths(pairs_.size());
  std::vector<Keyed> close;
  for (int k = 0; k < size_of(pairs_); ++k) {
    lengths[k] = (pose(pairs_[k].part) - pairs_[k].whole).norm();
    const double ratio = std::max(lengths[k] / rooms_[pairs_[k].whole_place], kExact);
    double chance = in_a_room * ratio;
    for (int power = ratio < 1 ? chance_dimension_ : dimensions; power > 1; --power)
      chance *= ratio;
    if (chance < kMostChance) close.emplace_back(chance, k);
  }
  keep_one_to_one(close);

  Consensus found;
  const double absorbed = static_cast<double>(scene_.model().degrees_of_freedom()) / dimensions;
  // Exactly as many as the model needs fit in any case, and so are no surprise.
  std::size_t telling =
      std::min<std::size_t>(close.size(), scene_.model().traits().minimal_matches);
  for (int k = 0; k < size_of(close); ++k) {
    const double surprise =
        surprise_of(k + 1 - absorbed, size_of(pairs_) - absorbed, close[k].first);
    if (surprise <= found.surprise) continue;
    found.surprise = surprise;
    telling = k + 1;
  }
  if (telling == 0) return found;
  std::vector<double> typical(telling);
  for (std::size_t k = 0; k < telling; ++k) typical[k] = lengths[close[k].second];
  found.gate = std::max(tail * median_of(std::move(typical)), scene_.exact_distance());

  close.clear();
  for (int k = 0; k < size_of(pairs_); ++k) {
    if (lengths[k] <= found.gate) close.emplace_back(lengths[k], k);
  }
  keep_one_to_one(close);
  for (const Keyed& entry : close) found.inliers.push_back(entry.second);
  std::sort(found.inliers.begin(), found.inliers.end());
  return found;
}

Pose PairDescent::descend(const Pose& start, const MotionModel& model) const {
  constexpr int kMostSteps = 10;
  Pose pose = start;
  std::vector<int> last;
  for (int step = 0; step < kMostSteps; ++step) {
    std::vector<int> inliers = consensus_at(pose).inliers;
    if (inliers == last || size_of(inliers) < model.traits().minimal_matches) break;
    Moments moments;
    for (const int k : inliers) moments.add(pairs_[k].part, pairs_[k].whole);
    pose = model.fit(moments);
    last = std::move(inliers);
  }
  return pose;
}

}  // namespace pcl_ia
