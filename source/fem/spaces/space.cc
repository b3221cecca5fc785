#include <curlew/fem/space.h>
#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <limits>
#include <numeric>
#include <unordered_map>
#include <utility>

namespace curlew::fem {

void add(Field &y, double factor, const Field &x)
{
  linalg::add(y.free, factor, x.free);
  linalg::add(y.fixed, factor, x.fixed);
}

/// Numbers one subdomain's unknowns at a time, in the order in which its cells meet them. Blocks of
/// a box thus get equal numbers wherever they lie.
class Space::LocalNumbering {
public:
  explicit LocalNumbering(const mesh::Numbering &numbering)
      : global(numbering), owned(numbering.end_owned - numbering.first_owned, unseen)
  {
  }

  /// The places of an entity's unknowns are first + step * k.
  struct Run {
    int first, step;

    /// Writes the places and signs of a cell's functions on the entity.
    void write(std::span<const SignedIndex> agreed, int *to_places, std::int8_t *to_signs) const
    {
      for (const SignedIndex &function : agreed) {
        *to_places++ = first + step * function.index;
        *to_signs++ = static_cast<std::int8_t>(function.sign);
      }
    }
  };

  Run places_of(GlobalIndex first_dof, int count, bool fixed)
  {
    int &place = entry(first_dof);
    if (place == unseen) {
      seen.push_back(first_dof);
      place = fixed ? -1 - current.n_fixed : static_cast<int>(current.dofs.size());
      if (fixed)
        current.n_fixed += count;
      else
        for (int k = 0; k < count; ++k)
          current.dofs.push_back(first_dof + k);
    }
    assert((place < 0) == fixed && "the cells around an entity must agree on its constraint");
    return {place, fixed ? -1 : 1};
  }

  Subdomain finish_subdomain(int in_mesh, int first, int end)
  {
    for (const GlobalIndex dof : seen)
      entry(dof) = unseen;
    seen.clear();
    // A copy has no spare capacity.
    Subdomain result{in_mesh, first, end, current.dofs, current.n_fixed};
    current.dofs.clear();
    current.n_fixed = 0;
    return result;
  }

  const mesh::Numbering &global;

private:
  static constexpr int unseen = std::numeric_limits<int>::max();

  int &entry(GlobalIndex dof)
  {
    if (dof >= global.first_owned && dof < global.end_owned)
      return owned[dof - global.first_owned];
    return others.try_emplace(dof, unseen).first->second;
  }

  std::vector<int> owned;
  std::unordered_map<GlobalIndex, int> others;
  std::vector<GlobalIndex> seen;
  Subdomain current;
};

Space::Space(const mesh::Mesh &mesh, Element element, std::vector<mesh::EntitySet> fixed)
    : grid(&mesh), reference_element(std::move(element)), constraints(std::move(fixed))
{
  number(mesh::number_dofs(mesh, reference_element.dofs_per_entity()),
         std::vector<bool>(mesh.n_cells(), true));
}

Space::Space(const mesh::Mesh &mesh, Element element, std::vector<mesh::EntitySet> fixed,
             const std::vector<bool> &support)
    : grid(&mesh), reference_element(std::move(element)), constraints(std::move(fixed))
{
  number(mesh::number_dofs(mesh, reference_element.dofs_per_entity(), support), support);
}

void Space::number(const mesh::Numbering &numbering, const std::vector<bool> &support)
{
  const int n_cells = grid->n_cells();
  assert(element().cell_type() == grid->cell_type);
  assert(constraints.empty() || std::ssize(constraints) == n_cells);
  n_global = numbering.n_dofs;
  constraints.resize(n_cells);
  frames = all_frames();
  cell_frames.resize(n_cells);
  cell_places.assign(n_cells, -1);
  cell_subdomains.resize(n_cells);
  places.resize(width() * std::count(support.begin(), support.end(), true));
  signs.assign(places.size(), 1);

  LocalNumbering local(numbering);
  for (int s = 0; s < std::ssize(grid->subdomains); ++s) {
    const int first = std::ssize(members);
    for (int cell = grid->subdomains[s].first_cell; cell < grid->subdomains[s].end_cell; ++cell) {
      cell_frames[cell] = choose_frame(*grid, cell);
      if (!support[cell])
        continue;
      cell_subdomains[cell] = n_subdomains();
      cell_places[cell] = std::ssize(members);
      members.push_back(cell);
      number_vertices(cell, local);
      number_edges(cell, local);
      number_faces(cell, local);
      number_interior(cell, local);
    }
    if (std::ssize(members) > first)
      subdomains.push_back(local.finish_subdomain(s, first, std::ssize(members)));
  }
}

GlobalIndex Space::vertex_id(int cell, int vertex) const
{
  return grid->vertex_ids[grid->nodes_of(cell)[frame(cell).nodes[vertex]]];
}

int Space::face_symmetry(int cell, int face) const
{
  if (grid->cell_type == mesh::CellType::tetrahedron)
    return 0;
  const auto &corners = grid->reference().faces[face];
  return square_symmetry({vertex_id(cell, corners[0]), vertex_id(cell, corners[1]),
                          vertex_id(cell, corners[2]), vertex_id(cell, corners[3])});
}

void Space::number_vertices(int cell, LocalNumbering &local)
{
  if (element().dofs_per_entity().vertex == 0)
    return;
  const std::size_t n_vertices = grid->reference().n_vertices;
  for (std::size_t v = 0; v < n_vertices; ++v) {
    const int vertex = frame(cell).nodes[v];
    places[offset(cell) + element().first_on_vertex(v)] =
        local
            .places_of(local.global.vertices[cell * n_vertices + vertex], 1,
                       fixed(cell).has_vertex(vertex))
            .first;
  }
}

void Space::number_edges(int cell, LocalNumbering &local)
{
  const int count = element().dofs_per_entity().edge;
  if (count == 0)
    return;
  const auto edges = grid->reference().edges;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const int edge = frame(cell).edges[e];
    const std::size_t first = offset(cell) + element().first_on_edge(e);
    local
        .places_of(local.global.edges[cell * edges.size() + edge], count,
                   fixed(cell).has_edge(edge))
        .write(element().orient_edge(vertex_id(cell, edges[e][0]), vertex_id(cell, edges[e][1])),
               &places[first], &signs[first]);
  }
}

