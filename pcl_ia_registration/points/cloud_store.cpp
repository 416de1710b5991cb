#include <pcl_ia_registration/points/cloud_store.h>

#include <pcl_ia_registration/support/invalid_input.h>

namespace pcl_ia {
namespace {

void require_enough(const Survey& survey, const Role& role, int fewest) {
  require(role.fault, survey.valid() >= static_cast<std::size_t>(fewest), "the ", role.name,
          " cloud has too few points: ", survey.valid(), " of its ", survey.given(),
          " are finite, but the model needs at least ", fewest);
  require(role.fault, survey.radius() > 0, "the ", role.name, " cloud's points are all equal",
          survey.projection().planar ? " in x and y" : "");
}

std::array<double, 6> key_of(const Projection& projection) {
  const Vector3 up = projection.frame.row(2);
  return {projection.planar ? 1.0 : 0.0,
          projection.is_mirrored() ? 1.0 : 0.0,
          projection.depth,
          up.x(),
          up.y(),
          up.z()};
}

}  // namespace

const PreparedPoints& CloudStore::prepared(const Projection& projection, const Role& role,
                                           int fewest, Workers& workers) const {
  const PreparedPoints& points = projections_.get(key_of(projection), [&] {
    const Survey survey(view_, positions_, projection, role, workers);
    require_enough(survey, role, fewest);
    return PreparedPoints(survey, workers);
  });
  require_enough(points.survey(), role, fewest);
  return points;
}

std::shared_ptr<const CloudStore> CloudStore::within(const Window& window) const {
  constexpr std::size_t kMostKept = 6;
  constexpr std::size_t kFewest = 100;
  if (view_.size < kFewestForAWindow || view_.size > kMostCloudPoints || view_.stride < 3 ||
      (view_.floats == nullptr && view_.doubles == nullptr))
    return nullptr;
  const std::lock_guard<std::mutex> lock(windows_mutex_);
  const auto kept = std::find_if(windows_.begin(), windows_.end(),
                                 [&](const auto& entry) { return entry.first == window; });
  if (kept != windows_.end()) {
    windows_.splice(windows_.begin(), windows_, kept);
  } else {
    Positions positions = positions_in(view_, window);
    windows_.emplace_front(window, positions.size() < kFewest
                                       ? nullptr
                                       : std::make_shared<CloudStore>(view_, std::move(positions)));
    if (windows_.size() > kMostKept) windows_.pop_back();
  }
  return windows_.front().second;
}

}  // namespace pcl_ia
