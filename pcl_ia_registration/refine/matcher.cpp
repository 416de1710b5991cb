#include <pcl_ia_registration/refine/matcher.h>

#include <pcl_ia_registration/points/key_table.h>

#include <algorithm>

namespace pcl_ia {
namespace {

Correspondence correspondence_of(std::size_t part, std::size_t whole, const Vector3& moved,
                                 const Vector3& image, int query) {
  return {static_cast<std::uint32_t>(part), static_cast<std::uint32_t>(whole), moved, image, query};
}

/// Where the query cloud can have a counterpart.
Box overlap_region(const Scene& scene, const Cloud& queries, const Pose& start, double gate) {
  if (&queries == &scene.part()) return widened(queries.box(), kInfinity);
  return widened(start.image_of(scene.part().box()), 2 * gate);
}

double squared_length(const Correspondence& correspondence) {
  return (correspondence.moved - correspondence.image).squaredNorm();
}

}  // namespace

const Cloud& query_cloud(const Scene& scene, const FitPlan& plan) {
  // The user's n_p is a share of the source.
  const bool is_reversed = plan.geometry->is_exact() && meshed_cloud(scene) == &scene.source() &&
                           scene.requested_matches() == 0;
  return is_reversed ? scene.target() : scene.source();
}

Matcher::Matcher(const Scene& scene, const Pose& start, const FitPlan& plan, const Cloud& queries,
                 int most, Workers& workers)
    : scene_(scene),
      plan_(plan),
      query_cloud_(queries),
      reference_(&queries == &scene.source() ? scene.target() : scene.source()),

