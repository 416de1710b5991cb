#include <pcl_ia_registration/starts/searches.h>

#include <pcl_ia_registration/support/shuffle.h>

namespace pcl_ia {
namespace {

constexpr int kSpokes = 10;
/// In spacings.
constexpr std::array<float, 2> kCircles{1.7F, 3.6F};
constexpr int kSpots = kSpokes * kCircles.size();

/// A sample, with axes along the surface towards its brighter side, across that, and normal.
struct Keypoint {
  Vector3f point;
  Eigen::Matrix3f frame;
};

/// The detail on circles about a keypoint, spoke by spoke; 0 off the surface.
std::array<Vector3f, kSpots> detail_around(const ColourField& field, const Keypoint& key) {
  static const std::array<Vector3f, kSpots> offsets = [] {
    std::array<Vector3f, kSpots> all;
    for (int k = 0; k < kSpots; ++k) {
      const auto angle = static_cast<float>(2 * kPi * (k % kSpokes) / kSpokes);
      all[k] = kCircles[k / kSpokes] * Vector3f(std::cos(angle), std::sin(angle), 0);
    }
    return all;
  }();
  std::array<Vector3f, kSpots> spots;
  std::array<int, kSpots> found{};
  for (int k = 0; k < kSpots; ++k)
    spots[k] = key.point + static_cast<float>(field.spacing()) * (key.frame * offsets[k]);
  field.locate(spots.data(), kSpots, found.data());
  for (int k = 0; k < kSpots; ++k)
    spots[k] = found[k] < 0 ? Vector3f::Zero() : field.detail_at(found[k], spots[k]);
  return spots;
}

Keypoint keypoint_at(const ColourField& field, const ColourSample& sample) {
  Keypoint key{sample.point, {}};
  const auto face = [&](const Vector3f& along) {
    key.frame << along, sample.normal.cross(along), sample.normal;
  };
  face(sample.normal.unitOrthogonal());
  const std::array<Vector3f, kSpots> around = detail_around(field, key);
  Vector3f brighter = Vector3f::Zero();
  for (int k = 0; k < kSpots; ++k) {
    const auto angle = static_cast<float>(2 * kPi * (k % kSpokes) / kSpokes);
    brighter += around[k].sum() * Vector3f(std::cos(angle), std::sin(angle), 0);
  }
  if (brighter.norm() > 0) face(key.frame * brighter.normalized());
  return key;
}

struct Described {
  std::vector<Keypoint> keypoints;
  /// A column for each.
  Eigen::MatrixXf descriptors;
};

/// A normal's sign means nothing, so with `both_sides` each sample is described from either.
Described describe(const ColourField& field, int most, bool both_sides, Workers& workers) {
  const std::vector<int> chosen = spread_indices(size_of(field.samples()), most);
  const int sides = both_sides ? 2 : 1;
  const int channels = field.channels();
  const int count = sides * size_of(chosen);
  Described all{std::vector<Keypoint>(count), Eigen::MatrixXf(channels * kSpots, count)};
  workers.for_ranges(count, kPointBlock, [&](int begin, int end) {
    for (int k = begin; k < end; ++k) {
      Keypoint& key = all.keypoints[k] = keypoint_at(field, field.samples()[chosen[k / sides]]);
      if (k % sides == 1) key.frame.rightCols<2>() *= -1;
      int row = 0;
      for (const Vector3f& detail : detail_around(field, key)) {
        for (int channel = 0; channel < channels; ++channel)
          all.descriptors(row++, k) = detail[channel];
      }
      // A plain patch stays short, and so matches nothing well.
      all.descriptors.col(k) /= std::sqrt(all.descriptors.col(k).squaredNorm() + 1);
    }
  });
  return all;
}

struct ColourMatch {
  Keypoint part;
  Keypoint whole;
  Eigen::Matrix3f turn;
};

std::vector<ColourMatch> best_matches(const Described& part, const Described& whole,
                                      Workers& workers) {
  constexpr int kAtOnce = 64;
  std::vector<ColourMatch> matches(part.keypoints.size());
  workers.for_ranges(size_of(matches), kAtOnce, [&](int begin, int end) {
    const Eigen::MatrixXf likeness =
        whole.descriptors.transpose() * part.descriptors.middleCols(begin, end - begin);
    for (int k = begin; k < end; ++k) {
      Eigen::Index best = 0;
      likeness.col(k - begin).maxCoeff(&best);
      const Keypoint& own = part.keypoints[k];
      matches[k] = {own, whole.keypoints[best],
                    whole.keypoints[best].frame * own.frame.transpose()};
    }
  });
  return matches;
}

bool are_compatible(const ColourMatch& one, const ColourMatch& other, float spacing) {
  constexpr float kMostTurn = 0.7F;  // The norm of the rotations' difference: about 30 degrees.
  constexpr float kMostSwing = 0.3F;
  const Vector3f before = other.part.point - one.part.point;
  const Vector3f after = other.whole.point - one.whole.point;
  return (one.turn - other.turn).norm() < kMostTurn &&
         std::abs(before.norm() - after.norm()) < 2 * spacing &&
         (one.turn * before - after).norm() < 2 * spacing + kMostSwing * before.norm();
}

}  // namespace

std::vector<Pose> search_by_colour(const ColourPair& colours, const MotionModel& model,
                                   Workers& workers) {
  constexpr int kPartKeypoints = 400;
  constexpr int kMostWholeKeypoints = 40000;
  constexpr int kMostPoses = 6;
  constexpr int kFewestVotes = 3;
  const auto spacing = static_cast<float>(colours.whole.spacing());
  std::vector<ColourMatch> matches =
      best_matches(describe(colours.part, kPartKeypoints, true, workers),
                   describe(colours.whole, kMostWholeKeypoints, false, workers), workers);
  std::vector<Pose> poses;
  while (size_of(poses) < kMostPoses) {
    std::ptrdiff_t most = 0;
    ColourMatch leader{};
    for (const ColourMatch& match : matches) {
      const auto votes = std::count_if(matches.begin(), matches.end(), [&](const ColourMatch& m) {
        return are_compatible(match, m, spacing);
      });
      if (votes > most) std::tie(most, leader) = std::pair(votes, match);
    }
    if (most < kFewestVotes) break;
    const auto voters = std::partition(matches.begin(), matches.end(), [&](const ColourMatch& m) {
      return !are_compatible(leader, m, spacing);
    });
    Moments moments;
    for (auto match = voters; match != matches.end(); ++match) {
      // The frames' tips steady a fit to voters that lie close together.
      for (int axis = 0; axis < 3; ++axis) {
        const auto tip = [&](const Keypoint& key) {
          return Vector3((key.point + 2 * spacing * key.frame.col(axis)).cast<double>());
        };
        moments.add(tip(match->part), tip(match->whole));
      }
    }
    poses.push_back(model.fit(moments));
    matches.erase(voters, matches.end());
  }
  return poses;
}

}  // namespace pcl_ia
