#include <pcl_ia_registration/points/point_tree.h>

#include <pcl_ia_registration/points/point_kernels.h>

#include <algorithm>
#include <cstring>
#include <utility>

namespace pcl_ia {
namespace {

constexpr std::uint32_t kLeafSize = 24;

Box box_of(const TreePoint* begin, const TreePoint* end) {
  // Whole points are loaded, index and all, to use the vector unit.
  const auto load = [](const TreePoint* point) {
    Eigen::Array4f lanes;
    std::memcpy(lanes.data(), static_cast<const void*>(point), sizeof(TreePoint));
    return lanes;
  };
  Eigen::Array4f low = load(begin);
  Eigen::Array4f high = low;
  // From both ends at once, or each step would wait for the last.
  for (; begin < end; ++begin, --end) {
    low = low.min(load(begin).min(load(end - 1)));
    high = high.max(load(begin).max(load(end - 1)));
  }
  return {low.head<3>().matrix(), high.head<3>().matrix()};
}

/// Orders a node's points about the middle of its longest side. Returns where the second half
/// begins, or node.begin if the node is a leaf.
std::uint32_t halve(const PointTree::Node& node, TreePoint* points) {
  Eigen::Index axis = 0;
  if (node.end - node.begin <= kLeafSize || !(node.box.sizes().maxCoeff(&axis) > 0))
    return node.begin;
  const float middle =
      std::max(node.box.center()[axis], std::nextafter(node.box.min()[axis], node.box.max()[axis]));
  // Every point is swapped, because a branch here would be mispredicted half of the time.
  TreePoint* boundary = points + node.begin;
  for (TreePoint* next = boundary; next < points + node.end; ++next) {
    const bool is_low = next->at.data()[axis] < middle;
    std::array<char, sizeof(TreePoint)> held{};
    std::memcpy(held.data(), static_cast<void*>(next), sizeof held);
    std::memmove(static_cast<void*>(next), static_cast<void*>(boundary), sizeof held);
    std::memcpy(static_cast<void*>(boundary), held.data(), sizeof held);
    boundary += is_low ? 1 : 0;
  }
  return static_cast<std::uint32_t>(boundary - points);
}

/// A run of the points that one thread turns into a subtree. Its nodes count from its own start.
struct Branch {
  PointTree::Node root;
  /// The positions of its halves in the list of branches, if it was shared out further.
  int first_half = 0;
  std::vector<PointTree::Node> nodes;
  std::uint32_t kept = 0;

  void grow(const PointTree::Node& node, TreePoint* points, PointTree::Repeats repeats) {
    const std::size_t at = nodes.size();
    nodes.push_back({node.box, kept, 0, 0});
    const std::uint32_t middle = halve(node, points);
    if (middle == node.begin) {
      keep_leaf(node, points, repeats);
    } else {
      grow({box_of(points + node.begin, points + middle), node.begin, middle, 0}, points, repeats);
      nodes[at].second = static_cast<std::uint32_t>(nodes.size() - at);
      grow({box_of(points + middle, points + node.end), middle, node.end, 0}, points, repeats);
    }
    nodes[at].end = kept;
  }

