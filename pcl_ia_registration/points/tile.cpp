#include <pcl_ia_registration/points/tile.h>

#include <pcl_ia_registration/points/point_kernels.h>

#include <algorithm>
#include <memory>
#include <numeric>
#include <optional>

namespace pcl_ia {
namespace {

constexpr int kVoxelsAcross = Tile::kAcross + 2 * Tile::kReach;
static_assert(kVoxelsAcross == 64, "a row of voxels is the bits of a word");

/// The occupied voxels of a tile and its margin, in voxels from the margin's corner.
class Voxels {
 public:
  struct Voxel {
    /// The weighted sum of the points and, last, of the weights; then their centroid and 1.
    Eigen::Array4f sum;
    std::uint32_t cell;

    int along(unsigned axis) const { return static_cast<int>(cell >> 6 * axis & 63U); }
  };

  Voxels(const PointTree& tree, const Vector3f& origin, float spacing) {
    constexpr float kGrain = 0.3F;  // Finer detail moves no centroid that matters.
    // Only a solid haze fills more voxels, and that has no surface to lose.
    constexpr std::size_t kMostVoxels = 0xFFFE;
    const float per_spacing = 1 / spacing;
    const Box region(origin, origin + Vector3f::Constant(kVoxelsAcross * spacing));
    list_.reserve(1024);
    tree.sample(region, kGrain * spacing, [&](const Vector3f& point, float weight) {
      const Eigen::Array4f at = Eigen::Array4f(point.x() - origin.x(), point.y() - origin.y(),
                                               point.z() - origin.z(), spacing) *
                                per_spacing;
      if (!(at.minCoeff() >= 0 && at.maxCoeff() < kVoxelsAcross)) return;
      const auto x = static_cast<unsigned>(at.x());
      const unsigned row = static_cast<unsigned>(at.z()) * 64 + static_cast<unsigned>(at.y());
      if ((rows_[row] >> x & 1U) != 0) {
        list_[slot_of(row, x)].sum += weight * at;
      } else if (list_.size() < kMostVoxels) {
        rows_[row] |= std::uint64_t{1} << x;
        if (std::uint16_t& block = block_of(row, x); block == 0) {
          slots_.resize(slots_.size() + 64);
          block = static_cast<std::uint16_t>(slots_.size() / 64);
        }
        slots_[place_of(row, x)] = static_cast<std::uint16_t>(list_.size());
        list_.push_back({weight * at, row * 64 + x});
      }
    });
    for (Voxel& voxel : list_) voxel.sum /= voxel.sum[3];
  }

  const std::vector<Voxel>& list() const { return list_; }

  /// The covariance of the centroids around a voxel, in the smallest cube that holds `fewest`.
  /// The order is xx, yy, zz, xy, yz, zx. Nothing if they are too few for a plane.
  std::optional<std::array<float, 6>> scatter_about(const Voxel& centre, int fewest,
                                                    bool planar) const {
    const Eigen::Array3i cell(centre.along(0), centre.along(1), centre.along(2));
    Eigen::Array4f sum = Eigen::Array4f::Zero();
    Eigen::Array4f squares = sum;
    Eigen::Array4f products = sum;
    int count = 0;
    std::uint64_t inner = 0;
    for (int reach = 1; reach <= Tile::kReach && count < fewest; ++reach) {
      const Eigen::Array3i low = (cell - reach).max(0);
      const Eigen::Array3i high = (cell + reach).min(kVoxelsAcross - 1);
      const std::uint64_t window = ~std::uint64_t{0} >> (63 - high.x() + low.x()) << low.x();
      for (int z = planar ? cell.z() : low.z(); z <= (planar ? cell.z() : high.z()); ++z) {
        for (int y = low.y(); y <= high.y(); ++y) {
          const bool visited = std::max(std::abs(z - cell.z()), std::abs(y - cell.y())) < reach;
          const int row = z * 64 + y;
          for (std::uint64_t bits = rows_[row] & window & ~(visited ? inner : 0); bits != 0;
               bits &= bits - 1) {
            const Eigen::Array4f d = list_[slot_of(row, __builtin_ctzll(bits))].sum - centre.sum;
            sum += d;
            squares += d * d;
            products += d * Eigen::Array4f(d[1], d[2], d[0], d[3]);
            ++count;
          }
        }
      }
      inner = window;
    }
    if (count <= (planar ? 2 : 3)) return std::nullopt;
    const Eigen::Array4f mean = sum / static_cast<float>(count);
    squares -= sum * mean;
    products -= sum * Eigen::Array4f(mean[1], mean[2], mean[0], mean[3]);
    return std::array{squares[0], squares[1], squares[2], products[0], products[1], products[2]};
  }

