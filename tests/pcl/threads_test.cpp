// How the class behaves among a program's own threads.

#include "pcl/fixtures.h"

#include <pthread.h>
#include <sched.h>

#include <filesystem>

namespace pcl_ia::test {
namespace {

class Threads : public ::testing::Test {
 protected:
  using Point = pcl::PointXYZ;

  Threads() {
    method.setInputSource(cloud_from<Point>(pair.source));
    method.setInputTarget(cloud_from<Point>(pair.target));
  }

  /// The most threads that the process had during an align(), less those that it had before.
  long added_threads() {
    const auto count = [] {
      return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
    };
    const long before = count();
    long most = before;
    method.setProgressCallback([&](const Progress& /*progress*/) {
      most = std::max<long>(most, count());
      return true;
    });
    method.align(out);
    method.setProgressCallback({});
    return most - before;
  }

  simulation::Case pair = near_copy();
  pcl::InnerApproximationRPM<Point, Point> method;
  pcl::PointCloud<Point> out;
};

TEST_F(Threads, ACancelWhileTheCloudsAreCopiedIsNotLost) {
  // Registration::align() hands the target to the tree before it copies anything.
  struct CancellingTree : pcl::search::KdTree<Point> {
    std::function<void()> cancel;
    mutable bool has_cancelled = false;
    // It is void in PCL 1.13, and bool in 1.15.
    using Returned = decltype(pcl::search::KdTree<Point>().setInputCloud(nullptr));
    Returned setInputCloud(const PointCloudConstPtr& cloud,
                           const IndicesConstPtr& indices) override {
      if (!std::exchange(has_cancelled, true)) cancel();
      return pcl::search::KdTree<Point>::setInputCloud(cloud, indices);
    }
  };
  const auto tree = pcl::make_shared<CancellingTree>();
  tree->cancel = [&] { method.cancel(); };
  method.setSearchMethodTarget(tree);
  method.setInputSource(cloud_from<Point>(1.1 * pair.source));
  method.align(out);
  EXPECT_EQ(method.getResult().stop_reason, StopReason::cancelled);
  method.cancel();  // With nothing running, it is forgotten.
  method.align(out);
  EXPECT_NE(method.getResult().stop_reason, StopReason::cancelled);
}

TEST_F(Threads, PthreadCancelTakesEffectOnceAlignHasReturned) {
  method.setNumberOfThreads(2);
  method.setProgressCallback([](const Progress& /*progress*/) {
    pthread_cancel(pthread_self());
    pthread_testcancel();
    return true;
  });
  std::function<void()> work = [&] { method.align(out); };
  const auto run = [](void* argument) -> void* {
    (*static_cast<std::function<void()>*>(argument))();
    pthread_testcancel();
    return nullptr;
  };
  pthread_t thread{};
  ASSERT_EQ(pthread_create(&thread, nullptr, run, &work), 0);
  void* end = nullptr;
  pthread_join(thread, &end);
  EXPECT_EQ(end, PTHREAD_CANCELED);  // NOLINT(performance-no-int-to-ptr)
  EXPECT_TRUE(method.hasConverged());
}

TEST_F(Threads, OmpNumThreadsLimitsThemUnlessANumberIsSet) {
  setenv("OMP_NUM_THREADS", "1", 1);
  EXPECT_EQ(added_threads(), 0);
  method.setNumberOfThreads(2);
  EXPECT_EQ(added_threads(), 1);
  unsetenv("OMP_NUM_THREADS");
}

TEST_F(Threads, AreUsedThoughOpenMpHasBoundTheFirstToOneCore) {
  // The child runs this test again from the start of the program, where the runtime binds it.
  const bool is_child = std::getenv("OMP_PROC_BIND") != nullptr;
  if (!is_child && added_threads() == 0) GTEST_SKIP() << "there is only one core";
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  setenv("OMP_PROC_BIND", "true", 1);
  EXPECT_EXIT(std::exit(added_threads() > 0 ? 0 : 1), ::testing::ExitedWithCode(0), "");
  unsetenv("OMP_PROC_BIND");
}

}  // namespace
}  // namespace pcl_ia::test
