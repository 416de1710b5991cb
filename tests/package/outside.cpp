#include <pcl_ia_registration/inner_approximation_rpm.h>

#include <pcl/point_types.h>
#include <pcl/registration/correspondence_rejection_one_to_one.h>

int main() {
  using Cloud = pcl::PointCloud<pcl::PointXYZ>;
  const auto source = pcl::make_shared<Cloud>();
  const auto target = pcl::make_shared<Cloud>();
  for (int k = 0; k < 20; ++k) {
    const auto t = static_cast<float>(k * k);
    source->emplace_back(std::sin(t), std::sin(2 * t), std::sin(3 * t));
    target->emplace_back(5 - std::sin(t), -std::sin(2 * t), std::sin(3 * t));
  }
  pcl::InnerApproximationRPM<pcl::PointXYZ, pcl::PointXYZ> registration;
  registration.addCorrespondenceRejector(
      pcl::make_shared<pcl::registration::CorrespondenceRejectorOneToOne>());
  registration.setInputSource(source);
  registration.setInputTarget(target);
  Cloud aligned;
  registration.align(aligned);
  return registration.hasConverged() &&
                 std::abs(registration.getFinalTransformation()(0, 3) - 5) < 1e-4
             ? 0
             : 1;
}
