#include "bisection.h"
#include "forecast.h"
#include "forest.h"
#include "mesh/hash.h"
#include "mesh/room.h"
#include "octrees.h"

#include <curlew/input/location.h>
#include <curlew/mesh/numbering.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::mesh {
namespace {

std::vector<RootFace> list_root_faces(const Mesh &mesh)
{
  std::vector<RootFace> own;
  for (const SurfaceFace &tagged : mesh.surface_faces)
    own.push_back({mesh.cell_ids[tagged.cell], tagged.face, tagged.surface});
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < mesh.kinds.n_faces; ++face)
      if (mesh.outer_faces[cell].has_face(face))
        own.push_back({mesh.cell_ids[cell], face});
  std::vector<RootFace> all = parallel::gather_everywhere(mesh.comm, own);
  std::sort(all.begin(), all.end());
  return all;
}

/// A copy of the mesh's forest. A mesh that has none gets one whose roots are its cells.
Forest forest_of(const Mesh &mesh)
{
  if (mesh.forest)
    return *mesh.forest;
  Forest forest{mesh.fingerprint, list_root_faces(mesh), {}, Leaves(mesh.n_cells())};
  std::vector<Point> nodes = mesh.nodes; // bisection needs the very same lengths on all ranks
  combine(mesh.shared_vertices, nodes, [](const Point &first, const Point &) { return first; });
  const bool is_bisected = are_simplices(mesh.kinds);
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    Leaf &leaf = forest.leaves[cell];
    leaf.root = leaf.id = mesh.cell_ids[cell];
    leaf.type = mesh.cell_types[cell];
    leaf.material = mesh.materials[cell];
    leaf.is_exterior = mesh.is_exterior(cell);
    leaf.root_faces = {0, 1, 2, 3, 4, 5};
    for (const int node : mesh.nodes_of(cell))
      leaf.nodes.push_back(nodes[node]);
    for (int v = 0; const int node : mesh.vertices_of(cell))
      leaf.vertices[v++] = mesh.vertex_ids[node];
    if (is_bisected)
      std::copy_n(leaf.nodes.begin(), leaf.straight.size(), leaf.straight.begin());
  }
  if (!is_bisected)
    forest.octrees = std::make_shared<Octrees>(mesh.comm, forest.leaves);
  return forest;
}

/// Takes the pending steps. Returns whether there were any.
bool grow(const Mesh &mesh, const Options &options, const std::string &subject, Forest &forest)
{
  const int children = forest.octrees ? 8 : 2;
  const LeafSplitter splitter(mesh.kinds);
  for (bool has_grown = false;; has_grown = true) {
    double added = 0;
    for (const Leaf &leaf : forest.leaves)
      added += std::pow(children, leaf.pending) - 1;
    if (parallel::sum(mesh.comm, added) == 0)
      return has_grown;
    ByCellType<double> n_cells;
    n_cells[mesh.kinds.types()[0]] = parallel::sum(mesh.comm, added + double(forest.leaves.size()));
    require_room(mesh.comm, options, n_cells, subject);
    if (forest.octrees)
      forest.octrees->refine(splitter, forest.leaves);
    else
      bisect(mesh.comm, splitter, forest.leaves);
  }
}

void add_faces(const Forest &forest, Mesh &mesh)
{
  mesh.outer_faces.resize(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const Leaf &leaf = forest.leaves[cell];
    for (auto known = std::ranges::lower_bound(forest.root_faces, leaf.root, {}, &RootFace::root);
         known != forest.root_faces.end() && known->root == leaf.root; ++known)
      if (leaf.root_faces[known->face] >= 0 && known->surface == RootFace::outer)
        mesh.outer_faces[cell].add_face(known->face);
      else if (leaf.root_faces[known->face] >= 0)
        mesh.surface_faces.push_back({cell, known->face, known->surface});
  }
}

/// Two vertices that a hash gave one id, or a cell that was not split with its neighbour, would
/// change the Euler characteristic. Hanging entities change it too, so hexahedra are not checked.
void require_same_topology(const Sizes &coarse, const Mesh &mesh)
{
  const auto characteristic = [](const Sizes &n) {
    return n.vertices - n.edges + n.faces - n.cells;
  };
  if (are_simplices(mesh.kinds) && characteristic(coarse) != characteristic(mesh.sizes))
    throw Error(fmt::format("The refined cells of {} do not fit together.", mesh.name));
}

Mesh mesh_of(const Mesh &coarse, const Options &options, Forest forest)
{
  if (forest.octrees)
    find_hanging_vertices(coarse.comm, forest.leaves);
  Mesh mesh = distribute_leaves(coarse, coarse.kinds, options, forest.leaves);
  GlobalIndex checksum = 0;
  for (const Leaf &leaf : forest.leaves)
    checksum += static_cast<GlobalIndex>(hash(leaf.key(), leaf.id) >> 40);
  mesh.fingerprint = hash(forest.root_fingerprint, parallel::sum(mesh.comm, checksum));
  mesh.is_locally_refined = true;
  add_faces(forest, mesh);
  mesh.sizes = count_entities(mesh);
  require_same_topology(coarse.sizes, mesh);
  mesh.forest = std::make_shared<const Forest>(std::move(forest));
  return mesh;
}

