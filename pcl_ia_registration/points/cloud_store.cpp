#include <pcl_ia_registration/points/cloud_store.h>

#include <pcl_ia_registration/support/invalid_input.h>

#include <cstring>

namespace pcl_ia {
namespace {

void require_enough(const Survey& survey, const char* name, int fewest) {
  require(survey.valid() >= static_cast<std::size_t>(fewest), "the ", name,
          " cloud has too few points: ", survey.valid(), " of its ", survey.given(),
          " are finite, but the model needs at least ", fewest);
  require(survey.radius() > 0, "the ", name, " cloud's points are all equal",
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

/// The size rounded down to its three leading bits; 0 if the cloud is quick to prepare anyway.
std::size_t head_size_for(std::size_t size) {
  constexpr std::size_t kFewest = 1U << 15U;
  std::size_t step = 1;
  while (size / step >= 8) step *= 2;
  return size < kFewest ? 0 : size / step * step;
}

/// By their bits, so that NaN equals itself.
bool begins_with(const PointView& view, const PointView& head) {
  const auto are_equal = [&](const auto* own, const auto* other) {
    if (own == nullptr || other == nullptr) return false;
    for (std::size_t k = 0; k < head.size; ++k) {
      // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison)
      if (std::memcmp(own + k * view.stride, other + k * head.stride, 3 * sizeof(*own)) != 0)
        return false;
    }
    return true;
  };
  return view.doubles != nullptr || head.doubles != nullptr ? are_equal(view.doubles, head.doubles)
                                                            : are_equal(view.floats, head.floats);
}

}  // namespace

struct CloudStore::Head {
  PointView view;
  std::shared_ptr<const void> owner;
  /// Null where its points are too few to stand for the cloud.
  LazyMap<Key, std::unique_ptr<const PreparedPoints>> projections;
  mutable std::atomic<bool> is_used{false};
};

CloudStore::CloudStore(const PointView& view, std::shared_ptr<const void> owner,
                       const CloudStore* earlier)
    : view_(view), owner_(std::move(owner)) {
  const std::size_t size = head_size_for(view.size);
  if (size == 0 || view.stride < 3) return;
  const Head* const kept = earlier != nullptr ? earlier->head_.get() : nullptr;
  if (kept != nullptr && kept->is_used && kept->owner && kept->view.size == size &&
      begins_with(view, kept->view)) {
    head_ = earlier->head_;
    return;
  }
  auto head = std::make_shared<Head>();
  head->view = {view.floats, view.doubles, size, view.stride};
  head->owner = owner_;
  head_ = std::move(head);
}

const PreparedPoints& CloudStore::prepared(const Projection& projection, const char* name,
                                           int fewest, Workers& workers) const {
  const PreparedPoints& points = projections_.get(key_of(projection), [&] {
    const Survey survey(view_, projection, name, workers);
    require_enough(survey, name, fewest);
    return PreparedPoints(survey, workers);
  });
  require_enough(points.survey(), name, fewest);
  return points;
}

const PreparedPoints& CloudStore::prepared_as_map(const Projection& projection, const char* name,
                                                  int fewest, Workers& workers) const {
  if (!head_) return prepared(projection, name, fewest, workers);
  head_->is_used = true;
  const auto& head = head_->projections.get(key_of(projection), [&] {
    const Survey survey(head_->view, projection, name, workers);
    const bool is_typical = 2 * survey.valid() > survey.given() && survey.radius() > 0;
    return is_typical ? std::make_unique<const PreparedPoints>(survey, workers) : nullptr;
  });
  if (!head) return prepared(projection, name, fewest, workers);
  return maps_.get(key_of(projection), [&] { return PreparedPoints(*head, view_); });
}

}  // namespace pcl_ia
