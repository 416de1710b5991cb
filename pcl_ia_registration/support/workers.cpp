#include <pcl_ia_registration/support/workers.h>

#include <pcl_ia_registration/support/cores.h>

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

namespace pcl_ia {
namespace {

/// Takes the lock once the condition holds. Most waits are shorter than waking a sleeping thread,
/// so it polls a little first.
template <typename Condition>
void wait_until(std::unique_lock<std::mutex>& lock, std::condition_variable& signal,
                const Condition& holds) {
  const auto until = std::chrono::steady_clock::now() + std::chrono::microseconds(500);
  while (!holds() && std::chrono::steady_clock::now() < until) std::this_thread::yield();
  lock.lock();
  signal.wait(lock, holds);
}

}  // namespace

Workers::Workers(unsigned threads) {
  constexpr unsigned kMostThreads = 64;  // Few stages have more tasks than this.
  threads_ = static_cast<int>(std::min(threads == 0 ? usable_cores() : threads, kMostThreads));
}

void Workers::hire(int tasks) {
  try {
    while (static_cast<int>(helpers_.size()) + 1 < std::min(tasks, threads_))
      helpers_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    threads_ = 1;  // Fewer threads give the same answer.
  }
}

Workers::~Workers() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    closing_ = true;
  }
  wake_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void Workers::for_each(int count, const std::function<void(int)>& task) {
  if (count == 1) return task(0);
  hire(count);
  std::unique_lock<std::mutex> lock(mutex_);
  task_ = &task;
  count_ = count;
  next_ = 0;
  lock.unlock();
  if (count > 1) wake_.notify_all();
  drain();
  wait_until(lock, idle_, [this] { return busy_ == 0; });
  count_ = 0;
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

void Workers::for_ranges(int size, int grain, const std::function<void(int, int)>& task) {
  for_each((size + grain - 1) / grain,
           [&](int range) { task(range * grain, std::min(size, (range + 1) * grain)); });
}

void Workers::serve() {
  std::unique_lock<std::mutex> lock(mutex_, std::defer_lock);
  while (true) {
    wait_until(lock, wake_, [this] { return closing_ || next_ < count_; });
    if (closing_) return;
    ++busy_;
    lock.unlock();
    drain();
    lock.lock();
    if (--busy_ == 0) idle_.notify_one();
    lock.unlock();
  }
}

void Workers::drain() {
  for (int index = next_++; index < count_; index = next_++) {
    try {
      (*task_)(index);
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex_);
      if (!error_) error_ = std::current_exception();
    }
  }
}

}  // namespace pcl_ia
