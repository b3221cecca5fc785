#pragma once

#include <curlew/input/location.h>
#include <curlew/mesh/mesh.h>

#include <optional>
#include <string_view>

// Parts of a mesh's surface, as boundary conditions, terminals and face integrals need them.
// `surfaces` are indices into Mesh::surfaces. A message opens with `location`, or with `key` if the
// value came from no file.

namespace curlew::mesh {

/// The surfaces with these names or numbers, ascending. Throws InputError, on all ranks alike, for
/// a name that the mesh lacks.
std::vector<int> find_surfaces(const Mesh &mesh, std::span<const std::string> names,
                               const input::Location &location, std::string_view key);

/// The faces that lie in any of these surfaces. An inner face is marked in both of its cells.
EntitySets faces_on(const Mesh &mesh, std::span<const int> surfaces);

/// The faces of the outer boundary that take a condition, as periodic ones do not.
EntitySets walls(const Mesh &mesh);

/// Throws InputError, on all ranks alike, if one of these surfaces has a periodic face. Collective.
void require_no_periodic_face(const Mesh &mesh, std::span<const int> surfaces,
                              const input::Location &location, std::string_view key);

/// The walls that lie in none of these surfaces.
EntitySets outer_faces_except(const Mesh &mesh, std::span<const int> surfaces);

/// Returns a warning for each of these surfaces that has no face on the outer boundary, for a key
/// that acts only there. Collective.
std::vector<std::string> inner_surface_warnings(const Mesh &mesh, std::span<const int> surfaces,
                                                const input::Location &location,
                                                std::string_view key);

/// Says which voids have a face of their wall in none of these surfaces, as a sentence that opens
/// with the name of the mesh. Empty if there is no such void.
std::optional<std::string> describe_voids_except(const Mesh &mesh, std::span<const int> surfaces);

/// Adds the edges and vertices of what is marked, and marks each entity in all the cells that have
/// it or an image of it, on any rank: a cell may touch a surface by an edge or a vertex alone.
/// Collective.
EntitySets closure(const Mesh &mesh, EntitySets marked);

} // namespace curlew::mesh
