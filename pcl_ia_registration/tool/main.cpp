// pcl_ia_register: aligns two point files.

#include <pcl_ia_registration/io/disk.h>
#include <pcl_ia_registration/io/transform_file.h>
#include <pcl_ia_registration/tool/arguments.h>
#include <pcl_ia_registration/tool/command_line.h>
#include <pcl_ia_registration/tool/printing.h>

#include <pcl_ia_registration/align.h>

#include <unistd.h>

#include <csignal>
#include <iostream>

namespace pcl_ia::tool {
namespace {

std::atomic<bool> interrupted{false};

/// While it lives, Ctrl-C asks for the best answer so far, and a terminal shows the progress.
class Watch {
 public:
  explicit Watch(Options& options) {
    options.cancel = &interrupted;
    std::signal(SIGINT, [](int /*signal*/) { interrupted = true; });
    if (isatty(STDERR_FILENO) == 0) return;
    options.progress = [this](const Progress& progress) {
      constexpr double kPeriod = 0.5;
      if (progress.seconds >= shown_at_ + kPeriod) {
        shown_at_ = progress.seconds;
        std::cerr << kClearLine << as_status(progress) << std::flush;
      }
      return true;
    };
  }
  ~Watch() {
    std::signal(SIGINT, SIG_DFL);
    if (shown_at_ > 0) std::cerr << kClearLine << std::flush;
  }
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;

 private:
  static constexpr const char* kClearLine = "\r\033[K";
  double shown_at_ = 0;
};

/// What a file says of its sensor. The result points into `normals`.
Sensor sensor_of(const io::PointFile& file, Eigen::Matrix3Xd& normals) {
  Sensor sensor;
  const Eigen::Vector3d origin(file.viewpoint.data());
  if (origin.allFinite() && !origin.isZero(0)) sensor.origin = origin;
  if (file.height > 1) sensor.grid_width = file.size() / file.height;
  normals = io::normals_of(file);
  if (normals.size() > 0) sensor.normals = detail::view_of_matrix(normals);
  return sensor;
}

Result align_watched(const io::PointFile& source, const io::PointFile& target, Options options) {
  Eigen::Matrix3Xd normals[2];
  options.source_sensor = sensor_of(source, normals[0]);
  options.target_sensor = sensor_of(target, normals[1]);
  const Watch watch(options);
  return align(source.points, target.points, options);
}

int register_files(Arguments arguments) {
  std::signal(SIGXFSZ, SIG_IGN);  // A full quota must fail the write, not kill it half done.
  const std::string& saved = arguments.saved_transformation;
  if (!arguments.output.empty()) io::check_writable(arguments.output);
  if (!saved.empty()) io::naming_file(saved, [&] { io::check_folder(saved); });
  if (!arguments.guess.empty()) arguments.options.guess = io::read_transform(arguments.guess);
  io::PointFile source = io::read_points(arguments.source);
  Result result = align_watched(source, io::read_points(arguments.target), arguments.options);
  if (result.failed())
    throw std::runtime_error(naming_its_file(with_flags(result.message), arguments));
  if (result.message.find(" rules out ") != std::string::npos)
    result.message = with_flags(result.message);

  // Printed first, so that a failed write does not lose the answer.
  std::cout << (arguments.json ? as_json(result) + '\n' : as_summary(result, arguments.options))
            << std::flush;
  if (!std::cout) throw std::runtime_error("standard output cannot be written");
  if (!saved.empty()) {
    io::naming_file(saved,
                    [&] { io::write_bytes(saved, io::format_transform(result.transformation)); });
  }
  if (!arguments.output.empty()) {
    io::transform_points(source, result.transformation);
    for (const std::string& loss : io::write_points(arguments.output, std::move(source))) {
      std::cerr << "pcl_ia_register: " << arguments.output << ": this format cannot hold " << loss
                << '\n';
    }
  }
  return result.converged ? kConverged : kNotConverged;
}

}  // namespace
}  // namespace pcl_ia::tool

int main(int argc, char** argv) {
  namespace tool = pcl_ia::tool;
  return tool::run_program("pcl_ia_register", [&] {
    const std::optional<tool::Arguments> arguments = tool::parse_arguments(argc, argv);
    return arguments ? tool::register_files(*arguments) : 0;
  });
}
