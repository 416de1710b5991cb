#include <pcl_ia_registration/pipeline/readings.h>

#include <pcl_ia_registration/pipeline/plans.h>
#include <pcl_ia_registration/support/invalid_input.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// The built-in models whose starts serve a custom one. They all scale, so they share coordinates.
std::vector<Model> stand_ins_for(const CustomModel& model, const Survey& source) {
  const bool planar =
      std::all_of(source.sample().begin(), source.sample().end(), [&](const Vector3& point) {
        return jacobian_at(model, source.centre() + source.radius() * point).row(2).isZero(0);
      });
  return planar ? std::vector<Model>{Model::similarity2d, Model::affine2d}
                : std::vector<Model>{Model::similarity3d, Model::yawscale3d, Model::scale3d};
}

/// A flat cloud as seen from `up`, which is its normal or the reverse.
Projection from_above(const PreparedPoints& cloud, const Vector3& up) {
  const Survey& survey = cloud.survey();
  Projection projection{true};
  projection.depth = up.dot(survey.centre() + survey.radius() * Spread(survey.sample()).mean);
  if (up == Vector3::UnitZ()) {
    projection.depth = survey.centre().z();
  } else {
    const Vector3 across = up.unitOrthogonal();
    projection.frame << across.transpose(), up.cross(across).transpose(), up.transpose();
  }
  return projection;
}

/// Two flat clouds are a 2D problem, once it is known which way up one lies on the other. Returns
/// the source's possible ups, the guess's first; none if the clouds are to stay in 3D.
Points ups_of(const PreparedPoints& source, const PreparedPoints& target, const Options& options) {
  // A proof must cover the whole model, and a few points in a tilted plane need no help.
  constexpr std::size_t kFewestTilted = 50;
  if (options.model != Model::rigid3d || options.custom_model || options.certify ||
      !source.plane() || !target.plane())
    return {};
  const double agreement =
      target.plane()->dot(options.guess.topLeftCorner<3, 3>() * *source.plane());
  const Vector3 up = *source.plane() * (agreement >= 0 ? 1 : -1);
  // ICP keeps level clouds the same way up.
  if (source.plane() == Vector3::UnitZ() && target.plane() == Vector3::UnitZ()) return {up};
  if (options.solver != Solver::standard ||
      std::min(source.survey().valid(), target.survey().valid()) < kFewestTilted) {
    return {};
  }
  return options.search == Search::local ? Points{up} : Points{up, -up};
}

}  // namespace

Readings::Readings(const CloudStore& source, const CloudStore& target, const Options& options,
                   Run& run)
    : source_(source), target_(target), options_(options), run_(run) {
  if (!reads_windows(options)) return;
  const ModelPtr model = make_model(options.model);
  const Projection plain{model->traits().planar};
  source_window_ = source.within(window_on_scan());
  if (target.size() < kFewestForAWindow) return;
  const PreparedPoints& scan =
      (source_window_ ? *source_window_ : source)
          .prepared(plain, kSource, model->traits().minimal_matches, run.workers());
  target_window_ = target.within(window_around(
      scan.survey(), {options.guess.topLeftCorner<3, 3>(), options.guess.topRightCorner<3, 1>()}));
  if (target_window_ && target_window_->prepared(plain, kTarget, 2, run.workers()).is_collinear())
    target_window_.reset();
}

std::array<const PreparedPoints*, 2> Readings::prepared(const Interpretation& way) const {
  const int fewest = make_model(way.model)->traits().minimal_matches;
  Workers& workers = run_.workers();
  const CloudStore& source = source_window_ ? *source_window_ : source_;
  const CloudStore& target = way.extent == Extent::window ? *target_window_ : target_;
  std::array<const PreparedPoints*, 2> clouds{};
  workers.for_each(2, [&](int k) {
    clouds[k] = k == 0 ? &source.prepared(way.source, kSource, fewest, workers)
                       : &target.prepared(way.target, kTarget, fewest, workers);
    if (way.outlines) clouds[k] = clouds[k]->outline(workers);
    if (clouds[k] != nullptr) clouds[k]->spacing_for(Scene::usual_sample(way.source.planar));
  });
  return clouds;
}

std::vector<Interpretation> Readings::first(Extent extent) const {
  const std::vector<Model> models =
      options_.custom_model
          ? stand_ins_for(*options_.custom_model,
                          source_.prepared({}, kSource, 2, run_.workers()).survey())
          : std::vector<Model>{options_.model};
  const auto reading = [&](Model model, const Projection& source, const Projection& target) {
    Interpretation way{model, source, target};
    way.extent = extent;
    return way;
  };
  std::vector<Interpretation> ways;
  for (const Model model : models) {
    const Projection plain{make_model(model)->traits().planar};
    const auto [from, onto] = prepared(reading(model, plain, plain));
    Points ups = ups_of(*from, *onto, options_);
    // Near a guess, two planes full of points are views of one surface, whose rims mean nothing.
    if (!ups.empty() && has_guess(options_)) {
      const auto [source, target] = prepared(
          reading(Model::rigid2d, from_above(*from, ups[0]), from_above(*onto, *onto->plane())));
      const Scene flat(*source, *target, Model::rigid2d, options_);
      if (flat.is_filled() && flat.is_dense()) ups.clear();
    }
    if (ups.empty()) ways.push_back(reading(model, plain, plain));
    for (const Vector3& up : ups) {
      ways.push_back(
          reading(Model::rigid2d, from_above(*from, up), from_above(*onto, *onto->plane())));
      ways.back().holds_guess = up == ups.front();
    }
  }
  if (options_.allow_mirror && options_.guess.topLeftCorner<3, 3>().determinant() < 0) {
    for (Interpretation& way : ways) way.source = way.source.mirrored();
  }
  return ways;
}

Interpretation Readings::mirror_of(Interpretation interpretation) {
  interpretation.source = interpretation.source.mirrored();
  interpretation.holds_guess = false;
  interpretation.mirrored = true;
  return interpretation;
}

Interpretation Readings::mirror_of(const Candidate& candidate) {
  Interpretation way = mirror_of(candidate.reading->plan().interpretation);
  if (candidate.reading->scene().is_swapped()) {
    way.source = way.source.mirrored();
    way.target = way.target.mirrored();
  }
  return way;
}

std::unique_ptr<Reading> Readings::read(const Interpretation& interpretation) const {
  const auto [from, onto] = prepared(interpretation);
  if (from == nullptr || onto == nullptr) return nullptr;
  Scene scene(*from, *onto, interpretation.model, options_, interpretation.scale);
  // A line has no pose, but its least energy is still defined for one who asks for that.
  const bool is_source_thin = from->is_collinear() || (from->plane() && !onto->is_collinear());
  require(is_source_thin ? Reason::bad_source : Reason::bad_target,
          scene.degeneracy().empty() || options_.certify || options_.solver != Solver::standard ||
              options_.custom_model || interpretation.outlines,
          scene.degeneracy());
  const auto planner = [&](const Scene& own, const Samples& samples) {
    return plan_for(options_, interpretation, own, samples);
  };
  return std::make_unique<Reading>(std::move(scene), planner, run_);
}

}  // namespace pcl_ia
