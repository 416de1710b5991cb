#include <pcl_ia_registration/multiview/assembly.h>

#include <pcl_ia_registration/judge/candidate.h>
#include <pcl_ia_registration/multiview/audit.h>
#include <pcl_ia_registration/multiview/joint_fit.h>
#include <pcl_ia_registration/multiview/link_checks.h>
#include <pcl_ia_registration/multiview/partners.h>
#include <pcl_ia_registration/support/effort.h>

#include <map>
#include <set>
#include <utility>

namespace pcl_ia {
namespace {

using ScanPair = std::pair<int, int>;

/// Alignments run side by side. It is fixed, so the threads do not change the answer.
constexpr std::size_t kPairsABatch = 16;

class Assembly {
 public:
  Assembly(const std::vector<Scan>& scans, const Options& options, Run& run)
      : options_(options),
        run_(run),
        scans_(scans, options, run),
        graph_(scans_),
        partners_(scans_, run),
        tries_(scans.size()) {}

  SetAudit assemble() {
    // Loops straighten a group and expose wrong joins, after which more scans may fit.
    const int most_tries = by_effort(options_.effort, 6, 16, 200);
    for (const int tries : {most_tries / 4, most_tries / 2, most_tries}) {
      join_groups(tries);
      take_links(0, tries == most_tries);
      take_links(1, false);  // Those whose groups have joined since.
      close_loops();
      cut_contradicted_bridges();
    }
    report("refinement");
    fit_jointly(scans_, graph_, run_);
    ScanSetResult result = placed();
    for (const ScanLink& link : graph_.links()) result.joins.push_back(link.join);
    result.alignments = alignments_;
    result.stop_reason = run_.stopped() ? run_.stop_reason() : StopReason::work_budget;
    return audit_of(scans_, graph_, std::move(result), options_, run_.workers());
  }

 private:
  static ScanPair unordered(int one, int other) { return std::minmax(one, other); }
  bool are_apart(int one, int other) const {
    return graph_.group_of(one) != graph_.group_of(other);
  }

  /// The firm links among these pairs.
  std::vector<ScanLink> align(const std::vector<ScanPair>& pairs,
                              const std::function<ScanLink(int, int)>& call) {
    std::vector<ScanLink> links(pairs.size());
    run_.workers().for_each(size_of(pairs), [&](int k) {
      if (!run_.stopped()) links[k] = call(pairs[k].first, pairs[k].second);
    });
    alignments_ += pairs.size();
    if (run_.stopped()) return {};  // A search that was cut short has not met its rivals.
    links.erase(std::remove_if(links.begin(), links.end(),
                               [](const ScanLink& link) { return !link.is_firm; }),
                links.end());
    return links;
  }

  /// The scans outside the largest group that have tries left.
  std::vector<int> seekers(int most_tries) const {
    const std::vector<int> sizes = graph_.group_sizes();
    const auto largest =
        static_cast<int>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
    // A scan that is alone has no others to try for it, so it gets twice as many.
    const auto tries_of = [&](int scan) {
      return tries_[scan] * std::min(sizes[graph_.group_of(scan)], 2);
    };
    std::vector<int> order;
    for (int scan = 0; scan < scans_.size(); ++scan) {
      if (tries_of(scan) < 2 * most_tries && graph_.group_of(scan) != largest)
        order.push_back(scan);
    }
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return tries_of(a) < tries_of(b); });
    return order;
  }

  /// Each seeker in turn with its best untried partner in another group, if that is this promising.
  std::vector<ScanPair> pairs_for(const std::vector<int>& seeking, float least_promise) {
    const auto is_open = [&](int scan, int other) {
      return are_apart(scan, other) && searched_.count(unordered(scan, other)) == 0 &&
             (options_.search != Search::local || scans_.guess_for(scan, other));
    };
    std::vector<ScanPair> pairs;
    std::set<ScanPair> groups;
    for (auto scan = seeking.begin(); scan != seeking.end() && pairs.size() < kPairsABatch;
         ++scan) {
      const int partner = partners_.best_for(*scan, is_open);
      if (partner < 0 || partners_.promise(*scan, partner) < least_promise) continue;
      // One promising pair is likely to join two groups.
      if (!groups.insert(unordered(graph_.group_of(*scan), graph_.group_of(partner))).second &&
          least_promise > 0)
        continue;
      searched_.insert(unordered(*scan, partner));
      pairs.emplace_back(*scan, partner);
      ++tries_[*scan];
    }
    return pairs;
  }

