#include <pcl_ia_registration/starts/basis_trials.h>

#include <pcl_ia_registration/support/linear_algebra.h>
#include <pcl_ia_registration/support/shuffle.h>

#include <algorithm>

namespace pcl_ia {

BasisTrials::BasisTrials(const MotionModel& model, const Cloud& moving, const Cloud& fixed,
                         const Rooms& rooms)
    : model_(model), moving_(moving), fixed_(fixed), neighbourhoods_(fixed.size()) {
  constexpr float kNowhere = 1e15F;
  for (int j = 0; j < fixed.size(); ++j) rooms_.push_back(rooms[j]);
  Neighbours found;
  for (int j = 0; j < fixed.size(); ++j) {
    fixed.find(fixed.point(j), kNeighbours + 1, found);
    Neighbourhood& around = neighbourhoods_[j];
    around.offsets.setConstant(kNowhere);
    around.size = size_of(found.positions) - 1;
    for (int k = 0; k < around.size; ++k) {
      around.indices[k] = found.positions[k + 1];
      around.offsets.row(k) = (fixed.point(around.indices[k]) - fixed.point(j)).cast<float>();
      around.widest_room = std::max(around.widest_room, square(rooms_[around.indices[k]]));
    }
  }
}

/// The least that any unit change of the linear part moves the basis, squared.
double BasisTrials::conditioning(const Points& partners) const {
  Moments moments;
  moments.add(Vector3::Zero(), Vector3::Zero());
  for (const Vector3& partner : partners) moments.add(partner, partner);
  const Matrix3 scatter = moments.scatter().xx;
  const std::vector<Matrix3>& generators = model_.traits().generators;
  Eigen::MatrixXd gram(generators.size(), generators.size());
  for (int k = 0; k < gram.rows(); ++k) {
    for (int l = 0; l < gram.cols(); ++l)
      gram(k, l) = (generators[k] * scatter).cwiseProduct(generators[l]).sum();
  }
  return spectrum_of(gram).values[0];
}

BasisTrials::Basis BasisTrials::choose_basis(int seed, int variant) const {
  constexpr int kWitnesses = 9;
  // The partners are among the nearest few, so that their images are too, clutter or not.
  constexpr int kPartnerRanks = 8;
  constexpr int kDraws = 4;
  const int partner_count = model_.traits().minimal_matches - 1;
  Neighbours found;
  moving_.find(moving_.point(seed), 1 + partner_count + kWitnesses, found);
  Points near;
  for (int k = 1; k < size_of(found.positions); ++k)
    near.push_back(moving_.point(found.positions[k]) - moving_.point(seed));

  Basis best;
  double firmest = -kInfinity;
  std::uint64_t key = scramble(seed) + scramble(~static_cast<std::uint64_t>(variant));
  for (int draw = 0; draw < (variant == 0 ? kDraws : 2) && size_of(near) >= partner_count; ++draw) {
    Basis basis{{}, near};
    for (int k = 0; k < partner_count; ++k) {
      const auto choice =
          basis.witnesses.begin() +
          static_cast<int>(scramble(key++) % std::min(kPartnerRanks - k, size_of(basis.witnesses)));
      basis.partners.push_back(*choice);
      basis.witnesses.erase(choice);
    }
    const double firmness = conditioning(basis.partners);
    if (firmness > firmest) {
      firmest = firmness;
      best = std::move(basis);
    }
  }
  return best;
}

/// Rules out, before any fit, groups whose sides have lengths that the model cannot give.
bool BasisTrials::could_match(const Points& partners, const Points& images) const {
  constexpr double kSlack = 1.2;
  const ModelTraits& traits = model_.traits();
  if (traits.distorts) return true;
  const double scale = traits.scales ? images[0].squaredNorm() / partners[0].squaredNorm() : 1;
  const auto alike = [&](const Vector3& side, const Vector3& image) {
    const double expected = scale * side.squaredNorm();
    return image.squaredNorm() <= square(kSlack) * expected &&
           expected <= square(kSlack) * image.squaredNorm();
  };
  return alike(partners[0], images[0]) &&
         (partners.size() < 2 || (alike(partners[1], images[1]) &&
                                  alike(partners[1] - partners[0], images[1] - images[0])));
}

/// A soft count of the witnesses that land on distinct fixed points; 0 once it cannot pass
/// `to_beat`.
double BasisTrials::support(const Basis& basis, const Pose& local, const Neighbourhood& around,
                            std::uint32_t taken, double to_beat) const {
  constexpr double kTolerance = 0.35;  // In rooms.
  constexpr int kMissesAhead = 4;
  double sum = 0;
  int lead = 0;
  for (int k = 0; k < size_of(basis.witnesses); ++k) {
    const Eigen::Vector3f at = local(basis.witnesses[k]).cast<float>();
    const Eigen::Array<float, kNeighbours, 1> squared = (around.offsets.col(0) - at.x()).square() +
                                                        (around.offsets.col(1) - at.y()).square() +
                                                        (around.offsets.col(2) - at.z()).square();
    const float least = squared.minCoeff();
    double closeness = 0;
    if (least < square(kTolerance) * around.widest_room) {
      const auto nearest =
          static_cast<unsigned>(std::find(squared.begin(), squared.end(), least) - squared.begin());
      if ((taken >> nearest & 1U) == 0)
        closeness = 1 - least / square(kTolerance * rooms_[around.indices[nearest]]);
      if (closeness > 0) taken |= 1U << nearest;
    }
    sum += std::max(closeness, 0.0);
    lead += closeness > 0 ? -1 : 1;
    if (lead >= kMissesAhead || sum + (size_of(basis.witnesses) - 1 - k) <= to_beat) return 0;
  }
  return sum;
}

std::vector<Pose> BasisTrials::propose(int seed, int variant, int count) const {
  const Basis basis = choose_basis(seed, variant);
  if (basis.partners.empty()) return {};
  const auto partners = static_cast<unsigned>(basis.partners.size());
  // How far down a fixed point's neighbours a partner's image is sought. Each partner multiplies
  // the trials by that.
  const int image_ranks = std::array{20, 12, 9}[partners - 1];
  Moments base;
  base.add(Vector3::Zero(), Vector3::Zero());
  for (const Vector3& partner : basis.partners) base.add(partner, Vector3::Zero());

  std::vector<std::pair<double, Pose>> best;
  Points images(basis.partners.size());
  const auto attempt = [&](int j, std::uint32_t taken) {
    if (!could_match(basis.partners, images)) return;
    Moments moments = base;
    for (std::size_t k = 0; k < images.size(); ++k) {
      moments.y += images[k];
      moments.yx.noalias() += images[k] * basis.partners[k].transpose();
    }
    const Pose local = model_.fit(moments);
    const double to_beat = size_of(best) < count ? -1 : best.back().first;
    const double score = support(basis, local, neighbourhoods_[j], taken, to_beat);
    if (score <= to_beat) return;
    const auto place = std::find_if(best.begin(), best.end(),
                                    [&](const auto& entry) { return entry.first < score; });
    best.insert(place,
                {score, {local.linear, fixed_.point(j) + local(Vector3(-moving_.point(seed)))}});
    if (size_of(best) > count) best.pop_back();
  };
  for (int j = 0; j < fixed_.size(); ++j) {
    const Neighbourhood& around = neighbourhoods_[j];
    const auto ranks = static_cast<unsigned>(std::min(image_ranks, around.size));
    // All ways to give the partners distinct images, like the digits of a counter.
    std::array<unsigned, 3> rank{};
    while (rank[0] < ranks) {
      std::uint32_t taken = 0;
      unsigned placed = 0;
      for (; placed < partners && (taken >> rank[placed] & 1U) == 0; ++placed) {
        taken |= 1U << rank[placed];
        images[placed] = around.offsets.row(rank[placed]).cast<double>();
      }
      if (placed == partners) attempt(j, taken);
      for (unsigned k = partners - 1; ++rank[k] == ranks && k > 0; --k) rank[k] = 0;
    }
  }
  std::vector<Pose> poses;
  poses.reserve(best.size());
  for (const auto& entry : best) poses.push_back(entry.second);
  return poses;
}

}  // namespace pcl_ia
