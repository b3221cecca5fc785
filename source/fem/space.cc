#include <curlew/fem/space.h>

#include <algorithm>
#include <limits>
#include <numeric>
#include <unordered_map>

namespace curlew::fem {
namespace {

using mesh::CellType;

CellFrame hexahedron_frame()
{
  CellFrame frame;
  std::iota(frame.nodes.begin(), frame.nodes.end(), 0);
  std::iota(frame.edges.begin(), frame.edges.end(), 0);
  std::iota(frame.faces.begin(), frame.faces.end(), 0);
  return frame;
}

/// Reference vertex v is the mesh's vertex order[v].
CellFrame tetrahedron_frame(const std::array<int, 4> &order)
{
  const auto edges = mesh::reference_cell(CellType::tetrahedron).edges;
  CellFrame frame;
  for (int v = 0; v < 4; ++v)
    frame.nodes[v] = frame.faces[v] = order[v]; // face v lies opposite vertex v
  for (int e = 0; e < 6; ++e) {
    const int a = order[edges[e][0]], b = order[edges[e][1]];
    const std::array<int, 2> ends{std::min(a, b), std::max(a, b)};
    frame.edges[e] = std::ranges::find(edges, ends) - edges.begin();
    frame.nodes[4 + e] = 4 + frame.edges[e];
    frame.mirrored ^= a > b;
  }
  return frame;
}

/// The hexahedron's frame, then the tetrahedron's for each order of its vertices,
/// lexicographically.
const std::vector<CellFrame> &all_frames()
{
  static const std::vector<CellFrame> frames = [] {
    std::vector<CellFrame> result{hexahedron_frame()};
    std::array<int, 4> order{0, 1, 2, 3};
    do
      result.push_back(tetrahedron_frame(order));
    while (std::ranges::next_permutation(order).found);
    return result;
  }();
  return frames;
}

/// The place in all_frames().
int choose_frame(const mesh::Mesh &mesh, int cell)
{
  if (mesh.cell_type == CellType::hexahedron)
    return 0;
  const auto nodes = mesh.nodes_of(cell);
  std::array<int, 4> order{};
  for (int v = 0; v < 4; ++v) {
    int rank = 0;
    for (int other = 0; other < 4; ++other)
      rank += mesh.vertex_ids[nodes[other]] < mesh.vertex_ids[nodes[v]] ? 1 : 0;
    order[rank] = v;
  }
  int index = 0; // Lehmer's code
  for (int i = 0; i < 4; ++i) {
    index *= 4 - i;
    for (int j = i + 1; j < 4; ++j)
      index += order[j] < order[i] ? 1 : 0;
  }
  return 1 + index;
}

} // namespace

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
  };

  Run places_of(GlobalIndex first_dof, int count, bool fixed)
  {
    int &place = entry(first_dof);
    if (place == unseen) {
      seen.push_back(first_dof);
      place = fixed ? -1 - part.n_fixed : static_cast<int>(part.dofs.size());
      if (fixed)
        part.n_fixed += count;
      else
        for (int k = 0; k < count; ++k)
          part.dofs.push_back(first_dof + k);
    }
    return {place, fixed ? -1 : 1};
  }

  Part finish_subdomain()
  {
    for (const GlobalIndex dof : seen)
      entry(dof) = unseen;
    seen.clear();
    Part result = part; // a copy has no spare capacity
    part.dofs.clear();
    part.n_fixed = 0;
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
  Part part;
};

Space::Space(const mesh::Mesh &mesh, int order, Library library)
    : grid(&mesh), reference_element(mesh.cell_type, order, library), frames(all_frames()),
      cell_frames(mesh.n_cells()), cell_subdomains(mesh.n_cells()), places(offset(mesh.n_cells())),
      signs(offset(mesh.n_cells()), 1)
{
  const mesh::Numbering numbering = mesh::number_dofs(mesh, element().dofs_per_entity());
  n_global = numbering.n_dofs;

  LocalNumbering local(numbering);
  for (const mesh::Subdomain &subdomain : mesh.subdomains) {
    for (int cell = subdomain.first_cell; cell < subdomain.end_cell; ++cell) {
      cell_subdomains[cell] = n_subdomains();
      cell_frames[cell] = choose_frame(mesh, cell);
      number_edges(cell, local);
      if (order > 1)
        number_faces_and_interior(cell, local);
    }
    parts.push_back(local.finish_subdomain());
  }
}

GlobalIndex Space::vertex_id(int cell, int vertex) const
{
  return grid->vertex_ids[grid->nodes_of(cell)[frame(cell).nodes[vertex]]];
}

void Space::number_edges(int cell, LocalNumbering &local)
{
  const auto edges = grid->reference().edges;
  const int count = element().dofs_per_entity().edge;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const int edge = frame(cell).edges[e];
    const auto run = local.places_of(local.global.edges[cell * edges.size() + edge], count,
                                     grid->dirichlet[cell].has_edge(edge));
    // Edges run towards the higher id. Reversing one negates Whitney's function and odd bubbles.
    const bool reversed = vertex_id(cell, edges[e][0]) > vertex_id(cell, edges[e][1]);
    const std::size_t first = offset(cell) + element().first_on_edge(e);
    for (int k = 0; k < count; ++k) {
      places[first + k] = run.first + run.step * k;
      signs[first + k] = reversed && k % 2 == 0 ? -1 : 1;
    }
  }
}

