#pragma once

// Long work is interrupted by an exception, before a parallel task or a lazy value is begun. A lazy
// value that was begun is finished, unless it needs another. So what was built is kept.

#include <functional>
#include <utility>

namespace pcl_ia {

struct Interrupted {};

/// When the work of one thread is to be interrupted.
struct Interruption {
  /// If null, never.
  const std::function<bool()>* is_due = nullptr;
  /// It is making a lazy value, whose tasks must all run.
  bool is_making = false;

  static Interruption& current() {
    thread_local Interruption own;
    return own;
  }
  void throw_if_due() const {
    if (is_due != nullptr && (*is_due)()) throw Interrupted();
  }
};

/// Sets this thread's Interruption for its lifetime. The default lets the work finish.
class InterruptionScope {
 public:
  explicit InterruptionScope(const Interruption& own = {})
      : outer_(std::exchange(Interruption::current(), own)) {}
  ~InterruptionScope() { Interruption::current() = outer_; }
  InterruptionScope(const InterruptionScope&) = delete;
  InterruptionScope& operator=(const InterruptionScope&) = delete;

 private:
  Interruption outer_;
};

/// Returns whether the work ran to its end.
template <typename Work>
bool run_until(const std::function<bool()>& is_due, const Work& work) {
  try {
    const InterruptionScope scope({&is_due});
    work();
    return true;
  } catch (const Interrupted&) {
    return false;
  }
}

}  // namespace pcl_ia