  /// A search that fails costs as much as hundreds of trials, so those come first.
  std::vector<ScanPair> next_pairs(int most_tries) {
    const std::vector<int> seeking = seekers(most_tries);
    std::vector<bool> seeks(scans_.size());
    for (const int scan : seeking) seeks[scan] = true;
    std::vector<ScanPair> pairs;
    while ((pairs = pairs_for(seeking, Partners::kPromising)).empty() && !run_.stopped() &&
           partners_.try_more(
               [&](int scan, int other) { return seeks[scan] && are_apart(scan, other); })) {
    }
    return pairs.empty() ? pairs_for(seeking, -Partners::kPromising) : pairs;
  }

  /// Whether another pair across the link aligns as it foretells. Nothing if no other overlaps.
  std::optional<bool> is_borne_out(const ScanLink& link) {
    std::map<ScanPair, Pose> foretold;
    std::vector<ScanPair> pairs;
    for (const Crossing& witness : witnesses_of(scans_, graph_, link, run_.workers()))
      foretold[pairs.emplace_back(witness.source, witness.target)] = witness.pose;
    if (pairs.empty()) return std::nullopt;
    const std::vector<ScanLink> links = align(pairs, [&](int source, int target) {
      return scans_.align(source, target, foretold.at({source, target}), Search::local,
                          Effort::fast);
    });
    return std::any_of(links.begin(), links.end(), [&](const ScanLink& witness) {
      // The witness owes some of its odds to being near the link, so together they must be more
      // than sure.
      return logit(witness.join.confidence) + logit(link.join.confidence) >=
                 logit(kSure) + kClearlyBetter &&
             agrees(scans_, witness, foretold.at({witness.source(), witness.target()}));
    });
  }

  /// Whether a link between two groups is to join them, beside the `others` that wait. One that is
  /// not sure needs a second opinion, unless none can be had and it is the `last` chance.
  bool should_join(const ScanLink& link, const std::vector<ScanLink>& others, bool last) {
    constexpr int kOutvotesFreeSpace = 2;
    int confirming = 0;
    int surely = 0;
    for (const ScanLink& other : others) {
      if (!confirms(scans_, graph_, other, link)) continue;
      ++confirming;
      surely += other.join.confidence >= kSure ? 1 : 0;
    }
    if (surely < kOutvotesFreeSpace && is_contradicted(scans_, graph_, link, run_.workers()))
      return false;
    return link.join.confidence >= kSure || confirming > 0 || is_borne_out(link).value_or(last);
  }

  /// Goes through the waiting links of at least this confidence, surest first.
  void take_links(double least_confidence, bool last) {
    std::stable_sort(waiting_.begin(), waiting_.end(), [](const ScanLink& a, const ScanLink& b) {
      return a.join.confidence > b.join.confidence;
    });
    const std::vector<ScanLink> links = std::exchange(waiting_, {});
    for (const ScanLink& link : links) {
      const bool joins = are_apart(link.source(), link.target());
      if (joins && (link.join.confidence < least_confidence || !should_join(link, links, last))) {
        waiting_.push_back(link);
      } else if ((joins || agrees(scans_, link, graph_.between(link.source(), link.target()))) &&
                 linked_.insert(unordered(link.source(), link.target())).second) {
        graph_.add(link);
      }
    }
  }

  void join_groups(int most_tries) {
    const Effort effort = options_.effort == Effort::thorough ? Effort::standard : Effort::fast;
    for (std::vector<ScanPair> pairs;
         !run_.stopped() && !(pairs = next_pairs(most_tries)).empty();) {
      const auto search = [&](int source, int target) {
        const std::optional<Pose> guess = scans_.guess_for(source, target);
        return scans_.align(source, target, guess, guess ? options_.search : Search::global,
                            effort);
      };
      for (const ScanLink& link : align(pairs, search)) waiting_.push_back(link);
      // A less sure link waits until the groups have grown, and so have more to check it against.
      take_links(kSure, false);
      report("joining");
    }
  }

