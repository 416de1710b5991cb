#include <pcl_ia_registration/refine/matcher.h>

#include <pcl_ia_registration/points/key_table.h>

#include <algorithm>

namespace pcl_ia {
namespace {

Link link_of(std::size_t part, std::size_t whole, const Vector3& moved, const Vector3& image,
             int query) {
  return {static_cast<std::uint32_t>(part), static_cast<std::uint32_t>(whole), moved, image, query};
}

/// Where the query cloud can have a counterpart.
Box overlap_region(const Scene& scene, const Cloud& queries, const Pose& start, double gate) {
  if (&queries == &scene.part()) return widened(queries.box(), kInfinity);
  return widened(start.image_of(scene.part().box()), 2 * gate);
}

double squared_length(const Link& link) {
  return (link.moved - link.image).squaredNorm();
}

}  // namespace

const Cloud& query_cloud(const Scene& scene, const FitPlan& plan) {
  // The user's n_p is a share of the source.
  const bool is_reversed = plan.geometry->is_exact() && meshed_cloud(scene) == &scene.source() &&
                           scene.requested_matches() == 0;
  return is_reversed ? scene.target() : scene.source();
}

Matcher::Matcher(const Scene& scene, const Pose& start, const FitPlan& plan,
                 const Refinement& hooks, const Cloud& queries, int most, Workers& workers)
    : scene_(scene),
      plan_(plan),
      query_cloud_(queries),
      reference_(&queries == &scene.source() ? scene.target() : scene.source()),
      reciprocal_(hooks.reciprocal),
      workers_(workers),
      gate_(std::min(plan.gate, hooks.max_distance / scene.target().unit())),
      queries_(plan.assign ? IndexedPoints()
                           : queries.some_in(overlap_region(scene, queries, start, plan.gate), most,
                                             workers)),
      queries_in_all_(plan.assign ? static_cast<double>(scene.source().survey().valid())
                                  : static_cast<double>(queries.size()) * size_of(queries_.points) /
                                        std::max(1, queries.count_in(overlap_region(
                                                        scene, queries, start, plan.gate)))),
      model_(scene, !scene.options().custom_model ? Points()
                    : plan.assign                 ? scene.part().whole().points
                                                  : queries_.points) {}

double Matcher::share_of(int matches) const {
  return matches == 0 ? 0 : std::min(1.0, matches / queries_in_all_);
}

void Matcher::match(const Placement& placement, Links& links) const {
  plan_.assign ? assign(placement, links) : link_nearest(placement, links);
  links.erase(
      std::remove_if(links.begin(), links.end(),
                     [&](const Link& link) { return !(squared_length(link) <= square(gate_)); }),
      links.end());
  if (!plan_.assign) keep_closest(links);
}

void Matcher::assign(const Placement& placement, Links& links) const {
  links.clear();
  for (const Pair& pair : plan_.assign(placement)) {
    links.push_back(link_of(pair.source, pair.target, Vector3::Zero(),
                            scene_.whole().exact(pair.target), size_of(links)));
  }
  place(links, placement);
}

void Matcher::link_nearest(const Placement& placement, Links& links) const {
  const bool queries_move = &query_cloud_ == &scene_.part();
  const Pose forth = queries_move ? placement.pose : placement.pose.inverse();
  const Pose back = forth.inverse();
  const Points bent = model_.is_custom() ? model_.moved(placement) : Points();
  links.resize(queries_.points.size());
  workers_.for_ranges(size_of(links), kPointBlock, [&](int begin, int end) {
    Points moved(end - begin);
    std::array<int, kPointBlock> found;
    for (int k = begin; k < end; ++k)
      moved[k - begin] = bent.empty() ? forth(queries_.points[k]) : bent[k];
    reference_.nearest_of_each(moved.data(), end - begin, gate_, found.data());
    // Each is a cache miss in the user's cloud, and in a loop of their own they overlap.
    for (int k = begin; k < end; ++k) {
      if (found[k - begin] >= 0)
        links[k].image = reference_.exact(reference_.original(found[k - begin]));
    }
    for (int k = begin; k < end; ++k) {
      const int j = found[k - begin];
      const int mutual =
          j >= 0 && reciprocal_ ? query_cloud_.nearest(back(reference_.point(j))) : -1;
      if (j < 0 || (mutual >= 0 && query_cloud_.original(mutual) != queries_.original[k])) {
        links[k] = {0, 0, Vector3::Zero(), Vector3::Constant(kInfinity), k};
        continue;
      }
      const std::size_t original = reference_.original(j);
      const Vector3 image = links[k].image;
      links[k] = queries_move
                     ? link_of(queries_.original[k], original, moved[k - begin], image, k)
                     : link_of(original, queries_.original[k], back(image), queries_.points[k], k);
    }
  });
}

/// Applies the user's n_p as a share, and makes matches between points one to one.
void Matcher::keep_closest(Links& links) const {
  const auto requested = static_cast<double>(scene_.requested_matches());
  const double share =
      requested > 0 ? requested / static_cast<double>(scene_.source().survey().valid()) : 1;
  const auto most = std::max<std::size_t>(std::llround(share * queries_in_all_), minimal_matches());
  const bool one_to_one = plan_.geometry->pairs_points();
  if (!one_to_one && links.size() <= most) return;
  std::stable_sort(links.begin(), links.end(), [](const Link& a, const Link& b) {
    return squared_length(a) < squared_length(b);
  });
  KeyTable taken(links.size());
  std::size_t kept = 0;
  for (std::size_t k = 0; k < links.size() && kept < most; ++k) {
    const std::size_t target = scene_.is_swapped() ? links[k].part : links[k].whole;
    if (!one_to_one || taken.number_of(target) == static_cast<int>(kept)) links[kept++] = links[k];
  }
  links.resize(kept);
}

BoundModel Matcher::bind(const Links& links) const {
  Points points;
  points.reserve(links.size());
  for (const Link& link : links) points.push_back(scene_.part().exact(link.part));
  return {scene_, std::move(points)};
}

Placement Matcher::fit(const Links& links) const {
  std::vector<BoundModel::Image> images;
  images.reserve(links.size());
  for (const Link& link : links) images.push_back({size_of(images), link.image});
  return bind(links).fit(images);
}

void Matcher::move(Links& links, const Placement& before, const Placement& after) const {
  if (plan_.geometry->pairs_points()) return place(links, after);
  const Pose step = before.pose.step_to(after.pose);
  for (Link& link : links) link.moved = step(link.moved);
}

void Matcher::place(Links& links, const Placement& placement) const {
  if (links.empty()) return;
  const Points moved = bind(links).moved(placement);
  for (std::size_t k = 0; k < links.size(); ++k) links[k].moved = moved[k];
}

std::vector<Match> Matcher::described(const Links& links, int most) const {
  const double area = square(scene_.target().unit());
  std::vector<Match> matches;
  matches.reserve(std::min(size_of(links), most));
  const int stride = (size_of(links) - 1) / most + 1;
  for (int k = 0; k < size_of(links); k += stride) {
    const Link& link = links[k];
    matches.push_back({link.part, link.whole, area * squared_length(link)});
    if (scene_.is_swapped()) std::swap(matches.back().source, matches.back().target);
  }
  return matches;
}

Links Matcher::links_of(const std::vector<Match>& matches, const Placement& placement) const {
  const auto is_usable = [](const Cloud& cloud, std::size_t index) {
    return index < cloud.survey().given() && cloud.exact(index).norm() < 1e12;
  };
  Links links;
  for (Match match : matches) {
    if (scene_.is_swapped()) std::swap(match.source, match.target);
    if (is_usable(scene_.part(), match.source) && is_usable(scene_.whole(), match.target))
      links.push_back(link_of(match.source, match.target, Vector3::Zero(),
                              scene_.whole().exact(match.target), size_of(links)));
  }
  place(links, placement);
  return links;
}

}  // namespace pcl_ia
