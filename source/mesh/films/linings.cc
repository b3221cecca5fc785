#include "faces_behind.h"
#include "linings.h"
#include "mesh/hash.h"
#include "mesh/layers/rebuilding.h"

#include <curlew/input/text.h>
#include <curlew/mesh/flat_face.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace curlew::mesh {
namespace {

EntitySets faces_of_linings(const Mesh &mesh, std::span<const Lining> linings)
{
  EntitySets faces(mesh.n_cells());
  for (const Lining &lining : linings)
    faces[lining.cell].add_face(lining.face);
  return faces;
}

void require_one_coating_a_face(const Mesh &mesh, std::span<const Coating> coatings,
                                std::span<const Lining> linings)
{
  parallel::collectively(mesh.comm, [&] {
    const auto twin = std::ranges::adjacent_find(linings, [](const Lining &a, const Lining &b) {
      return a.cell == b.cell && a.face == b.face;
    });
    if (twin != linings.end())
      refuse(coatings[twin[1].coating].location,
             fmt::format("has a face near ({:.4g}) in common with {}, and each face can hold only "
                         "one thin layer.\nGive them surfaces that do not overlap. The further "
                         "metals of a tape are its Sheet layers.",
                         fmt::join(FlatFace(mesh, twin->cell, twin->face).centre, ", "),
                         coatings[twin->coating].location.key));
  });
}

/// Where a sheet or a contact ends on the surface of a body, the faces of that surface around its
/// rim are lined too. A sheet then has a *foot* of its own material on the body, through which its
/// current or its flux passes. A contact has a *collar* of the material outside, without which the
/// bodies that it parts would still share the vertices of its rim.
std::vector<Lining> feet_and_collars(const Mesh &mesh, std::span<const Coating> coatings,
                                     std::span<const Lining> linings)
{
  // A material is *inner* at a vertex if one of its cells has a lining of that kind there.
  const auto key_of_inner = [&](int cell, int vertex, int coating) {
    const GlobalIndex id =
        mesh.periodicity.common_id(mesh.vertex_ids[mesh.vertices_of(cell)[vertex]]);
    return as_key(
        hash(hash(hash(0, id), mesh.materials[cell]), static_cast<int>(coatings[coating].kind)));
  };
  std::vector<int> last_coatings(mesh.nodes.size(), -1); // by node
  std::vector<GlobalIndex> inner, asked;
  for (const auto &[cell, face, coating, material] : linings)
    for (const int vertex : cycle_of(mesh, cell, face))
      if (coatings[coating].kind != Coating::Kind::skin) {
        int &last = last_coatings[mesh.vertices_of(cell)[vertex]];
        last = std::max(last, coating);
        inner.push_back(key_of_inner(cell, vertex, coating));
      }
  combine_at_vertices(mesh, last_coatings, std::ranges::max);

  const EntitySets lined = faces_of_linings(mesh, linings);
  std::vector<Lining> near;
  std::vector<std::size_t> askers;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
      int coating = -1;
      for (const int vertex : cycle_of(mesh, cell, face))
        coating = std::max(coating, last_coatings[mesh.vertices_of(cell)[vertex]]);
      if (coating < 0 || lined[cell].has_face(face) || is_cap(mesh, cell, face))
        continue;
      for (const int vertex : cycle_of(mesh, cell, face)) {
        asked.push_back(key_of_inner(cell, vertex, coating));
        askers.push_back(near.size());
      }
      near.push_back({cell, face, coating});
    }

  // The value of a side is twice its material, and one more if that is inner at any of its
  // vertices.
  std::vector<FaceValue> sides;
  sides.reserve(near.size());
  for (const Lining &side : near)
    sides.push_back({side.cell, side.face, 2 * mesh.materials[side.cell]});
  for (std::size_t k = 0; const char is_inner : parallel::are_offered(mesh.comm, asked, inner))
    sides[askers[k++]].value |= is_inner != 0 ? 1 : 0;
  const std::vector<int> behind = values_behind(mesh, sides);

