#pragma once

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

  /// Runs task(0) to task(count - 1) and waits. A task's exception is thrown here. Not reentrant.
  void for_each(int count, const std::function<void(int)>& task);

  /// The same over [0, size) in ranges [begin, end) of at most `grain`.
  void for_ranges(int size, int grain, const std::function<void(int, int)>& task);

 private:
  /// Threads are started only once there are tasks for them.
  void hire(int tasks);
  void serve();
  void drain();

  int threads_;
  std::vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::condition_variable idle_;
  const std::function<void(int)>* task_ = nullptr;
  /// These two change only under the mutex. They are atomic to be polled without it.
  std::atomic<int> count_{0};
  std::atomic<int> busy_{0};
  std::atomic<int> next_{0};

  std::atomic<bool> closing_{false};
  std::exception_ptr error_;
};

}  // namespace pcl_ia
