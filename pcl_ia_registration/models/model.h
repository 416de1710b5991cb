#pragma once

#include <pcl_ia_registration/models/moments.h>
#include <pcl_ia_registration/options.h>

#include <array>
#include <memory>

namespace pcl_ia {

struct ScaleRange {
  double min = 0;
  double max = kInfinity;

  bool is_limited() const { return min > 0 || max < kInfinity; }
};

struct Interval {
  double centre = 0;
  double half = 0;

  static Interval between(double low, double high) { return {(low + high) / 2, (high - low) / 2}; }
  double low() const { return centre - half; }
  double high() const { return centre + half; }
};

constexpr int kMostLinearParameters = 9;

/// A box of the parameters of the linear part, one for each generator.
using LinearBox = std::array<Interval, kMostLinearParameters>;

/// How much an optimal linear part can stretch, as the data imply.
struct StretchBounds {
  double uniform = 0;        ///< If it stretches all directions alike.
  double in_plane = 0;       ///< If it stretches the x-y plane evenly.
  Vector3 along_axis;        ///< If it maps the axis to itself.
  double any_direction = 0;  ///< For any linear map; may be infinite.
};

/// Holds every linear part A of a box: (A - centre) x lies within ball |x| of the axis-aligned box
/// with half-widths entries |x|.
struct Enclosure {
  Matrix3 centre = Matrix3::Identity();
  Matrix3 entries = Matrix3::Zero();
  double ball = 0;
  /// All but bend |x| of (centre - A) x is a direction in which a minimiser A is stationary.
  double bend = 0;
  /// The box holds no member of the model that another box does not hold.
  bool empty = false;
};

enum class Turning { none, about_z, free };

struct ModelTraits {
  bool planar = false;
  Turning turning = Turning::none;
  bool scales = false;
  /// Scales differently in different directions, so that triangles change shape.
  bool distorts = false;
  /// Has the paper's form T(x) = J(x) φ, with the generators as the basis of the linear part.
  bool linear = false;
  /// The fewest matches that fix a transformation.
  int minimal_matches = 0;
  /// A + δ G A stays in the model, to first order, for each generator G.
  std::vector<Matrix3> generators;
};

/// A family of maps x -> A x + t, with any translation t (in the plane, for a planar model).
class MotionModel {
 public:
  virtual ~MotionModel() = default;

  const ModelTraits& traits() const { return traits_; }
  const ScaleRange& scales() const { return scales_; }
  int dimensions() const { return traits_.planar ? 2 : 3; }
  int degrees_of_freedom() const { return size_of(traits_.generators) + dimensions(); }

  /// The A of least scatter.energy(A).
  virtual Matrix3 fit_linear(const Scatter& scatter) const = 0;
  /// False where fit_linear() may return a local minimum.
  virtual bool fits_exactly() const { return true; }
  /// A box that holds a global minimiser.
  virtual LinearBox domain(const StretchBounds& stretch) const = 0;
  virtual Enclosure enclose(const LinearBox& box) const = 0;

  /// The least-squares pose. Precondition: moments.count > 0.
  Pose fit(const Moments& moments) const;
  /// The member of the model nearest to `pose` that sends `pivot` to the same place.
  Pose project(const Pose& pose, const Vector3& pivot) const;

 protected:
  MotionModel(ModelTraits traits, ScaleRange scales)
      : traits_(std::move(traits)), scales_(scales) {}

 private:
  ModelTraits traits_;
  ScaleRange scales_;
};

using ModelPtr = std::unique_ptr<const MotionModel>;

/// Precondition: `model` is one of all_models().
ModelPtr make_model(Model model, ScaleRange scales = {});

}  // namespace pcl_ia
