#include <pcl_ia_registration/report/report.h>

#include <pcl_ia_registration/report/canvas.h>
#include <pcl_ia_registration/report/html.h>
#include <pcl_ia_registration/support/sentence.h>

#include <algorithm>
#include <numeric>

namespace pcl_ia::report {
namespace {

constexpr int kSetWidth = 1000;

std::string station_name(const std::vector<NamedCloud>& scans, std::size_t scan) {
  return sentence_of(scan + 1, ". ", escaped(scans[scan].name));
}

/// Positions in a list of figures: the suspects, and then by falling misclosure. Those without one
/// lead.
template <typename Figures>
std::vector<std::size_t> worst_first(const std::vector<Figures>& figures) {
  std::vector<std::size_t> order(figures.size());
  std::iota(order.begin(), order.end(), 0);
  const auto badness = [&](std::size_t k) {
    return std::pair(figures[k].suspect,
                     std::isnan(figures[k].misclosure) ? kInfinity : figures[k].misclosure);
  };
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return badness(a) > badness(b); });
  return order;
}

std::string verdict_on(const std::vector<NamedCloud>& scans, const Options& options,
                       const SetAudit& audit) {
  std::string suspects;
  for (const std::size_t k : worst_first(audit.scans)) {
    if (audit.scans[k].suspect) suspects += (suspects.empty() ? "" : "; ") + station_name(scans, k);
  }
  if (audit.reason == Reason::misplaced)
    return verdict(Tone::bad, "The given poses do not close.",
                   suspects.empty() ? "No one station is to blame: see the marked links."
                                    : "Check " + suspects + ".");
  if (audit.reason != Reason::none) {
    return verdict(
        Tone::doubtful,
        sentence_of("The ", scans.size(), " scans fall into ", audit.set.groups, " groups."),
        audit.reason == Reason::cut_short ? "The work was cut short."
                                          : "No link between the groups could be trusted, so their "
                                            "places beside one another are not checked.");
  }
  double worst = 0;
  for (const JoinFigures& join : audit.joins) worst = std::max(worst, join.misclosure);
  return verdict(Tone::good,
                 options.evaluate ? "The given poses are confirmed."
                                  : sentence_of("All ", scans.size(), " scans are joined."),
                 sentence_of("They have ", audit.joins.size(),
                             " links, of which the worst misses by ", figure(worst), "."));
}

/// The scans of one group, in its frame.
class GroupViews {
 public:
  GroupViews(const std::vector<NamedCloud>& scans, const SetAudit& audit,
             const std::vector<std::size_t>& members)
      : audit_(audit),
        members_(members),
        points_(scans.size()),
        stations_(scans.size()),
        colours_(distinct_colours(scans.size())) {
    constexpr int kMostDrawnInAll = 2000000;
    for (const std::size_t scan : members) {
      const Transform& pose = audit.set.scans[scan].transformation;
      const Points& points = points_[scan] =
          drawn_from(scans[scan].points, pose, kMostDrawnInAll / size_of(members) + 1).points;
      // A scan's origin is its station if it lies among the points.
      const Spread spread(points);
      const Vector3 origin = pose.topRightCorner<3, 1>();
      stations_[scan] = (origin - spread.mean).norm() < spread.radius() / 2 ? origin : spread.mean;
      for (std::size_t k = 0; k < points.size(); k += 16) some_.push_back(points[k]);
    }
    axes_ = plan_axes(some_);
  }

  std::string plan() const {
    Canvas canvas(axes_, {&some_}, colours_, kSetWidth);
    for (const std::size_t scan : members_) canvas.draw(points_[scan], colour_of(scan));
    const std::size_t group = audit_.set.scans[members_.front()].group;
    for (std::size_t k = 0; k < audit_.joins.size(); ++k) {
      const Join& join = audit_.set.joins[k];
      if (audit_.set.scans[join.source].group == group)
        canvas.add_line(stations_[join.source], stations_[join.target],
                        audit_.joins[k].suspect ? "#e0001b" : "#1d232a");
    }
    for (const std::size_t scan : members_) canvas.add_mark(stations_[scan], sentence_of(scan + 1));
    return captioned(canvas.finished("Plan view"),
                     "The plan, coloured by station. Lines are links, and a red one is suspect.");
  }

