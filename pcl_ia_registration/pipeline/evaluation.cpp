#include <pcl_ia_registration/pipeline/evaluation.h>

#include <pcl_ia_registration/pipeline/refusal.h>
#include <pcl_ia_registration/support/sentence.h>

#include <iomanip>

namespace pcl_ia {
namespace {

Transform user_pose_of(const Answer& answer) {
  return answer.decision.winner.reading->scene().to_user(answer.fit.placement.pose);
}

/// The root mean square distance between the images of the matched points, or of any if none is. It
/// is taken in the user's terms, since the given pose need not belong to the model.
double distance_between(const Scene& scene, const std::vector<Match>& matches, const Transform& one,
                        const Transform& other) {
  std::vector<std::size_t> indices;
  indices.reserve(matches.size());
  for (const Match& match : matches) indices.push_back(match.source);
  if (indices.empty()) indices = scene.source().some(kPointBlock).original;
  double sum = 0;
  for (const std::size_t index : indices)
    sum += ((one - other) * scene.source().survey().given_at(index).homogeneous()).squaredNorm();
  return std::sqrt(sum / size_of(indices));
}

}  // namespace

double tolerance_of(double noise, double uncertainty) {
  return std::hypot(1.5 * noise, 3 * uncertainty);
}

Evaluation::Evaluation(const Pool& pool, const Answer& ours, const Fit& fit) {
  const Candidate& winner = ours.decision.winner;
  const Reading& reading =
      winner.is_near_guess() ? *winner.reading : *pool.candidates().front().reading;
  const Scene& scene = reading.scene();
  const Descent descent = winner.reading == &reading && reading.admits(winner.explained_by)
                              ? winner.explained_by
                          : reading.admits(Descent::surface) ? Descent::surface
                                                             : Descent::points;
  const Answer own =
      winner.is_near_guess() && ours.fit.iterations > 0
          ? ours
          : fit(pool.assess(reading.minimum_from({scene.guess(), descent, Origin::guess})), true);
  fitted_ = user_pose_of(own);
  correction_ = distance_between(scene, own.fit.matches, scene.given_guess(), fitted_);
  noise_ = scene.target().unit() * own.fit.noise.deviation;
  is_within_noise_ =
      correction_ <= tolerance_of(noise_, scene.target().unit() * own.fit.uncertainty);
  if (ours.converges() && !winner.is_near_guess()) better_ = user_pose_of(ours);

  Candidate given = reading.evaluate({scene.guess()}, descent, Origin::guess);
  given.explained_by = own.decision.winner.explained_by;
  answer_ = fit(pool.assess(given), false);
  // The samples cannot tell the two apart, and only a fit that moves shows what is free.
  if (is_within_noise_ || reading.coincide(own.decision.winner, scene.guess())) {
    answer_.decision = own.decision;
    answer_.fit.free_directions = own.fit.free_directions;
    answer_.fit.is_tied = own.fit.is_tied;
  } else if (ours.converges()) {
    answer_.decision.refusal = Refusal::none;  // add_to() has a better reason.
  }
  if (is_within_noise_) {
    answer_.fit.information = own.fit.information;
    answer_.fit.uncertainty = own.fit.uncertainty;
  }
  if (better_) answer_.decision.refusal = Refusal::none;
  if (ours.converges() &&
      (better_ || !(is_within_noise_ || reading.coincide(winner, scene.guess()))))
    answer_.decision.confidence =
        std::min(answer_.decision.confidence, 1 - ours.decision.confidence);
}

void Evaluation::add_to(Result& result) const {
  const Scene& scene = answer_.decision.winner.reading->scene();
  result.transformation = scene.given_guess();
  result.mirrored = result.transformation.topLeftCorner<3, 3>().determinant() < 0;
  result.fitted_transformation = fitted_;
  result.correction = correction_;
  result.better_transformation = better_;
  if (!result.converged || (is_within_noise_ && !better_)) return;
  result.converged = false;
  result.reason = Reason::misplaced;
  result.message = better_ ? "a pose elsewhere fits better: it is " +
                                 difference_between(scene, result.transformation, *better_)
                           : sentence_of(std::setprecision(3), "our own fit moves the pose by ",
                                         correction_, ", where the noise is ", noise_);
}

}  // namespace pcl_ia
