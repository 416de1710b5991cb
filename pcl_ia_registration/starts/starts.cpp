#include <pcl_ia_registration/starts/starts.h>

#include <pcl_ia_registration/starts/point_search.h>
#include <pcl_ia_registration/starts/shape_search.h>

namespace pcl_ia {

Starts::Starts(const Scene& scene, Run& run)
    : scene_(scene), run_(run), surfaces_(scene, run.workers()) {}

Search& Starts::shapes() {
  if (!by_shape_) by_shape_ = make_shape_search(scene_, surfaces_, run_);
  return *by_shape_;
}

Search& Starts::points() {
  if (!by_points_) by_points_ = make_point_search(scene_, surfaces_, run_);
  return *by_points_;
}

void Starts::explore() {
  const bool smooth = surfaces_.is_smooth();
  const auto leader = [](const Search& search) { return search.ranked().front(); };
  constexpr std::size_t kCheapByPoints = 5000;
  if (scene_.is_small() || (surfaces_.is_scattered() && scene_.larger_size() <= kCheapByPoints)) {
    points().explore();
    chosen_ = &points();
    if (!smooth && leader(points()).evidence.is_convincing()) return;
  }

  shapes().explore();
  const Candidate shaped = leader(shapes());
  const Evidence& shape = shaped.evidence;
  if (!by_points_ && (shape.is_convincing() ? shape.free_directions > 0
                                            : !are_dense_surfaces(scene_, surfaces_))) {
    points().explore();
  }
  chosen_ = &shapes();
  if (!by_points_) return;

  // Points on a lattice coincide at wrong poses too, so a clearly better shape overrules them, and
  // so does a guess that the caller really gave.
  const Candidate coincident = leader(points());
  if (coincident.evidence.is_convincing()) {
    const bool guess_stands =
        shaped.from_guess && !coincident.from_guess && !scene_.options().guess.isIdentity(0);
    const bool overruled =
        shape.is_convincing() &&
        (guess_stands ||
         shape.score > kClearlyBetter * shapes().evidence_for(coincident.pose).score);
    if (!overruled) chosen_ = &points();
  } else if (!shape.is_convincing() && !smooth && scene_.is_small()) {
    chosen_ = &points();
  }
}

void Starts::judge_only(const Pose& pose) {
  const bool coincide =
      !are_dense_surfaces(scene_, surfaces_) &&
      points().evidence_for(pose).confidence >= shapes().evidence_for(pose).confidence;
  chosen_ = coincide ? &points() : &shapes();
}

}  // namespace pcl_ia
