#pragma once

#include <pcl_ia_registration/support/cores.h>

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace pcl_ia {

/// The threads of one alignment. Callers cut work into tasks that do not depend on the number of
/// threads and combine the results in task order, so the answer does not depend on it either.
class Workers {
 public:
  /// 0 asks for usable_cores(). The caller's thread counts as one.
  explicit Workers(unsigned threads);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  int threads() const { return threads_; }

  /// Runs task(0) to task(count - 1) and waits. The exception of the lowest task that threw is
  /// thrown here. A task may call this in turn, and idle threads then share its tasks.
  void for_each(int count, const std::function<void(int)>& task);

  /// The same over [0, size) in ranges [begin, end) of at most `grain`.
  void for_ranges(int size, int grain, const std::function<void(int, int)>& task);

 private:
  struct Job;

  void hire(int tasks);
  void serve();
  /// Works on any job that has tasks left, and gives up the lock.
  void help(std::unique_lock<std::mutex>& lock);
  void drain(Job& job);

  DeferredCancellation deferred_;
  std::atomic<int> threads_;
  std::vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Job*> jobs_;
  /// How many of them have tasks that no thread has taken.
  std::atomic<int> open_jobs_{0};
  std::atomic<bool> closing_{false};
};

}  // namespace pcl_ia
