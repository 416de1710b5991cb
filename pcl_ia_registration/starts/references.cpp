#include <pcl_ia_registration/starts/references.h>

#include <pcl_ia_registration/judge/copies.h>
#include <pcl_ia_registration/support/effort.h>

#include <algorithm>

namespace pcl_ia {

bool References::lies_on_a_copy(const Surfel& surfel) const {
  return std::any_of(copies_.begin(), copies_.end(), [&](const Pose& back) {
    return lies_on_part(hypotheses_, back, surfel.point.cast<double>());
  });
}

Surfels References::draw(int count) {
  const bool skips = hypotheses_.scene().options().instances > 0;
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
  const HypothesisSet& judged = hypotheses_.outer != nullptr ? *hypotheses_.outer : hypotheses_;
  if (!may_hold_copies(judged) || judged.run().stopped()) return is_unsettled;
  std::vector<Pose> copies = clear_copies(judged);
  for (Pose& pose : copies)
    pose = hypotheses_.scene().from_user(judged.scene().to_user(pose)).inverse();
  if (copies.size() > copies_.size()) passed_at_last_copy_ = passed_;
  copies_ = std::move(copies);
  if (copies_.empty()) return is_unsettled;
  const auto each = std::count_if(surfels_.begin(), surfels_.begin() + passed_,
                                  [&](const Surfel& surfel) { return lies_on_a_copy(surfel); }) /
                    size_of(copies_);
  const Options& options = hypotheses_.scene().options();
  if (options.instances == 0) return is_unsettled || (copies_.size() < 2 && each < kToShowASecond);
  return copies_.size() >= options.instances
             ? is_unsettled
             : each < by_effort(options, 10, 30, 200) || passed_ < 2 * passed_at_last_copy_;
}

}  // namespace pcl_ia
