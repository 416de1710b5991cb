#include <pcl_ia_registration/starts/searcher.h>

#include <pcl_ia_registration/judge/copies.h>

namespace pcl_ia {

Searcher Searcher::on(Reading& cut) const {
  Searcher other = *this;
  other.reading_ = &cut;
  return other;
}

Pose Searcher::to_judge(const Pose& pose) const {
  return reading_ == &judge_ ? pose : judge_.scene().from_user(scene().to_user(pose));
}

Pose Searcher::from_judge(const Pose& pose) const {
  return reading_ == &judge_ ? pose : scene().from_user(judge_.scene().to_user(pose));
}

void Searcher::descend_from(const std::vector<Start>& starts) {
  std::vector<Candidate> ends(starts.size());
  run().workers().for_each(size_of(starts), [&](int k) {
    ends[k] = reading_->minimum_from(starts[k]);
    if (reading_ != &judge_)
      ends[k] = judge_.evaluate({to_judge(ends[k].pose())}, ends[k].descent, ends[k].origin);
  });
  for (const Candidate& end : ends) pool_.record(end);
}

Candidate* Searcher::minimum_at(const Pose& pose) const {
  return pool_.minimum_at(judge_, to_judge(pose), Descent::surface);
}

std::vector<Pose> Searcher::copies() const {
  std::vector<Pose> poses = clear_copies(pool_.ranked(judge_));
  for (Pose& pose : poses) pose = from_judge(pose);
  return poses;
}

bool Searcher::may_find_copies() const {
  return may_hold_copies(judge_);
}

bool Searcher::goes_on() {
  constexpr int kBriefRounds = 4;
  const Decision decision = standing();
  if (observer_) observer_(pool_, decision, nullptr);
  if (run().is_watched() && !is_brief_) {
    const Candidate best = pool_.decide().winner;
    Progress progress;
    progress.stage = "starts";
    progress.transformation = best.reading->scene().to_user(best.pose());
    run().report(std::move(progress));
  }
  // Voting knows when it has seen all copies. The other searches go on until they have enough.
  const bool lacks_copies = plan().copies > 1 &&
                            (decision.winner.explained_by == Descent::points || scene().pairs()) &&
                            copies().size() < plan().copies;
  return (lacks_copies || !decision.is_settled) && !(is_brief_ && ++rounds_ >= kBriefRounds) &&
         !run().stopped();
}

}  // namespace pcl_ia
