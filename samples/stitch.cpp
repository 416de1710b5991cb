// Puts nine scans of a building together. They come in any order, and each in its own frame.

#include "simulation/building.h"

#include <pcl_ia_registration/align_all.h>

#include <iostream>

int main() {
  const pcl_ia::simulation::ScanSurvey survey = pcl_ia::simulation::survey_building(9, 20000, 1);
  const pcl_ia::ScanSetResult result = pcl_ia::align_all(survey.scans);

  std::cout << result.groups << " group(s) and " << result.joins.size() << " joins in "
            << result.seconds << " s\n";
  double worst = 0;
  for (std::size_t k = 0; k < survey.scans.size(); ++k)
    worst = std::max(
        worst, survey.error(k, result.scans[k].transformation, 0, result.scans[0].transformation));
  std::cout << "The worst scan is " << worst << " m off\n";
  return result.groups == 1 && worst < 0.02 ? 0 : 1;
}