void Space::number_faces(int cell, LocalNumbering &local)
{
  const int count = element().dofs_per_entity().face;
  if (count == 0)
    return;
  const std::size_t n_faces = grid->reference().n_faces();
  for (std::size_t f = 0; f < n_faces; ++f) {
    const int face = frame(cell).faces[f];
    const std::size_t first = offset(cell) + element().first_on_face(f);
    local.places_of(local.global.faces[cell * n_faces + face], count, fixed(cell).has_face(face))
        .write(element().orient_face(f, face_symmetry(cell, f)), &places[first], &signs[first]);
  }
}

void Space::number_interior(int cell, LocalNumbering &local)
{
  const int count = element().dofs_per_entity().cell;
  if (count == 0)
    return;
  int *first = &places[offset(cell) + element().first_interior()];
  std::iota(first, first + count,
            local.places_of(local.global.interiors[cell], count, false).first);
}

int Space::quadrature_degree() const
{
  // Exact for the mass matrix of an affine cell; a curved one gets a margin.
  return 2 * element().order() + 2 * (grid->geometry_degree - 1);
}

std::span<const int> Space::cells(int subdomain) const
{
  const Subdomain &chosen = subdomains[subdomain];
  return cells().subspan(chosen.first, chosen.end - chosen.first);
}

std::span<const int> Space::subdomain_cell_dofs(int subdomain) const
{
  return std::span(places).subspan(offset(cells(subdomain).front()),
                                   width() * cells(subdomain).size());
}

bddc::SubdomainVectors Space::zero_vectors() const
{
  bddc::SubdomainVectors vectors;
  for (const Subdomain &subdomain : subdomains)
    vectors.emplace_back(subdomain.dofs.size());
  return vectors;
}

Field Space::zero_field() const
{
  Field field{zero_vectors(), {}};
  for (const Subdomain &subdomain : subdomains)
    field.fixed.emplace_back(subdomain.n_fixed);
  return field;
}

void Space::gather(const Field &field, int cell, std::span<double> coefficients) const
{
  const auto &free = field.free[subdomain_of(cell)], &given = field.fixed[subdomain_of(cell)];
  const auto dofs = cell_dofs(cell);
  assert(coefficients.size() == dofs.size());
  for (std::size_t i = 0; i < dofs.size(); ++i)
    coefficients[i] = cell_signs(cell)[i] * (dofs[i] >= 0 ? free[dofs[i]] : given[-1 - dofs[i]]);
}

void Space::scatter(Field &field, int cell, std::span<const double> coefficients) const
{
  auto &free = field.free[subdomain_of(cell)], &given = field.fixed[subdomain_of(cell)];
  const auto dofs = cell_dofs(cell);
  assert(coefficients.size() == dofs.size());
  for (std::size_t i = 0; i < dofs.size(); ++i)
    (dofs[i] >= 0 ? free[dofs[i]] : given[-1 - dofs[i]]) = cell_signs(cell)[i] * coefficients[i];
}

void Space::add(bddc::SubdomainVectors &additive, int cell, std::span<const double> integrals) const
{
  auto &vector = additive[subdomain_of(cell)];
  const auto dofs = cell_dofs(cell);
  assert(integrals.size() == dofs.size());
  for (std::size_t i = 0; i < dofs.size(); ++i)
    if (dofs[i] >= 0)
      vector[dofs[i]] += cell_signs(cell)[i] * integrals[i];
}

} // namespace curlew::fem
