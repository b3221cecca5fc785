// The members of Space that describe its unknowns to the preconditioner.

#include <curlew/fem/space.h>

#include <algorithm>
#include <utility>

namespace curlew::fem {
namespace {

bddc::Edge describe_edge(const Space &space, int cell, int edge)
{
  const mesh::Mesh &mesh = space.mesh();
  const CellFrame &frame = space.frame(cell);
  const std::array<int, 2> nodes = space.ends_of_edge(cell, edge);
  const int lower = mesh.vertex_ids[nodes[0]] < mesh.vertex_ids[nodes[1]] ? 0 : 1;
  // An edge across a film has no length, and all its cells must agree on the one that it is given.
  bddc::Edge result{.length = std::max(norm(mesh.nodes[nodes[1]] - mesh.nodes[nodes[0]]),
                                       mesh.additions.thinnest_film),
                    .first_dof = space.cell_dofs(cell)[space.element(cell).first_on_edge(edge)],
                    .n_dofs = space.order()};
  for (int end = 0; end < 2; ++end) {
    const int vertex = frame.nodes[mesh.reference(cell).edges[edge][end ^ lower]];
    result.vertices[end] = mesh.periodicity.common_id(mesh.vertex_ids[nodes[end ^ lower]]);
    result.fixed[end] = space.fixed(cell).has_vertex(vertex);
    result.negated[end] =
        space.negated(cell).has_vertex(vertex) != space.negated(cell).has_edge(frame.edges[edge]);
  }
  return result;
}

/// An edge that starts at a hanging vertex has more than two hat functions along it.
bool leaves_hanging_vertex(const mesh::Hanging *hanging, int edge)
{
  const auto hangs = [&](int vertex) { return hanging->entities.has_vertex(vertex); };
  return hanging != nullptr && !hanging->entities.has_edge(edge) &&
         std::ranges::any_of(mesh::reference_cell(mesh::CellType::hexahedron).edges[edge], hangs);
}

void append_gradients(const Space &space, int cell, int edge,
                      std::vector<bddc::GradientEntry> &entries)
{
  const mesh::Hanging &hanging = *space.mesh().hanging(cell);
  const auto [from, to] = space.mesh().reference(cell).edges[edge];
  const int function = space.element(cell).first_on_edge(edge);
  for (int vertex = 0; vertex < 8; ++vertex) {
    std::array<double, 8> hat{};
    hat[vertex] = 1;
    hat = hanging.at_vertices(hat);
    if (hat[to] != hat[from])
      entries.push_back({space.cell_dofs(cell)[function],
                         space.mesh().vertex_ids[hanging.carriers[vertex]],
                         space.cell_signs(cell)[function] * (hat[to] - hat[from])});
  }
}

void describe_edges(const Space &space, int subdomain, bddc::Subdomain &outline)
{
  int newest = -1; // places ascend by first appearance, so an edge beyond this one is new
  for (const int cell : space.cells(subdomain)) {
    const std::span<const int> dofs = space.cell_dofs(cell);
    for (int edge = 0; edge < space.mesh().reference(cell).n_edges(); ++edge) {
      if (space.element(cell).n_on_edge(edge) == 0)
        continue;
      const int first = dofs[space.element(cell).first_on_edge(edge)];
      if (first <= newest)
        continue;
      newest = first;
      if (leaves_hanging_vertex(space.mesh().hanging(cell), edge))
        append_gradients(space, cell, edge, outline.gradient);
      else
        outline.edges.push_back(describe_edge(space, cell, edge));
    }
  }
  outline.edges.shrink_to_fit();
}

} // namespace

bddc::Subdomain Space::outline(int subdomain) const
{
  const mesh::Subdomain &in_mesh = grid->subdomains[subdomains[subdomain].mesh_index];
  bddc::Subdomain result;
  result.id = in_mesh.id;
  result.position = in_mesh.position;
  result.dofs = subdomains[subdomain].dofs;
  result.cell_dofs.starts.reserve(cells(subdomain).size() + 1);
  result.cell_dofs.entries.reserve(subdomain_cell_dofs(subdomain).size());
  for (const int cell : cells(subdomain))
    result.cell_dofs.append(cell_dofs(cell));
  if (kind.family == Family::edge && kind.components != Components::across)
    describe_edges(*this, subdomain, result);
  else
    result.constant.assign(result.dofs.size(), 1.0);
  return result;
}

bddc::Interface Space::make_interface() const
{
  std::vector<bddc::Subdomain> numbers(subdomains.size());
  for (std::size_t s = 0; s < subdomains.size(); ++s) {
    numbers[s].id = grid->subdomains[subdomains[s].mesh_index].id;
    numbers[s].dofs = subdomains[s].dofs;
  }
  return {comm(), numbers};
}

} // namespace curlew::fem
