#include <pcl_ia_registration/points/survey.h>

#include <pcl_ia_registration/support/invalid_input.h>
#include <pcl_ia_registration/support/median.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>
#include <numeric>

namespace pcl_ia {
namespace {

constexpr int kChunk = 8192;
/// Enough points for a median.
constexpr int kStatisticsSample = 701;
/// In radii. Points so remote can only be a driver's error values.
constexpr double kRemote = 1e6;
constexpr double kLargest = 1e37;

/// False for NaN and infinity, and for the FLT_MAX that some drivers write for "no return".
bool is_valid(const Vector3& point) {
  return std::abs(point.x()) + std::abs(point.y()) + std::abs(point.z()) < kLargest;
}

bool precedes(const Vector3& a, const Vector3& b) {
  return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
}

}  // namespace

Survey::Survey(const PointView& view, const Positions& positions, const Projection& projection,
               const Role& role, Workers& workers)
    : view_(view),
      positions_(positions.empty() ? nullptr : positions.data()),
      size_(positions.empty() ? view.size : positions.size()),
      projection_(projection) {
  const auto check = [&](bool holds, const auto&... fault) {
    require(role.fault, holds, "the ", role.name, " cloud", fault...);
  };
  check(view.size > 0, " is empty");
  check(view.floats != nullptr || view.doubles != nullptr, " is null");
  check(view.stride >= 3, "'s stride is ", view.stride, ", but must be at least 3");
  check(view.size <= kMostCloudPoints, " has ", view.size, " points, but may have at most ",
        kMostCloudPoints);
  valid_before_.resize((size_ - 1) / kChunk + 2);
  workers.for_ranges(static_cast<int>(size_), kChunk, [&](int begin, int end) {
    std::size_t count = 0;
    for (int place = begin; place < end; ++place)
      count += is_valid(given_at(position_of(place))) ? 1 : 0;
    valid_before_[begin / kChunk + 1] = count;
  });
  std::partial_sum(valid_before_.begin(), valid_before_.end(), valid_before_.begin());
  valid_ = valid_before_.back();
  if (valid_ > 0) measure();
  if (radius_ > 0 && valid_ <= kLargestWholeCloud) valid_ = whole().points.size();
}

Vector3 Survey::levelled_at(std::size_t index) const {
  Vector3 point = given_at(index);
  if (projection_.planar && projection_.frame(2, 2) == 1) point.z() = projection_.depth;
  return point;
}

/// Valid points outside the piles, chosen by their rank, so that invalid ones change nothing.
std::vector<std::size_t> Survey::draw(const Points& piles) const {
  std::vector<std::size_t> drawn;
  if (piles.empty() && valid_ == size_) {
    for (const int place : spread_indices(static_cast<int>(valid_), kStatisticsSample))
      drawn.push_back(position_of(place));
    return drawn;
  }
  const auto counts = [&](std::size_t index) {
    return is_valid(given_at(index)) &&
           (piles.empty() || std::count(piles.begin(), piles.end(), levelled_at(index)) == 0);
  };
  int count = piles.empty() ? static_cast<int>(valid_) : 0;
  for (std::size_t place = 0; !piles.empty() && place < size_; ++place)
    count += counts(position_of(place)) ? 1 : 0;
  const std::vector<int> ranks = spread_indices(count, kStatisticsSample);
  int rank = 0;
  for (std::size_t place = 0; drawn.size() < ranks.size(); ++place) {
    const std::size_t index = position_of(place);
    if (counts(index) && rank++ == ranks[drawn.size()]) drawn.push_back(index);
  }
  return drawn;
}

// Medians of distinct points, so that stray points and piles move neither centre nor radius.
void Survey::measure() {
  constexpr std::size_t kMostPiles = 3;
  constexpr double kStray = 30;  // In median distances from the centre.
  Points piles;
  std::vector<std::size_t> drawn;
  for (bool piled = true; piled;) {
    drawn = draw(piles);
    sample_.clear();
    for (const std::size_t index : drawn) sample_.push_back(levelled_at(index));
    std::sort(sample_.begin(), sample_.end(), precedes);
    piled = !sample_.empty() && piles.size() < kMostPiles &&
            2 * std::count(sample_.begin(), sample_.end(), sample_[sample_.size() / 2]) >
                size_of(sample_);
    if (piled) piles.push_back(sample_[sample_.size() / 2]);
    if (!drawn.empty()) typical_ = drawn.front();
  }
  sample_.erase(std::unique(sample_.begin(), sample_.end()), sample_.end());
  sample_.insert(sample_.end(), piles.begin(), piles.end());

  std::vector<double> values(sample_.size());
  const auto median = [&](const auto& measure_point) {
    std::transform(sample_.begin(), sample_.end(), values.begin(), measure_point);
    return median_of(values);
  };
  for (int axis = 0; axis < 3; ++axis)
    centre_[axis] = median([&](const Vector3& point) { return point[axis]; });
  if (projection_.planar) {
    const Vector3 up = projection_.frame.row(2);
    centre_ += (projection_.depth - up.dot(centre_)) * up;
  }
  const double typical = median([&](const Vector3& point) { return (point - centre_).norm(); });
  values.erase(std::remove_if(values.begin(), values.end(),
                              [&](double distance) { return distance > kStray * typical; }),
               values.end());
  radius_ = Eigen::Map<Eigen::VectorXd>(values.data(), size_of(values)).norm() /
            std::sqrt(size_of(values));
  if (!(radius_ > 0)) return;
  per_radius_ = 1 / radius_;

  const bool is_float = std::all_of(sample_.begin(), sample_.end(), [&](const Vector3& point) {
    const int axes = projection_.planar ? 2 : 3;
    return std::all_of(point.begin(), point.begin() + axes,
                       [](double value) { return static_cast<float>(value) == value; });
  });
  resolution_ = (centre_.norm() + radius_) * (is_float ? std::numeric_limits<float>::epsilon()
                                                       : std::numeric_limits<double>::epsilon());
  for (const std::size_t index : drawn) {
    if (own_at(index).squaredNorm() < own_at(typical_).squaredNorm()) typical_ = index;
  }
  for (Vector3& point : sample_) point = own(point);
  sample_.erase(std::remove_if(sample_.begin(), sample_.end(),
                               [](const Vector3& point) { return point.norm() > kRemote; }),
                sample_.end());
}

TreePoint* Survey::write_points(std::size_t begin, std::size_t end, TreePoint* next) const {
  // Whatever is not remote is then valid.
  const bool is_usual =
      !projection_.planar && centre_.lpNorm<1>() + 2 * kRemote * radius_ < kLargest;
  const double mirror = projection_.frame(0, 0);
  for (std::size_t place = begin; place < end; ++place) {
    const std::size_t index = position_of(place);
    if (is_usual) {
      // own(), by single numbers: packing them into vectors takes several times as long.
      const auto offset = [&](int axis) {
        const std::size_t at = index * view_.stride + axis;
        return ((view_.doubles != nullptr ? view_.doubles[at] : view_.floats[at]) - centre_[axis]) *
               per_radius_;
      };
      const double x = mirror * offset(0);
      const double y = offset(1);
      const double z = offset(2);
      if (x * x + y * y + z * z <= square(kRemote)) {
        next->at.x() = static_cast<float>(x);
        next->at.y() = static_cast<float>(y);
        next->at.z() = static_cast<float>(z);
        next++->index = static_cast<std::uint32_t>(index);
        continue;
      }
    }
    const Vector3 given = given_at(index);
    if (!is_valid(given)) continue;
    Vector3 point = own(given);
    auto original = static_cast<std::uint32_t>(index);
    if (!(point.squaredNorm() <= square(kRemote))) {
      // It becomes a repeat of a typical point, and goes with the other repeats.
      original = static_cast<std::uint32_t>(typical_);
      point = own_at(original);
    }
    for (int axis = 0; axis < 3; ++axis) next->at[axis] = static_cast<float>(point[axis]);
    next++->index = original;
  }
  return next;
}

Buffer<TreePoint> Survey::all_points(Workers& workers) const {
  Buffer<TreePoint> points(valid_before_.back());
  workers.for_ranges(static_cast<int>(size_), kChunk, [&](int begin, int end) {
    write_points(begin, end, points.data() + valid_before_[begin / kChunk]);
  });
  return points;
}

IndexedPoints Survey::whole() const {
  IndexedPoints set;
  for (std::size_t place = 0; valid_ <= kLargestWholeCloud && place < size_; ++place) {
    const std::size_t index = position_of(place);
    if (!is_valid(given_at(index)) || !(own_at(index).squaredNorm() <= square(kRemote))) continue;
    set.points.push_back(own_at(index));
    set.original.push_back(index);
  }
  return set;
}

}  // namespace pcl_ia
