#include <pcl_ia_registration/refine/residuals.h>

namespace pcl_ia {
namespace {

/// Calls fill(begin, end, block) for ranges of `size` items, each of which gives up to `each` rows.
template <typename Fill>
void fill_blocks(int size, int each, Workers& workers, Residuals& residuals, const Fill& fill) {
  const int grain = kPointBlock / each;
  residuals.resize((size + grain - 1) / grain);
  workers.for_ranges(size, grain, [&](int begin, int end) {
    ResidualBlock& block = residuals[begin / grain];
    block.count = 0;
    fill(begin, end, block);
  });
}

class PointResidual : public ResidualKind {
 public:
  explicit PointResidual(int dimensions) : dimensions_(dimensions) {}

  void measure(const Correspondences& correspondences, const Pose& /*pose*/, Workers& workers,
               Residuals& residuals) const override {
    fill_blocks(size_of(correspondences), dimensions_, workers, residuals,
                [&](int begin, int end, ResidualBlock& block) {
                  for (int k = begin; k < end; ++k) {
                    const Vector3f offset =
                        (correspondences[k].moved - correspondences[k].image).cast<float>();
                    for (int axis = 0; axis < dimensions_; ++axis) {
                      block.add(correspondences[k].moved.cast<float>(), Vector3f::Unit(axis),
                                offset[axis], dimensions_ * correspondences[k].query + axis);
                    }
                  }
                });
  }
  bool pairs_points() const override { return true; }

 private:
  int dimensions_;
};

/// Adds the height of `offset` over a plane, and keeps the rest of it as the lateral distance.
void add_height(ResidualBlock& block, const Vector3f& point, const Vector3f& normal,
                const Vector3f& offset, int query) {
  const float height = normal.dot(offset);
  block.add(point, normal, height, query);
  block.lateral[block.count - 1] = std::max(0.0F, offset.squaredNorm() - height * height);
}

template <typename PointAt>
Contacts contacts_of(const Surface& surface, int count, const PointAt& point_at) {
  Contacts contacts{};
  contacts.count = count;
  for (int k = 0; k < count; ++k) {
    const Vector3 point = point_at(k);
    for (int axis = 0; axis < 3; ++axis) contacts.point[axis][k] = static_cast<float>(point[axis]);
  }
  if (count > 0) surface.touch(contacts);
  return contacts;
}

/// The planes pass through full-resolution points but take the sample's normals, which are steadier
/// than any from a few noisy neighbours or from one ring of a lidar.
class PlaneResidual : public ResidualKind {
 public:
  PlaneResidual(const Surface& whole, const Surface* part, double most_lateral = kInfinity)
      : whole_(whole), part_(part), most_lateral_(most_lateral) {}

  void measure(const Correspondences& correspondences, const Pose& pose, Workers& workers,
               Residuals& residuals) const override {
    const Pose back = pose.inverse();
    const Eigen::Matrix3f turn = back.linear.transpose().cast<float>();
    fill_blocks(size_of(correspondences), 1, workers, residuals,
                [&](int begin, int end, ResidualBlock& block) {
                  const Contacts planes = contacts_of(
                      whole_, end - begin, [&](int k) { return correspondences[begin + k].image; });
                  const Contacts own = contacts_of(
                      part_ != nullptr ? *part_ : whole_, part_ != nullptr ? end - begin : 0,
                      [&](int k) { return back(correspondences[begin + k].moved); });
                  for (int k = 0; k < planes.count; ++k) {
                    if (planes.is_far(k) || planes.is_lone[k]) continue;
                    Vector3f normal = planes.normal_at(k);
                    if (k < own.count) {
                      const Vector3f turned = (turn * own.normal_at(k)).normalized();
                      if (std::abs(turned.dot(normal)) < kNormalsAgree) continue;
                      normal =
                          (normal + std::copysign(1.0F, turned.dot(normal)) * turned).normalized();
                    }
                    const Correspondence& correspondence = correspondences[begin + k];
                    add_height(block, correspondence.moved.cast<float>(), normal,
                               (correspondence.moved - correspondence.image).cast<float>(),
                               correspondence.query);
                    if (block.lateral[block.count - 1] > square(most_lateral_)) --block.count;
                  }
                });
  }

