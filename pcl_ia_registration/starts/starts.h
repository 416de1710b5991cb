#pragma once

#include <pcl_ia_registration/judge/trial.h>

namespace pcl_ia {

/// Where starts come from: the guess, the searches, or both.
enum class Reach { guess, elsewhere, everywhere };

/// Hands the trial starts from the guess and, as far as Options::search asks, from everywhere.
void propose(Trial& trial);

/// The part of that which descends on surfaces. Precondition: the trial admits it.
void search_surfaces(Trial& trial, Reach reach);

/// Reports progress. True while a search of this kind should go on.
bool goes_on(const Trial& trial, Descent descent);

}  // namespace pcl_ia
