#include <pcl_ia_registration/starts/object_search.h>

#include <pcl_ia_registration/starts/starts.h>

namespace pcl_ia {

void search_among_objects(Trial& trial) {
  const Scene& scene = trial.scene();
  const PreparedPoints* objects = trial.visibility().objects();
  if (objects == nullptr || objects->is_collinear()) return;
  Trial inner(
      scene.is_swapped()
          ? Scene(*objects, scene.target().prepared(), scene.options().model, scene.options())
          : Scene(scene.source().prepared(), *objects, scene.options().model, scene.options()),
      trial.run());
  // The inner trial's minima are handed on as they are: a descent on the whole scene would let the
  // table pull at them. It is the outer trial that says when to stop.
  std::vector<Pose> handed;
  inner.report_to([&] {
    std::vector<Pose> fresh;
    for (std::size_t k = 0; k < inner.candidates().size(); ++k) {
      const Pose& pose = inner.candidates()[k].pose();
      if (k < handed.size() && inner.distance(handed[k], pose) == 0) continue;
      handed.resize(std::max(handed.size(), k + 1));
      handed[k] = pose;
      fresh.push_back(scene.from_user(inner.scene().to_user(pose)));
    }
    trial.record_all(fresh, Origin::search);
    return goes_on(trial, Descent::surface);
  });
  inner.admit(Descent::surface);
  search_surfaces(inner, Reach::everywhere);
  goes_on(inner, Descent::surface);
}

}  // namespace pcl_ia
