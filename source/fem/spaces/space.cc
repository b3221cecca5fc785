#include <curlew/fem/space.h>
#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <limits>
#include <map>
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

  Subdomain finish_subdomain(int mesh_index, int first, int end)
  {
    for (const GlobalIndex dof : seen)
      entry(dof) = unseen;
    seen.clear();
    // A copy has no spare capacity.
    Subdomain result{mesh_index, first, end, current.dofs, current.n_fixed};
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

Space::Space(const mesh::Mesh &mesh, const Basis &basis, std::vector<mesh::EntitySet> fixed)
    : grid(&mesh), kind(basis.fitted_to(mesh.kinds)), constraints(std::move(fixed))
{
  choose_elements();
  number(mesh::number_dofs(mesh, kind.dofs()), std::vector<bool>(mesh.n_cells(), true));
}

Space::Space(const mesh::Mesh &mesh, const Basis &basis, std::vector<mesh::EntitySet> fixed,
             const std::vector<bool> &support)
    : grid(&mesh), kind(basis.fitted_to(mesh.kinds)), constraints(std::move(fixed))
{
  choose_elements();
  number(mesh::number_dofs(mesh, kind.dofs(), support), support);
}

Shape Space::shape_of(int cell) const
{
  Shape shape{grid->cell_types[cell]};
  if (const mesh::Hanging *hanging = grid->hanging(cell)) {
    shape.corner = hanging->corner;
    shape.hanging = hanging->entities;
  }
  const mesh::ReferenceCell &reference = grid->reference(cell);
  if (kind.family == Family::edge && kind.components == Components::all && order() > 1 &&
      shape.type != mesh::CellType::tetrahedron)
    for (int face = 0; face < reference.n_faces(); ++face)
      if (reference.n_corners(face) == 3)
        shape.twists[face] = face_symmetry(cell, face);
  return shape;
}

void Space::choose_elements()
{
  std::map<Shape, int> indices;
  const auto index_of = [&](const Shape &shape) {
    const auto [entry, is_new] = indices.try_emplace(shape, static_cast<int>(indices.size()));
    if (is_new)
      distinct_elements.push_back(&Element::of(kind, shape));
    return entry->second;
  };
  for (const mesh::CellType type : grid->kinds.types())
    widest = std::max(widest, distinct_elements[index_of({type})]->size());

  frames = all_frames(grid->geometry_degree());
  cell_frames.resize(grid->n_cells());
  cell_elements.resize(grid->n_cells());
  for (int cell = 0; cell < grid->n_cells(); ++cell) {
    cell_frames[cell] = choose_frame(*grid, cell);
    cell_elements[cell] = index_of(shape_of(cell));
  }
  assert(indices.size() <= 256);
}

void Space::number(const mesh::Numbering &numbering, const std::vector<bool> &support)
{
  const int n_cells = grid->n_cells();
  assert(constraints.empty() || std::ssize(constraints) == n_cells);
  n_global = numbering.n_dofs;
  constraints.resize(n_cells);
  for (const mesh::Image &image : grid->periodicity.images)
    if (image.sign == 0 && !kind.is_even)
      constraints[image.cell] |= mesh::EntitySet::of(image.dimension, image.index);
  cell_places.assign(n_cells, -1);
  cell_subdomains.resize(n_cells);
  std::size_t n_places = 0;
  for (int cell = 0; cell < n_cells; ++cell) {
    if (support[cell] && grid->kinds.n_types > 1)
      starts.push_back(n_places);
    n_places += support[cell] ? width(cell) : 0;
  }
  places.resize(n_places);
  signs.assign(n_places, 1);

  LocalNumbering local(numbering);
  for (int s = 0; s < std::ssize(grid->subdomains); ++s) {
    const int first = std::ssize(members);
    for (int cell = grid->subdomains[s].first_cell; cell < grid->subdomains[s].end_cell; ++cell) {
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
  apply_periodic_signs();
}

void Space::apply_periodic_signs()
{
  for (const auto &[cell, dimension, index, sign, orbit] : grid->periodicity.images) {
    if (sign > 0 || kind.is_even || !contains(cell))
      continue;
    negations.resize(grid->n_cells());
    if (sign < 0)
      negations[cell] |= mesh::EntitySet::of(dimension, index);
    const CellFrame &own = frame(cell);
    const std::span<const std::uint8_t> in_mesh =
        std::array<std::span<const std::uint8_t>, 3>{own.nodes, own.edges, own.faces}[dimension];
    const mesh::EntitySet in_frame = mesh::EntitySet::of(
        dimension, static_cast<int>(std::ranges::find(in_mesh, index) - in_mesh.begin()));
    for (int i = 0; i < element(cell).first_interior(); ++i)
      if (element(cell).entity_of(i) == in_frame)
        signs[offset(cell) + i] = static_cast<std::int8_t>(sign * signs[offset(cell) + i]);
  }
}

std::array<int, 2> Space::ends_of_edge(int cell, int edge) const
{
  const CellFrame &own = frame(cell);
  const std::span<const int> nodes =
      grid->vertices_for(cell, mesh::EntitySet::of(1, own.edges[edge]));
  const auto [from, to] = grid->reference(cell).edges[edge];
  return {nodes[own.nodes[from]], nodes[own.nodes[to]]};
}

int Space::face_symmetry(int cell, int face) const
{
  if (grid->cell_types[cell] == mesh::CellType::tetrahedron)
    return 0;
  const CellFrame &own = frame(cell);
  const std::span<const int> nodes =
      grid->vertices_for(cell, mesh::EntitySet::of(2, own.faces[face]));
  const std::span<const int> corners = grid->reference(cell).corners(face);
  std::array<GlobalIndex, 4> ids{};
  std::ranges::transform(corners, ids.begin(),
                         [&](int corner) { return grid->vertex_ids[nodes[own.nodes[corner]]]; });
  return fem::face_symmetry(std::span(ids).first(corners.size()));
}

void Space::number_vertices(int cell, LocalNumbering &local)
{
  if (local.global.vertices.empty())
    return;
  const GlobalIndex *firsts = &local.global.vertices[std::size_t(cell) * grid->kinds.n_vertices];
  for (int v = 0; v < element(cell).first_on_edge(0); ++v) {
    const int vertex = frame(cell).nodes[v];
    places[offset(cell) + v] =
        local.places_of(firsts[vertex], 1, fixed(cell).has_vertex(vertex)).first;
  }
}

void Space::number_edges(int cell, LocalNumbering &local)
{
  if (local.global.edges.empty())
    return;
  const Element &own = element(cell);
  const GlobalIndex *firsts = &local.global.edges[std::size_t(cell) * grid->kinds.n_edges];
  for (int e = 0; e < grid->reference(cell).n_edges(); ++e) {
    if (own.n_on_edge(e) == 0)
      continue;
    const int edge = frame(cell).edges[e];
    const auto [from, to] = ends_of_edge(cell, e);
    const std::size_t first = offset(cell) + own.first_on_edge(e);
    local.places_of(firsts[edge], own.dofs_per_entity().edge, fixed(cell).has_edge(edge))
        .write(own.orient_edge(grid->vertex_ids[from], grid->vertex_ids[to]), &places[first],
               &signs[first]);
  }
}

void Space::number_faces(int cell, LocalNumbering &local)
{
  if (local.global.faces.empty())
    return;
  const Element &own = element(cell);
  const GlobalIndex *firsts = &local.global.faces[std::size_t(cell) * grid->kinds.n_faces];
  for (int f = 0; f < grid->reference(cell).n_faces(); ++f) {
    const int face = frame(cell).faces[f], count = own.first_on_face(f + 1) - own.first_on_face(f);
    const std::size_t first = offset(cell) + own.first_on_face(f);
    if (count > 0)
      local.places_of(firsts[face], count, fixed(cell).has_face(face))
          .write(own.orient_face(f, face_symmetry(cell, f)), &places[first], &signs[first]);
  }
}

void Space::number_interior(int cell, LocalNumbering &local)
{
  const int count = element(cell).size() - element(cell).first_interior();
  if (count == 0)
    return;
  int *first = &places[offset(cell) + element(cell).first_interior()];
  std::iota(first, first + count,
            local.places_of(local.global.interiors[cell], count, false).first);
}

int Space::quadrature_degree() const
{
  // Exact for the mass matrix of an affine cell; a curved one gets a margin. The radius of a
  // revolution adds a degree.
  return 2 * order() + 2 * (grid->geometry_degree() - 1) +
         (grid->kinds.section == mesh::Section::axisymmetric ? 1 : 0);
}

std::span<const int> Space::cells(int subdomain) const
{
  const Subdomain &chosen = subdomains[subdomain];
  return cells().subspan(chosen.first, chosen.end - chosen.first);
}

std::span<const int> Space::subdomain_cell_dofs(int subdomain) const
{
  const int last = cells(subdomain).back();
  return std::span(places)
      .first(offset(last) + width(last))
      .subspan(offset(cells(subdomain).front()));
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
  const auto factors = cell_signs(cell);
  assert(coefficients.size() == dofs.size());
  for (std::size_t i = 0; i < dofs.size(); ++i)
    coefficients[i] = factors[i] * (dofs[i] >= 0 ? free[dofs[i]] : given[-1 - dofs[i]]);
}

void Space::scatter(Field &field, int cell, std::span<const double> coefficients) const
{
  auto &free = field.free[subdomain_of(cell)], &given = field.fixed[subdomain_of(cell)];
  const auto dofs = cell_dofs(cell);
  const auto factors = cell_signs(cell);
  assert(coefficients.size() == dofs.size());
  for (std::size_t i = 0; i < dofs.size(); ++i)
    (dofs[i] >= 0 ? free[dofs[i]] : given[-1 - dofs[i]]) = factors[i] * coefficients[i];
}

void Space::add(bddc::SubdomainVectors &additive, int cell, std::span<const double> integrals) const
{
  auto &vector = additive[subdomain_of(cell)];
  const auto dofs = cell_dofs(cell);
  const auto factors = cell_signs(cell);
  assert(integrals.size() == dofs.size());
  for (std::size_t i = 0; i < dofs.size(); ++i)
    if (dofs[i] >= 0)
      vector[dofs[i]] += factors[i] * integrals[i];
}

} // namespace curlew::fem
