#include <pcl_ia_registration/align.h>

#include <pcl_ia_registration/pipeline/alignment.h>
#include <pcl_ia_registration/pipeline/check_options.h>
#include <pcl_ia_registration/support/invalid_input.h>

#include <new>

namespace pcl_ia {

struct PreparedCloud::State {
  State(const PointView& points, std::shared_ptr<const void> owner, const State* earlier)
      : store(points, std::move(owner), earlier != nullptr ? &earlier->store : nullptr) {}

  CloudStore store;
};

namespace {

/// Points `scalars` at a packed copy, and returns its owner.
template <typename Scalar>
std::shared_ptr<const void> pack(const Scalar*& scalars, std::size_t size, std::size_t stride) {
  const auto copy = std::make_shared<Buffer<Scalar>>(3 * size);
  for (std::size_t k = 0; k < size; ++k) std::copy_n(scalars + k * stride, 3, copy->data() + 3 * k);
  scalars = copy->data();
  return copy;
}

Result refusal(StopReason reason, const std::string& message, const Options& options) {
  Result result;
  if (options.guess.allFinite()) result.transformation = options.guess;
  result.stop_reason = reason;
  result.message = message;
  return result;
}

}  // namespace

// Where memory runs out, these leave the state empty.
PreparedCloud::PreparedCloud(const PointView& points, std::shared_ptr<const void> owner)
    : PreparedCloud(PreparedCloud(nullptr).updated(points, std::move(owner))) {}

PreparedCloud::PreparedCloud(const PointView& points)
    : PreparedCloud(PreparedCloud(nullptr).updated(points)) {}

PreparedCloud PreparedCloud::updated(const PointView& points,
                                     std::shared_ptr<const void> owner) const {
  PreparedCloud next(nullptr);
  try {
    next.state_ = std::make_shared<State>(points, std::move(owner), state_.get());
  } catch (const std::bad_alloc&) {
    next.state_.reset();
  }
  return next;
}

PreparedCloud PreparedCloud::updated(const PointView& points) const {
  try {
    PointView view = points;
    std::shared_ptr<const void> owner;
    if (view.stride >= 3 && (view.doubles != nullptr || view.floats != nullptr)) {
      owner = view.doubles != nullptr ? pack(view.doubles, view.size, view.stride)
                                      : pack(view.floats, view.size, view.stride);
      view.stride = 3;
    }
    return updated(view, std::move(owner));
  } catch (const std::exception&) {
    return PreparedCloud(nullptr);
  }
}

Result align(const PreparedCloud& source, const PreparedCloud& target, const Options& options) {
  try {
    require(source.state_ && target.state_, "the prepared ", source.state_ ? "target" : "source",
            " cloud holds nothing: it was moved from, or there was no memory for it");
    check_options(options);
    Run run(options);
    Result result = align_clouds(source.state_->store, target.state_->store, options, run);
    result.seconds = run.seconds();
    return result;
  } catch (const InvalidInput& fault) {
    return refusal(StopReason::invalid_input, fault.what(), options);
  } catch (const std::bad_alloc&) {
    return refusal(StopReason::failure, "out of memory", options);
  } catch (const std::exception& fault) {
    return refusal(StopReason::failure, fault.what(), options);
  } catch (...) {
    return refusal(StopReason::failure, "a callback threw an exception of unknown type", options);
  }
}

Result align(const PointView& source, const PointView& target, const Options& options) {
  return align(PreparedCloud(source, nullptr), PreparedCloud(target, nullptr), options);
}

}  // namespace pcl_ia
