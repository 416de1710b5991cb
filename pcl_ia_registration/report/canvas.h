#pragma once

#include <pcl_ia_registration/point_view.h>
#include <pcl_ia_registration/result.h>
#include <pcl_ia_registration/support/geometry.h>

namespace pcl_ia::report {

/// Some finite points of a cloud under a pose, and their positions in it.
struct Drawn {
  Points points;
  std::vector<std::size_t> positions;
};
Drawn drawn_from(const PointView& view, const Transform& pose, int most);

/// Rows for right, up and towards the viewer, who looks down z if the points are about level, and
/// else at their broadest side.
Matrix3 plan_axes(const Points& points);
/// The same from the side.
Matrix3 side_axes(const Matrix3& plan);

/// Red, green and blue, from 0 to 255.
using Colour = Vector3;
std::string css_of(const Colour& colour);
/// Colours that are easy to tell apart, for so many things. They repeat after a dozen.
std::vector<Colour> distinct_colours(std::size_t count);

/// A parallel view of points, as a shaded picture with a scale and marks on top.
class Canvas {
 public:
  /// It shows all of each cloud but its strays. Precondition: there are at most 31 colours.
  Canvas(const Matrix3& axes, const std::vector<const Points*>& clouds, std::vector<Colour> colours,
         int width);

  /// The points that belong to one cloud, by which their size is chosen.
  int dot_size_for(const Points& points) const;
  void draw(const Vector3& point, int colour, int size);
  void draw(const Points& points, int colour);

  void add_line(const Vector3& from, const Vector3& to, const std::string& colour);
  /// `label` is markup.
  void add_mark(const Vector3& point, const std::string& label);

  /// An SVG element. `description` is markup, for those who cannot see it.
  std::string finished(const std::string& description, bool is_shaded = true) const;

 private:
  /// In pixels: right, down and towards the viewer.
  Vector3 place_of(const Vector3& point) const;
  std::string png(bool is_shaded) const;

  Matrix3 axes_;
  std::vector<Colour> colours_;
  Vector3 middle_;
  double pixel_ = 1;
  /// Indexed by x and y. An empty pixel has the colour -1.
  Eigen::ArrayXXi shown_;
  Eigen::ArrayXXd heights_;
  std::string marks_;
};

}  // namespace pcl_ia::report
