#include <pcl_ia_registration/starts/searches.h>

#include <pcl_ia_registration/starts/pair_voting.h>
#include <pcl_ia_registration/starts/references.h>
#include <pcl_ia_registration/starts/triage.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Ratios between the clouds once both have radius 1: from 1 outwards, in steps that the voting's
/// bins tolerate.
std::vector<double> scales_to_try(const Scene& scene, int steps) {
  if (!scene.model().traits().scales) return {1};
  constexpr double kStep = 1.1;
  const ScaleRange& range = scene.model().scales();
  const double middle = std::clamp(1.0, range.min, range.max);
  std::vector<double> scales{middle};
  for (int k = 1; k <= steps; ++k) {
    for (const double scale : {middle * std::pow(kStep, -k), middle * std::pow(kStep, k)}) {
      if (scale * kStep > range.min && scale / kStep < range.max) scales.push_back(scale);
    }
  }
  return scales;
}

/// The whole at the spacing of the part's coarse sample, as far as the part may go.
Surfels coarse_whole(const Searcher& searcher, double reach) {
  const Scene& scene = searcher.scene();
  const Samples& samples = searcher.samples();
  Workers& workers = searcher.run().workers();
  const double stretch =
      scene.shares_unit() ? 1 : samples.whole().spacing() / samples.part().spacing();
  const double spacing = stretch * samples.coarse_spacing();
  const Box region = scene.reachable_from(samples.box())
                         .intersection(widened(scene.guess().image_of(samples.box()), reach));
  const Surface& surface = samples.overview();
  return samples.is_lopsided() && !region.contains(scene.whole().box())
             ? surface.coarse_in(region, spacing, workers)
             : surface.coarse(spacing, workers);
}

/// Finds rough poses that take the part onto surfels of the whole.
class ShapeVoting {
 public:
  /// `reach` is how far from the guess they may be.
  ShapeVoting(const Searcher& searcher, double reach)
      : scene_(searcher.scene()),
        samples_(searcher.samples()),
        run_(searcher.run()),
        reach_(reach),
        scales_(scales_to_try(scene_, searcher.plan().scale_steps)),
        are_alike_(!searcher.scene().is_planar() && !samples_.is_lopsided() &&
                   scales_.size() == 1) {
    run_.workers().for_each(2, [&](int task) {
      if (task == 0)
        return index(are_alike_ ? size_of(samples_.coarse()) / 3 : PairVoting::kMostFirsts);
      whole_ = coarse_whole(searcher, reach);
      if (!whole_.empty()) fixed_.emplace(whole_);
    });
  }

  const Surfels& whole() const { return whole_; }
  int rounds() const { return rounds_; }
  int scales() const { return size_of(scales_); }
  /// Two scans of about one size and unit. Most such pairs are easy, so the first round votes for
  /// only a third of the part and with shorter pairs, and is that much quicker to prepare.
  bool are_alike() const { return are_alike_; }

  std::vector<Pose> vote(const Surfels& references) {
    const bool is_first = rounds_++ == 0;
    if (are_alike_ && rounds_ == 2) index(PairVoting::kMostFirsts);
    // Between like clouds, one free round shows whether a limit rules out the true pose.
    const PairVoting::Filter filter = !is_first || samples_.is_lopsided() || reach_ < kInfinity
                                          ? within_limits()
                                          : PairVoting::Filter();
    const int peaks = are_alike_ ? 2 : 4;  // Of each reference.
    std::vector<std::vector<Pose>> voted(references.size() * scales_.size());
    run_.workers().for_each(size_of(voted), [&](int task) {
      if (run_.stopped()) return;
      const Surfel& reference = references[task / scales()];
      // A small overlap holds few long pairs, and those that leave it vote for wrong poses.
      const bool is_short = are_alike_ && !is_first && task % 2 == 1;
      voted[task] =
          voting_->vote(*fixed_, reference, scales_[task % scales()],
                        is_short ? PairVoting::Voters::short_pairs : PairVoting::Voters::all_pairs,
                        peaks, filter);
      const Vector3 pivot = reference.point.cast<double>();
      for (Pose& pose : voted[task]) pose = scene_.model().project(pose, pose.inverse()(pivot));
    });
    std::vector<Pose> rough;
    for (const std::vector<Pose>& poses : voted)
      rough.insert(rough.end(), poses.begin(), poses.end());
    return rough;
  }

 private:
  /// The longest pairs, in coarse spacings. A curve has few short ones.
  int longest() const { return scene_.is_planar() ? 40 : are_alike_ && rounds_ < 2 ? 12 : 16; }

  void index(int firsts) {
    voting_.emplace(samples_.coarse(), firsts, samples_.coarse_spacing(), longest(),
                    scene_.model().traits(), run_.workers());
  }

  PairVoting::Filter within_limits() const {
    if (!scene_.has_motion_limit() && reach_ == kInfinity) return {};
    return [this](const Pose& pose) {
      constexpr double kVotesError = 0.35;  // In radians.
      return samples_.spread().distance(pose, scene_.guess()) <= reach_ &&
             scene_.broken_motion_limit(pose, kVotesError, 2 * samples_.coarse_spacing()) ==
                 nullptr;
    };
  }

  const Scene& scene_;
  const Samples& samples_;
  Run& run_;
  double reach_;
  std::vector<double> scales_;
  bool are_alike_;
  Surfels whole_;
  std::optional<PairFeatures> fixed_;
  std::optional<PairVoting> voting_;
  int rounds_ = 0;
};

void vote_and_descend(Searcher& searcher, int budget, double reach) {
  constexpr int kDescentsARound = 8;
  constexpr int kFirstDescents = 4;  // An easy pair needs only the best proposal and a few rivals.
  constexpr int kQuickRounds = 2;
  constexpr std::size_t kContenders = 32;
  const Samples& samples = searcher.samples();
  if (!samples.has_normals()) return;
  ShapeVoting voting(searcher, reach);
  if (voting.whole().empty()) return;
  // A small cloud may lie anywhere in a large one, which takes more references. Each scale to be
  // tried makes a reference dearer.
  const double factor = std::sqrt(
      std::max(1.0, static_cast<double>(voting.whole().size()) / size_of(samples.coarse())) /
      voting.scales());
  References all(searcher, voting.whole(), static_cast<int>(budget * factor));
  const int round = std::max(4, static_cast<int>((voting.are_alike() ? 40 : 20) * factor));
  // A copy that is half hidden promises less than many wrong poses do.
  const bool wants_copies = searcher.plan().copies > 1;
  Triage triage(searcher, Origin::search, wants_copies ? Triage::kAnyNumber : kContenders);
  int descents = voting.scales() == 1 ? kFirstDescents : kDescentsARound;
  for (Surfels references; !(references = all.draw(round)).empty(); descents = kDescentsARound) {
    const std::vector<Pose> rough = voting.vote(references);
    // Most scans are found in a map's overview at once. The others need the detail, which then has
    // to be built nearly everywhere.
    const bool is_quick = !wants_copies && voting.rounds() <= kQuickRounds;
    triage.follow_best(rough, wants_copies ? 2 * kDescentsARound : descents,
                       is_quick ? samples.overview() : samples.whole());
    if (!all.wants_more(searcher.goes_on())) return;
  }
}

}  // namespace

void search_by_shape(Searcher& searcher) {
  vote_and_descend(searcher, searcher.plan().references, kInfinity);
}

void search_near_guess(Searcher& searcher) {
  vote_and_descend(searcher, searcher.plan().near_references, searcher.samples().spread().radius());
}

}  // namespace pcl_ia
