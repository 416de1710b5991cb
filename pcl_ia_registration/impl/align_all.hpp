#pragma once

#include <pcl_ia_registration/align_all.h>
#include <pcl_ia_registration/impl/colours.hpp>
#include <pcl_ia_registration/impl/kept_target.hpp>
#include <pcl_ia_registration/impl/sensor.hpp>

#include <pcl/console/print.h>

namespace pcl_ia {

/// align_all() for pointers to PCL clouds, with their colours and what they say of their sensors.
/// `guesses` is empty, or has each cloud's pose in one frame. A null pointer is an empty cloud.
template <typename Cloud>
ScanSetResult align_all(const std::vector<pcl::shared_ptr<Cloud>>& clouds,
                        const Options& options = {}, const std::vector<Transform>& guesses = {}) {
  std::vector<Scan> scans(clouds.size());
  std::vector<std::vector<float>> colours(clouds.size());
  for (std::size_t k = 0; k < clouds.size(); ++k) {
    if (guesses.size() == clouds.size()) scans[k].guess = guesses[k];
    if (!clouds[k]) continue;
    scans[k].points = detail::view_of(*clouds[k]);
    detail::describe_sensor(*clouds[k], Transform::Identity(), scans[k].sensor);
    if (!options.ignore_colours) scans[k].colours = detail::colours_of(*clouds[k], colours[k]);
  }
  ScanSetResult result;
  if (guesses.empty() || guesses.size() == clouds.size()) {
    result = align_all(scans, options);
  } else {
    result.stop_reason = StopReason::invalid_input;
    result.message = "there are " + std::to_string(guesses.size()) + " guesses for " +
                     std::to_string(clouds.size()) + " clouds";
    while (result.groups < clouds.size())
      result.scans.push_back({Transform::Identity(), result.groups++, result.message});
  }
  if (result.failed()) PCL_ERROR("[pcl_ia::align_all] %s\n", result.message.c_str());
  return result;
}

}  // namespace pcl_ia
