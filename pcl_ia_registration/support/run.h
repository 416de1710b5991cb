#pragma once

#include <pcl_ia_registration/options.h>
#include <pcl_ia_registration/support/interruption.h>
#include <pcl_ia_registration/support/workers.h>

#include <chrono>
#include <cmath>

namespace pcl_ia {

/// The threads, the clock and the ways to stop of one alignment.
class Run {
 public:
  explicit Run(const Options& options) : options_(options), workers_(options.threads) {}

  Workers& workers() { return workers_; }

  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

  /// Any thread may ask these.
  bool cancelled() const { return cancelled_ || (options_.cancel != nullptr && *options_.cancel); }
  /// Ask only if there is work left to skip, since a yes is remembered.
  bool stopped() const {
    if (cancelled() || seconds() >= options_.time_limit) was_cut_ = true;
    return was_cut_;
  }
  /// Some work has been skipped.
  bool was_cut() const { return was_cut_; }
  /// Interrupts the work once stopped(). Returns whether it ran to its end.
  template <typename Work>
  bool until_stopped(const Work& work) const {
    return run_until([this] { return stopped(); }, work);
  }

  /// The seconds that are left, if the time limit is stretched by a factor.
  double time_left(double stretch) const { return stretch * options_.time_limit - seconds(); }
  bool has_time_limit() const { return std::isfinite(options_.time_limit); }
  /// Notes that work was skipped for want of time, and returns true.
  bool cut() const { return was_cut_ = true; }

  bool is_watched() const { return static_cast<bool>(options_.progress); }

  /// Precondition: stopped().
  StopReason stop_reason() const {
    return cancelled() ? StopReason::cancelled : StopReason::time_limit;
  }

  /// Only the caller's thread reports.
  void report(Progress progress) {
    if (!options_.progress || cancelled_) return;
    progress.seconds = seconds();
    last_report_ = std::move(progress);
    if (!options_.progress(last_report_)) cancelled_ = true;
  }
  const Progress& last_report() const { return last_report_; }

 private:
  const Options& options_;
  /// A callback may start an alignment of its own.
  InterruptionScope own_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::atomic<bool> cancelled_{false};
  mutable std::atomic<bool> was_cut_{false};
  Progress last_report_;
  Workers workers_;
};

}  // namespace pcl_ia
