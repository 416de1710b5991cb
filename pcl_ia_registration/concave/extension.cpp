#include <pcl_ia_registration/concave/extension.h>

#include <algorithm>

namespace pcl_ia {

double gamma_extension(const Objective& objective, const Eigen::VectorXd& from,
                       const Eigen::VectorXd& direction, double gamma) {
  const std::optional<double> exact = objective.exact_extension(from, direction, gamma);
  return exact ? std::clamp(*exact, 1.0, kLongestExtension)
               : extension_by_bisection(objective, from, direction, gamma);
}

double extension_by_bisection(const Objective& objective, const Eigen::VectorXd& from,
                              const Eigen::VectorXd& direction, double gamma) {
  constexpr double kPrecision = 1e-9;
  const auto inside = [&](double t) { return objective.energy(from + t * direction) >= gamma; };
  if (inside(kLongestExtension)) return kLongestExtension;
  double low = 1;
  double high = kLongestExtension;
  while (high > low * (1 + kPrecision)) {
    const double middle = std::sqrt(low * high);
    (inside(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace pcl_ia
