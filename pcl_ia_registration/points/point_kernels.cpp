// Highway compiles these loops once for each instruction set, and picks one at run time.

#include <pcl_ia_registration/points/point_kernels.h>
#include <pcl_ia_registration/support/vector_tag.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pcl_ia_registration/points/point_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pcl_ia::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

HWY_INLINE int whole_vectors(int count) {
  return (count + 15) / 16 * 16;
}

void move(const PlainPose& pose, const float* const (&in)[3], int count,
          float (&out)[3][kPointBlock]) {
  const PCL_IA_VECTORS(float, 16) d;
  for (int axis = 0; axis < 3; ++axis) {
    const float* row = pose.rows[axis];
    for (int k = 0; k < whole_vectors(count); k += static_cast<int>(hn::Lanes(d))) {
      auto sum = hn::MulAdd(hn::Set(d, row[0]), hn::LoadU(d, in[0] + k), hn::Set(d, row[3]));
      sum = hn::MulAdd(hn::Set(d, row[1]), hn::LoadU(d, in[1] + k), sum);
      hn::StoreU(hn::MulAdd(hn::Set(d, row[2]), hn::LoadU(d, in[2] + k), sum), d, out[axis] + k);
    }
  }
}

void locate(const float (&points)[3][kPointBlock], int count, float scale, const float* offset,
            const float* limit, VoxelBlock& block) {
  const PCL_IA_VECTORS(float, 16) d;
  const hn::RebindToSigned<decltype(d)> whole;
  for (int k = 0; k < count; k += static_cast<int>(hn::Lanes(d))) {
    auto inside = hn::FirstN(d, hn::Lanes(d));
    auto brick = hn::Zero(whole);
    auto voxel = brick;
    auto tile = brick;
    for (int axis = 2; axis >= 0; --axis) {
      const auto at =
          hn::MulAdd(hn::LoadU(d, points[axis] + k), hn::Set(d, scale), hn::Set(d, offset[axis]));
      inside =
          hn::And(inside, hn::And(hn::Ge(at, hn::Zero(d)), hn::Lt(at, hn::Set(d, limit[axis]))));
      const auto cell = hn::ConvertTo(whole, hn::IfThenElseZero(inside, at));
      // A tile has 7 bricks a side, and this divides by 7 exactly up to 43,690.
      const auto bricks = hn::ShiftRight<3>(cell);
      tile = hn::ShiftRight<18>(hn::Mul(bricks, hn::Set(whole, 37450)));
      brick = hn::Add(hn::Mul(hn::Sub(brick, tile), hn::Set(whole, 7)), bricks);
      voxel = hn::Add(hn::ShiftLeft<3>(voxel), hn::And(cell, hn::Set(whole, 7)));
      hn::Store(tile, whole, block.tile[axis] + k);
    }
    hn::Store(hn::IfThenElse(hn::RebindMask(whole, inside), tile, hn::Set(whole, -1)), whole,
              block.tile[0] + k);
    hn::Store(brick, whole, block.brick + k);
    hn::Store(voxel, whole, block.voxel + k);
  }
}

void project(const float (&rays)[3][kPointBlock], int count, float scale, int side,
             std::int32_t* pixels, float* ranges) {
  const PCL_IA_VECTORS(float, 16) d;
  const hn::RebindToSigned<decltype(d)> whole;
  const auto half = hn::Set(d, static_cast<float>(side) / 2);
  for (int k = 0; k < count; k += static_cast<int>(hn::Lanes(d))) {
    const auto x = hn::LoadU(d, rays[0] + k);
    const auto y = hn::LoadU(d, rays[1] + k);
    const auto z = hn::LoadU(d, rays[2] + k);
    const auto range = hn::Sqrt(hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, z))));
    const auto factor =
        hn::Div(hn::Set(d, scale * 1.41421356F), hn::Sqrt(hn::Mul(range, hn::Add(range, z))));
    const auto u = hn::Mul(x, factor);
    const auto v = hn::Mul(y, factor);
    const auto edge = hn::Sub(half, hn::Set(d, 0.01F));
    const auto inside = hn::And(hn::Lt(hn::Abs(u), edge), hn::Lt(hn::Abs(v), edge));
    const auto column = hn::ConvertTo(whole, hn::IfThenElseZero(inside, hn::Add(u, half)));
    const auto row =
        hn::ConvertTo(whole, hn::IfThenElse(inside, hn::Add(v, half), hn::Add(half, half)));
    hn::StoreU(hn::Add(hn::Mul(row, hn::Set(whole, side)), column), whole, pixels + k);
    hn::StoreU(range, d, ranges + k);
  }
}

