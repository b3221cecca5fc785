#include "bodies.h"
#include "mesh/cells/faces.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <cassert>

namespace curlew::mesh {

std::vector<Void> check_bodies(const SerialMesh &mesh, const DualGraph &graph,
                               std::span<const SurfaceFace> surface_faces)
{
  assert(graph.n_cells() == mesh.n_cells());
  const OuterBoundary boundary = outer_boundary(mesh, graph);
  const std::vector<Contact> penetrations = find_penetrations(mesh, graph, boundary);
  std::vector<Contact> contacts = find_contacts(boundary);
  contacts.insert(contacts.end(), penetrations.begin(), penetrations.end());
  if (!contacts.empty())
    throw InputError(fmt::format(
        "{}: volumes touch without sharing nodes, as {} and {} do. They would not act on each "
        "other.\nJoin them with `BooleanFragments{{ {}{{:}}; Delete; }}{{}}` or `Coherence;` in "
        "Gmsh, or imprint and merge them in Cubit, and generate the mesh again. If they are meant "
        "to be apart, leave a gap between them.",
        mesh.name, describe_cell(mesh, boundary.faces[contacts[0].face].cell),
        describe_cell(mesh, contacts[0].cell), mesh.kinds.is_section() ? "Surface" : "Volume"));
  return find_voids(mesh, boundary.faces, surface_faces);
}

} // namespace curlew::mesh
