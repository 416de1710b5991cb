#include <pcl_ia_registration/starts/references.h>

#include <pcl_ia_registration/judge/copies.h>

#include <algorithm>

namespace pcl_ia {

bool References::lies_on_a_copy(const Surfel& surfel) const {
  return std::any_of(copies_.begin(), copies_.end(), [&](const Pose& back) {
    return lies_on_part(searcher_.reading(), back, surfel.point.cast<double>());
  });
}

Surfels References::draw(int count) {
  const bool skips = searcher_.plan().copies > 0;
  Surfels round;
  for (; passed_ < size_of(surfels_) && size_of(round) < std::min(count, left_); ++passed_) {
    if (!skips || !lies_on_a_copy(surfels_[passed_])) round.push_back(surfels_[passed_]);
  }
  left_ -= size_of(round);
  return round;
}

// The references that fell on the known copies tell how many an unknown one has had.
bool References::wants_more(bool is_unsettled) {
  constexpr int kToShowASecond = 5;
  if (!searcher_.may_find_copies() || searcher_.run().was_cut()) return is_unsettled;
  std::vector<Pose> copies = searcher_.copies();
  for (Pose& pose : copies) pose = pose.inverse();
  if (copies.size() > copies_.size()) passed_at_last_copy_ = passed_;
  copies_ = std::move(copies);
  if (copies_.empty()) return is_unsettled;
  const auto each = std::count_if(surfels_.begin(), surfels_.begin() + passed_,
                                  [&](const Surfel& surfel) { return lies_on_a_copy(surfel); }) /
                    size_of(copies_);
  const SearchPlan& plan = searcher_.plan();
  const bool is_enough =
      plan.copies == 0 ? copies_.size() > 1 || each >= kToShowASecond
                       : copies_.size() >= plan.copies || (each >= plan.references_a_copy &&
                                                           passed_ >= 2 * passed_at_last_copy_);
  const bool is_counting = plan.copies > copies_.size();
  return ((is_unsettled && !is_counting) || !is_enough) && !searcher_.run().stopped();
}

}  // namespace pcl_ia