void nearest_of_each(const void* nodes, const void* points, const float* queries, int count,
                     float reach, int* positions) {
  constexpr int kDeepest = 640;  // Each level halves a side, and floats allow no more than this.
  const PCL_IA_VECTORS(float, 16) d;
  const hn::RebindToSigned<decltype(d)> whole;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto node_at = [&](std::uint32_t at) HWY_ATTR {
    PlainNode node;
    std::memcpy(&node, static_cast<const char*>(nodes) + at * sizeof node, sizeof node);
    return node;
  };
  for (int first = 0; first < count; first += lanes) {
    alignas(64) float given[3][16];
    for (int k = 0; k < lanes; ++k) {
      for (int axis = 0; axis < 3; ++axis)
        given[axis][k] = queries[3 * std::min(first + k, count - 1) + axis];
    }
    const auto x = hn::Load(d, given[0]);
    const auto y = hn::Load(d, given[1]);
    const auto z = hn::Load(d, given[2]);
    const auto gap_to = [&](const PlainNode& node) HWY_ATTR {
      const auto dx =
          hn::Sub(x, hn::Min(hn::Max(x, hn::Set(d, node.low[0])), hn::Set(d, node.high[0])));
      const auto dy =
          hn::Sub(y, hn::Min(hn::Max(y, hn::Set(d, node.low[1])), hn::Set(d, node.high[1])));
      const auto dz =
          hn::Sub(z, hn::Min(hn::Max(z, hn::Set(d, node.low[2])), hn::Set(d, node.high[2])));
      return hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, hn::Mul(dz, dz)));
    };
    auto least = hn::Set(d, reach * reach);
    auto found = hn::Set(whole, -1);
    std::uint32_t stack[kDeepest];
    const auto scan = [&](const PlainNode& leaf) HWY_ATTR {
      for (std::uint32_t k = leaf.begin; k < leaf.end; ++k) {
        float at[3];
        std::memcpy(at, static_cast<const char*>(points) + k * sizeof(float[4]), sizeof at);
        const auto dx = hn::Sub(x, hn::Set(d, at[0]));
        const auto dy = hn::Sub(y, hn::Set(d, at[1]));
        const auto dz = hn::Sub(z, hn::Set(d, at[2]));
        const auto squared = hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, hn::Mul(dz, dz)));
        found = hn::IfThenElse(hn::RebindMask(whole, hn::Lt(squared, least)),
                               hn::Set(whole, static_cast<int>(k)), found);
        least = hn::Min(least, squared);
      }
    };
    stack[0] = 0;
    for (int top = 1; top > 0;) {
      const std::uint32_t at = stack[--top];
      const PlainNode node = node_at(at);
      if (hn::AllFalse(d, hn::Lt(gap_to(node), least))) continue;
      if (node.second == 0) {
        scan(node);
        continue;
      }
      const auto first_gap = gap_to(node_at(at + 1));
      const auto second_gap = gap_to(node_at(at + node.second));
      const auto for_first = hn::And(hn::Le(first_gap, second_gap), hn::Lt(first_gap, least));
      const auto for_second = hn::And(hn::Lt(second_gap, first_gap), hn::Lt(second_gap, least));
      const bool first_is_nearer = hn::CountTrue(d, for_first) >= hn::CountTrue(d, for_second);
      stack[top] = at + (first_is_nearer ? node.second : 1);
      top += hn::AllFalse(d, hn::Lt(first_is_nearer ? second_gap : first_gap, least)) ? 0 : 1;
      stack[top++] = at + (first_is_nearer ? 1 : node.second);
    }
    alignas(64) std::int32_t results[16];
    hn::Store(found, whole, results);
    std::copy_n(results, std::min(lanes, count - first), positions + first);
  }
}

