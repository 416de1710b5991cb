#include <pcl_ia_registration/report/canvas.h>

#include <pcl_ia_registration/report/html.h>
#include <pcl_ia_registration/support/sentence.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <png.h>
#include <Eigen/Eigenvalues>
#include <boost/beast/core/detail/base64.hpp>

namespace pcl_ia::report {
namespace {

/// Each colour has so many, which makes a pixel one byte.
constexpr int kShades = 8;

/// All but the furthest few points along each axis.
Eigen::AlignedBox3d bulk_of(const Points& points, const Matrix3& axes) {
  constexpr int kProbes = 5000;
  constexpr int kStraysOneIn = 150;
  Eigen::AlignedBox3d box;
  for (int axis = 0; axis < 3 && !points.empty(); ++axis) {
    std::vector<double> values;
    for (const int k : spread_indices(size_of(points), kProbes))
      values.push_back(axes.row(axis).dot(points[k]));
    std::sort(values.begin(), values.end());
    box.min()[axis] = values[values.size() / kStraysOneIn];
    box.max()[axis] = values[values.size() - 1 - values.size() / kStraysOneIn];
  }
  return box;
}

std::string base64_of(const std::string& bytes) {
  namespace base64 = boost::beast::detail::base64;
  std::string text(base64::encoded_size(bytes.size()), 0);
  base64::encode(text.data(), bytes.data(), bytes.size());
  return text;
}

}  // namespace

Drawn drawn_from(const PointView& view, const Transform& pose, int most) {
  constexpr double kNoReturn = 1e30;
  Drawn drawn;
  for (const std::size_t k : spread_indices(static_cast<int>(view.size), most)) {
    const Vector3 given = view.doubles != nullptr
                              ? Vector3(view.doubles + k * view.stride)
                              : Vector3f(view.floats + k * view.stride).cast<double>().eval();
    const Vector3 point = (pose * given.homogeneous()).head<3>();
    if (!(point.norm() < kNoReturn)) continue;
    drawn.points.push_back(point);
    drawn.positions.push_back(k);
  }
  return drawn;
}

Matrix3 plan_axes(const Points& points) {
  constexpr double kLevel = 0.9;  // A cosine.
  const Eigen::AlignedBox3d bulk = bulk_of(points, Matrix3::Identity());
  Points inside;
  std::copy_if(points.begin(), points.end(), std::back_inserter(inside),
               [&](const Vector3& point) { return bulk.contains(point); });
  const Matrix3 modes = Eigen::SelfAdjointEigenSolver<Matrix3>()
                            .computeDirect(Spread(inside).covariance)
                            .eigenvectors();
  if (!(std::abs(modes(2, 0)) < kLevel)) return Matrix3::Identity();
  Matrix3 axes;
  axes << modes.col(2).transpose(), modes.col(0).cross(modes.col(2)).transpose(),
      modes.col(0).transpose();
  return axes;
}

Matrix3 side_axes(const Matrix3& plan) {
  Matrix3 axes;
  axes << plan.row(0), plan.row(2), -plan.row(1);
  return axes;
}

std::string css_of(const Colour& colour) {
  return sentence_of("rgb(", std::lround(colour.x()), ',', std::lround(colour.y()), ',',
                     std::lround(colour.z()), ')');
}

std::vector<Colour> distinct_colours(std::size_t count) {
  std::vector<Colour> colours{{40, 120, 200}, {240, 140, 30}, {40, 160, 100},  {210, 60, 70},
                              {140, 90, 200}, {150, 100, 60}, {230, 110, 190}, {30, 180, 200},
                              {170, 175, 30}, {30, 60, 130},  {110, 120, 130}, {120, 200, 120}};
  colours.resize(std::min(count, colours.size()));
  return colours;
}

Canvas::Canvas(const Matrix3& axes, const std::vector<const Points*>& clouds,
               std::vector<Colour> colours, int width)
    : axes_(axes), colours_(std::move(colours)), middle_(Vector3::Zero()) {
  constexpr double kMargin = 1.2;
  constexpr double kTallest = 0.8;
  constexpr double kLowest = 0.25;
  Eigen::AlignedBox3d box;
  for (const Points* points : clouds) box.extend(bulk_of(*points, axes));
  if (box.isEmpty()) box.extend(Vector3::Zero());
  middle_ = box.center();
  const double side = kMargin * std::max(box.sizes().x(), box.sizes().y() / kTallest);
  pixel_ = (side > 0 ? side : 1) / width;
  const auto height =
      static_cast<int>(std::max(kLowest * width, kMargin * box.sizes().y() / pixel_));
  shown_.setConstant(width, height, -1);
  heights_.setConstant(width, height, -kInfinity);
}

Vector3 Canvas::place_of(const Vector3& point) const {
  const Vector3 offset = (axes_ * point - middle_) / pixel_;
  return {static_cast<double>(shown_.rows()) / 2 + offset.x(),
          static_cast<double>(shown_.cols()) / 2 - offset.y(), offset.z()};
}

int Canvas::dot_size_for(const Points& points) const {
  const Vector3 sides = bulk_of(points, axes_).sizes() / pixel_;
  return points.empty()
             ? 1
             : static_cast<int>(std::clamp(
                   0.8 + std::sqrt(sides.x() * sides.y() / size_of(points)) / 2, 1.0, 5.0));
}

void Canvas::draw(const Vector3& point, int colour, int size) {
  const Vector3 place = place_of(point) - Vector3(size, size, 0) / 2;
  if (!(place.x() >= 0 && place.y() >= 0 && place.x() + size < static_cast<double>(shown_.rows()) &&
        place.y() + size < static_cast<double>(shown_.cols())))
    return;
  // Where two clouds coincide, each shows in some of the pixels.
  for (int k = 0; k < size * size; ++k) {
    const int x = static_cast<int>(place.x()) + k % size;
    const int y = static_cast<int>(place.y()) + k / size;
    const double height =
        place.z() +
        2 * unit_noise((x / size * shown_.cols() + y / size) * colours_.size() + colour);
    if (height <= heights_(x, y)) continue;
    heights_(x, y) = height;
    shown_(x, y) = colour;
  }
}

void Canvas::draw(const Points& points, int colour) {
  const int size = dot_size_for(points);
  for (const Vector3& point : points) draw(point, colour, size);
}

void Canvas::add_line(const Vector3& from, const Vector3& to, const std::string& colour) {
  const Vector3 begin = place_of(from);
  const Vector3 end = place_of(to);
  marks_ += sentence_of("<path d='M", begin.x(), ' ', begin.y(), 'L', end.x(), ' ', end.y(),
                        "' stroke-width='2' stroke='", colour, "'/>");
}

void Canvas::add_mark(const Vector3& point, const std::string& label) {
  const Vector3 place = place_of(point);
  marks_ += sentence_of(
      "<circle cx='", place.x(), "' cy='", place.y(),
      "' r='6' fill='#fff' stroke='#1d232a' stroke-width='3'/>",
      element("text", label, sentence_of("x='", place.x() + 10, "' y='", place.y() - 8, "'")));
}

// A pixel is darker the further it lies behind its neighbours, which needs no normals.
std::string Canvas::png(bool is_shaded) const {
  constexpr int kReach = 2;
  std::vector<png_byte> palette(3, 255);
  for (const Colour& colour : colours_) {
    for (int shade = 0; shade < kShades; ++shade) {
      for (const double channel : colour)
        palette.push_back(static_cast<png_byte>(channel * (1 - 0.07 * shade)));
    }
  }
  const Eigen::Index width = shown_.rows();
  const Eigen::Index height = shown_.cols();
  std::vector<png_byte> pixels(shown_.size());
  for (Eigen::Index y = kReach; y + kReach < height; ++y) {
    for (Eigen::Index x = kReach; x + kReach < width; ++x) {
      if (shown_(x, y) < 0) continue;
      const double behind = std::max({heights_(x - kReach, y), heights_(x + kReach, y),
                                      heights_(x, y - kReach), heights_(x, y + kReach)}) -
                            heights_(x, y);
      const int shade = is_shaded ? static_cast<int>(std::min(
                                        kShades - 1.0, 1.5 * std::log2(std::max(1.0, behind / 2))))
                                  : 0;
      pixels[y * width + x] = static_cast<png_byte>(1 + kShades * shown_(x, y) + shade);
    }
  }
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = width;
  image.height = height;
  image.format = PNG_FORMAT_RGB_COLORMAP;
  image.colormap_entries = palette.size() / 3;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, 0);
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, palette.data()) ==
      0)
    throw std::runtime_error(std::string("the report's picture cannot be made: ") +
                             static_cast<const char*>(image.message));
  bytes.resize(size);
  return bytes;
}

std::string Canvas::finished(const std::string& description, bool is_shaded) const {
  const auto width = static_cast<double>(shown_.rows());
  const auto height = static_cast<double>(shown_.cols());
  const double decade = std::pow(10, std::floor(std::log10(width * pixel_ / 4)));
  const double length = decade * std::floor(width * pixel_ / 4 / decade);
  return element(
      "svg",
      sentence_of("<image width='", width, "' height='", height, "' href='data:image/png;base64,",
                  base64_of(png(is_shaded)), "'/>", marks_, "<path d='M12 ", height - 20, "v8h",
                  length / pixel_, "v-8' fill='none' stroke='#1d232a' stroke-width='2'/>",
                  element("text", figure(length), sentence_of("x='18' y='", height - 20, "'"))),
      sentence_of("viewBox='0 0 ", width, ' ', height, "' role=img aria-label='", description,
                  "'"));
}

}  // namespace pcl_ia::report
