#include <pcl_ia_registration/report/report.h>

#include <pcl_ia_registration/report/canvas.h>
#include <pcl_ia_registration/report/html.h>
#include <pcl_ia_registration/support/sentence.h>

#include <algorithm>

namespace pcl_ia::report {
namespace {

constexpr int kPairWidth = 720;
constexpr int kMostDrawn = 500000;

std::string verdict_on(const Options& options, const Result& result) {
  if (!result.converged) {
    const char* const headline = !options.evaluate ? "No pose can be trusted."
                                 : result.reason == Reason::misplaced
                                     ? "The given pose is off."
                                     : "The given pose cannot be confirmed.";
    return verdict(Tone::bad, headline, "Why: " + escaped(result.message) + ".");
  }
  const std::string headline = options.evaluate ? "The given pose is confirmed."
                               : result.instances.size() > 1
                                   ? sentence_of(result.instances.size(), " copies were found.")
                                   : "The clouds are aligned.";
  const std::string details = "Where they overlap, they lie " + figure(result.surface_rmse) +
                              " apart (root mean square). The confidence in this place is " +
                              probability(result.confidence) + ".";
  if (!result.ambiguous || result.instances.size() > 1)
    return verdict(Tone::good, headline, details);
  return verdict(Tone::doubtful, headline,
                 details + (result.free_directions > 0
                                ? " But the source can slide or turn without fitting worse."
                                : " But another pose fits about as well."));
}

std::string figures_of(const Options& options, const Result& result) {
  std::vector<Row> rows{
      {{"Distance to the surface", figure(result.surface_rmse),
        "Root mean square, of the points that fit"}},
      {{"Overlap", percent(result.overlap), "The share of the source that has a counterpart"}},
      {{"Uncertainty", figure(result.uncertainty),
        "The standard error of the pose, at the matched points"}},
      {{"Confidence", probability(result.confidence),
        "An estimate that the place is right, and no proof"}},
      {{"Distance between points", figure(result.rmse),
        "Root mean square. It mostly measures their spacing"}}};
  if (options.evaluate)
    rows.insert(rows.begin(), Row{{"Correction", figure(result.correction),
                                   "How far our own fit would move the matched points"}});
  if (result.free_directions > 0)
    rows.push_back({{"Free directions", sentence_of(result.free_directions),
                     "The data do not fix the pose in these"}});
  return table({}, rows);
}

std::string matrix_of(const Transform& pose) {
  constexpr int kDigits = 12;
  std::string rows;
  for (const auto& row : pose.rowwise()) {
    std::string cells;
    for (const double value : row) cells += element("td", figure(value, kDigits));
    rows += element("tr", cells);
  }
  return element("div", element("table", rows), "class=scroll");
}

/// Colours for the distances within a limit, and last a grey for the rest.
class DeviationScale {
 public:
  static constexpr int kBins = 30;

  /// Precondition: a distance is finite.
  DeviationScale(const Result& result, std::vector<double> distances) {
    constexpr double kDeviations = 4;
    constexpr double kShown = 0.9;  // Of the overlap.
    const bool is_signed = std::any_of(distances.begin(), distances.end(),
                                       [](double distance) { return distance < 0; });
    for (double& distance : distances) distance = std::abs(distance);
    const auto far =
        distances.begin() + static_cast<int>(kShown * result.overlap * size_of(distances));
    std::nth_element(distances.begin(), far, distances.end());
    high_ = std::max({kDeviations * result.noise, *far, std::numeric_limits<double>::min()});
    low_ = is_signed ? -high_ : 0;
  }

  int bin_of(double distance) const {
    const double place = kBins * (distance - low_) / (high_ - low_);
    return place >= 0 && place < kBins ? static_cast<int>(place) : kBins;
  }

