#include "window.h"

#include <pcl/visualization/pcl_visualizer.h>
#include <vtkActor.h>
#include <vtkCamera.h>
#include <vtkCellArray.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkProperty.h>
#include <vtkRenderWindow.h>
#include <vtkTextActor.h>
#include <vtkTextProperty.h>

#include <Eigen/Eigenvalues>

#include <filesystem>
#include <map>
#include <stdexcept>
#include <utility>

#ifndef __APPLE__
// Last, because its macros clash with Eigen's names.
#include <X11/Xlib.h>
#endif

namespace pcl_ia::viewers {
namespace {

using ColouredCloud = pcl::PointCloud<pcl::PointXYZRGB>;

constexpr int kPanelWidth = 520;
constexpr int kHeight = 560;
constexpr double kHelpShare = 0.06;
constexpr double kInk = 0.1;

/// VTK aborts without a display, so X is asked first. The connection stays open, because a server
/// resets when its last client leaves.
std::shared_ptr<void> open_display() {
#ifdef __APPLE__
  return nullptr;
#else
  Display* display = XOpenDisplay(nullptr);
  if (display == nullptr) {
    throw std::runtime_error(
        "there is no display: set DISPLAY, or run under xvfb-run with --screenshot FILE");
  }
  return std::shared_ptr<Display>(display, XCloseDisplay);
#endif
}

}  // namespace

struct Window::State {
  explicit State(const std::string& title) : viewer(title) {}

  void add_cloud(const std::string& id, int port, const Eigen::Matrix3Xd& points,
                 const Eigen::Matrix3Xd& normals,
                 const std::function<Colour(Eigen::Index)>& colour_of) {
    auto cloud = pcl::make_shared<ColouredCloud>();
    for (Eigen::Index k = 0; k < points.cols(); ++k) {
      const Eigen::Vector3f at = placed(points.col(k)).cast<float>();
      Colour colour = colour_of(k);
      const double lit =
          normals.size() == 0 ? 1 : 0.3 + 0.7 * std::abs(light.dot(normals.col(k).normalized()));
      for (std::uint8_t& channel : colour) channel = static_cast<std::uint8_t>(lit * channel);
      cloud->emplace_back(at.x(), at.y(), at.z(), colour[0], colour[1], colour[2]);
    }
    viewer.removePointCloud(id, port);
    viewer.addPointCloud(cloud, id, port);
    viewer.setPointCloudRenderingProperties(pcl::visualization::PCL_VISUALIZER_POINT_SIZE,
                                            points.cols() < 1000 ? 5 : 2, id);
  }

  void add_lines(const std::string& id, int port, const Eigen::Matrix3Xd& ends) {
    viewer.removeShape(id, port);
    if (ends.cols() == 0) return;
    const vtkNew<vtkPoints> points;
    const vtkNew<vtkCellArray> cells;
    for (Eigen::Index k = 0; k < ends.cols(); ++k) {
      points->InsertNextPoint(placed(ends.col(k)).data());
      if (k % 2 == 1) cells->InsertNextCell({k - 1, k});
    }
    const auto lines = vtkSmartPointer<vtkPolyData>::New();
    lines->SetPoints(points);
    lines->SetLines(cells);
    viewer.addModelFromPolyData(lines, id, port);
    vtkProperty* look = vtkActor::SafeDownCast(viewer.getShapeActorMap()->at(id))->GetProperty();
    look->SetColor(kLineColour[0] / 255.0, kLineColour[1] / 255.0, kLineColour[2] / 255.0);
    look->SetLineWidth(2);
    look->LightingOff();
  }

  /// On a card of its own, so that no point shows through. It replaces a text of that name.
  vtkTextActor& add_text(const std::string& id, int port, const std::string& text, int size) {
    viewer.removeShape(id, port);
    viewer.addText(text, 12, 10, size, kInk, kInk, kInk, id, port);
    vtkTextActor& actor = *vtkTextActor::SafeDownCast(viewer.getShapeActorMap()->at(id));
    actor.GetTextProperty()->SetBackgroundColor(1, 1, 1);
    actor.GetTextProperty()->SetBackgroundOpacity(1);
    return actor;
  }

  void add_labels(int port, const std::vector<Label>& labels) {
    for (const std::string& id : std::exchange(label_names[port], {})) viewer.removeShape(id, port);
    for (const Label& label : labels) {
      const std::string& id = label_names[port].emplace_back(
          "label" + std::to_string(port) + '_' + std::to_string(label_names[port].size()));
      vtkTextActor& actor = add_text(id, port, label.text, 14);
      actor.GetTextProperty()->SetJustificationToCentered();
      actor.GetPositionCoordinate()->SetCoordinateSystemToWorld();
      actor.GetPositionCoordinate()->SetValue(placed(label.at).data());
    }
  }

  /// Near the origin and of size 1, where floats and the camera work well.
  Eigen::Vector3d placed(const Eigen::Vector3d& point) const { return (point - centre) / radius; }

