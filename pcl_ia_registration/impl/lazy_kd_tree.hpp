#pragma once

#include <pcl/common/point_tests.h>
#include <pcl/search/kdtree.h>

#include <algorithm>
#include <limits>
#include <mutex>

namespace pcl_ia::detail {

/// Registration::align() indexes every new target, which would take as long as the alignment and
/// serves only getFitnessScore() and the user's estimators. This tree waits for its first search.
/// It also answers an invalid query with an infinite distance, where PCL's would abort.
template <typename Point>
class LazyKdTree : public pcl::search::KdTree<Point> {
  using Base = pcl::search::KdTree<Point>;
  using CloudPtr = typename Base::PointCloudConstPtr;
  /// void up to PCL 1.13, bool after.
  using Outcome = decltype(std::declval<Base&>().setInputCloud(CloudPtr()));

 public:
  using Base::nearestKSearch;
  using Base::radiusSearch;

  Outcome setInputCloud(const CloudPtr& cloud, const pcl::IndicesConstPtr& indices = {}) override {
    this->input_ = cloud;
    this->indices_ = indices;
    state_ = State::waiting;
    may_change_ = true;
    return static_cast<Outcome>(true);
  }

  /// For a cloud that nobody changes, which is indexed once however often it is set.
  void setUnchangingCloud(const CloudPtr& cloud) {
    setInputCloud(cloud);
    may_change_ = false;
    if (cloud == indexed_for_good_) state_ = State::built;
  }

  /// That cloud has changed after all.
  void forgetIndex() { indexed_for_good_.reset(); }

  int nearestKSearch(const Point& point, int k, pcl::Indices& indices,
                     std::vector<float>& squared_distances) const override {
    if (canSearch(point)) return Base::nearestKSearch(point, k, indices, squared_distances);
    indices.assign(std::max(k, 0), 0);
    squared_distances.assign(indices.size(), std::numeric_limits<float>::infinity());
    return 0;
  }

  int radiusSearch(const Point& point, double radius, pcl::Indices& indices,
                   std::vector<float>& squared_distances, unsigned int most = 0) const override {
    if (canSearch(point))
      return Base::radiusSearch(point, radius, indices, squared_distances, most);
    indices.clear();
    squared_distances.clear();
    return 0;
  }

 private:
  enum class State { waiting, built, unusable };

  bool canSearch(const Point& query) const {
    const std::lock_guard<std::mutex> lock(mutex_);
    const auto is_valid = [](const Point& point) { return pcl::isXYZFinite(point); };
    if (state_ == State::waiting) {
      const CloudPtr& cloud = this->input_;
      const bool usable = cloud && std::any_of(cloud->begin(), cloud->end(), is_valid);
      if (usable) this->tree_->setInputCloud(cloud, this->indices_);
      indexed_for_good_ = usable && !may_change_ ? cloud : nullptr;
      state_ = usable ? State::built : State::unusable;
    }
    return state_ == State::built && this->tree_->getPointRepresentation()->isValid(query);
  }

  mutable std::mutex mutex_;
  mutable State state_ = State::waiting;
  bool may_change_ = true;
  mutable CloudPtr indexed_for_good_;
};

}  // namespace pcl_ia::detail
