// A write leaves the old file or the new one, and nothing else.

#include <pcl_ia_registration/io/disk.h>
#include "scratch_folder.h"

#include <gtest/gtest.h>
#include <sys/resource.h>

#include <csignal>

namespace pcl_ia::test {
namespace {

/// The limit on a file's size makes a signal come in the middle of the write.
void write_until_ctrl_c(const std::string& path) {
  std::signal(SIGINT, SIG_DFL);
  std::signal(SIGXFSZ, [](int /*signal*/) { std::raise(SIGINT); });
  const rlimit limit{4096, 4096};
  setrlimit(RLIMIT_FSIZE, &limit);
  EXPECT_THROW(io::write_bytes(path, std::string(100000, 'x')), io::FileError);
}

TEST(DiskDeathTest, CtrlCDuringAWriteLeavesNoPartialFile) {
  const ScratchFolder folder;
  const std::string path = folder.write("cloud.xyz", "1 2 3\n");
  EXPECT_EXIT(write_until_ctrl_c(path), ::testing::KilledBySignal(SIGINT), "");
  EXPECT_EQ(folder.read("cloud.xyz"), "1 2 3\n");
  const std::filesystem::directory_iterator files(std::filesystem::path(path).parent_path());
  EXPECT_EQ(std::distance(files, {}), 1);
}

}  // namespace
}  // namespace pcl_ia::test
