#include "antiperiodic.h"
#include "terminals.h"

#include <curlew/input/text.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/mesh/surfaces.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::physics::coils {
namespace {

/// 1 for each node that is a vertex of one of the faces, on any rank.
std::vector<int> vertices_on(const mesh::Mesh &mesh, const mesh::EntitySets &faces)
{
  std::vector<int> is_on(mesh.nodes.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; !faces[cell].empty() && face < mesh.reference(cell).n_faces(); ++face)
      for (const int corner : mesh.reference(cell).corners(face))
        if (faces[cell].has_face(face))
          is_on[mesh.carriers_of(cell)[corner]] = 1;
  mesh::combine(mesh.shared_vertices, is_on, std::bit_or());
  return is_on;
}

bool are_all_among(const mesh::Mesh &mesh, const mesh::EntitySets &faces,
                   std::span<const mesh::EntitySet> others)
{
  const auto is_subset = [](mesh::EntitySet a, mesh::EntitySet b) {
    return (a.bits & ~b.bits) == 0;
  };
  return !parallel::any(mesh.comm, !std::ranges::equal(faces, others, is_subset));
}

/// Whether none of these outer faces is a wall.
bool are_periodic(const mesh::Mesh &mesh, const mesh::EntitySets &faces)
{
  const auto are_apart = [](mesh::EntitySet a, mesh::EntitySet b) { return !a.meets(b); };
  return !mesh.periodicity.empty() && are_all_among(mesh, faces, mesh.outer_faces) &&
         !parallel::any(mesh.comm, !std::ranges::equal(faces, walls(mesh), are_apart));
}

mesh::EntitySets named_terminal(const mesh::Mesh &mesh,
                                std::span<const mesh::EntitySet> flux_parallel, const Coil &coil,
                                const Conductor &conductor, int end)
{
  const std::string &name = coil.terminals[end];
  const input::Location &location = coil.terminals_location;
  mesh::EntitySets faces = terminal_faces(mesh, coil, conductor.cells, end);
  const auto refuse_terminal = [&](const std::string &fault) {
    refuse(location, fmt::format("names the surface \"{}\", which {}", name, fault));
  };

  const std::vector<int> touches = pieces_that_touch(mesh, conductor, faces);
  if (std::ranges::count(touches, 1) == 0)
    refuse_terminal(fmt::format("has no face on the coil \"{}\".\nName the two surfaces where the "
                                "coil ends on the outer boundary.",
                                coil.name));
  const auto is_outer = [&](int cell) { return faces[cell].meets(mesh.outer_faces[cell]); };
  if (coil.has_gap ? parallel::any(mesh.comm, std::ranges::any_of(conductor.cells, is_outer))
                   : !are_all_among(mesh, faces, mesh.outer_faces))
    refuse(location,
           "lie partly inside the mesh and partly on its boundary.\nLead both ends of the "
           "coil to a flux-parallel boundary, or let them face each other across a gap.");
  if (!coil.has_gap && !are_all_among(mesh, faces, flux_parallel) && !are_periodic(mesh, faces))
    refuse_terminal("is flux normal where it meets the coil. No current can cross a surface with "
                    "H x n = 0.\nMake it flux parallel in the subsection Boundary.");
  if (const auto missed = std::ranges::find(touches, 0); missed != touches.end())
    refuse_terminal(fmt::format("misses the piece of the coil {}, so no current can flow in that "
                                "piece.\nJoin the pieces, or give each a material of its own.",
                                locate_piece(mesh, conductor, missed - touches.begin())));
  return faces;
}

} // namespace

Terminals named_terminals(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel,
                          const Coil &coil, const Conductor &conductor)
{
  Terminals terminals{named_terminal(mesh, flux_parallel, coil, conductor, 0),
                      named_terminal(mesh, flux_parallel, coil, conductor, 1)};
  const bool are_apart =
      std::ranges::equal(vertices_on(mesh, terminals[0]), vertices_on(mesh, terminals[1]),
                         [](int first, int second) { return first * second == 0; });
  if (parallel::any(mesh.comm, !are_apart))
    refuse(coil.terminals_location,
           fmt::format("names \"{}\" and \"{}\", which touch each other on the coil and so short "
                       "it.\nName two surfaces that have some of the coil between them everywhere.",
                       coil.terminals[0], coil.terminals[1]));
  for (int k = 0; k < 2; ++k)
    if (are_periodic(mesh, terminals[k]) &&
        !are_all_among(mesh, terminals[1 - k], closure(mesh, terminals[k])))
      refuse(
          coil.terminals_location,
          fmt::format(
              "names the periodic side \"{}\", but the coil does not go on from there into its own "
              "faces on \"{}\".\nName both sides of one pair, and make all strands that pass into "
              "each other one material.",
              coil.terminals[k], coil.terminals[1 - k]));
  return terminals;
}

mesh::EntitySets terminal_surfaces(const mesh::Mesh &mesh, const Coil &coil)
{
  return faces_on(mesh, find_surfaces(mesh, coil.terminals, coil.terminals_location, "Terminals"));
}

mesh::EntitySets terminal_faces(const mesh::Mesh &mesh, const Coil &coil,
                                std::span<const int> cells, int end)
{
  return faces_of_cells(
      mesh, cells,
      mesh::faces_on(mesh, mesh::find_surfaces(mesh, {&coil.terminals[end], 1},
                                               coil.terminals_location, "Terminals")));
}

Route route_between(const mesh::Mesh &mesh, Conductor conductor, const Terminals &terminals)
{
  const std::vector<int> is_at_exit = vertices_on(mesh, terminals[1]);
  mesh::Cut cut;
  // Between periodic sides the current runs in a loop, across which the potential jumps.
  const bool is_loop = are_periodic(mesh, terminals[1]);
  conductor.electrodes = mesh::EntitySets(mesh.n_cells());
  for (const int cell : conductor.cells) {
    if (!is_loop)
      conductor.electrodes[cell].bits = terminals[0][cell].bits | terminals[1][cell].bits;
    mesh::CutCell piece{.cell = cell};
    for (int vertex = 0; vertex < mesh.reference(cell).n_vertices; ++vertex)
      piece.potential[vertex] = is_at_exit[mesh.carriers_of(cell)[vertex]];
    if (std::ranges::count(piece.potential, 1) > 0)
      cut.push_back(piece);
  }
  reverse_in(cut, conductor.reversed);
  return {std::move(conductor), std::move(cut), {}, {}, {}};
}

mesh::EntitySets faces_of_cells(const mesh::Mesh &mesh, std::span<const int> cells,
                                std::span<const mesh::EntitySet> marked)
{
  mesh::EntitySets faces(mesh.n_cells());
  for (const int cell : cells)
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
      if (marked[cell].has_face(face))
        faces[cell].add_face(face);
  return faces;
}

std::string locate_piece(const mesh::Mesh &mesh, const Conductor &conductor, int piece)
{
  const auto is_lowest = [&](GlobalIndex id) {
    return id >= 0 && mesh.periodicity.common_id(id) == conductor.pieces.lowest_vertices[piece];
  };
  Point place{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  GlobalIndex id = -1;
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node)
    if (is_lowest(mesh.vertex_ids[node]) && mesh.vertex_ids[node] > id) {
      id = mesh.vertex_ids[node];
      place = mesh.nodes[node];
    }
  if (parallel::max(mesh.comm, id) != id)
    place.fill(-HUGE_VAL);
  parallel::reduce(mesh.comm, std::span<double>(place), MPI_MAX);
  return fmt::format("near ({:.4g})", fmt::join(place, ", "));
}

} // namespace curlew::physics::coils
