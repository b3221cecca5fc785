#include "antiperiodic.h"
#include "terminals.h"

#include <curlew/input/text.h>
#include <curlew/linalg/disjoint_sets.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/mesh/surfaces.h>

#include <algorithm>

namespace curlew::physics::coils {
namespace {

constexpr int at_first_side = 1, at_second_side = 2;

/// For each node, the antiperiodic sides on which it is a vertex of the cells and has an image in
/// them.
std::vector<int> sides_of_nodes(const mesh::Mesh &mesh, std::span<const int> cells)
{
  std::vector<int> sides(mesh.nodes.size());
  for (const mesh::PeriodicPair &pair : mesh.periodicity.pairs)
    for (int side = 0; pair.sign < 0 && side < 2; ++side) {
      const mesh::EntitySets own = faces_on(mesh, pair.surfaces[side]);
      const mesh::EntitySets images =
          closure(mesh, faces_of_cells(mesh, cells, faces_on(mesh, pair.surfaces[1 - side])));
      for (const int cell : cells)
        for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
          for (const int corner : mesh.reference(cell).corners(face))
            if (own[cell].has_face(face) && images[cell].has_vertex(corner))
              sides[mesh.carriers_of(cell)[corner]] |= side == 0 ? at_first_side : at_second_side;
    }
  return sides;
}

/// Gives each node the sides that the cells lead to from it, without crossing any.
void spread_through_cells(const mesh::Mesh &mesh, std::span<const int> cells,
                          std::vector<int> &sides)
{
  linalg::DisjointSets parts(static_cast<int>(sides.size()));
  for (const int cell : cells)
    for (const int node : mesh.carriers_of(cell))
      parts.join(node, mesh.carriers_of(cell)[0]);
  for (std::vector<int> before; parallel::any(mesh.comm, sides != before);) {
    before = sides;
    for (int node = 0; node < std::ssize(sides); ++node)
      sides[parts.lowest(node)] |= sides[node];
    for (int node = 0; node < std::ssize(sides); ++node)
      sides[node] = sides[parts.lowest(node)];
    mesh::combine(mesh.shared_vertices, sides, std::bit_or());
  }
}

} // namespace

std::vector<int> reversed_cells(const mesh::Mesh &mesh, const Coil &coil,
                                std::span<const int> cells)
{
  if (std::ranges::count(mesh.periodicity.pairs, -1, &mesh::PeriodicPair::sign) == 0)
    return {};
  std::vector<int> sides = sides_of_nodes(mesh, cells), reversed;
  spread_through_cells(mesh, cells, sides);
  if (parallel::any(mesh.comm, std::ranges::count(sides, at_first_side | at_second_side) > 0))
    refuse(coil.location,
           "crosses antiperiodic sides, and reaches from the one to the other, so that its current "
           "would have to be its own opposite.\nMake the sides periodic, or give each conductor a "
           "material and a coil of its own.");
  std::ranges::copy_if(cells, std::back_inserter(reversed), [&](int cell) {
    return sides[mesh.carriers_of(cell)[0]] == at_second_side;
  });
  return reversed;
}

void reverse_in(mesh::Cut &cut, std::span<const int> reversed)
{
  for (auto &[cell, potential] : cut)
    if (std::ranges::binary_search(reversed, cell))
      std::ranges::transform(potential, potential.begin(), std::negate());
}

} // namespace curlew::physics::coils
