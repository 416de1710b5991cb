#include "programs/shell.h"
#include "viewers/window.h"

#include <gtest/gtest.h>
#include <png.h>

namespace pcl_ia::test {
namespace {

class Viewers : public ::testing::Test {
 protected:
  void SetUp() override {
    if (run_in(folder, "command -v xvfb-run").status != 0)
      GTEST_SKIP() << "xvfb-run is not installed";
  }

  void take_picture(const std::string& command) {
    // Tests that run side by side must not pick the same free display.
    const Outcome outcome =
        run_in(folder, "xvfb-run -n $((100 + $$ % 9000)) -a -s '-screen 0 1600x600x24' " + command +
                           " --screenshot picture.png");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    ASSERT_TRUE(png_image_begin_read_from_file(&image, (folder / "picture.png").c_str()));
    image.format = PNG_FORMAT_RGB;
    width = image.width;
    pixels.resize(width * image.height);
    ASSERT_TRUE(png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr));
  }

  /// The pixels of about this colour, however shaded, in one of `panels` columns.
  int count(const viewers::Colour& colour, std::size_t panel, std::size_t panels) const {
    int found = 0;
    for (std::size_t k = 0; k < pixels.size(); ++k) {
      const Eigen::Vector3d pixel(pixels[k][0], pixels[k][1], pixels[k][2]);
      const Eigen::Vector3d wanted(colour[0], colour[1], colour[2]);
      found += (pixel.normalized() - wanted.normalized()).norm() < 0.15 &&
                       k % width * panels / width == panel
                   ? 1
                   : 0;
    }
    return found;
  }

  /// How many twelfths of the colour wheel are well represented in one of `panels` columns.
  int hues(std::size_t panel, std::size_t panels) const {
    std::array<int, 13> counts{};
    for (std::size_t k = 0; k < pixels.size(); ++k) {
      const auto [red, green, blue] = pixels[k];
      const Eigen::Vector2d chroma(red - (green + blue) / 2.0, 0.866 * (green - blue));
      if (chroma.norm() > 40 && k % width * panels / width == panel)
        ++counts[static_cast<int>(6 + 6 * std::atan2(chroma.y(), chroma.x()) / EIGEN_PI)];
    }
    return static_cast<int>(
        std::count_if(counts.begin(), counts.end(), [](int n) { return n > 300; }));
  }

  ScratchFolder folder;
  std::vector<viewers::Colour> pixels;
  std::size_t width = 0;
};

TEST_F(Viewers, TheComparisonShowsBothCloudsInEachPanel) {
  take_picture("pcl_ia_compare_viewer");
  for (int panel = 0; panel < 3; ++panel) {
    EXPECT_GT(count(viewers::kSourceColour, panel, 3), 2000) << panel;
    EXPECT_GT(count(viewers::kTargetColour, panel, 3), 2000) << panel;
    EXPECT_EQ(count(viewers::kLineColour, panel, 3), 0) << panel;
  }
}

TEST_F(Viewers, TheComparisonShowsTheCloudsBeforeAnyAnswer) {
  take_picture("pcl_ia_compare_viewer --at-once");
  const int unmoved = count(viewers::kSourceColour, 0, 3);
  EXPECT_GT(unmoved, 2000);
  for (const int panel : {1, 2})
    EXPECT_NEAR(count(viewers::kSourceColour, panel, 3), unmoved, 0.02 * unmoved);
}

TEST_F(Viewers, TheSolverShowsTheOpenCellsOfAPlan) {
  take_picture("pcl_ia_solver_viewer --plan --steps 3");
  EXPECT_GT(count(viewers::kLineColour, 0, 2), 500);
  EXPECT_EQ(count(viewers::kLineColour, 1, 2), 0);
}

TEST_F(Viewers, TheComparisonAnswersItsKeys) {
  take_picture("pcl_ia_compare_viewer --model similarity2d --keys tmn");
  EXPECT_GT(count(viewers::kLineColour, 0, 3), 500);
  take_picture("pcl_ia_compare_viewer --model similarity2d --keys d");
  EXPECT_GT(count({0, 190, 30}, 2, 3), 10 * count({0, 190, 30}, 0, 3));
}

TEST_F(Viewers, TheSolverShowsCloudsAndMatches) {
  take_picture("pcl_ia_solver_viewer --steps 5");
  for (int panel = 0; panel < 2; ++panel) {
    for (const viewers::Colour& colour :
         {viewers::kSourceColour, viewers::kTargetColour, viewers::kLineColour}) {
      EXPECT_GT(count(colour, panel, 2), 100) << panel;
    }
  }
}

TEST_F(Viewers, TheSolverEndsOnThePosesOfThePolytope) {
  take_picture("pcl_ia_solver_viewer");
  EXPECT_GT(count(viewers::kLineColour, 0, 2), 200);
  EXPECT_GT(count(viewers::kSourceColour, 0, 2), 100);
  EXPECT_GT(count(viewers::kSourceColour, 1, 2), 100);
}

TEST_F(Viewers, TheSetShowsEachScanAndEachCopyInAColourOfItsOwn) {
  take_picture("pcl_ia_set_viewer");
  EXPECT_GE(hues(0, 1), 7);
  take_picture("pcl_ia_set_viewer --instances all");
  EXPECT_EQ(hues(0, 2), 0);
  EXPECT_GE(hues(1, 2), 7);
}

TEST_F(Viewers, SayWhenThereIsNoDisplay) {
  for (const std::string viewer :
       {"pcl_ia_compare_viewer", "pcl_ia_solver_viewer", "pcl_ia_set_viewer"}) {
    const Outcome outcome =
        run_in(folder, "env -u DISPLAY " + viewer + " --screenshot picture.png");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_NE(outcome.err.find("there is no display"), std::string::npos);
  }
}

}  // namespace
}  // namespace pcl_ia::test