 private:
  static std::size_t block_number(unsigned row, unsigned x) {
    return (row / 256 * 16 + row % 64 / 4) * 16 + x / 4;
  }
  std::uint16_t& block_of(unsigned row, unsigned x) { return blocks_[block_number(row, x)]; }
  std::size_t place_of(unsigned row, unsigned x) const {
    return (blocks_[block_number(row, x)] - 1U) * 64 + (row / 64 % 4 * 4 + row % 4) * 4 + x % 4;
  }
  /// Precondition: the voxel's bit is set.
  int slot_of(unsigned row, unsigned x) const { return slots_[place_of(row, x)]; }

  std::vector<Voxel> list_;
  /// A row is 64 z + y, and has a bit for each x.
  std::array<std::uint64_t, std::size_t{64} * 64> rows_{};
  /// Positions in list_ are kept in blocks of 4 x 4 x 4 voxels, numbered from 1 as they are needed.
  std::array<std::uint16_t, std::size_t{16} * 16 * 16> blocks_{};
  std::vector<std::uint16_t> slots_;
};

/// A surfel for each voxel, in the given order.
Surfels surfels_of(const Voxels& voxels, const std::vector<int>& order, const Vector3f& origin,
                   float spacing, bool planar) {
  // A point and about one ring around it.
  const int fewest = planar ? 5 : 9;
  // The variance across over the least variance along, at most.
  const float roughest = planar ? 0.1F : 0.15F;
  Surfels surfels;
  surfels.reserve(order.size() + 1);
  ScatterBlock block{};
  std::array<bool, kPointBlock> is_lone{};
  for (int first = 0; first < size_of(order); first += kPointBlock) {
    const int count = std::min(kPointBlock, size_of(order) - first);
    for (int k = 0; k < count; ++k) {
      const auto found = voxels.scatter_about(voxels.list()[order[first + k]], fewest, planar);
      is_lone[k] = !found;
      // An even scatter is not smooth.
      std::array<float, 6> scatter = found.value_or(std::array<float, 6>{1, 1.01F, 1.02F, 0, 0, 0});
      if (planar) scatter[2] = 2 * (scatter[0] + scatter[1]);  // A curve is a wall.
      for (int entry = 0; entry < 6; ++entry) block.scatter[entry][k] = scatter[entry];
    }
    point_kernels().fit_planes(block, count);
    for (int k = 0; k < count; ++k) {
      surfels.push_back({origin + spacing * voxels.list()[order[first + k]].sum.head<3>().matrix(),
                         {block.normal[0][k], block.normal[1][k], planar ? 0 : block.normal[2][k]},
                         block.roughness[k] < roughest,
                         is_lone[k]});
      if (planar) surfels.back().point.z() = 0;
    }
  }
  surfels.push_back(Tile::nowhere());
  return surfels;
}

Eigen::Array3i place_of_brick(int at) {
  return {at % Tile::kBricksAcross, at / Tile::kBricksAcross % Tile::kBricksAcross,
          at / (Tile::kBricksAcross * Tile::kBricksAcross)};
}

}  // namespace

Tile::Tile(const PointTree& tree, const Vector3f& corner, float spacing, bool planar,
           const BrickCache& cache)
    : cache_(cache),
      origin_(corner - Vector3f::Constant(kReach * spacing)),
      per_spacing_(1 / spacing),
      planar_(planar) {
  const Voxels voxels(tree, origin_, spacing);
  std::vector<int> order(voxels.list().size());
  std::iota(order.begin(), order.end(), 0);
  const auto is_own = [&](int k) {
    const auto inside = [&](unsigned axis) {
      return static_cast<unsigned>(voxels.list()[k].along(axis) - kReach) < kAcross;
    };
    return inside(0) && inside(1) && inside(2);
  };
  own_ =
      static_cast<int>(std::stable_partition(order.begin(), order.end(), is_own) - order.begin());
  surfels_ = surfels_of(voxels, order, origin_, spacing, planar);

  const auto bin_of = [&](int k) {
    const Voxels::Voxel& voxel = voxels.list()[order[k]];
    return (voxel.along(2) / kBrick * kBinsAcross + voxel.along(1) / kBrick) * kBinsAcross +
           voxel.along(0) / kBrick;
  };
  for (int k = 0; k < size_of(order); ++k) ++bin_begin_[bin_of(k)];
  std::partial_sum(bin_begin_.begin(), bin_begin_.end(), bin_begin_.begin());
  binned_.resize(order.size());
  for (int k = 0; k < size_of(order); ++k) binned_[--bin_begin_[bin_of(k)]] = k;
}

Tile::~Tile() {
  for (const std::atomic<const Brick*>& brick : bricks_) {
    if (brick != empty_brick()) delete brick.load();
  }
}

const Surfel& Tile::nowhere() {
  static const Surfel far{Vector3f::Constant(1e12F), Vector3f::Zero()};
  return far;
}

const Brick* Tile::empty_brick() {
  static const Brick empty = [] {
    Brick brick;
    brick.fill(kNone);
    return brick;
  }();
  return &empty;
}

std::array<std::pair<int, int>, 4> Tile::runs_of(int at) const {
  const Eigen::Array3i place = place_of_brick(at);
  std::array<std::pair<int, int>, 4> runs;
  for (int row = 0; row < 4; ++row) {
    const int bin =
        ((place.z() + row / 2) * kBinsAcross + place.y() + row % 2) * kBinsAcross + place.x();
    runs[row] = {bin_begin_[bin], bin_begin_[bin + 2]};
  }
  return runs;
}

void Tile::fill(int at, Brick& brick) const {
  const Eigen::Array3f first_centre = (kBrick * place_of_brick(at)).cast<float>() + (kReach + 0.5F);
  std::vector<BrickSite> sites;
  for (const auto& [begin, end] : runs_of(at)) {
    sites.reserve(sites.size() + end - begin);
    for (int k = begin; k < end; ++k) {
      const Eigen::Array3f site =
          (surfels_[binned_[k]].point - origin_).array() * per_spacing_ - first_centre;
      sites.push_back({site.x(), site.y(), site.z(), binned_[k]});
    }
  }
  point_kernels().fill_brick(sites.data(), size_of(sites), planar_, brick.data());
}

std::uint16_t Tile::look_up(int at, int voxel) const {
  const std::array<std::pair<int, int>, 4> runs = runs_of(at);
  if (std::all_of(runs.begin(), runs.end(), [](auto run) { return run.first == run.second; })) {
    bricks_[at] = empty_brick();
    return kNone;
  }
  if (!cache_.take_room())
    return cache_.look_up(&bricks_[at], voxel, [&](Brick& brick) { fill(at, brick); });
  auto made = std::make_unique<Brick>();
  fill(at, *made);
  // If two threads fill one brick, they get the same, and the slower drops its own.
  const Brick* kept = nullptr;
  if (bricks_[at].compare_exchange_strong(kept, made.get())) kept = made.release();
  return (*kept)[voxel];
}

Surfels surfels_in(const std::vector<const Tile*>& tiles) {
  std::size_t size = 0;
  for (const Tile* tile : tiles) size += tile->size();
  Surfels surfels;
  surfels.reserve(size);
  for (const Tile* tile : tiles) surfels.insert(surfels.end(), tile->begin(), tile->end());
  return surfels;
}

}  // namespace pcl_ia
