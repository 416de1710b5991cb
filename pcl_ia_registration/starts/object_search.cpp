#include <pcl_ia_registration/starts/object_search.h>

#include <pcl_ia_registration/starts/starts.h>

namespace pcl_ia {

void search_among_objects(HypothesisSet& hypotheses) {
  const Scene& scene = hypotheses.scene();
  const PreparedPoints* objects = hypotheses.model_in_scene()->objects;
  if (objects == nullptr || objects->is_collinear()) return;
  HypothesisSet inner(
      scene.is_swapped()
          ? Scene(*objects, scene.target().prepared(), scene.options().model, scene.options())
          : Scene(scene.source().prepared(), *objects, scene.options().model, scene.options()),
      hypotheses.run());
  // The inner minima are handed on as they are: a descent on the whole scene would let the
  // table pull at them. It is the outer set that says when to stop.
  std::vector<Pose> handed;
  inner.goes_on = [&] {
    std::vector<Pose> fresh;
    for (std::size_t k = 0; k < inner.candidates().size(); ++k) {
      const Pose& pose = inner.candidates()[k].pose();
      if (k < handed.size() && inner.distance(handed[k], pose) == 0) continue;
      handed.resize(std::max(handed.size(), k + 1));
      handed[k] = pose;
      fresh.push_back(scene.from_user(inner.scene().to_user(pose)));
    }
    std::vector<std::optional<Candidate>> ends(fresh.size());
    hypotheses.run().workers().for_each(size_of(fresh), [&](int k) {
      ends[k] = hypotheses.evaluate({fresh[k]}, Descent::surface, Origin::search);
    });
    for (const std::optional<Candidate>& end : ends) {
      if (end) hypotheses.record(*end);
    }
    hypotheses.was_searched = inner.was_searched;
    return goes_on(hypotheses);
  };
  inner.outer = &hypotheses;
  inner.admit(Descent::surface);
  search_surfaces(inner, Reach::everywhere);
  goes_on(inner);
}

}  // namespace pcl_ia
