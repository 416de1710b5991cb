#include <pcl_ia_registration/refine/point_descent.h>

#include <pcl_ia_registration/points/key_table.h>
#include <pcl_ia_registration/support/surprise.h>

#include <algorithm>

namespace pcl_ia {
namespace {

constexpr int kFewQueryPoints = 200;
constexpr int kQueryPoints = 1000;

}  // namespace

PointDescent::PointDescent(const Scene& scene, int chance_dimension, bool only_as_copies,
                           Workers& workers)
    : scene_(scene),
      chance_dimension_(chance_dimension),
      queries_(scene, scene.part().some(only_as_copies ? kFewQueryPoints : kQueryPoints).points),
      rooms_(scene.whole(), workers) {}

double PointDescent::absorbed() const {
  return static_cast<double>(queries_.degrees_of_freedom()) / scene_.model().dimensions();
}

std::vector<BoundModel::Image> PointDescent::images_of(const Points& moved, double gate,
                                                       std::vector<Nearest>& last) const {
  std::vector<BoundModel::Image> images;
  images.reserve(moved.size());
  last.resize(moved.size());
  for (int k = 0; k < size_of(moved); ++k) {
    const int j = scene_.whole().nearest(moved[k]);
    if (j < 0) continue;
    if (j != last[k].point) last[k] = {j, rooms_[j]};
    const Vector3 image = scene_.whole().point(j);
    const double closeness = 1 - (moved[k] - image).squaredNorm() / square(gate * last[k].room);
    if (closeness > 0) images.push_back({k, image, square(closeness)});
  }
  return images;
}

double PointDescent::refit(Pose& pose, const MotionModel& model, const Points& points,
                           double gate) const {
  std::vector<Nearest> nearest;
  const std::vector<BoundModel::Image> images = images_of(pose(points), gate, nearest);
  Moments moments;
  for (const BoundModel::Image& image : images)
    moments.add(points[image.point], image.at, image.weight);
  if (size_of(images) >= model.traits().minimal_matches) pose = model.fit(moments);
  return moments.count;
}

Placement PointDescent::descend(const Pose& start, double initial_error) const {
  constexpr double kNarrowing = 0.85;
  constexpr int kPolishes = 3;
  Placement placement = queries_.adopt(start);
  const auto adjust = [&](const std::vector<BoundModel::Image>& images) {
    if (size_of(images) >= queries_.minimal_matches()) placement = queries_.fit(images);
  };
  std::vector<Nearest> nearest;
  for (double gate = initial_error > 0 ? 3 : 0.6; gate > kGate; gate *= kNarrowing)
    adjust(images_of(queries_.moved(placement), gate, nearest));
  Matching last;
  for (int step = 0; step < kPolishes; ++step) {
    Matching matching = coincidences(queries_.moved(placement)).matching;
    std::sort(matching.begin(), matching.end(),
              [](const Pair& a, const Pair& b) { return a.source < b.source; });
    if (matching == last) break;
    std::vector<BoundModel::Image> images;
    for (const Pair& pair : matching)
      images.push_back({pair.source, scene_.whole().exact(scene_.whole().original(pair.target))});
    adjust(images);
    last = std::move(matching);
  }
  return placement;
}

Coincidences PointDescent::coincidences(const Points& moved) const {
  // In rooms. Nearer than this is rounding, and must not make one exact fit beat another.
  constexpr double kExact = 1e-4;
  struct Close {
    double chance;
    double distance;
    Pair pair;
  };
  const Cloud& whole = scene_.whole();
  std::vector<Close> close;
  for (int i = 0; i < size_of(moved); ++i) {
    const int j = whole.nearest(moved[i]);
    if (j < 0) continue;
    const double distance = (moved[i] - whole.point(j)).norm();
    // The expected number of points within that distance of a random spot.
    const double ratio = std::max(distance / rooms_[j], kExact);
    if (!(ratio < 1)) continue;
    close.push_back(
        {rooms_.neighbours() * (chance_dimension_ == 1 ? ratio : square(ratio)), distance, {i, j}});
  }
  std::stable_sort(close.begin(), close.end(),
                   [](const Close& a, const Close& b) { return a.chance < b.chance; });

  const double trials =
      std::max(size_of(close), std::min(size_of(moved), whole.size())) - absorbed();
  Coincidences found;
  KeyTable taken(close.size());
  std::size_t best_count = 0;
  double reach = 0;
  for (const Close& match : close) {
    if (match.chance >= 1) break;
    if (taken.number_of(match.pair.target) < size_of(found.matching)) continue;
    found.matching.push_back(match.pair);
    reach = std::max(reach, match.distance);
    const double surprise = surprise_of(size_of(found.matching) - absorbed(), trials, match.chance);
    if (surprise <= found.surprise) continue;
    found.surprise = surprise;
    found.reach = reach;
    best_count = found.matching.size();
  }
  found.matching.resize(best_count);
  const double lattice =
      std::min(scene_.part().prepared().lattice_share(), whole.prepared().lattice_share());
  found.surprise_beyond_lattice =
      lattice > 0 ? std::min(found.surprise,
                             surprise_of(size_of(found.matching) - absorbed(), trials, lattice))
                  : found.surprise;
  return found;
}

}  // namespace pcl_ia
