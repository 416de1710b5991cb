#include <pcl_ia_registration/models/parts.h>

namespace pcl_ia {

namespace {

struct ModelEntry {
  Model model;
  const char* name;
  ModelPtr (*make)(ScaleRange);
};

constexpr ModelEntry kModelTable[] = {
    {Model::rigid3d, "rigid3d", make_rigid3d},
    {Model::similarity3d, "similarity3d", make_similarity3d},
    {Model::yaw3d, "yaw3d", make_yaw3d},
    {Model::yawscale3d, "yawscale3d", make_yawscale3d},
    {Model::scale3d, "scale3d", make_scale3d},
    {Model::rigid2d, "rigid2d", make_rigid2d},
    {Model::similarity2d, "similarity2d", make_similarity2d},
    {Model::affine2d, "affine2d", make_affine2d},
    {Model::affine3d, "affine3d", make_affine3d},
};

const ModelEntry* entry_of(Model model) {
  for (const ModelEntry& entry : kModelTable) {
    if (entry.model == model) return &entry;
  }
  return nullptr;
}

}  // namespace

ModelPtr make_model(Model model, ScaleRange scales) {
  return entry_of(model)->make(scales);
}

const char* name_of(Model model) {
  const ModelEntry* entry = entry_of(model);
  return entry != nullptr ? entry->name : "unknown";
}

std::optional<Model> model_named(const std::string& name) {
  for (const ModelEntry& entry : kModelTable) {
    if (name == entry.name) return entry.model;
  }
  return std::nullopt;
}

std::vector<Model> all_models() {
  std::vector<Model> models;
  for (const ModelEntry& entry : kModelTable) models.push_back(entry.model);
  return models;
}

}  // namespace pcl_ia
