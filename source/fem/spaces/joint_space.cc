#include <curlew/fem/cuts.h>
#include <curlew/fem/discrete_gradient.h>
#include <curlew/fem/joint_space.h>
#include <curlew/linalg/disjoint_sets.h>
#include <curlew/mesh/cohomology.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/mesh/surfaces.h>

#include <algorithm>
#include <iterator>
#include <map>

namespace curlew::fem {
namespace {

using Kind = bddc::Role::Kind;

/// For each cell, those of its entities that belong to some insulating cell. Only those beside a
/// conductor need to go through the closure, whose work grows with what is marked.
mesh::EntitySets insulated_entities(const mesh::Mesh &mesh, const std::vector<bool> &insulates)
{
  std::vector<char> conducts(mesh.nodes.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (!insulates[cell])
      for (const int node : mesh.carriers_of(cell))
        conducts[node] = 1;
  mesh::combine_at_vertices(mesh, conducts, std::bit_or());

  mesh::EntitySets marked(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (insulates[cell] &&
        std::ranges::any_of(mesh.carriers_of(cell), [&](int node) { return conducts[node] != 0; }))
      marked[cell] = all_entities(mesh.cell_types[cell]);
  marked = mesh::closure(mesh, std::move(marked));
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (insulates[cell])
      marked[cell] = all_entities(mesh.cell_types[cell]);
  return marked;
}

/// The id of one vertex in each pocket of insulating cells that touches nothing fixed, ascending.
std::vector<GlobalIndex> grounded_vertices(const Space &edges, const std::vector<bool> &insulates)
{
  const std::vector<int> cells = marked_cells(insulates);
  const mesh::Components pockets = mesh::connected_components(edges.mesh(), cells);
  std::vector<int> is_fixed(pockets.count());
  for (std::size_t k = 0; k < cells.size(); ++k)
    if (!edges.fixed(cells[k]).empty())
      is_fixed[pockets.member_components[k]] = 1;
  parallel::reduce<int>(edges.comm(), is_fixed, MPI_MAX);
  std::vector<GlobalIndex> vertices;
  for (int pocket = 0; pocket < pockets.count(); ++pocket)
    if (is_fixed[pocket] == 0 && !pockets.is_twisted[pocket])
      vertices.push_back(pockets.lowest_vertices[pocket]);
  return vertices;
}

Space conductor_space(const Space &edges, std::vector<bool> insulates, mesh::EntitySets insulated)
{
  for (const int cell : edges.cells())
    insulated[cell] |= edges.fixed(cell);
  insulates.flip();
  return {edges.mesh(), edges.basis(), std::move(insulated), insulates};
}

Space potential_space(const Space &edges, const std::vector<bool> &insulates,
                      const mesh::EntitySets &insulated)
{
  const mesh::Mesh &mesh = edges.mesh();
  const std::vector<GlobalIndex> grounded = grounded_vertices(edges, insulates);
  mesh::EntitySets fixed(mesh.n_cells());
  std::vector<bool> support(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    support[cell] = !insulated[cell].empty();
    fixed[cell].bits =
        (all_entities(mesh.cell_types[cell]).bits & ~insulated[cell].bits) | edges.fixed(cell).bits;
    for (int vertex = 0; !grounded.empty() && vertex < mesh.reference(cell).n_vertices; ++vertex)
      if (std::ranges::binary_search(
              grounded,
              mesh.periodicity.common_id(mesh.vertex_ids[mesh.carriers_of(cell)[vertex]])))
        fixed[cell].add_vertex(vertex);
  }
  return {mesh, Basis::lagrange(edges.order()), std::move(fixed), support};
}

} // namespace

/// A subdomain's unknowns are those of T, then those of phi as the rows meet them, then the modes.
class JointSpace::Builder {
public:
  Builder(const Space &the_edges, const std::vector<bool> &marks, const mesh::EntitySets &insulated,
          Potential wanted)
      : edges(the_edges), insulates(marks), inner(conductor_space(edges, insulates, insulated)),
        gradients(cell_gradients(edges))
  {
    if (wanted == Potential::present)
      potential.emplace(potential_space(edges, insulates, insulated));
  }

  GlobalIndex first_mode() const { return inner.n_dofs() + (potential ? potential->n_dofs() : 0); }

  Part build(int subdomain, std::span<const SparseField> modes)
  {
    part = Part();
    begin_with_conductors(subdomain);
    const std::vector<Function> functions = first_functions(subdomain);
    linalg::SparseColumns without_modes;
    node_places.clear();
    for (const auto [cell, function] : functions) {
      if (inner.contains(cell) && inner.cell_dofs(cell)[function] >= 0)
        without_modes.add(inner.cell_dofs(cell)[function], 1);
      if (potential && potential->contains(cell))
        add_gradients(cell, function, without_modes);
      without_modes.close_column();
    }
    label_components(without_modes);
    add_modes(subdomain, modes, without_modes);
    list_nodes(subdomain);
    return std::move(part);
  }

private:
  struct Function {
    int cell = -1, index = 0;
  };

  int add_unknown(GlobalIndex number, Kind kind)
  {
    part.outline.dofs.push_back(number);
    part.outline.roles.push_back({kind});
    part.outline.constant.push_back(kind == Kind::node ? 1 : 0);
    return static_cast<int>(part.outline.dofs.size()) - 1;
  }

  void begin_with_conductors(int subdomain)
  {
    const std::span<const int> cells = edges.cells(subdomain);
    const mesh::Subdomain &in_mesh = *std::ranges::upper_bound(
        edges.mesh().subdomains, cells.front(), {}, &mesh::Subdomain::end_cell);
    part.outline.id = in_mesh.id;
    part.outline.position = in_mesh.position;
    const auto conducting = std::ranges::find_if(cells, [&](int cell) { return !insulates[cell]; });
    if (conducting == cells.end())
      return;
    bddc::Subdomain own = inner.outline(inner.subdomain_of(*conducting));
    for (const GlobalIndex number : own.dofs)
      add_unknown(number, Kind::edge);
    part.outline.edges = std::move(own.edges);
    part.outline.gradient = std::move(own.gradient);
  }

  /// For each free unknown of the edge space, a cell that has it. Any gives the same row.
  std::vector<Function> first_functions(int subdomain) const
  {
    std::vector<Function> functions(edges.dofs(subdomain).size());
    for (const int cell : edges.cells(subdomain))
      for (int index = 0; index < edges.element(cell).size(); ++index)
        if (const int dof = edges.cell_dofs(cell)[index]; dof >= 0 && functions[dof].cell < 0)
          functions[dof] = {cell, index};
    return functions;
  }

  void add_gradients(int cell, int function, linalg::SparseColumns &row)
  {
    const std::span<const GlobalIndex> numbers = potential->dofs(potential->subdomain_of(cell));
    node_places.resize(numbers.size(), -1);
    for (const auto [node, value] : gradients[edges.element_index(cell)].row(function)) {
      const int dof = potential->cell_dofs(cell)[node];
      if (dof < 0 || (!insulates[cell] && node >= potential->element(cell).first_interior()))
        continue;
      if (node_places[dof] < 0)
        node_places[dof] = add_unknown(inner.n_dofs() + numbers[dof], Kind::node);
      row.add(node_places[dof],
              edges.cell_signs(cell)[function] * potential->cell_signs(cell)[node] * value);
    }
  }

  /// Nodes are connected by the rows in which no function of T can cancel their difference.
  void label_components(const linalg::SparseColumns &rows)
  {
    std::vector<bddc::Role> &roles = part.outline.roles;
    linalg::DisjointSets components(static_cast<int>(roles.size()));
    for (int row = 0; row < rows.size(); ++row)
      for (const int dof : rows.rows[row])
        if (const int first = rows.rows[row].front(); roles[first].kind == Kind::node)
          components.join(first, dof);
    for (int dof = 0; dof < std::ssize(roles); ++dof)
      roles[dof].component = components.lowest(dof);
  }

  void add_modes(int subdomain, std::span<const SparseField> modes,
                 const linalg::SparseColumns &others)
  {
    std::multimap<int, std::pair<int, double>> by_row;
    for (int mode = 0; mode < std::ssize(modes); ++mode) {
      const auto start_of = [&](int s) {
        return std::ranges::lower_bound(modes[mode].entries, s, {}, &SparseField::Entry::subdomain);
      };
      const std::span own(start_of(subdomain), start_of(subdomain + 1));
      if (own.empty())
        continue;
      const int place = add_unknown(first_mode() + mode, Kind::mode);
      for (const SparseField::Entry &entry : own)
        by_row.emplace(entry.dof, std::pair(place, entry.value));
    }
    part.rows.rows.starts.reserve(others.size() + 1);
    part.rows.rows.entries.reserve(others.values.size() + by_row.size());
    part.rows.values.reserve(others.values.size() + by_row.size());
    auto next = by_row.begin();
    for (int row = 0; row < others.size(); ++row) {
      part.rows.add_multiple(1, others, row);
      for (; next != by_row.end() && next->first == row; ++next)
        part.rows.add(next->second.first, next->second.second);
      part.rows.close_column();
    }
  }

  void list_nodes(int subdomain)
  {
    const auto has_mode = [&](int row) {
      return row >= 0 && !part.rows.rows[row].empty() &&
             part.outline.roles[part.rows.rows[row].back()].kind == Kind::mode;
    };
    for (const int cell : edges.cells(subdomain)) {
      if (potential && insulates[cell] && std::ranges::none_of(edges.cell_dofs(cell), has_mode)) {
        for (const int dof : potential->cell_dofs(cell))
          part.nodes.entries.push_back(dof >= 0 && dof < std::ssize(node_places) ? node_places[dof]
                                                                                 : -1);
        std::ranges::copy(potential->cell_signs(cell), std::back_inserter(part.node_signs.entries));
      }
      part.nodes.close_list();
      part.node_signs.close_list();
    }
  }

  const Space &edges;
  const std::vector<bool> &insulates;
  const Space inner;
  std::optional<Space> potential;
  const std::vector<CellGradient> gradients;

  Part part;
  std::vector<int> node_places; ///< the place in `part` of each of the potential's unknowns
};

JointSpace::JointSpace(const Space &edges, const std::vector<bool> &insulates,
                       std::span<const SparseField> modes, Potential potential)
    : edge_space(&edges)
{
  assert(edges.basis().family == Family::edge && edges.cells().size() == insulates.size());
  Builder builder(edges, insulates, insulated_entities(edges.mesh(), insulates), potential);
  first_mode = builder.first_mode();
  std::vector<bddc::Subdomain> numbers(edges.n_subdomains());
  bddc::SubdomainVectors ones;
  for (int s = 0; s < edges.n_subdomains(); ++s) {
    parts.push_back(builder.build(s, modes));
    numbers[s].id = id(s);
    numbers[s].dofs = parts[s].outline.dofs;
    ones.emplace_back(numbers[s].dofs.size(), 1.0);
  }
  n_unknowns = std::llround(interface.emplace(edges.comm(), numbers).dot(ones, ones));
}

linalg::IndexLists JointSpace::cell_dofs(int subdomain) const
{
  linalg::IndexLists lists;
  std::vector<int> last_cell(roles(subdomain).size(), -1);
  for (const int cell : edge_space->cells(subdomain)) {
    const std::span<const int> nodes = parts[subdomain].nodes[lists.size()];
    std::ranges::copy(nodes, std::back_inserter(lists.entries));
    for (const int row : nodes.empty() ? edge_space->cell_dofs(cell) : std::span<const int>())
      for (const int dof : row < 0 ? std::span<const int>() : rows(subdomain).rows[row])
        if (std::exchange(last_cell[dof], cell) != cell)
          lists.entries.push_back(dof);
    lists.close_list();
  }
  return lists;
}

bddc::Subdomain JointSpace::outline(int subdomain) const
{
  bddc::Subdomain result = parts[subdomain].outline;
  const linalg::IndexLists lists = cell_dofs(subdomain);
  result.cell_dofs = lists; // a copy has no spare capacity
  return result;
}

void JointSpace::clear(bddc::SubdomainVectors &x, bool nodes) const
{
  for (int s = 0; s < std::ssize(x); ++s)
    for (std::size_t dof = 0; dof < x[s].size(); ++dof)
      if ((roles(s)[dof].kind == Kind::node) == nodes)
        x[s][dof] = 0;
}

double JointSpace::norm(bddc::SubdomainVectors additive) const
{
  interface->assemble(additive);
  return std::sqrt(interface->dot(additive, additive));
}

std::optional<int> JointSpace::place_of_mode(int subdomain, int mode) const
{
  const std::vector<GlobalIndex> &dofs = parts[subdomain].outline.dofs;
  for (int place = static_cast<int>(dofs.size()) - 1; place >= 0 && dofs[place] >= first_mode;
       --place)
    if (dofs[place] == first_mode + mode)
      return place;
  return std::nullopt;
}

bddc::SubdomainVectors JointSpace::expand(const bddc::SubdomainVectors &x) const
{
  bddc::SubdomainVectors field = edge_space->zero_vectors();
  for (std::size_t s = 0; s < parts.size(); ++s)
    for (int row = 0; row < parts[s].rows.size(); ++row)
      parts[s].rows.for_entries(row,
                                [&](int dof, double value) { field[s][row] += value * x[s][dof]; });
  return field;
}

bddc::SubdomainVectors JointSpace::reduce(const bddc::SubdomainVectors &load) const
{
  bddc::SubdomainVectors reduced;
  for (std::size_t s = 0; s < parts.size(); ++s) {
    std::vector<double> &own = reduced.emplace_back(parts[s].outline.dofs.size());
    for (int row = 0; row < parts[s].rows.size(); ++row)
      parts[s].rows.for_entries(row,
                                [&](int dof, double value) { own[dof] += value * load[s][row]; });
  }
  return reduced;
}

} // namespace curlew::fem
