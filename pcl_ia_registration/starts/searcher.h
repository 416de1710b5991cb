#pragma once

#include <pcl_ia_registration/judge/pool.h>

namespace pcl_ia {

/// What a search needs: the reading in which it proposes poses, the pool that takes their minima,
/// and word of when to stop.
class Searcher {
 public:
  /// A `brief` search has a few rounds, which is enough to find a pose that fits well.
  Searcher(Pool& pool, Reading& reading, bool is_brief = false, Observer observer = {})
      : pool_(pool),
        reading_(&reading),
        judge_(reading),
        is_brief_(is_brief),
        observer_(std::move(observer)) {}

  /// Proposes and descends on a cut of the same clouds. The minima are still judged on the whole.
  Searcher on(Reading& cut) const;

  Pool& pool() const { return pool_; }
  const Reading& reading() const { return *reading_; }
  const Scene& scene() const { return reading_->scene(); }
  const Samples& samples() const { return reading_->samples(); }
  const SearchPlan& plan() const { return judge_.plan().search; }
  Run& run() const { return reading_->run(); }

  void admit(Descent descent) { pool_.admit(*reading_, descent); }
  /// Descends from each start, side by side, and records where it ends.
  void descend_from(const std::vector<Start>& starts);
  /// The recorded minimum on the surfaces that a pose belongs to; null if there is none.
  Candidate* minimum_at(const Pose& pose) const;

  /// Among this reading's candidates.
  Decision standing() const { return pool_.decide(judge_); }
  /// The poses that are likely copies of the part, best first.
  std::vector<Pose> copies() const;
  bool may_find_copies() const;

  /// Ends a round, and reports progress. True while the search should go on.
  bool goes_on();

 private:
  Pose to_judge(const Pose& pose) const;
  Pose from_judge(const Pose& pose) const;

  Pool& pool_;
  Reading* reading_;
  const Reading& judge_;
  bool is_brief_;
  Observer observer_;
  int rounds_ = 0;
};

}  // namespace pcl_ia
