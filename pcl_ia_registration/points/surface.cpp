#include <pcl_ia_registration/points/surface.h>

#include <pcl_ia_registration/points/coarse_sample.h>

namespace pcl_ia {

void Surface::touch(Contacts& contacts, const float (&stand_ins)[3][kPointBlock]) const {
  std::array<const Surfel*, kPointBlock> found;
  level_->near(stand_ins, contacts.count, per_scale_, found.data());
  for (int k = 0; k < contacts.count; ++k) {
    for (int axis = 0; axis < 3; ++axis) {
      contacts.offset[axis][k] = found[k]->point[axis];
      contacts.normal[axis][k] = found[k]->normal[axis];
    }
    contacts.smooth[k] = static_cast<float>(found[k]->smooth);
    contacts.is_lone[k] = found[k]->is_lone;
  }
  const float scale = scale_;
  for (int axis = 0; axis < 3; ++axis) {
    for (int k = 0; k < contacts.count; ++k)
      contacts.offset[axis][k] = contacts.point[axis][k] - scale * contacts.offset[axis][k];
  }
}

double Surface::smooth_share(Workers& workers) const {
  int smooth = 0;
  int all = 0;
  for (const Tile* tile : prepared_->tiles(workers)) {
    for (const Surfel& surfel : *tile) smooth += surfel.smooth ? 1 : 0;
    all += tile->size();
  }
  return static_cast<double>(smooth) / std::max(1, all);
}

Surfels Surface::all(Workers& workers) const {
  Surfels surfels = surfels_in(prepared_->tiles(workers));
  for (Surfel& surfel : surfels) surfel = scaled(surfel);
  return surfels;
}

std::pair<Surfels, int> Surface::some_in(const Box& region, int most) const {
  const Box within = own(region);
  const std::vector<const Tile*> tiles = level_->tiles_in(within);
  int total = 0;
  for (const Tile* tile : tiles) total += tile->size();
  const int stride = total / most + 1;
  Surfels surfels;
  surfels.reserve(most + tiles.size());
  for (const Tile* tile : tiles) {
    for (int k = stride / 2; k < tile->size(); k += stride) {
      if (within.contains(tile->begin()[k].point)) surfels.push_back(scaled(tile->begin()[k]));
    }
  }
  return {std::move(surfels), stride};
}

Surfels Surface::coarse(double spacing, Workers& workers) const {
  Surfels surfels = prepared_->coarse(spacing * per_scale_, workers);
  for (Surfel& surfel : surfels) surfel = scaled(surfel);
  return surfels;
}

Surfels Surface::coarse_in(const Box& region, double spacing, Workers& workers) const {
  const std::vector<const Tile*> tiles = level_->tiles_in(own(region), workers);
  if (tiles.empty()) return {};
  Surfels surfels = coarse_sample(tiles, static_cast<float>(spacing) * per_scale_, workers);
  for (Surfel& surfel : surfels) surfel = scaled(surfel);
  return surfels;
}

}  // namespace pcl_ia
