#include <pcl_ia_registration/refine/point_descent.h>

#include <pcl_ia_registration/points/key_table.h>
#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/surprise.h>

#include <algorithm>

namespace pcl_ia {
namespace {

Points queries_of(const Scene& scene, const std::vector<GivenPair>& pairs, bool only_as_copies) {
  constexpr int kFewQueryPoints = 200;
  constexpr int kQueryPoints = 1000;
  if (pairs.empty())
    return scene.part().some(only_as_copies ? kFewQueryPoints : kQueryPoints).points;
  Points points;
  for (const GivenPair& pair : pairs) points.push_back(pair.part);
  return points;
}

/// A match that chance would seldom make so short.
struct ShortMatch {
  double chance;
  double length;
  int query;
  /// Numbers below that of the query points, which matches share if they share a point.
  std::array<int, 2> places;
  /// The partner's place.
  int partner;
};

/// Sorts by chance, and drops each match that shares a point with an earlier one.
void keep_one_to_one(std::vector<ShortMatch>& matches, int queries) {
  std::stable_sort(matches.begin(), matches.end(),
                   [](const ShortMatch& a, const ShortMatch& b) { return a.chance < b.chance; });
  std::vector<std::array<bool, 2>> is_taken(queries);
  std::size_t kept = 0;
  for (const ShortMatch& match : matches) {
    if (is_taken[match.places[0]][0] || is_taken[match.places[1]][1]) continue;
    is_taken[match.places[0]][0] = is_taken[match.places[1]][1] = true;
    matches[kept++] = match;
  }
  matches.resize(kept);
}

}  // namespace

PointDescent::PointDescent(const Scene& scene, int chance_dimension, bool only_as_copies,
                           Workers& workers)
    : scene_(scene),
      chance_dimension_(chance_dimension),
      pairs_(scene.pairs() ? given_pairs(scene) : std::vector<GivenPair>()),
      queries_(scene, queries_of(scene, pairs_, only_as_copies)),
      rooms_(pairs_.empty() ? Rooms(scene.whole(), workers) : Rooms(ends_of(pairs_), workers)) {}

double PointDescent::absorbed() const {
  return static_cast<double>(queries_.degrees_of_freedom()) / scene_.model().dimensions();
}

PointDescent::Partner PointDescent::partner_of(int query, const Vector3& moved,
                                               const Partner& last) const {
  const int place = pairs_.empty() ? scene_.whole().nearest(moved) : pairs_[query].whole_place;
  if (place < 0 || place == last.place) return place < 0 ? Partner() : last;
  return {place, rooms_[place], pairs_.empty() ? scene_.whole().point(place) : pairs_[query].whole};
}

std::vector<BoundModel::Image> PointDescent::images_of(const Points& moved, double gate,
                                                       std::vector<Partner>& partners) const {
  std::vector<BoundModel::Image> images;
  images.reserve(moved.size());
  partners.resize(moved.size());
  for (int k = 0; k < size_of(moved); ++k) {
    const Partner& partner = partners[k] = partner_of(k, moved[k], partners[k]);
    const double closeness =
        1 - (moved[k] - partner.at).squaredNorm() / square(gate * partner.room);
    if (closeness > 0) images.push_back({k, partner.at, square(closeness)});
  }
  return images;
}

double PointDescent::refit(Pose& pose, const MotionModel& model, const Points& points) const {
  std::vector<Partner> partners;
  const std::vector<BoundModel::Image> images = images_of(pose(points), kGate, partners);
  Moments moments;
  for (const BoundModel::Image& image : images)
    moments.add(points[image.point], image.at, image.weight);
  if (size_of(images) >= model.traits().minimal_matches) pose = model.fit(moments);
  return moments.count;
}

Placement PointDescent::descend(const Pose& start, double initial_error,
                                const MotionModel& model) const {
  constexpr double kNarrowing = 0.85;
  constexpr int kMostPolishes = 4;
  Placement placement = queries_.adopt(start);
  const auto adjust = [&](const std::vector<BoundModel::Image>& images) {
    if (size_of(images) >= queries_.minimal_matches()) placement = queries_.fit(images, model);
  };
  // Nearest points change with the pose, so they are drawn in by a narrowing gate.
  std::vector<Partner> partners;
  for (double gate = initial_error > 0 ? 3 : 0.6; pairs_.empty() && gate > kGate;
       gate *= kNarrowing)
    adjust(images_of(queries_.moved(placement), gate, partners));
  for (int step = 0; step < kMostPolishes; ++step) {
    const Pose last = placement.pose;
    adjust(consensus_at(placement).inliers);
    if (placement.pose.shift == last.shift) break;
  }
  return placement;
}

Consensus PointDescent::consensus_of(const Points& moved) const {
  // In rooms. Nearer than this is rounding, and must not make one exact fit beat another.
  constexpr double kExact = 1e-4;
  const bool is_given = !pairs_.empty();
  const Cloud& whole = scene_.whole();
  // Some point is always the nearest, but a wrong pair ends at any one of the places.
  const double in_a_room =
      rooms_.neighbours() / (is_given ? static_cast<double>(rooms_.size()) : 1);
  const double most_chance = is_given ? 0.25 : 1;
  std::vector<ShortMatch> close;
  KeyTable ends(moved.size());
  for (int k = 0; k < size_of(moved); ++k) {
    const Partner partner = partner_of(k, moved[k], {});
    const double length = (moved[k] - partner.at).norm();
    const double ratio = std::max(length / partner.room, kExact);
    double chance = in_a_room * ratio;
    for (int power = ratio < 1 ? chance_dimension_ : scene_.model().dimensions(); power > 1;
         --power)
      chance *= ratio;
    if (!(chance < most_chance)) continue;
    close.push_back({chance,
                     length,
                     k,
                     {is_given ? pairs_[k].part_place : k, ends.number_of(partner.place)},
                     partner.place});
  }
  const double trials =
      std::max(size_of(close), is_given ? size_of(moved) : std::min(size_of(moved), whole.size())) -
      absorbed();
  keep_one_to_one(close, size_of(moved));

  Consensus found;
  // As many as the model needs fit in any case, and so are no surprise.
  int telling = std::min(size_of(close), queries_.minimal_matches());
  for (int k = 0; k < size_of(close); ++k) {
    const double surprise = surprise_of(k + 1 - absorbed(), trials, close[k].chance);
    if (surprise > found.surprise) std::tie(found.surprise, telling) = std::pair(surprise, k + 1);
  }
  if (telling == 0) return found;
  const double lattice =
      std::min(scene_.part().prepared().lattice_share(), whole.prepared().lattice_share());
  found.surprise_beyond_lattice =
      lattice > 0 ? std::min(found.surprise, surprise_of(telling - absorbed(), trials, lattice))
                  : found.surprise;

  // The most telling matches stop short of the noise's tail. This holds 99% of normal errors.
  const double medians = scene_.is_planar() ? 2.6 : 2.2;
  std::vector<double> lengths(telling);
  for (int k = 0; k < telling; ++k) lengths[k] = close[k].length;
  found.gate = std::max(medians * median_of(std::move(lengths)), scene_.exact_distance());
  for (const ShortMatch& match : close) {
    if (match.length > found.gate) continue;
    found.inliers.push_back({match.query, is_given ? pairs_[match.query].whole
                                                   : whole.exact(whole.original(match.partner))});
  }
  std::sort(
      found.inliers.begin(), found.inliers.end(),
      [](const BoundModel::Image& a, const BoundModel::Image& b) { return a.point < b.point; });
  return found;
}

}  // namespace pcl_ia