  std::shared_ptr<void> display = open_display();
  pcl::visualization::PCLVisualizer viewer;
  std::vector<int> ports;
  std::map<int, std::vector<std::string>> label_names;
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  double radius = 1;
  Eigen::Vector3d light = Eigen::Vector3d::UnitZ();
};

Window::Window(const std::string& title, int panels, const std::string& help)
    : state_(std::make_unique<State>(title)) {
  pcl::visualization::PCLVisualizer& viewer = state_->viewer;
  viewer.setShowFPS(false);
  viewer.setSize(std::max(panels, 2) * kPanelWidth, kHeight);
  // Viewports share the first one's camera unless they are given their own.
  state_->ports.resize(panels);
  for (int k = 0; k < panels; ++k) {
    viewer.createViewPort(static_cast<double>(k) / panels, kHelpShare, (k + 1.0) / panels, 1,
                          state_->ports[k]);
    const double shade = k % 2 == 0 ? 1 : 0.96;
    viewer.setBackgroundColor(shade, shade, shade, state_->ports[k]);
  }
  int strip = 0;
  viewer.createViewPort(0, 0, 1, kHelpShare, strip);
  viewer.setBackgroundColor(0.88, 0.88, 0.88, strip);
  viewer.addText(help, 12, 8, 15, kInk, kInk, kInk, "help", strip);
}

Window::~Window() = default;

void Window::look_at(const Eigen::Matrix3Xd& points, const Eigen::Matrix3Xd& subject, bool flat,
                     const std::optional<Eigen::Vector3d>& from) {
  state_->centre = points.rowwise().mean();
  state_->radius = std::max(
      std::sqrt((points.colwise() - state_->centre).colwise().squaredNorm().mean()), 1e-30);
  const Eigen::Matrix3Xd offsets = subject.colwise() - subject.rowwise().mean().eval();
  // A scan shows most of itself when seen across its thinnest direction.
  const Eigen::Matrix3d axes =
      Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(offsets * offsets.transpose()).eigenvectors();
  Eigen::Vector3d eye = flat ? Eigen::Vector3d::UnitZ() : Eigen::Vector3d(axes.col(0));
  Eigen::Vector3d up = flat ? Eigen::Vector3d::UnitY() : Eigen::Vector3d(axes.col(1));
  if (from) {
    eye = from->normalized();
    up = Eigen::Vector3d::UnitZ();
  } else if (!flat && eye.dot(subject.rowwise().mean()) > 0) {
    eye = -eye;  // The origin is often the sensor, and its side the one that was seen.
  }
  state_->light = (0.5 * eye + up + 0.25 * up.cross(eye)).normalized();
  eye *= 7.5;
  state_->viewer.setCameraPosition(eye.x(), eye.y(), eye.z(), 0, 0, 0, up.x(), up.y(), up.z());
  state_->viewer.setCameraFieldOfView(from ? 0.52 : 0.55);
  state_->viewer.setCameraClipDistances(0.1, 100);
  vtkCamera* camera = state_->viewer.getRendererCollection()->GetFirstRenderer()->GetActiveCamera();
  camera->SetParallelProjection(flat ? 1 : 0);
  camera->SetParallelScale(2.4);
}

void Window::show(int panel, const Panel& contents) {
  const int port = state_->ports[panel];
  const std::string id = std::to_string(panel);
  state_->add_cloud("target" + id, port, contents.target, contents.target_normals,
                    [&](Eigen::Index /*k*/) { return contents.target_colour; });
  state_->add_cloud(
      "source" + id, port, contents.source, contents.source_normals, [&](Eigen::Index k) {
        return contents.source_colours.empty() ? kSourceColour : contents.source_colours[k];
      });
  state_->add_lines("lines" + id, port, contents.lines);
  state_->add_labels(port, contents.labels);
  state_->add_text("caption" + id, port, contents.caption, 17);
}

void Window::run(const std::function<void(const std::string&)>& on_key,
                 const std::function<void()>& on_frame) {
  std::vector<std::string> pressed;
  const boost::signals2::scoped_connection listening =
      state_->viewer.registerKeyboardCallback([&](const pcl::visualization::KeyboardEvent& event) {
        if (event.keyDown()) pressed.push_back(event.getKeySym());
      });
  while (!state_->viewer.wasStopped()) {
    for (const std::string& key : std::exchange(pressed, {})) on_key(key);
    on_frame();
    state_->viewer.spinOnce(30, true);
  }
}

void Window::save_png(const std::string& path) {
  const std::string partial = path + ".partial";
  state_->viewer.getRenderWindow()->Render();
  state_->viewer.saveScreenshot(partial);
  std::error_code error;
  std::filesystem::rename(partial, path, error);
  if (error) throw std::runtime_error(path + ": cannot be written: " + error.message());
}

}  // namespace pcl_ia::viewers
