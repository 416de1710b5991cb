#pragma once

#include <pcl_ia_registration/judge/reading.h>

namespace pcl_ia {

/// The only place where the options choose what the searches, the judge and the solver do.
Plan plan_for(const Options& options, const Interpretation& interpretation, const Scene& scene,
              const Samples& samples);

/// How to refine a candidate.
FitPlan fit_plan_for(const Candidate& candidate);

/// The caller has said where the source is: by a guess, or by asking for a search near it.
bool has_guess(const Options& options);

/// Whether windows on large clouds will do, at least while the guess holds.
bool reads_windows(const Options& options);

}  // namespace pcl_ia
