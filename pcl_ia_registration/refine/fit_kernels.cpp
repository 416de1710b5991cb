// Highway compiles this file once for each instruction set, and picks one at run time.

#include <pcl_ia_registration/refine/fit_kernels.h>
#include <pcl_ia_registration/support/vector_tag.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pcl_ia_registration/refine/fit_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pcl_ia::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// out[i][j] = Σ weight column_i column_j for i ≤ j < `used`, which is a multiple of 4.
template <int kColumns>
void sum_products(const float (&columns)[kColumns][kPointBlock], int used, const float* weight,
                  int count, float (&out)[kColumns][kColumns]) {
  const PCL_IA_VECTORS(float, 16) d;
  for (int i = 0; i < used; ++i) {
    // A fixed number of sums stays in registers, which is worth the wasted lower triangle.
    auto first = hn::Zero(d);
    auto second = first;
    auto third = first;
    auto fourth = first;
    for (int j = i / 4 * 4; j < used; j += 4) {
      first = second = third = fourth = hn::Zero(d);
      for (int k = 0; k < count; k += static_cast<int>(hn::Lanes(d))) {
        const auto weighted = hn::Mul(hn::Load(d, weight + k), hn::Load(d, columns[i] + k));
        first = hn::MulAdd(weighted, hn::Load(d, columns[j] + k), first);
        second = hn::MulAdd(weighted, hn::Load(d, columns[j + 1] + k), second);
        third = hn::MulAdd(weighted, hn::Load(d, columns[j + 2] + k), third);
        fourth = hn::MulAdd(weighted, hn::Load(d, columns[j + 3] + k), fourth);
      }
      out[i][j] = hn::GetLane(hn::SumOfLanes(d, first));
      out[i][j + 1] = hn::GetLane(hn::SumOfLanes(d, second));
      out[i][j + 2] = hn::GetLane(hn::SumOfLanes(d, third));
      out[i][j + 3] = hn::GetLane(hn::SumOfLanes(d, fourth));
    }
  }
}

void sum_planes(const PlaneArrays& planes, const float* centre, const float (*generators)[9],
                int generator_count, PlaneSums& sums) {
  const PCL_IA_VECTORS(float, 16) d;
  const int height_column = 3 + generator_count;
  const int used = height_column / 4 * 4 + 4;
  alignas(64) float rows[kPlaneColumns][kPointBlock];
  alignas(64) float arms[4][kPointBlock];
  alignas(64) float weights[kPointBlock];
  for (int k = 0; k < planes.count; k += static_cast<int>(hn::Lanes(d))) {
    // What has no weight may hold anything, even NaN.
    const auto weight = hn::LoadU(d, planes.weight + k);
    const auto counts = hn::And(hn::FirstN(d, planes.count - k), hn::Gt(weight, hn::Zero(d)));
    const auto keep = [&](hn::Vec<decltype(d)> values, float* to) HWY_ATTR {
      values = hn::IfThenElseZero(counts, values);
      hn::Store(values, d, to + k);
      return values;
    };
    const auto x = keep(hn::Sub(hn::LoadU(d, planes.point[0] + k), hn::Set(d, centre[0])), arms[0]);
    const auto y = keep(hn::Sub(hn::LoadU(d, planes.point[1] + k), hn::Set(d, centre[1])), arms[1]);
    const auto z = keep(hn::Sub(hn::LoadU(d, planes.point[2] + k), hn::Set(d, centre[2])), arms[2]);
    keep(hn::Set(d, 1), arms[3]);
    keep(weight, weights);
    keep(hn::LoadU(d, planes.height + k), rows[height_column]);
    for (int spare = height_column + 1; spare < used; ++spare) keep(hn::Zero(d), rows[spare]);
    for (int axis = 0; axis < 3; ++axis) keep(hn::LoadU(d, planes.normal[axis] + k), rows[axis]);
    for (int g = 0; g < generator_count; ++g) {
      auto motion = hn::Zero(d);
      for (int axis = 0; axis < 3; ++axis) {
        const float* m = generators[g] + axis;
        const auto along = hn::MulAdd(
            hn::Set(d, m[0]), x, hn::MulAdd(hn::Set(d, m[3]), y, hn::Mul(hn::Set(d, m[6]), z)));
        motion = hn::MulAdd(hn::Load(d, rows[axis] + k), along, motion);
      }
      hn::Store(motion, d, rows[3 + g] + k);
    }
  }
  sum_products(rows, used, weights, planes.count, sums.rows);
  sum_products(arms, 4, weights, planes.count, sums.arms);
}

const FitKernels* fit_kernel_table() {
  static const FitKernels table{sum_planes};
  return &table;
}

}  // namespace pcl_ia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pcl_ia {

HWY_EXPORT(fit_kernel_table);

const FitKernels& fit_kernels() {
  return *HWY_DYNAMIC_DISPATCH(fit_kernel_table)();
}

const FitKernels& portable_fit_kernels() {
  return *HWY_STATIC_DISPATCH(fit_kernel_table)();
}

}  // namespace pcl_ia
#endif