void fit_planes(ScatterBlock& block, int count) {
  constexpr int kNewtonSteps = 6;
  constexpr float kThinnest = 0.003F;  // Of the total variance; thinner is a line.
  for (int k = 0; k < whole_vectors(count); ++k) {
    const float scale =
        1 / (block.scatter[0][k] + block.scatter[1][k] + block.scatter[2][k] + 1e-20F);
    float xx = scale * block.scatter[0][k];
    float yy = scale * block.scatter[1][k];
    float zz = scale * block.scatter[2][k];
    const float xy = scale * block.scatter[3][k];
    const float yz = scale * block.scatter[4][k];
    const float zx = scale * block.scatter[5][k];
    // From 0, Newton's method climbs to the least root of λ³ - λ² + minors λ - determinant.
    const float minors = xx * yy + yy * zz + zz * xx - xy * xy - yz * yz - zx * zx;
    const float determinant =
        xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * zx) + zx * (xy * yz - yy * zx);
    float least = 0;
    for (int step = 0; step < kNewtonSteps; ++step) {
      least -= (((least - 1) * least + minors) * least - determinant) /
               (std::abs((3 * least - 2) * least + minors) + 1e-5F);
    }
    const float half = (1 - least) / 2;
    const float next = half - std::sqrt(std::abs(half * half - minors + 2 * least * half));
    block.roughness[k] = (std::abs(least) + kThinnest) / (std::abs(next) + kThinnest);

    // Each column of the adjugate of A - λ I is a multiple of the eigenvector. They are added
    // with the signs that make them agree.
    xx -= least;
    yy -= least;
    zz -= least;
    const float a_xy = zx * yz - xy * zz;
    const float a_yz = xy * zx - xx * yz;
    const float a_zx = xy * yz - yy * zx;
    const float a_yy = zz * xx - zx * zx;
    const float a_zz = xx * yy - xy * xy;
    float x = yy * zz - yz * yz + 1e-12F;
    float y = a_xy;
    float z = a_zx;
    float sign = std::copysign(1.0F, x * a_xy + y * a_yy + z * a_yz);
    x += sign * a_xy;
    y += sign * a_yy;
    z += sign * a_yz;
    sign = std::copysign(1.0F, x * a_zx + y * a_yz + z * a_zz);
    x += sign * a_zx;
    y += sign * a_yz;
    z += sign * a_zz;
    const float per_length = 1 / std::sqrt(x * x + y * y + z * z + 1e-36F);
    block.normal[0][k] = x * per_length;
    block.normal[1][k] = y * per_length;
    block.normal[2][k] = z * per_length;
  }
}

void fill_brick(const BrickSite* sites, int count, bool planar, std::uint16_t* brick) {
  constexpr int kSide = 8;
  constexpr int kLayer = kSide * kSide;
  constexpr float kReach = 4;
  // A key is a squared distance, in these parts of a squared voxel, and then the site's index.
  constexpr float kSteps = 128;
  constexpr std::int32_t kOutOfReach = static_cast<std::int32_t>(kReach * kReach * kSteps) << 16;
  alignas(64) std::int32_t keys[kSide][kLayer];
  std::fill_n(&keys[0][0], kSide * kLayer, kOutOfReach);
  for (int s = 0; s < count; ++s) {
    const BrickSite site = sites[s];
    alignas(64) std::int32_t layer[kLayer];
    for (int k = 0; k < kLayer; ++k) {
      const float dx = static_cast<float>(k & (kSide - 1)) - site.x;
      const float dy = static_cast<float>(k >> 3) - site.y;
      layer[k] = static_cast<std::int32_t>(std::min(dx * dx + dy * dy, kReach * kReach) * kSteps)
                     << 16 |
                 site.index;
    }
    const float reach = planar ? 0.5F : kReach;
    const int last = std::min(kSide - 1, static_cast<int>(site.z + reach + kSide) - kSide);
    for (int z = std::max(0, static_cast<int>(site.z - reach + 1)); z <= last; ++z) {
      const float dz = static_cast<float>(z) - site.z;
      const std::int32_t rise = static_cast<std::int32_t>(dz * dz * kSteps) << 16;
      for (int k = 0; k < kLayer; ++k) keys[z][k] = std::min(keys[z][k], layer[k] + rise);
    }
  }
  for (int z = 0; z < kSide; ++z) {
    for (int k = 0; k < kLayer; ++k)
      brick[z * kLayer + k] =
          static_cast<std::uint16_t>(keys[z][k] < kOutOfReach ? keys[z][k] : -1);
  }
}

const PointKernels* point_kernel_table() {
  static const PointKernels table{move, locate, project, nearest_of_each, fit_planes, fill_brick};
  return &table;
}

}  // namespace pcl_ia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pcl_ia {

HWY_EXPORT(point_kernel_table);

const PointKernels& point_kernels() {
  return *HWY_DYNAMIC_DISPATCH(point_kernel_table)();
}

const PointKernels& portable_point_kernels() {
  return *HWY_STATIC_DISPATCH(point_kernel_table)();
}

}  // namespace pcl_ia
#endif