  std::vector<Colour> colours() const {
    const Colour none(70, 180, 130);
    std::vector<Colour> all;
    for (int bin = 0; bin < kBins; ++bin) {
      const double share = (low_ + (bin + 0.5) / kBins * (high_ - low_)) / high_;
      const Colour half = share > 0 ? Colour(250, 210, 60) : Colour(70, 180, 235);
      const Colour full = share > 0 ? Colour(205, 40, 40) : Colour(40, 50, 180);
      const double size = 2 * std::abs(share);
      all.emplace_back(size < 1 ? none + size * (half - none) : half + (size - 1) * (full - half));
    }
    all.emplace_back(205, 208, 212);
    return all;
  }

  std::string histogram(const std::vector<double>& distances) const {
    constexpr double kBar = 21;
    constexpr double kLeft = (kPairWidth - kBins * kBar) / 2;
    constexpr double kTall = 280;
    std::array<double, kBins + 1> counts{};
    for (const double distance : distances) ++counts[bin_of(distance)];
    const double most = std::max(1.0, *std::max_element(counts.begin(), counts.end() - 1));
    const std::vector<Colour> fills = colours();
    std::string bars;
    for (int bin = 0; bin < kBins; ++bin) {
      const double height = (kTall - 20) * counts[bin] / most;
      bars += sentence_of("<rect x='", kLeft + bin * kBar, "' y='", kTall - height, "' width='",
                          kBar - 1, "' height='", height, "' fill='", css_of(fills[bin]), "'/>");
    }
    for (const double place : {0.0, 0.5, 1.0}) {
      bars += element(
          "text", figure(low_ + place * (high_ - low_), 2),
          sentence_of("x='", kLeft + place * kBins * kBar, "' y='", kTall + 28, "' text-anchor=",
                      place == 0   ? "start"
                      : place == 1 ? "end"
                                   : "middle"));
    }
    return captioned(element("svg", bars,
                             sentence_of("viewBox='0 0 ", kPairWidth, ' ', kTall + 40,
                                         "' role=img aria-label='Histogram of the deviations'")),
                     "How many points lie at each distance. " +
                         percent(counts.back() / size_of(distances)) +
                         " lie further off, or have no counterpart.");
  }

 private:
  double low_ = 0;
  double high_ = 0;
};

class PairViews {
 public:
  PairViews(const NamedCloud& source, const NamedCloud& target)
      : source_(source),
        target_(drawn_from(target.points, Transform::Identity(), kMostDrawn).points),
        axes_(plan_axes(target_)) {}

  /// The source under each of these poses, on the target.
  Canvas canvas_of(const std::vector<Transform>& poses, bool is_from_side = false) const {
    std::vector<Points> copies;
    copies.reserve(poses.size());
    std::vector<const Points*> clouds{&target_};
    for (const Transform& pose : poses)
      clouds.push_back(&copies.emplace_back(
          drawn_from(source_.points, pose, kMostDrawn / size_of(poses) + 1).points));
    const std::vector<Colour> colours = distinct_colours(clouds.size());
    Canvas canvas(is_from_side ? side_axes(axes_) : axes_, clouds, colours, kPairWidth);
    for (int k = 0; k < size_of(clouds); ++k)
      canvas.draw(*clouds[k], k == 0 ? 0 : 1 + (k - 1) % (size_of(colours) - 1));
    return canvas;
  }

  std::string before_and_after(const Options& options, const Result& result) const {
    std::vector<Transform> poses{options.evaluate ? result.fitted_transformation
                                                  : result.transformation};
    for (std::size_t k = 1; k < result.instances.size(); ++k)
      poses.push_back(result.instances[k].transformation);
    const std::string before = options.evaluate ? "The given pose" : "Before";
    const std::string after = options.evaluate   ? "Our fit from there"
                              : result.converged ? "After"
                                                 : "The best that was found";
    Canvas plan = canvas_of(poses);
    for (std::size_t k = 0; poses.size() > 1 && k < poses.size(); ++k)
      plan.add_mark(Spread(drawn_from(source_.points, poses[k], kPairWidth).points).mean,
                    sentence_of(k + 1));
    std::string views = captioned(canvas_of({options.guess}).finished(before), before) +
                        captioned(plan.finished(after), after);
    if (!is_level()) {
      views +=
          captioned(canvas_of({options.guess}, true).finished(before), before + ", from the side") +
          captioned(canvas_of(poses, true).finished(after), after + ", from the side");
    }
    const std::vector<Colour> colours = distinct_colours(2);
    return element("h2", "Views") +
           element("p",
                   swatch(css_of(colours[0]), "target") + swatch(css_of(colours[1]), "source")) +
           element("div", views, "class=views");
  }

