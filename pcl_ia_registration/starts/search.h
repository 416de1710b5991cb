#pragma once

#include <pcl_ia_registration/points/scene.h>
#include <pcl_ia_registration/refine/evidence.h>
#include <pcl_ia_registration/refine/final_fit.h>
#include <pcl_ia_registration/support/effort.h>
#include <pcl_ia_registration/support/run.h>

namespace pcl_ia {

/// A local minimum.
struct Candidate {
  Pose pose;
  Evidence evidence;
  /// A descent from the caller's guess ends here.
  bool from_guess = false;
  /// How many proposals ended here.
  int arrivals = 1;
};

/// Proposes poses, descends from them and keeps the distinct minima. A subclass may work from the
/// target to the source, so that it moves the smaller cloud; this interface hides that.
class Search {
 public:
  virtual ~Search() = default;

  /// Goes on until a pose stands out or the effort is spent.
  void explore();

  /// Adds the minimum near a pose from elsewhere.
  void consider(const Pose& pose);

  /// The evidence for a pose as it is.
  Evidence evidence_for(const Pose& pose) const;

  /// Best first, but the guess's minimum leads unless another is clearly better. Never empty.
  std::vector<Candidate> ranked() const;

  /// Whether two poses are the same minimum.
  bool coincide(const Pose& a, const Pose& b) const;

  /// How to refine a pose that this search found.
  virtual FitPlan plan_for(const Pose& pose) const = 0;

 protected:
  struct Start {
    Pose pose;
    /// It may be far from its minimum.
    bool is_far = false;
    bool is_guess = false;
    /// How many of the least constrained directions must not move.
    int held = 0;
  };

  Search(const Scene& scene, Run& run) : scene_(scene), run_(run) {}

  const Scene& scene() const { return scene_; }
  const MotionModel& model() const { return scene_.model(); }
  Run& run() const { return run_; }

  /// Called once by the subclass. From then on its poses take `moving` onto `fixed`, and those
  /// nearer than `resolution` are the same minimum.
  void orient(bool swapped, const Points& moving, const Points& fixed, double resolution);
  Pose oriented(const Pose& pose) const { return swapped_ ? pose.inverse() : pose; }
  const Spread& moving_spread() const { return moving_; }
  double resolution() const { return resolution_; }
  bool is_usable(const Pose& pose) const;

  /// Descends from each start, in parallel, and records where it ends.
  void descend_from(const std::vector<Start>& starts);
  /// Nothing if the descent ends at a pose that is not usable.
  std::optional<Candidate> minimum_from(const Start& start) const;
  void record(const Candidate& candidate);
  /// Notes that one more proposal has reached a known minimum.
  void count_arrival(const Pose& pose);
  /// By decreasing score.
  const std::vector<Candidate>& minima() const { return minima_; }

  /// Reports progress. True while the search should go on.
  bool goes_on();

  /// The subclass's own generator of starts.
  virtual void propose() = 0;
  virtual Pose descend(const Start& start) const = 0;
  virtual Evidence weigh(const Pose& pose) const = 0;
  /// More searching is unlikely to find anything clearly better than the first of minima().
  virtual bool is_solved() const = 0;

 private:
  void report_progress();
  std::vector<Candidate>::iterator minimum_at(const Pose& pose);

  const Scene& scene_;
  Run& run_;
  bool swapped_ = false;
  bool cut_short_ = false;
  Spread moving_;
  Spread fixed_;
  double resolution_ = 0;
  std::vector<Candidate> minima_;
};

}  // namespace pcl_ia
