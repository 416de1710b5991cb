// Highway compiles this file once for each instruction set, and picks one at run time.

#include <pcl_ia_registration/concave/assignment_kernels.h>
#include <pcl_ia_registration/support/vector_tag.h>

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pcl_ia_registration/concave/assignment_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pcl_ia::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = PCL_IA_VECTORS(double, kMostDoubles);

// The arrays have no padding. Their last vector overlaps the one before it, which
// is harmless because a second visit changes nothing.

void lesser(const double* a, const double* b, int size, double* out) {
  const Doubles d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  if (size < lanes) return portable_assignment_kernels().lesser(a, b, size, out);
  for (int next = 0; next < size; next += lanes) {
    const int k = std::min(next, size - lanes);
    hn::StoreU(hn::Min(hn::LoadU(d, a + k), hn::LoadU(d, b + k)), d, out + k);
  }
}

int relax(const PathFront& front_in, const double* costs, double offset, int row) {
  constexpr double kNone = std::numeric_limits<double>::infinity();
  const PathFront front = front_in;  // A copy, which the stores cannot alias.
  const Doubles d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  if (front.size < lanes) return portable_assignment_kernels().relax(front, costs, offset, row);
  const auto offsets = hn::Set(d, offset);
  const auto rows = hn::Set(d, static_cast<double>(row));
  const auto lower = [&](int j) HWY_ATTR {
    const auto through =
        hn::Sub(hn::Add(offsets, hn::LoadU(d, costs + j)), hn::LoadU(d, front.potential + j));
    const auto before = hn::LoadU(d, front.distance + j);
    const auto after = hn::Min(through, before);
    hn::StoreU(after, d, front.distance + j);
    hn::StoreU(hn::IfThenElse(hn::Lt(through, before), rows, hn::LoadU(d, front.previous + j)), d,
               front.previous + j);
    return after;
  };
  // Two vectors a step, or each minimum would wait for the last.
  auto least = hn::Set(d, kNone);
  int done = 0;
  for (; done + 2 * lanes <= front.size; done += 2 * lanes)
    least = hn::Min(least, hn::Min(lower(done), lower(done + lanes)));
  for (; done < front.size; done += lanes)
    least = hn::Min(least, lower(std::min(done, front.size - lanes)));
  least = hn::MinOfLanes(d, least);
  if (!(hn::GetLane(least) < kNone)) return -1;
  for (int next = 0;; next += lanes) {
    const int j = std::min(next, front.size - lanes);
    const auto nearest = hn::Eq(hn::LoadU(d, front.distance + j), least);
    if (!hn::AllFalse(d, nearest)) return j + static_cast<int>(hn::FindFirstTrue(d, nearest));
  }
}

const AssignmentKernels* assignment_kernel_table() {
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
  return &portable_assignment_kernels();
#else
  static const AssignmentKernels table{lesser, relax};
  return &table;
#endif
}

}  // namespace pcl_ia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pcl_ia {
namespace {

void lesser(const double* a, const double* b, int size, double* out) {
  for (int k = 0; k < size; ++k) out[k] = std::min(a[k], b[k]);
}

int relax(const PathFront& front, const double* costs, double offset, int row) {
  int nearest = -1;
  double least = std::numeric_limits<double>::infinity();
  for (int j = 0; j < front.size; ++j) {
    const double through = offset + costs[j] - front.potential[j];
    if (through < front.distance[j]) {
      front.distance[j] = through;
      front.previous[j] = row;
    }
    if (front.distance[j] < least) {
      least = front.distance[j];
      nearest = j;
    }
  }
  return nearest;
}

}  // namespace

HWY_EXPORT(assignment_kernel_table);

const AssignmentKernels& assignment_kernels() {
  return *HWY_DYNAMIC_DISPATCH(assignment_kernel_table)();
}

const AssignmentKernels& portable_assignment_kernels() {
  static const AssignmentKernels table{lesser, relax};
  return table;
}

}  // namespace pcl_ia
#endif