  std::string deviations(const Result& result) const {
    if (result.distances.size() != source_.vertices.size) return {};
    const Drawn drawn = drawn_from(source_.vertices, result.transformation, kMostDrawn);
    std::vector<double> distances;
    for (const std::size_t k : drawn.positions) {
      if (std::isfinite(result.distances[k])) distances.push_back(result.distances[k]);
    }
    if (distances.empty()) return {};
    const DeviationScale scale(result, distances);
    Canvas canvas(axes_, {&drawn.points}, scale.colours(), kPairWidth);
    const int size = canvas.dot_size_for(drawn.points);
    for (int k = 0; k < size_of(drawn.points); ++k)
      canvas.draw(drawn.points[k], scale.bin_of(result.distances[drawn.positions[k]]), size);
    return element("h2", "Deviations") +
           element("div",
                   captioned(canvas.finished("Deviations"),
                             "The source's distance from the target, in the histogram's colours. "
                             "Grey is beyond them.") +
                       scale.histogram(distances),
                   "class=views");
  }

  std::string rival(const Result& result) const {
    const bool has_rival = !result.runners_up.empty() && result.instances.size() < 2 &&
                           (result.reason == Reason::rival ||
                            (result.converged && result.ambiguous && result.free_directions == 0));
    if (!has_rival && !result.better_transformation) return {};
    const Transform pose = result.better_transformation ? *result.better_transformation
                                                        : result.runners_up.front().transformation;
    Canvas canvas = canvas_of({pose});
    if (result.disputed_place) canvas.add_mark(Vector3(result.disputed_place->data()), "scan here");
    const std::string caption = result.better_transformation
                                    ? "This pose fits better."
                                    : "This pose scores " +
                                          percent(result.runners_up.front().relative_score) +
                                          " of the one above.";
    return element("h2", "The rival") +
           element("div", captioned(canvas.finished("The rival"), caption) + matrix_of(pose),
                   "class=views");
  }

 private:
  bool is_level() const {
    return std::all_of(target_.begin(), target_.end(),
                       [&](const Vector3& point) { return point.z() == target_.front().z(); });
  }

  const NamedCloud& source_;
  Points target_;
  Matrix3 axes_;
};

std::string instances_of(const Result& result) {
  if (result.instances.empty()) return {};
  std::vector<Row> rows;
  for (const Instance& copy : result.instances) {
    const Vector3 origin = copy.transformation.topRightCorner<3, 1>();
    rows.push_back(
        {{sentence_of(rows.size() + 1), probability(copy.confidence), percent(copy.visible_share),
          copy.ambiguous ? "yes" : "no",
          figure(origin.x(), 6) + ", " + figure(origin.y(), 6) + ", " + figure(origin.z(), 6)}});
  }
  return element("h2", "Copies") +
         table({"Copy", "Confidence", "Visible", "Ambiguous", "Origin"}, rows);
}

}  // namespace

std::string page_for(const NamedCloud& source, const NamedCloud& target, const Options& options,
                     const Result& result) {
  const PairViews views(source, target);
  const auto named = [](const NamedCloud& cloud) {
    return sentence_of(element("b", escaped(cloud.name)), " (", cloud.vertices.size, " points)");
  };
  return page("Registration report",
              element("p", "Source " + named(source) + " on target " + named(target) +
                               ". Lengths are in the target's units.") +
                  verdict_on(options, result) + figures_of(options, result) +
                  views.before_and_after(options, result) + views.deviations(result) +
                  views.rival(result) + instances_of(result) + element("h2", "Transformation") +
                  matrix_of(result.transformation));
}

}  // namespace pcl_ia::report
