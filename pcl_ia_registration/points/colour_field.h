#pragma once

#include <pcl_ia_registration/points/point_kernels.h>
#include <pcl_ia_registration/points/survey.h>

namespace pcl_ia {

/// A small patch of a coloured surface.
struct ColourSample {
  Vector3f point;
  Vector3f normal;
  /// For each channel: how far the patch differs from its surroundings, in units of the contrast
  /// there. Exposure, gain and smooth shading cancel in it. Unused channels are 0.
  Vector3f detail;
  /// Row k is the slope of detail k along the surface.
  Eigen::Matrix3f gradient;
};

/// A cloud's colours or intensities on an even sample, in working coordinates.
class ColourField {
 public:
  /// `channels` is the view's own number, or 1 for their mean. Nothing if too few of the points
  /// have a colour, or all have the same.
  static std::optional<ColourField> of(const IndexedPoints& some, const ColourView& colours,
                                       int channels, double spacing, bool planar, Workers& workers);

  const std::vector<ColourSample>& samples() const { return samples_; }
  int channels() const { return channels_; }
  double spacing() const { return spacing_; }

  /// For each query: the sample that each lies on, or -1.
  void locate(const Vector3f* queries, int count, int* found) const;
  /// The detail at a point that lies on a sample.
  Vector3f detail_at(int sample, const Vector3f& point) const {
    const ColourSample& near = samples_[sample];
    return near.detail + near.gradient * (point - near.point);
  }

 private:
  ColourField(const Points& points, const std::vector<Vector3f>& colours, int channels,
              double spacing, bool planar, Workers& workers);

  PointTree tree_;
  /// In the tree's order.
  std::vector<ColourSample> samples_;
  int channels_;
  double spacing_;
};

/// The two clouds' colours, with the same channels.
struct ColourPair {
  ColourField part;
  ColourField whole;
};

}  // namespace pcl_ia