void Space::number_faces_and_interior(int cell, LocalNumbering &local)
{
  const auto faces = grid->reference().faces;
  const mesh::DofsPerEntity &counts = element().dofs_per_entity();
  for (std::size_t f = 0; f < faces.size(); ++f) {
    const int face = frame(cell).faces[f];
    const auto run = local.places_of(local.global.faces[cell * faces.size() + face], counts.face,
                                     grid->dirichlet[cell].has_face(face));
    std::span<const SignedIndex> turned; // the frames of tetrahedra agree as they are
    if (grid->cell_type == CellType::hexahedron)
      turned =
          element().orient_face(f, {vertex_id(cell, faces[f][0]), vertex_id(cell, faces[f][1]),
                                    vertex_id(cell, faces[f][2]), vertex_id(cell, faces[f][3])});
    const std::size_t first = offset(cell) + element().first_on_face(f);
    for (int k = 0; k < counts.face; ++k) {
      const SignedIndex agreed = turned.empty() ? SignedIndex{k, 1} : turned[k];
      places[first + k] = run.first + run.step * agreed.index;
      signs[first + k] = static_cast<std::int8_t>(agreed.sign);
    }
  }
  if (counts.cell > 0) {
    int *first = &places[offset(cell) + element().first_interior()];
    std::iota(first, first + counts.cell,
              local.places_of(local.global.interiors[cell], counts.cell, false).first);
  }
}

int Space::quadrature_degree() const
{
  // Exact for the mass matrix of an affine cell; a curved one gets a margin.
  return 2 * element().order() + 2 * (grid->geometry_degree - 1);
}

std::span<const int> Space::subdomain_cell_dofs(int subdomain) const
{
  const mesh::Subdomain &cells = grid->subdomains[subdomain];
  return std::span(places).subspan(offset(cells.first_cell), offset(cells.n_cells()));
}

bddc::Edge Space::describe_edge(int cell, int edge) const
{
  auto [from, to] = grid->reference().edges[edge];
  if (vertex_id(cell, from) > vertex_id(cell, to))
    std::swap(from, to);
  const int a = frame(cell).nodes[from], b = frame(cell).nodes[to];
  const auto nodes = grid->nodes_of(cell);
  return {.vertices = {vertex_id(cell, from), vertex_id(cell, to)},
          .fixed = {grid->dirichlet[cell].has_vertex(a), grid->dirichlet[cell].has_vertex(b)},
          .length = norm(difference(grid->nodes[nodes[b]], grid->nodes[nodes[a]])),
          .first_dof = cell_dofs(cell)[element().first_on_edge(edge)],
          .n_dofs = element().dofs_per_entity().edge};
}

bddc::Subdomain Space::outline(int subdomain) const
{
  const mesh::Subdomain &cells = grid->subdomains[subdomain];
  bddc::Subdomain result;
  result.id = cells.id;
  result.position = cells.position;
  result.dofs = parts[subdomain].dofs;
  result.cell_dofs.starts.reserve(cells.n_cells() + 1);
  result.cell_dofs.entries.reserve(offset(cells.n_cells()));

  const int n_edges = grid->reference().n_edges();
  int newest = -1; // places ascend by first appearance, so an edge beyond this one is new
  for (int cell = cells.first_cell; cell < cells.end_cell; ++cell) {
    result.cell_dofs.append(cell_dofs(cell));
    for (int edge = 0; edge < n_edges; ++edge)
      if (cell_dofs(cell)[element().first_on_edge(edge)] > newest) {
        result.edges.push_back(describe_edge(cell, edge));
        newest = result.edges.back().first_dof;
      }
  }
  result.edges.shrink_to_fit();
  return result;
}

bddc::SubdomainVectors Space::zero_vectors() const
{
  bddc::SubdomainVectors vectors;
  for (const Part &part : parts)
    vectors.emplace_back(part.dofs.size());
  return vectors;
}

Field Space::zero_field() const
{
  Field field{zero_vectors(), {}};
  for (const Part &part : parts)
    field.fixed.emplace_back(part.n_fixed);
  return field;
}

void Space::gather(const Field &field, int cell, std::span<double> coefficients) const
{
  const auto &free = field.free[subdomain_of(cell)], &fixed = field.fixed[subdomain_of(cell)];
  const auto dofs = cell_dofs(cell);
  for (std::size_t i = 0; i < dofs.size(); ++i)
    coefficients[i] = cell_signs(cell)[i] * (dofs[i] >= 0 ? free[dofs[i]] : fixed[-1 - dofs[i]]);
}

void Space::scatter(Field &field, int cell, std::span<const double> coefficients) const
{
  auto &free = field.free[subdomain_of(cell)], &fixed = field.fixed[subdomain_of(cell)];
  const auto dofs = cell_dofs(cell);
  for (std::size_t i = 0; i < dofs.size(); ++i)
    (dofs[i] >= 0 ? free[dofs[i]] : fixed[-1 - dofs[i]]) = cell_signs(cell)[i] * coefficients[i];
}

void Space::add(bddc::SubdomainVectors &additive, int cell, std::span<const double> integrals) const
{
  auto &vector = additive[subdomain_of(cell)];
  const auto dofs = cell_dofs(cell);
  for (std::size_t i = 0; i < dofs.size(); ++i)
    if (dofs[i] >= 0)
      vector[dofs[i]] += cell_signs(cell)[i] * integrals[i];
}

} // namespace curlew::fem