  /// Equal points always share a leaf.
  void keep_leaf(const PointTree::Node& leaf, TreePoint* points, PointTree::Repeats repeats) {
    TreePoint* const first = points + root.begin + kept;
    TreePoint* last = first;
    // A filter on the coordinates' bits spares most points the comparisons.
    std::array<std::uint64_t, 16> seen{};
    for (std::uint32_t k = leaf.begin; k < leaf.end; ++k) {
      const TreePoint point = points[k];
      const float mixed = point.at.x() + 0.7548F * point.at.y() + 0.5698F * point.at.z() + 0.0F;
      std::uint32_t bits = 0;
      std::memcpy(&bits, &mixed, sizeof bits);
      bits = bits * 0x9E3779B1U >> 22U;
      const bool suspect =
          repeats == PointTree::Repeats::drop && (seen[bits / 64] >> bits % 64 & 1U) != 0;
      seen[bits / 64] |= std::uint64_t{1} << bits % 64;
      TreePoint* const twin =
          suspect ? std::find_if(first, last, [&](const TreePoint& p) { return p.at == point.at; })
                  : last;
      if (twin == last) {
        *last++ = point;
      } else {
        twin->index = std::min(twin->index, point.index);
      }
    }
    kept += static_cast<std::uint32_t>(last - first);
  }
};

/// Halves the points, level by level, until there are enough runs to keep the threads busy.
std::vector<Branch> share_out(Buffer<TreePoint>& points, Workers& workers) {
  const auto size = static_cast<std::uint32_t>(points.size());
  const std::uint32_t largest = std::max(4096U, size / 16);
  TreePoint* const data = points.data();
  std::vector<Branch> branches(1);
  branches[0].root = {box_of(data, data + size), 0, size, 0};
  for (int done = 0; done < size_of(branches);) {
    std::vector<std::array<PointTree::Node, 2>> halves(size_of(branches) - done);
    workers.for_each(size_of(halves), [&](int k) {
      const PointTree::Node& node = branches[done + k].root;
      const std::uint32_t middle = node.end - node.begin > largest ? halve(node, data) : node.begin;
      halves[k][0].begin = halves[k][0].end = 0;
      if (middle == node.begin) return;
      halves[k] = {{{box_of(data + node.begin, data + middle), node.begin, middle, 0},
                    {box_of(data + middle, data + node.end), middle, node.end, 0}}};
    });
    for (const std::array<PointTree::Node, 2>& pair : halves) {
      if (pair[0].end > 0) {
        branches[done].first_half = size_of(branches);
        for (const PointTree::Node& half : pair) branches.emplace_back().root = half;
      }
      ++done;
    }
  }
  return branches;
}

/// Appends a branch's nodes, and closes the gaps that dropped repeats have left in the points.
void join(std::vector<Branch>& branches, int which, Buffer<TreePoint>& points, std::uint32_t& size,
          std::vector<PointTree::Node>& nodes) {
  Branch& branch = branches[which];
  if (branch.first_half > 0) {
    const std::size_t at = nodes.size();
    nodes.push_back({branch.root.box, size, 0, 0});
    join(branches, branch.first_half, points, size, nodes);
    nodes[at].second = static_cast<std::uint32_t>(nodes.size() - at);
    join(branches, branch.first_half + 1, points, size, nodes);
    nodes[at].end = size;
    return;
  }
  if (size < branch.root.begin)
    std::copy_n(points.begin() + branch.root.begin, branch.kept, points.begin() + size);
  for (const PointTree::Node& node : std::exchange(branch.nodes, {}))
    nodes.push_back({node.box, size + node.begin, size + node.end, node.second});
  size += branch.kept;
}

inline float squared_gap(const Box& box, const Vector3f& query) {
  float sum = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const float gap =
        query[axis] - std::min(std::max(query[axis], box.min()[axis]), box.max()[axis]);
    sum += gap * gap;
  }
  return sum;
}

template <int kSlack>
struct NearestFound {
  /// A node is entered if it could hold a point this many times nearer, squared.
  static constexpr float kGain = kSlack * kSlack;
  float worst;
  int position = -1;

  bool is_empty() const { return position < 0; }
  void offer(float squared, int at) {
    position = squared < worst ? at : position;
    worst = std::min(worst, squared);
  }
};

struct SeveralFound {
  static constexpr float kGain = 1;
  int* positions;
  float* squared_distances;
  int last;
  float worst = std::numeric_limits<float>::infinity();