  /// For each scan, the best other that the poses lay on it but that only a long way of links leads
  /// to.
  std::vector<ScanPair> open_loops() {
    constexpr double kLeastShare = 0.25;
    std::vector<int> chosen(scans_.size(), -1);
    run_.workers().for_each(scans_.size(), [&](int scan) {
      double most = 0;
      for (const auto& [hops, other] : graph_.reachable_from(scan, scans_.size())) {
        if (hops < 2 || hops <= most || linked_.count(unordered(scan, other)) > 0) continue;
        const double share = scans_.share_near(scan, other, graph_.between(scan, other));
        if (share < kLeastShare || share * hops <= most) continue;
        most = share * hops;
        chosen[scan] = other;
      }
    });
    std::vector<ScanPair> pairs;
    for (int scan = 0; scan < scans_.size(); ++scan) {
      if (chosen[scan] >= 0 && linked_.insert(unordered(scan, chosen[scan])).second)
        pairs.emplace_back(scan, chosen[scan]);
    }
    return pairs;
  }

  void close_loops() {
    const std::vector<ScanPair> pairs = run_.stopped() ? std::vector<ScanPair>() : open_loops();
    const auto track = [&](int source, int target) {
      return scans_.align(source, target, graph_.between(source, target), Search::local,
                          Effort::fast);
    };
    for (std::size_t first = 0; first < pairs.size() && !run_.stopped();
         first += 2 * kPairsABatch) {
      const auto begin = pairs.begin() + static_cast<std::ptrdiff_t>(first);
      for (const ScanLink& link :
           align({begin, begin + std::min<std::ptrdiff_t>(2 * kPairsABatch, pairs.end() - begin)},
                 track))
        graph_.add(link);
      report("loops");
    }
    graph_.relax();
  }

  /// No loop checks such a link, but the scans that have come since on either side may.
  void cut_contradicted_bridges() {
    for (const ScanLink& link : graph_.bridges()) {
      if (!run_.stopped() && is_contradicted(scans_, graph_, link, run_.workers()))
        graph_.remove(link);
    }
  }

  ScanSetResult placed() const {
    ScanSetResult result;
    const std::vector<int> sizes = graph_.group_sizes();
    for (int scan = 0; scan < scans_.size(); ++scan) {
      const int first = graph_.group_of(scan);
      PlacedScan own;
      own.group = first == scan ? result.groups++ : result.scans[first].group;
      if (first != scan)
        own.transformation = scans_.to_user(scan, first, graph_.between(scan, first));
      if (sizes[first] == 1) {
        own.message = !scans_.is_usable(scan) ? scans_.fault_of(scan)
                      : run_.stopped()
                          ? "the work was cut short before it was placed"
                          : "none of the scans that it was tried with fits it convincingly";
      }
      result.scans.push_back(std::move(own));
    }
    return result;
  }

  void report(const char* stage) const {
    if (!options_.progress) return;
    Progress progress;
    progress.stage = stage;
    for (const PlacedScan& scan : placed().scans) {
      progress.scan_poses.push_back(scan.transformation);
      progress.scan_groups.push_back(scan.group);
    }
    run_.report(std::move(progress));
  }

  const Options& options_;
  Run& run_;
  ScanSet scans_;
  PoseGraph graph_;
  Partners partners_;
  /// How many searches each scan has asked for.
  std::vector<int> tries_;
  /// The pairs that were searched, and those that were linked or tried as a loop.
  std::set<ScanPair> searched_;
  std::set<ScanPair> linked_;
  std::vector<ScanLink> waiting_;
  std::size_t alignments_ = 0;
};

}  // namespace

SetAudit assemble(const std::vector<Scan>& scans, const Options& options, Run& run) {
  return Assembly(scans, options, run).assemble();
}

}  // namespace pcl_ia
