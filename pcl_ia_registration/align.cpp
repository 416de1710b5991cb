#include <pcl_ia_registration/align.h>

#include <pcl_ia_registration/pipeline/alignment.h>
#include <pcl_ia_registration/pipeline/check_options.h>
#include <pcl_ia_registration/support/invalid_input.h>

#include <new>

namespace pcl_ia {

struct PreparedCloud::State {
  State(const PointView& points, std::shared_ptr<const void> held)
      : owner(std::move(held)), store(points) {}

  std::shared_ptr<const void> owner;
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

}  // namespace

// Where memory runs out, these leave the state empty.
PreparedCloud::PreparedCloud(const PointView& points, std::shared_ptr<const void> owner) {
  try {
    state_ = std::make_shared<State>(points, std::move(owner));
  } catch (const std::bad_alloc&) {
    state_.reset();
  }
}

PreparedCloud::PreparedCloud(const PointView& points) {
  try {
    PointView view = points;
    std::shared_ptr<const void> owner;
    if (view.stride >= 3 && (view.doubles != nullptr || view.floats != nullptr)) {
      owner = view.doubles != nullptr ? pack(view.doubles, view.size, view.stride)
                                      : pack(view.floats, view.size, view.stride);
      view.stride = 3;
    }
    state_ = std::make_shared<State>(view, std::move(owner));
  } catch (const std::exception&) {
    state_.reset();
  }
}

// NOLINTBEGIN(readability-convert-member-functions-to-static): they were released as members.
PreparedCloud PreparedCloud::updated(const PointView& points,
                                     std::shared_ptr<const void> owner) const {
  return {points, std::move(owner)};
}

PreparedCloud PreparedCloud::updated(const PointView& points) const {
  return PreparedCloud(points);
}
// NOLINTEND(readability-convert-member-functions-to-static)

Result align(const PreparedCloud& source, const PreparedCloud& target, const Options& options) {
  const auto work = [&] {
    require(source.state_ ? Reason::bad_target : Reason::bad_source, source.state_ && target.state_,
            "the prepared ", source.state_ ? "target" : "source",
            " cloud holds nothing: it was moved from, or there was no memory for it");
    check_options(options);
    Run run(options);
    Result result = align_clouds(source.state_->store, target.state_->store, options, run);
    result.seconds = run.seconds();
    return result;
  };
  return without_throwing(work, [&](StopReason stop, Reason reason, const char* message) {
    Result result;
    if (options.guess.allFinite())
      result.fitted_transformation = result.transformation = options.guess;
    result.stop_reason = stop;
    result.reason = reason;
    result.message = message;
    return result;
  });
}

Result align(const PointView& source, const PointView& target, const Options& options) {
  return align(PreparedCloud(source, nullptr), PreparedCloud(target, nullptr), options);
}

}  // namespace pcl_ia