 private:
  const Surface& whole_;
  /// If set, its normals must agree with the whole's.
  const Surface* part_;
  double most_lateral_;
};

class OutlineResidual : public ResidualKind {
 public:
  OutlineResidual(ResidualKindPtr planes, std::shared_ptr<const Silhouette> silhouette,
                  bool is_of_part)
      : planes_(std::move(planes)), silhouette_(std::move(silhouette)), is_of_part_(is_of_part) {}

  void measure(const Correspondences& correspondences, const Pose& pose, Workers& workers,
               Residuals& residuals) const override {
    planes_->measure(correspondences, pose, workers, residuals);
    const Pose back = pose.inverse();
    workers.for_ranges(size_of(correspondences), kPointBlock, [&](int begin, int end) {
      ResidualBlock& block = residuals[begin / kPointBlock];
      for (int k = begin; k < end; ++k) {
        const Correspondence& match = correspondences[k];
        if ((match.moved - match.image).squaredNorm() < square(silhouette_->least_overhang()))
          continue;
        const auto overhang = silhouette_->overhang(is_of_part_ ? back(match.image) : match.moved);
        if (!overhang) continue;
        const Vector3 offset = is_of_part_ ? Vector3(-pose.linear * *overhang) : *overhang;
        // It takes the place of the match's own row, if there is one.
        const int count = block.count;
        block.count =
            static_cast<int>(std::find(block.id, block.id + count, match.query) - block.id);
        block.add(match.moved.cast<float>(), offset.normalized().cast<float>(),
                  static_cast<float>(offset.norm()), match.query);
        block.count = std::max(block.count, count);
      }
    });
  }

 private:
  ResidualKindPtr planes_;
  std::shared_ptr<const Silhouette> silhouette_;
  bool is_of_part_;
};

class ScatterResidual : public ResidualKind {
 public:
  ScatterResidual(const Surface& whole, int dimensions) : whole_(whole), dimensions_(dimensions) {}

  void measure(const Correspondences& correspondences, const Pose& /*pose*/, Workers& workers,
               Residuals& residuals) const override {
    fill_blocks(size_of(correspondences), dimensions_, workers, residuals,
                [&](int begin, int end, ResidualBlock& block) {
                  const Contacts planes = contacts_of(
                      whole_, end - begin, [&](int k) { return correspondences[begin + k].image; });
                  for (int k = 0; k < planes.count; ++k) {
                    const Correspondence& correspondence = correspondences[begin + k];
                    const Vector3f point = correspondence.moved.cast<float>();
                    const Vector3f offset =
                        (correspondence.moved - correspondence.image).cast<float>();
                    if (!planes.is_far(k) && planes.smooth[k] > 0) {
                      add_height(block, point, planes.normal_at(k), offset,
                                 dimensions_ * correspondence.query);
                      continue;
                    }
                    for (int axis = 0; axis < dimensions_; ++axis)
                      block.add(point, Vector3f::Unit(axis), offset[axis],
                                dimensions_ * correspondence.query + axis);
                  }
                });
  }

 private:
  const Surface& whole_;
  int dimensions_;
};

class TriangleResidual : public ResidualKind {
 public:
  TriangleResidual(const Scene& scene, const Cloud& sampled)
      : scene_(scene), sampled_(sampled), triangles_(*scene.triangles_of(sampled)) {}

