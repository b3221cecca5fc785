#pragma once

#include "route.h"

#include <array>

namespace curlew::physics::coils {

/// The faces through which a current enters and leaves, by cell of the mesh.
using Terminals = std::array<mesh::EntitySets, 2>;

/// The coil's part of the surfaces that it names. Collective. Throws InputError unless they are
/// apart, both touch each piece of the coil, and they lie on the flux-parallel boundary, are
/// periodic images, or both lie inside the mesh.
Terminals named_terminals(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel,
                          const Coil &coil, const Conductor &conductor);

/// All faces of the two surfaces that a coil names as its Terminals, whether it touches them or
/// not.
mesh::EntitySets terminal_surfaces(const mesh::Mesh &mesh, const Coil &coil);

/// The faces of these cells on the coil's first or second terminal.
mesh::EntitySets terminal_faces(const mesh::Mesh &mesh, const Coil &coil,
                                std::span<const int> cells, int end);

/// The route from the first terminal to the second, as yet without a description. Collective.
Route route_between(const mesh::Mesh &mesh, Conductor conductor, const Terminals &terminals);

/// Those faces of the cells that are among `marked`, without their edges and vertices.
mesh::EntitySets faces_of_cells(const mesh::Mesh &mesh, std::span<const int> cells,
                                std::span<const mesh::EntitySet> marked);

/// Says where a piece is, as in "near (0.5, 0, 1)", for messages. Collective.
std::string locate_piece(const mesh::Mesh &mesh, const Conductor &conductor, int piece);

} // namespace curlew::physics::coils
