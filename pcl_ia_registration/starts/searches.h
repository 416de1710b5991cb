#pragma once

// Every way in which poses are proposed. starts.cpp has their order.

#include <pcl_ia_registration/points/colour_field.h>
#include <pcl_ia_registration/starts/searcher.h>

namespace pcl_ia {

/// Proposes poses for clouds that sample surfaces, or curves in the plane, each in its own way.
void search_by_shape(Searcher& searcher);
/// The same, briefly, for poses within a radius of the guess.
void search_near_guess(Searcher& searcher);

/// Proposes poses for clouds whose points correspond one to one, among any amount of clutter.
void search_by_points(Searcher& searcher);

/// Proposes poses from the fewest given pairs that fix one. Precondition: Descent::points is
/// admitted.
void search_given_pairs(Searcher& searcher);

/// Carries the part's mean and covariance onto the whole's. That is near the truth when the clouds
/// overlap almost wholly, whatever the points are samples of.
void start_from_moments(Searcher& searcher, Descent descent);

/// Rough poses that lay like patterns of colour on each other, those with most votes first. A patch
/// has a normal and a brighter side, so one match gives a whole pose.
/// Precondition: the model is not planar, and the fields share a unit.
std::vector<Pose> search_by_colour(const ColourPair& colours, const MotionModel& model,
                                   Workers& workers);

// The cheap rivals of the best pose, which no search is sure to meet. A large plain surface fits
// them as well, and only a small feature tells which is right.

/// Slides the part along its weakest directions, to where most of its features fit.
void start_from_slides(Searcher& searcher);

/// Turns the part half round, where that lays most of it on itself.
void start_from_half_turns(Searcher& searcher);

/// Poses that fit alike differ by a symmetry, and symmetries form a group. This proposes the rest
/// of it: every turn about the axes that take the first pose to the others, and their products.
/// Precondition: Descent::surface is admitted.
void search_symmetries(Searcher& searcher, const std::vector<Pose>& alike);

}  // namespace pcl_ia