  void measure(const Correspondences& correspondences, const Pose& pose, Workers& workers,
               Residuals& residuals) const override {
    const bool mesh_moves = &sampled_ == &scene_.part();
    const Pose forth = mesh_moves ? pose : Pose();
    const Pose back = forth.inverse();
    fill_blocks(
        size_of(correspondences), 1, workers, residuals,
        [&](int begin, int end, ResidualBlock& block) {
          for (int k = begin; k < end; ++k) {
            const Correspondence& correspondence = correspondences[k];
            const Vector3& query = mesh_moves ? correspondence.image : correspondence.moved;
            // The correspondence's other end lies on the mesh, so the closest point is no further.
            const double reach =
                (back.linear * (correspondence.moved - correspondence.image)).norm() +
                scene_.exact_distance();
            const std::optional<ClosestPoint> closest =
                triangles_.closest(sampled_.to_user(back(query)), reach * sampled_.unit());
            if (!closest) continue;
            const Vector3 foot = forth(sampled_.to_working(closest->point));
            const Vector3 normal =
                (back.linear.transpose() * (sampled_.survey().projection().frame * closest->normal))
                    .normalized();
            add_height(block, (mesh_moves ? foot : query).cast<float>(), normal.cast<float>(),
                       (mesh_moves ? foot - query : query - foot).cast<float>(),
                       correspondence.query);
          }
        });
  }
  bool is_exact() const override { return true; }

 private:
  const Scene& scene_;
  const Cloud& sampled_;
  const TriangleTree& triangles_;
};

class ColourResidual : public ResidualKind {
 public:
  explicit ColourResidual(std::shared_ptr<const ColourPair> colours)
      : colours_(std::move(colours)) {}

  void measure(const Correspondences& /*correspondences*/, const Pose& pose, Workers& workers,
               Residuals& residuals) const override {
    const std::vector<ColourSample>& own = colours_->part.samples();
    const ColourField& whole = colours_->whole;
    const int channels = whole.channels();
    fill_blocks(
        size_of(own), channels, workers, residuals, [&](int begin, int end, ResidualBlock& block) {
          std::vector<Vector3f> moved(end - begin);
          std::array<int, kPointBlock> found;
          for (int k = begin; k < end; ++k)
            moved[k - begin] = pose(Vector3(own[k].point.cast<double>())).cast<float>();
          whole.locate(moved.data(), end - begin, found.data());
          for (int k = begin; k < end; ++k) {
            const int sample = found[k - begin];
            if (sample < 0) continue;
            const Vector3f difference = whole.detail_at(sample, moved[k - begin]) - own[k].detail;
            for (int channel = 0; channel < channels; ++channel) {
              block.add(moved[k - begin], whole.samples()[sample].gradient.row(channel),
                        difference[channel], channels * k + channel);
            }
          }
        });
  }

 private:
  std::shared_ptr<const ColourPair> colours_;
};

}  // namespace

ResidualKindPtr point_residual(int dimensions) {
  return std::make_shared<PointResidual>(dimensions);
}

ResidualKindPtr plane_residual(const Samples& samples) {
  return std::make_shared<PlaneResidual>(samples.finish(), nullptr);
}

ResidualKindPtr agreeing_plane_residual(const Surface& whole, const Surface& part,
                                        double most_lateral) {
  return std::make_shared<PlaneResidual>(whole, &part, most_lateral);
}

ResidualKindPtr with_outline(ResidualKindPtr planes, const Scene& scene,
                             std::shared_ptr<const Silhouette> silhouette) {
  if (!silhouette) return planes;
  return std::make_shared<OutlineResidual>(std::move(planes), std::move(silhouette),
                                           scene.is_swapped());
}

ResidualKindPtr scatter_residual(const Samples& samples, int dimensions) {
  return std::make_shared<ScatterResidual>(samples.finish(), dimensions);
}

ResidualKindPtr triangle_residual(const Scene& scene, const Cloud& sampled) {
  return std::make_shared<TriangleResidual>(scene, sampled);
}

ResidualKindPtr colour_residual(std::shared_ptr<const ColourPair> colours) {
  return std::make_shared<ColourResidual>(std::move(colours));
}

const Cloud* meshed_cloud(const Scene& scene) {
  if (scene.triangles_of(scene.target()) != nullptr) return &scene.target();
  return scene.triangles_of(scene.source()) != nullptr ? &scene.source() : nullptr;
}

ResidualKindPtr surface_residual(const Scene& scene, const Samples& samples) {
  const Cloud* const sampled = meshed_cloud(scene);
  return sampled != nullptr ? triangle_residual(scene, *sampled) : plane_residual(samples);
}

}  // namespace pcl_ia