/// The most that the formula asks for at a leaf's centre and just inside its vertices.
double wanted_level(const input::Expression &formula, const Leaf &leaf, int n_vertices)
{
  Point centre{};
  for (int v = 0; v < n_vertices; ++v)
    centre += 1.0 / n_vertices * leaf.nodes[v];
  double most = 0;
  for (int v = 0; v <= n_vertices; ++v) {
    const Point point =
        v == n_vertices ? centre : leaf.nodes[v] + vertex_inset * (centre - leaf.nodes[v]);
    const double value = formula(point);
    if (!(value <= most_local_refinements))
      throw InputError(
          fmt::format("{} is {:g} at ({:.4g}), and may be at most {}. Limit it, as by min(..., 4).",
                      input::describe(formula.location(), "Mesh/Local refinements"), value,
                      fmt::join(point, ", "), most_local_refinements));
    most = std::max(most, value);
  }
  return most;
}

} // namespace

int steps_per_level(const CellKinds &kinds)
{
  return are_simplices(kinds) ? kinds.dimension() : 1;
}

double level_of(const Mesh &mesh, int cell)
{
  return mesh.depths.empty() ? 0 : 1.0 * mesh.depths[cell] / steps_per_level(mesh.kinds);
}

bool is_refinable(const Mesh &mesh)
{
  const bool has_octrees = mesh.kinds.is_only(CellType::hexahedron) && !mesh.kinds.is_section();
  return (are_simplices(mesh.kinds) || has_octrees) && mesh.periodicity.empty() &&
         !mesh.additions.has_films();
}

void require_refinable(const Mesh &mesh, const std::string &subject)
{
  if (is_refinable(mesh))
    return;
  if (!mesh.periodicity.empty())
    throw InputError(fmt::format("{} cannot keep periodic sides alike. Grade the mesh in Gmsh, or "
                                 "use Mesh/Refinements.",
                                 subject));
  std::vector<std::string_view> names;
  for (const CellType type : mesh.kinds.types())
    names.push_back(reference_cell(type).plural);
  throw InputError(fmt::format("{} needs tetrahedra alone or hexahedra alone, and {} has {}. Grade "
                               "the mesh in Gmsh, or use Mesh/Refinements.",
                               subject, mesh.name, fmt::join(names, " and ")));
}

Mesh refine_by_formula(Mesh mesh, const Options &options)
{
  const input::Expression &formula = options.geometry.local_refinements;
  if (formula.is_zero())
    return mesh;
  const std::string subject = input::describe(formula.location(), "Mesh/Local refinements");
  require_refinable(mesh, subject);
  ByCellType<double> n_cells;
  double &forecast = n_cells[mesh.kinds.types()[0]];
  parallel::collectively(mesh.comm, [&] { forecast = forecast_cells(mesh, formula); });
  forecast = parallel::sum(mesh.comm, forecast);
  require_room(mesh.comm, options, n_cells, subject);

  Forest forest = forest_of(mesh);
  const int steps = steps_per_level(mesh.kinds);
  const auto mark_and_grow = [&] {
    parallel::collectively(mesh.comm, [&] {
      for (Leaf &leaf : forest.leaves) {
        const double level =
            leaf.is_exterior ? 0 : wanted_level(formula, leaf, mesh.kinds.n_vertices);
        leaf.pending = leaf.depth < std::lround(steps * level) ? 1 : 0;
      }
    });
    return grow(mesh, options, subject, forest);
  };
  if (!mark_and_grow())
    throw InputError(subject + " asks for no step at the centre or the corners of any cell, so the "
                               "mesh would stay coarse.\nCheck it against the coordinates after "
                               "Mesh/Scale, widen a region that is smaller than a cell, or remove "
                               "the key.");
  while (mark_and_grow()) {
  }
  Mesh fine = mesh_of(mesh, options, std::move(forest));
  fine.warnings = std::move(mesh.warnings);
  if (!options.workload.is_adaptive)
    fine.forest.reset();
  return fine;
}

Mesh refine_cells(const Mesh &mesh, const Options &options, std::span<const int> steps)
{
  assert(std::ssize(steps) == mesh.n_cells() && (mesh.forest || !mesh.is_locally_refined));
  Forest forest = forest_of(mesh);
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    Leaf &leaf = forest.leaves[cell];
    const int room = most_local_refinements * steps_per_level(mesh.kinds) - leaf.depth;
    leaf.pending = std::max(0, std::min(steps[cell], room));
    leaf.origin = {parallel::rank(mesh.comm), cell, {}};
  }
  grow(mesh, options, "Adaptation", forest);
  return mesh_of(mesh, options, std::move(forest));
}

const Origin &origin_of(const Mesh &mesh, int cell)
{
  return mesh.forest->leaves[cell].origin;
}

} // namespace curlew::mesh