  /// Between the floor and the ceiling, where there are only walls.
  std::string slice() const {
    constexpr double kThickness = 0.04;  // Of the height.
    std::vector<double> heights;
    heights.reserve(some_.size());
    for (const Vector3& point : some_) heights.push_back(axes_.row(2).dot(point));
    std::sort(heights.begin(), heights.end());
    const double low = heights[heights.size() / 20];
    const double high = heights[heights.size() - 1 - heights.size() / 20];
    Canvas canvas(axes_, {&some_}, colours_, kSetWidth);
    for (const std::size_t scan : members_) {
      for (const Vector3& point : points_[scan]) {
        const double above = axes_.row(2).dot(point) - (low + high) / 2;
        if (std::abs(above) <= kThickness / 2 * (high - low))
          canvas.draw(point, colour_of(scan), 2);
      }
    }
    return captioned(canvas.finished("A thin slice", false),
                     "A slice, " + figure(kThickness * (high - low), 2) +
                         " thick, at half height. A wall that shows twice is a misplaced scan.");
  }

 private:
  int colour_of(std::size_t scan) const { return static_cast<int>(scan % colours_.size()); }

  const SetAudit& audit_;
  const std::vector<std::size_t>& members_;
  /// Both by scan.
  std::vector<Points> points_;
  Points stations_;
  std::vector<Colour> colours_;
  Points some_;
  Matrix3 axes_;
};

/// Of the largest groups. Groups share no frame.
std::string views_of_groups(const std::vector<NamedCloud>& scans, const SetAudit& audit) {
  constexpr std::size_t kMostShown = 2;
  std::vector<std::vector<std::size_t>> groups(audit.set.groups);
  for (std::size_t scan = 0; scan < scans.size(); ++scan)
    groups[audit.set.scans[scan].group].push_back(scan);
  std::stable_sort(groups.begin(), groups.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
  std::string html;
  for (std::size_t k = 0; k < std::min(kMostShown, groups.size()) && groups[k].size() > 1; ++k) {
    const GroupViews views(scans, audit, groups[k]);
    html += element("h2",
                    groups.size() == 1
                        ? "Plan"
                        : sentence_of("Plan of group ", audit.set.scans[groups[k].front()].group)) +
            views.plan() + views.slice();
  }
  return html;
}

std::string links_of(const std::vector<NamedCloud>& scans, const SetAudit& audit) {
  std::vector<Row> rows;
  for (const std::size_t k : worst_first(audit.joins)) {
    const Join& join = audit.set.joins[k];
    const JoinFigures& figures = audit.joins[k];
    rows.push_back({{station_name(scans, join.source) + "<br>" + station_name(scans, join.target),
                     figure(figures.misclosure), figure(figures.surface_rmse),
                     percent(join.overlap), probability(join.confidence),
                     figures.suspect     ? "suspect"
                     : figures.ambiguous ? "ambiguous"
                                         : ""},
                    figures.suspect});
  }
  return element("h2", "Links, worst first") +
         element("p",
                 "The misclosure is how far the poses are from the fit of those two scans alone. "
                 "Both lengths are root mean squares over the overlap.") +
         table({"Stations", "Misclosure", "Distance to the surface", "Overlap", "Confidence",
                "Remark"},
               rows);
}

std::string stations_of(const std::vector<NamedCloud>& scans, const SetAudit& audit) {
  const std::vector<Colour> colours = distinct_colours(scans.size());
  std::vector<int> links(scans.size());
  for (const Join& join : audit.set.joins) {
    ++links[join.source];
    ++links[join.target];
  }
  std::vector<Row> rows;
  for (const std::size_t k : worst_first(audit.scans)) {
    const ScanFigures& figures = audit.scans[k];
    const PlacedScan& scan = audit.set.scans[k];
    rows.push_back({{swatch(css_of(colours[k % colours.size()]), station_name(scans, k)),
                     figure(figures.misclosure), links[k] > 0 ? figure(figures.uncertainty) : "–",
                     sentence_of(links[k]), sentence_of(scan.group),
                     figures.suspect ? "suspect" : escaped(scan.message)},
                    figures.suspect || links[k] == 0});
  }
  return element("h2", "Stations, worst first") +
         element("p",
                 "The misclosure is the median of a station's links. The uncertainty is its "
                 "standard error beside its group's first station.") +
         table({"Station", "Misclosure", "Uncertainty", "Links", "Group", "Remark"}, rows);
}

}  // namespace

std::string page_for(const std::vector<NamedCloud>& scans, const Options& options,
                     const SetAudit& audit) {
  return page("Registration report",
              element("p", sentence_of(scans.size(), " scans. Lengths are in their units.")) +
                  verdict_on(scans, options, audit) + views_of_groups(scans, audit) +
                  links_of(scans, audit) + stations_of(scans, audit));
}

}  // namespace pcl_ia::report
