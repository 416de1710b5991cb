#include <pcl_ia_registration/points/samples.h>

#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {
namespace {

/// Fewer surfels are a handful of points, not a shape.
constexpr int kFewestSurfels = 30;

bool is_far_sparser(const Scene& scene) {
  return !scene.model().traits().scales && 5 * scene.part().size() <= scene.usual_sample() &&
         scene.whole().size() >= 10 * scene.part().size();
}

/// The spacing that suits one cloud of the pair. If the model scales, their units are unrelated.
double wanted_spacing(const Cloud& cloud, const Scene& scene) {
  if (!scene.shares_unit()) return cloud.spacing_for(scene.usual_sample());
  const double part = scene.part().spacing_for(scene.usual_sample());
  const double whole = scene.whole().spacing_for(scene.usual_sample());
  constexpr double kMostCoarsening = 1.3;
  return std::max({std::min(std::sqrt(part * whole), kMostCoarsening * part), scene.part().finest(),
                   scene.whole().finest()});
}

/// A search samples all of the whole, which must not take more memory than a large cloud does.
double spacing_of(const Cloud& cloud, const Scene& scene) {
  constexpr int kMostSurfels = 2000000;
  const bool is_vast = scene.shares_unit() && scene.whole().size() > kMostSurfels;
  return std::max(wanted_spacing(cloud, scene),
                  is_vast ? scene.whole().spacing_for(kMostSurfels) : 0);
}

double smooth_share_of(const Surfels& surfels) {
  return static_cast<double>(std::count_if(surfels.begin(), surfels.end(),
                                           [](const Surfel& s) { return s.smooth; })) /
         std::max(1, size_of(surfels));
}

}  // namespace

Samples::Samples(const Scene& scene, Workers& workers)
    : sparse_(is_far_sparser(scene)),
      lopsided_(sparse_ || scene.size_ratio() >= 4),
      part_(scene.part().surface(spacing_of(scene.part(), scene))),
      whole_(scene.whole().surface(spacing_of(scene.whole(), scene))),
      detail_(whole_),
      finish_(whole_),
      overview_(whole_) {
  take(scene, 1, workers);
  // Noise as large as the spacing hides a surface, and larger voxels average it out.
  constexpr double kNoisy = 0.3;
  constexpr double kMuchSmoother = 0.15;
  // The two faces of a thin plate are not smooth either, but its points show that it is no noise.
  const double solid =
      std::max(scene.part().prepared().solid_share(), scene.whole().prepared().solid_share());
  for (const double coarser : {2, 4}) {
    if (((smooth_share_ >= kNoisy || solid < kNoisy) && scene.noise() < part_.spacing() / 3) ||
        scene.is_small() || size_of(fine_) < 100 * square(coarser))
      break;
    Samples other = *this;
    other.take(scene, coarser, workers);
    if (other.smooth_share_ < smooth_share_ + kMuchSmoother) continue;
    *this = std::move(other);
    break;
  }
  constexpr int kFewestSparse = 100;
  has_normals_ =
      size_of(fine_) >= kFewestSurfels && !(sparse_ && scene.part().size() < kFewestSparse);
  if (sparse_) {
    constexpr double kSpacingsARadius = 25;
    detail_ =
        scene.whole().surface(std::min(scene.part().radius() / kSpacingsARadius, whole_.spacing()));
    if (!has_normals_) whole_ = detail_;
    if (detail_.spacing() < finish_.spacing()) finish_ = detail_;
  }
  take_coarse(scene, workers);
  surfels_to_search_ = std::min<double>(scene.whole().size(), scene.size_ratio() * size_of(fine_));
  constexpr double kFinerThanCoarse = 1.4;
  overview_ =
      is_map() && has_normals_ && !scene.is_planar()
          ? scene.whole().surface(std::max(whole_.spacing(), coarse_spacing_ / kFinerThanCoarse))
          : whole_;
  constexpr double kHardlySmooth = 0.2;
  scattered_ = sparse_ ? scene.whole().prepared().is_filled() : smooth_share_ < kHardlySmooth;
}

bool Samples::is_map() const {
  constexpr double kManySurfels = 5e4;
  return surfels_to_search_ > kManySurfels;
}

bool Samples::is_smooth() const {
  constexpr double kMostlySmooth = 0.6;
  return has_normals_ && smooth_share_ >= kMostlySmooth;
}

void Samples::take(const Scene& scene, double coarser, Workers& workers) {
  part_ = scene.part().surface(coarser * spacing_of(scene.part(), scene));
  whole_ = detail_ = scene.whole().surface(coarser * spacing_of(scene.whole(), scene));
  finish_ = scene.whole().surface(coarser * wanted_spacing(scene.whole(), scene));
  double of_whole = 1;
  workers.for_each(lopsided_ ? 1 : 2, [&](int task) {
    if (task == 0) fine_ = part_.all(workers);
    if (task == 1) of_whole = whole_.smooth_share(workers);
  });
  smooth_share_ = std::min(smooth_share_of(fine_), of_whole);
}

void Samples::take_coarse(const Scene& scene, Workers& workers) {
  const ModelTraits& traits = scene.model().traits();
  // Voting costs the square of this. Fewer degrees of freedom leave fewer wrong poses to tell
  // apart. A part that lies wholly on the whole needs no small features to be found.
  const int wanted = traits.planar                                          ? 300
                     : scene.model().degrees_of_freedom() <= 4 || lopsided_ ? 550
                                                                            : 1000;
  if (has_normals_) {
    const auto thin = [&](double spacing) {
      coarse_spacing_ = std::max(spacing, part_.spacing());
      coarse_ = part_.coarse(coarse_spacing_, workers);
      return std::pow(static_cast<double>(size_of(coarse_)) / wanted, traits.planar ? 1.2 : 0.6);
    };
    const double excess =
        thin(part_.spacing() *
             std::pow(static_cast<double>(size_of(fine_)) / wanted, traits.planar ? 1 : 0.5));
    if (std::abs(std::log(excess)) > 0.1) thin(coarse_spacing_ * excess);
  } else {
    coarse_spacing_ = part_.spacing();
    const Points points = scene.part().some(wanted).points;
    for (const int k : shuffled_indices(size_of(points)))
      coarse_.push_back({points[k].cast<float>(), Vector3f::Zero()});
    fine_ = coarse_;
  }
  for (const Surfel& surfel : fine_) box_.extend(surfel.point);
  spread_ = Spread(points_of(coarse_));
  fine_columns_ = SurfelColumns(fine_);
  coarse_columns_ = SurfelColumns(coarse_);
}

bool lays_part_on_itself(const Scene& scene, const Samples& samples, const Pose& motion,
                         double most_off, double slack) {
  constexpr int kQueries = 100;
  if (!samples.has_normals()) return false;
  const double gate = std::max(slack * samples.part().spacing(), 2 * scene.part().spacing());
  int off = 0;
  for (int k = 0; k < std::min(kQueries, size_of(samples.coarse())) && off <= most_off * kQueries;
       ++k) {
    const Vector3 moved = motion(Vector3(samples.coarse()[k].point.cast<double>()));
    off += scene.part().nearest(moved, gate) < 0 ? 1 : 0;
  }
  return off <= most_off * kQueries;
}

}  // namespace pcl_ia