      workers_(workers),
      gate_(std::min(plan.gate, plan.max_distance)),
      queries_(draw_queries(overlap_region(scene, queries, start, plan.gate), most)),
      model_(scene, !scene.custom_model() ? Points()
                    : plan.assign         ? scene.part().whole().points
                                          : queries_.points) {}

IndexedPoints Matcher::draw_queries(const Box& region, int most) {
  if (plan_.assign) return {};
  if (plan_.even_spacing > 0)
    return query_cloud_.even_in(region, most, plan_.even_spacing, workers_, stands_for_);
  IndexedPoints some = query_cloud_.some_in(region, most, workers_);
  stands_for_.assign(some.points.size(), static_cast<float>(query_cloud_.count_in(region)) /
                                             static_cast<float>(some.points.size()));
  return some;
}

double Matcher::share_of(const Correspondences& correspondences) const {
  double points = 0;
  for (const Correspondence& correspondence : correspondences)
    points += correspondence.query < size_of(stands_for_) ? stands_for_[correspondence.query] : 1;
  return std::min(1.0,
                  points / (plan_.assign ? static_cast<double>(scene_.source().survey().valid())
                                         : query_cloud_.size()));
}

void Matcher::match(const Placement& placement, Correspondences& correspondences) const {
  plan_.assign ? assign(placement, correspondences) : match_nearest(placement, correspondences);
  correspondences.erase(std::remove_if(correspondences.begin(), correspondences.end(),
                                       [&](const Correspondence& correspondence) {
                                         return !(squared_length(correspondence) <= square(gate_));
                                       }),
                        correspondences.end());
  if (!plan_.assign) keep_closest(correspondences);
}

void Matcher::assign(const Placement& placement, Correspondences& correspondences) const {
  correspondences.clear();
  for (const Pair& pair : plan_.assign(placement)) {
    correspondences.push_back(correspondence_of(pair.source, pair.target, Vector3::Zero(),
                                                scene_.whole().exact(pair.target),
                                                size_of(correspondences)));
  }
  place(correspondences, placement);
}

void Matcher::match_nearest(const Placement& placement, Correspondences& correspondences) const {
  const bool queries_move = &query_cloud_ == &scene_.part();
  const Pose forth = queries_move ? placement.pose : placement.pose.inverse();
  const Pose back = forth.inverse();
  const Points bent = model_.is_custom() ? model_.moved(placement) : Points();
  correspondences.resize(queries_.points.size());
  workers_.for_ranges(size_of(correspondences), kPointBlock, [&](int begin, int end) {
    Points moved(end - begin);
    std::array<int, kPointBlock> found;
    for (int k = begin; k < end; ++k)
      moved[k - begin] = bent.empty() ? forth(queries_.points[k]) : bent[k];
    reference_.nearest_of_each(moved.data(), end - begin, gate_, found.data());
    // Each is a cache miss in the user's cloud, and in a loop of their own they overlap.
    for (int k = begin; k < end; ++k) {
      if (found[k - begin] >= 0)
        correspondences[k].image = reference_.exact(reference_.original(found[k - begin]));
    }
    for (int k = begin; k < end; ++k) {
      const int j = found[k - begin];
      const int mutual =
          j >= 0 && plan_.reciprocal ? query_cloud_.nearest(back(reference_.point(j))) : -1;
      if (j < 0 || (mutual >= 0 && query_cloud_.original(mutual) != queries_.original[k])) {
        correspondences[k] = {0, 0, Vector3::Zero(), Vector3::Constant(kInfinity), k};
        continue;
      }
      const std::size_t original = reference_.original(j);
      const Vector3 image = correspondences[k].image;
      correspondences[k] = queries_move ? correspondence_of(queries_.original[k], original,
                                                            moved[k - begin], image, k)
                                        : correspondence_of(original, queries_.original[k],
                                                            back(image), queries_.points[k], k);
    }
  });
}

/// Applies the user's n_p as a share, and makes matches between points one to one.
void Matcher::keep_closest(Correspondences& correspondences) const {
  const auto requested = static_cast<double>(scene_.requested_matches());
  const double share = requested / static_cast<double>(scene_.source().survey().valid());
  const auto most =
      std::max<std::size_t>(requested > 0 && !stands_for_.empty()
                                ? std::llround(share * query_cloud_.size() / stands_for_.front())
                                : size_of(correspondences),
                            minimal_matches());
  const bool one_to_one = plan_.geometry->pairs_points();
  if (!one_to_one && correspondences.size() <= most) return;
  std::stable_sort(correspondences.begin(), correspondences.end(),
                   [](const Correspondence& a, const Correspondence& b) {
                     return squared_length(a) < squared_length(b);
                   });
  KeyTable taken(correspondences.size());
  std::size_t kept = 0;
  for (std::size_t k = 0; k < correspondences.size() && kept < most; ++k) {
    const std::size_t target =
        scene_.is_swapped() ? correspondences[k].part : correspondences[k].whole;
    if (!one_to_one || taken.number_of(target) == static_cast<int>(kept))
      correspondences[kept++] = correspondences[k];
  }
  correspondences.resize(kept);
}

BoundModel Matcher::bind(const Correspondences& correspondences) const {
  Points points;
  points.reserve(correspondences.size());
  for (const Correspondence& correspondence : correspondences)
    points.push_back(scene_.part().exact(correspondence.part));
  return {scene_, std::move(points)};
}

Placement Matcher::fit(const Correspondences& correspondences) const {
  std::vector<BoundModel::Image> images;
  images.reserve(correspondences.size());
  for (const Correspondence& correspondence : correspondences)
    images.push_back({size_of(images), correspondence.image});
  return bind(correspondences).fit(images);
}

void Matcher::move(Correspondences& correspondences, const Placement& before,
                   const Placement& after) const {
  if (plan_.geometry->pairs_points()) return place(correspondences, after);
  const Pose step = before.pose.step_to(after.pose);
  for (Correspondence& correspondence : correspondences)
    correspondence.moved = step(correspondence.moved);
}

void Matcher::place(Correspondences& correspondences, const Placement& placement) const {
  if (correspondences.empty()) return;
  const Points moved = bind(correspondences).moved(placement);
  for (std::size_t k = 0; k < correspondences.size(); ++k) correspondences[k].moved = moved[k];
}

std::vector<Match> Matcher::described(const Correspondences& correspondences, int most) const {
  const double area = square(scene_.target().unit());
  std::vector<Match> matches;
  matches.reserve(std::min(size_of(correspondences), most));
  const int stride = (size_of(correspondences) - 1) / most + 1;
  for (int k = 0; k < size_of(correspondences); k += stride) {
    const Correspondence& correspondence = correspondences[k];
    matches.push_back(
        {correspondence.part, correspondence.whole, area * squared_length(correspondence)});
    if (scene_.is_swapped()) std::swap(matches.back().source, matches.back().target);
  }
  return matches;
}

Correspondences Matcher::correspondences_of(const std::vector<Match>& matches,
                                            const Placement& placement) const {
  const auto is_usable = [](const Cloud& cloud, std::size_t index) {
    return index < cloud.survey().given() && cloud.exact(index).norm() < 1e12;
  };
  Correspondences correspondences;
  for (Match match : matches) {
    if (scene_.is_swapped()) std::swap(match.source, match.target);
    if (is_usable(scene_.part(), match.source) && is_usable(scene_.whole(), match.target))
      correspondences.push_back(correspondence_of(match.source, match.target, Vector3::Zero(),
                                                  scene_.whole().exact(match.target),
                                                  size_of(correspondences)));
  }
  place(correspondences, placement);
  return correspondences;
}

}  // namespace pcl_ia
