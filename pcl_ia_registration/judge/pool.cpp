#include <pcl_ia_registration/judge/pool.h>

#include <pcl_ia_registration/judge/copies.h>

#include <algorithm>

namespace pcl_ia {

namespace {

/// The second candidate's pose, in the first one's coordinates.
Pose pose_beside(const Candidate& one, const Candidate& other) {
  return other.reading == one.reading
             ? other.pose()
             : one.reading->scene().to_working(other.reading->scene().to_user(other.pose()));
}

}  // namespace

bool exclude(const Candidate& one, const Candidate& other) {
  const Pose pose = pose_beside(one, other);
  return one.reading->coincide(one, pose) || exclude_each_other(one, pose);
}

Relation relation_of(const Candidate& one, const Candidate& other) {
  constexpr double kElsewhere = 0.15;  // In radii of the part.
  const Reading& reading = *one.reading;
  const Scene& scene = reading.scene();
  const Pose pose = pose_beside(one, other);
  if (reading.coincide(one, pose)) return Relation::same;
  const double apart = reading.distance(one.pose(), pose) / reading.samples().spread().radius();
  if (apart <= kElsewhere) return Relation::beside;
  const double slack = reading.model_in_scene() ? 2 : 1;  // One view fixes its poses less well.
  // A scan may lie on itself after a short slide too, but a closed model only by a symmetry.
  if ((2 * apart > 1 || reading.model_in_scene()) &&
      lays_part_on_itself(scene, reading.samples(), one.pose().inverse().after(pose), kStrays,
                          slack))
    return Relation::symmetric;
  return may_hold_copies(reading) && !exclude_each_other(one, pose) ? Relation::separate
                                                                    : Relation::rival;
}

Reading& Pool::add(std::unique_ptr<Reading> reading) {
  if (readings_.empty()) rules_ = reading->plan().rules;
  append(reading->unmeasured({reading->scene().guess()}, Descent::surface, Origin::unmoved));
  return *readings_.emplace_back(std::move(reading));
}

void Pool::admit(Reading& reading, Descent descent) {
  if (reading.admits(descent)) return;
  reading.admit(descent);
  const InterruptionScope to_the_end;  // Once it is admitted, every candidate has its measurements.
  reading.run().workers().for_each(size_of(candidates_), [&](int k) {
    if (candidates_[k].reading == &reading) reading.measure(descent, candidates_[k]);
  });
}

const Candidate& Pool::append(Candidate candidate) {
  candidate.id = size_of(candidates_);
  return candidates_.emplace_back(std::move(candidate));
}

Candidate* Pool::minimum_at(const Reading& reading, const Pose& pose, Descent descent) {
  const bool is_allowed =
      reading.unmeasured({pose}, descent, Origin::search).broken_limit == nullptr;
  const auto same = std::find_if(candidates_.begin(), candidates_.end(), [&](const Candidate& c) {
    return c.reading == &reading && c.descent == descent && c.origin < Origin::least_energy &&
           (c.broken_limit == nullptr) == is_allowed &&
           reading.distance(c.pose(), pose) <= reading.resolution(descent);
  });
  return same == candidates_.end() ? nullptr : &*same;
}

void Pool::record(const Candidate& candidate) {
  if (!candidate.reading->scene().is_in_scope(candidate.pose())) return;
  Candidate* const same = minimum_at(*candidate.reading, candidate.pose(), candidate.descent);
  if (same == nullptr) {
    append(candidate);
    return;
  }
  Candidate merged = candidate.support() > same->support() ? candidate : *same;
  merged.id = same->id;
  merged.excluded_in_turn = same->excluded_in_turn;
  merged.origin = std::min(same->origin, candidate.origin);
  merged.arrivals = same->arrivals + candidate.arrivals;
  *same = std::move(merged);
}

void Pool::revise(const Candidate& candidate) {
  for (Candidate& other : candidates_) {
    if (other.log_odds >= candidate.log_odds && other.reading == candidate.reading &&
        candidate.id >= 0 && candidate.reading->coincide(candidate, other.pose()))
      other.add_likelihood_ratio(candidate.log_odds - other.log_odds - kSamplingError);
  }
  if (candidate.id < 0) {
    append(candidate);
  } else {
    candidates_[candidate.id] = candidate;
  }
}

void Pool::set_aside(const Candidate& found, const Candidate& fitted) {
  found.reading->run().workers().for_each(size_of(candidates_), [&](int k) {
    Candidate& one = candidates_[k];
    if (coverage_.is_open(one) && one.is_supported() &&
        (exclude(found, one) || exclude(fitted, one)))
      one.excluded_in_turn = coverage_.turn;
  });
  ++coverage_.turn;
}

void Pool::believe_guess() {
  rules_.has_guess = true;
  for (Candidate& candidate : candidates_) candidate.reading->set_prior(true, candidate);
}

std::vector<const Candidate*> Pool::those(const Filter& passes) const {
  std::vector<const Candidate*> some;
  for (const Candidate& candidate : candidates_) {
    if (!passes || passes(candidate)) some.push_back(&candidate);
  }
  return some;
}

std::vector<const Candidate*> Pool::ranked(const Reading& reading) const {
  std::vector<const Candidate*> some = those([&](const Candidate& one) {
    return one.reading == &reading && one.is_supported() && one.broken_limit == nullptr &&
           coverage_.is_open(one);
  });
  std::stable_sort(some.begin(), some.end(), [](const Candidate* a, const Candidate* b) {
    return a->log_odds > b->log_odds;
  });
  return some;
}

Reading& Pool::reading_of(const Candidate& candidate) const {
  return **std::find_if(readings_.begin(), readings_.end(),
                        [&](const auto& reading) { return reading.get() == candidate.reading; });
}

Decision Pool::decide(const Filter& passes) const {
  return pcl_ia::decide(those(passes), relation_of, rules_, coverage_);
}

Decision Pool::decide(const Reading& reading) const {
  Rules rules = rules_;
  rules.allows_mirror = true;
  rules.energy = EnergyDecides::never;
  return pcl_ia::decide(those([&](const Candidate& one) { return one.reading == &reading; }),
                        relation_of, rules, {coverage_.has_rivals});
}

Decision Pool::assess(const Candidate& winner) const {
  return pcl_ia::assess(winner, those({}), relation_of, rules_, coverage_);
}

}  // namespace pcl_ia
