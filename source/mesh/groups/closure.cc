// The work is in proportion to the marked surface, but for one pass over the cells' vertices.

#include "mesh/topology/corners.h"

#include <curlew/mesh/shared_entities.h>
#include <curlew/mesh/surfaces.h>

#include <algorithm>
#include <cassert>
#include <functional>

namespace curlew::mesh {
namespace {

/// The marked entities by their nodes, without the cells that they were marked in.
struct Marks {
  std::vector<char> at_node;
  std::vector<Corners> edges_and_faces;
};

Marks collect_marks(const Mesh &mesh, EntitySets &marked)
{
  Marks marks{std::vector<char>(mesh.nodes.size()), {}};
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    if (marked[cell].empty())
      continue;
    for (const Entity &entity : entities(mesh.cell_types[cell]))
      if (marked[cell].meets(entity.itself))
        marked[cell] |= entity.closure;
    for (const Entity &entity : entities(mesh.cell_types[cell]))
      if (marked[cell].meets(entity.itself) && entity.dimension == 0)
        marks.at_node[mesh.carriers_of(cell)[entity.index]] = 1;
      else if (marked[cell].meets(entity.itself))
        marks.edges_and_faces.push_back(corners_of(mesh, cell, entity));
  }
  return marks;
}

/// Adds the marks of other ranks.
void exchange_marks(const Mesh &mesh, Marks &marks)
{
  const SharedEntities &shared = mesh.shared_vertices;
  combine(shared, marks.at_node, std::bit_or());

  parallel::Mail mail;
  for_each_neighbour_rank(mesh, [&](int rank, std::span<const int> place_of_node) {
    for (Corners corners : marks.edges_and_faces)
      if (translate(corners, place_of_node))
        mail[rank].write(corners);
  });
  for (auto &[rank, message] : parallel::deliver(mesh.comm, std::move(mail)))
    while (!message.exhausted())
      translate(marks.edges_and_faces.emplace_back(message.read<Corners>()),
                shared.with_rank.at(rank));
}

void apply_marks(const Mesh &mesh, const Marks &marks, int cell, EntitySet &marked)
{
  const std::span<const int> carriers = mesh.carriers_of(cell);
  unsigned vertices = 0;
  for (std::size_t v = 0; v < carriers.size(); ++v)
    vertices |= unsigned(marks.at_node[carriers[v]]) << v;
  if (vertices == 0)
    return;
  for (const Entity &entity : entities(mesh.cell_types[cell]))
    if (entity.dimension < 3 && (entity.vertices & ~vertices) == 0 &&
        !marked.meets(entity.itself) &&
        (entity.dimension == 0 ||
         std::ranges::binary_search(marks.edges_and_faces, corners_of(mesh, cell, entity))))
      marked |= entity.itself;
}

void mark_images(const Mesh &mesh, EntitySets &marked)
{
  const std::vector<Image> &images = mesh.periodicity.images;
  std::vector<char> is_marked(images.size());
  std::ranges::transform(images, is_marked.begin(), [&](const Image &image) {
    return marked[image.cell].meets(EntitySet::of(image.dimension, image.index));
  });
  combine_images(mesh, is_marked, std::bit_or());
  for (std::size_t k = 0; k < images.size(); ++k)
    if (is_marked[k] != 0)
      marked[images[k].cell] |= EntitySet::of(images[k].dimension, images[k].index);
}

} // namespace

EntitySets closure(const Mesh &mesh, EntitySets marked)
{
  assert(std::ssize(marked) == mesh.n_cells());
  Marks marks = collect_marks(mesh, marked);
  exchange_marks(mesh, marks);
  std::ranges::sort(marks.edges_and_faces);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    apply_marks(mesh, marks, cell, marked[cell]);
  if (!mesh.periodicity.empty())
    mark_images(mesh, marked);
  return marked;
}

} // namespace curlew::mesh
