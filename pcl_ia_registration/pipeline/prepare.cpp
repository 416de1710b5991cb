#include <pcl_ia_registration/pipeline/prepare.h>

#include <pcl_ia_registration/judge/ranking.h>
#include <pcl_ia_registration/support/effort.h>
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
  if (options.model != Model::rigid3d || options.certify || !source.plane() || !target.plane())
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

HypothesisSets prepare(const CloudStore& source, const CloudStore& target, const Options& options,
                       bool mirrored, Run& run) {
  Workers& workers = run.workers();
  HypothesisSets sets;
  const auto add = [&](const PreparedPoints& from, const PreparedPoints& onto, Model model) {
    Scene scene(from, onto, model, options);
    // A line has no pose, but its least energy is still defined for one who asks for that.
    require(scene.degeneracy().empty() || options.certify || options.solver != Solver::standard ||
                options.custom_model,
            scene.degeneracy());
    sets.push_back(std::make_unique<HypothesisSet>(std::move(scene), run));
  };
  // Whoever tracks in a much larger target is likely to add to it.
  const bool is_map = options.search != Search::global && target.size() >= 2 * source.size();
  const auto prepared_target = [&](const Projection& projection,
                                   int fewest) -> const PreparedPoints& {
    return is_map ? target.prepared_as_map(projection, "target", fewest, workers)
                  : target.prepared(projection, "target", fewest, workers);
  };
  const auto prepared_source = [&](const Projection& projection,
                                   int fewest) -> const PreparedPoints& {
    return source.prepared(mirrored ? projection.mirrored() : projection, "source", fewest,
                           workers);
  };
  const std::vector<Model> models =
      options.custom_model
          ? stand_ins_for(*options.custom_model, source.prepared({}, "source", 2, workers).survey())
          : std::vector<Model>{options.model};
  for (const Model model : models) {
    const ModelTraits traits = make_model(model)->traits();
    const int fewest = traits.minimal_matches;
    const auto prepared = [&](int which) -> const PreparedPoints& {
      return which == 0 ? source.prepared({traits.planar}, "source", fewest, workers)
                        : prepared_target({traits.planar}, fewest);
    };
    workers.for_each(
        2, [&](int which) { prepared(which).spacing_for(Scene::usual_sample(traits.planar)); });
    const PreparedPoints& from = prepared(0);
    const PreparedPoints& onto = prepared(1);
    const Points ups = options.custom_model ? Points() : ups_of(from, onto, options);
    if (ups.empty()) add(prepared_source({traits.planar}, fewest), onto, model);
    for (const Vector3& up : ups) {
      add(prepared_source(from_above(from, up), fewest),
          prepared_target(from_above(onto, *onto.plane()), fewest), Model::rigid2d);
    }
  }
  return sets;
}

std::vector<double> scales_of_a_piece(const HypothesisSet& hypotheses) {
  constexpr double kStep = 1.3;     // Each search covers a tenth either way, and descends further.
  constexpr double kLargest = 0.6;  // Of the target's radius. The first search finds larger pieces.
  constexpr double kFewestSpacings = 15;  // Of the target's, in the piece's radius.
  const Scene& scene = hypotheses.scene();
  const Options& options = scene.options();
  const ModelTraits& traits = scene.model().traits();
  if (!traits.scales || traits.distorts || options.custom_model || options.pairs ||
      scene.is_small() || options.solver != Solver::standard || options.search == Search::local) {
    return {};
  }
  // The first search gave both clouds radius 1, so its scales are the piece's radius.
  const double to_user = scene.target().unit() / scene.source().unit();
  const double least =
      std::max(kFewestSpacings * scene.target().spacing(), scene.model().scales().min);
  const double most = std::min(kLargest, scene.model().scales().max);
  std::vector<double> scales;
  for (double scale = most; scale * std::sqrt(kStep) >= least; scale /= kStep)
    scales.push_back(scale * to_user);
  // Large pieces are quickest to look for. But clouds of one place often have about the same
  // spacing, so that scale goes first.
  const double hint = to_user * scene.target().spacing() / scene.source().spacing();
  const auto hinted = std::find_if(scales.begin(), scales.end(), [&](double scale) {
    return std::abs(std::log(scale / hint)) <= std::log(kStep) / 2;
  });
  if (hinted != scales.end()) std::rotate(scales.begin(), hinted, hinted + 1);
  scales.resize(std::min(size_of(scales), by_effort(options, 3, 10, 24)));
  return scales;
}

std::optional<double> scale_at_the_edge(const HypothesisSet& hypotheses) {
  constexpr double kWellInside = 0.75;
  const Scene& scene = hypotheses.scene();
  const Pose pose = rank(hypotheses).winner().pose();
  if (scene.share_of_scope(pose) <= kWellInside || hypotheses.run().stopped()) return std::nullopt;
  return scene.scale_of(pose) * scene.target().unit() / scene.source().unit();
}

std::unique_ptr<HypothesisSet> at_scale(const HypothesisSet& hypotheses, double scale) {
  const Scene& scene = hypotheses.scene();
  return std::make_unique<HypothesisSet>(Scene(scene.source().prepared(), scene.target().prepared(),
                                               scene.options().model, scene.options(), scale),
                                         hypotheses.run());
}

std::unique_ptr<HypothesisSet> on_outlines(const HypothesisSet& hypotheses) {
  const Scene& scene = hypotheses.scene();
  const Options& options = scene.options();
  const PreparedPoints& source = scene.source().prepared();
  const PreparedPoints& target = scene.target().prepared();
  // A proof, given pairs and a given n_p speak of all points.
  if (!source.is_filled() || !target.is_filled() || !scene.is_dense() ||
      hypotheses.samples().is_sparse() || options.solver != Solver::standard || options.certify ||
      options.custom_model || options.pairs || scene.requested_matches() > 0) {
    return nullptr;
  }
  const PreparedPoints* const from = source.outline(hypotheses.run().workers());
  const PreparedPoints* const onto = target.outline(hypotheses.run().workers());
  if (from == nullptr || onto == nullptr) return nullptr;
  return std::make_unique<HypothesisSet>(Scene(*from, *onto, scene.model_name(), options),
                                         hypotheses.run());
}

}  // namespace pcl_ia