  bool is_empty() const { return positions[0] < 0; }
  void offer(float squared, int at) {
    if (!(squared < worst)) return;
    int slot = last;
    for (; slot > 0 && squared_distances[slot - 1] > squared; --slot) {
      positions[slot] = positions[slot - 1];
      squared_distances[slot] = squared_distances[slot - 1];
    }
    positions[slot] = at;
    squared_distances[slot] = squared;
    worst = squared_distances[last];
  }
};

Buffer<TreePoint> numbered(const Points& points) {
  Buffer<TreePoint> list;
  list.reserve(points.size());
  for (const Vector3& point : points)
    list.push_back({point.cast<float>(), static_cast<std::uint32_t>(list.size())});
  return list;
}

}  // namespace

PointTree::PointTree(Buffer<TreePoint> points, Repeats repeats, Workers& workers)
    : points_(std::move(points)) {
  std::vector<Branch> branches = share_out(points_, workers);
  workers.for_each(size_of(branches), [&](int k) {
    Branch& branch = branches[k];
    if (branch.first_half > 0) return;
    branch.nodes.reserve(4 * (branch.root.end - branch.root.begin) / kLeafSize + 1);
    branch.grow(branch.root, points_.data(), repeats);
  });
  std::size_t count = branches.size();
  for (const Branch& branch : branches) count += branch.nodes.size();
  nodes_.reserve(count);
  std::uint32_t size = 0;
  join(branches, 0, points_, size, nodes_);
  points_.resize(size);
}

PointTree::PointTree(const Points& points) : points_(numbered(points)) {
  Branch all;
  all.root = {box_of(points_.data(), points_.data() + points_.size()), 0,
              static_cast<std::uint32_t>(points_.size()), 0};
  all.grow(all.root, points_.data(), Repeats::keep);
  nodes_ = std::move(all.nodes);
}

template <typename Found>
void PointTree::search(const Node& node, const Vector3f& query, Found& found) const {
  if (node.second == 0) {
    Found own = found;  // A copy, which stays in registers.
    for (std::uint32_t k = node.begin; k < node.end; ++k)
      own.offer((points_[k].at - query).squaredNorm(), static_cast<int>(k));
    found = own;
    return;
  }
  const std::array<const Node*, 2> children{&node + 1, &node + node.second};
  const std::array<float, 2> gaps{squared_gap(children[0]->box, query),
                                  squared_gap(children[1]->box, query)};
  const auto gain = [&] { return found.is_empty() ? 1 : Found::kGain; };
  const int nearer = gaps[1] < gaps[0] ? 1 : 0;
  if (gain() * gaps[nearer] < found.worst) search(*children[nearer], query, found);
  if (gain() * gaps[1 - nearer] < found.worst) search(*children[1 - nearer], query, found);
}

int PointTree::nearest(const Vector3f& query, float reach) const {
  NearestFound<1> found{reach * reach};
  search(nodes_.front(), query, found);
  return found.position;
}

int PointTree::roughly_nearest(const Vector3f& query, float reach) const {
  NearestFound<2> found{reach * reach};
  search(nodes_.front(), query, found);
  return found.position;
}

void PointTree::nearest_of_each(const Vector3f* queries, int count, float reach,
                                int* positions) const {
  static_assert(sizeof(Node) == sizeof(PlainNode) && sizeof(TreePoint) == 4 * sizeof(float));
  point_kernels().nearest_of_each(nodes_.data(), points_.data(), queries->data(), count, reach,
                                  positions);
}

void PointTree::find(const Vector3f& query, int count, Neighbours& found) const {
  count = std::min(count, size_of(points_));
  found.positions.assign(count, -1);
  found.squared_distances.assign(count, std::numeric_limits<float>::infinity());
  SeveralFound several{found.positions.data(), found.squared_distances.data(), count - 1};
  search(nodes_.front(), query, several);
  // A query that is not finite has no neighbours.
  while (!found.positions.empty() && found.positions.back() < 0) {
    found.positions.pop_back();
    found.squared_distances.pop_back();
  }
}

}  // namespace pcl_ia