  // A face is lined if it has an inner material on just one side.
  std::vector<Lining> added;
  for (std::size_t k = 0; k < near.size(); ++k) {
    const int own = sides[k].value;
    if (behind[k] < 0 || own % 2 == behind[k] % 2)
      continue;
    const Coating &coating = coatings[near[k].coating];
    const int outer = (own % 2 == 0 ? own : behind[k]) / 2;
    if (coating.kind == Coating::Kind::contact)
      added.emplace_back(near[k]).material = outer;
    else if (coating.joins[outer])
      added.emplace_back(near[k]).material = coating.layers.material;
  }
  return added;
}

std::vector<Lining> list_linings(const Mesh &mesh, std::span<const Coating> coatings)
{
  std::vector<Lining> linings;
  for (int coating = 0; coating < std::ssize(coatings); ++coating)
    for_each_face(mesh, coatings[coating].faces(mesh), [&](int cell, int face) {
      linings.push_back({cell, face, coating, coatings[coating].layers.material});
    });
  std::sort(linings.begin(), linings.end());
  require_one_coating_a_face(mesh, coatings, linings);
  std::ranges::copy(feet_and_collars(mesh, coatings, linings), std::back_inserter(linings));
  std::sort(linings.begin(), linings.end());
  return linings;
}

} // namespace

GlobalIndex edge_key(const Mesh &mesh, int cell, int a, int b)
{
  const std::span<const int> nodes = mesh.vertices_of(cell);
  return edge_key(mesh.vertex_ids[nodes[a]], mesh.vertex_ids[nodes[b]]);
}

Linings::Linings(const Mesh &the_mesh, std::span<const Coating> the_coatings)
    : mesh(the_mesh), coatings(the_coatings), all(list_linings(mesh, coatings)),
      faces(faces_of_linings(mesh, all)),
      fans(mesh, faces, std::vector<bool>(mesh.material_names.size(), true)),
      is_lined(fans.corners.size())
{
  for (const Lining &lining : all)
    for (const int vertex : cycle_of(mesh, lining.cell, lining.face))
      is_lined[fans.index_of(lining.cell, vertex)] = 1;
  fans.combine_corners(is_lined, std::bit_or());
}

GlobalIndex Linings::vertex_id(int cell, int vertex) const
{
  const GlobalIndex old = mesh.vertex_ids[mesh.vertices_of(cell)[vertex]];
  return fan_at(cell, vertex) < 0 ? old : derived_id(old, fan_at(cell, vertex), 0);
}

GlobalIndex Linings::new_edge(int cell, int a, int b) const
{
  return edge_key(vertex_id(cell, a), vertex_id(cell, b));
}

// The greatest count spreads from coating to coating, through the vertices that they share.
std::vector<int> Linings::count_films() const
{
  const auto greatest_nearby = [&](std::vector<int> values) {
    std::vector<int> node_values(mesh.nodes.size());
    const auto for_each_node = [&](auto visit) {
      for (const Lining &lining : all)
        for (const int vertex : cycle_of(mesh, lining.cell, lining.face))
          visit(node_values[mesh.vertices_of(lining.cell)[vertex]], values[lining.coating]);
    };
    for_each_node([](int &node_value, int value) { node_value = std::max(node_value, value); });
    combine_at_vertices(mesh, node_values, std::ranges::max);
    for_each_node([](int node_value, int &value) { value = std::max(node_value, value); });
    parallel::reduce<int>(mesh.comm, values, MPI_MAX);
    return values;
  };

  std::vector<int> counts(coatings.size()), skins(counts.size()); // one more than a skin's index
  for (int k = 0; k < std::ssize(coatings); ++k) {
    counts[k] = coatings[k].layers.count;
    skins[k] = coatings[k].kind == Coating::Kind::skin ? k + 1 : 0;
  }
  for (std::size_t k = 0; const int skin : greatest_nearby(skins))
    if (const Coating &other = coatings[k++]; skin > 0 && other.kind != Coating::Kind::skin)
      refuse(coatings[skin - 1].location,
             fmt::format("replaces a surface that {} touches, and the current could not pass from "
                         "the one into the other.\nSet Skin = meshed.",
                         other.location.key));
  for (std::vector<int> before; before != counts; counts = greatest_nearby(counts))
    before = counts;
  return counts;
}

} // namespace curlew::mesh
