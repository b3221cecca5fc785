#include "mesh/hash.h"
#include "mesh/layers/rebuilding.h"
#include "pieces.h"
#include "pinches.h"

#include <curlew/input/text.h>
#include <curlew/mesh/flat_face.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace curlew::mesh {
namespace {

[[noreturn]] void refuse_pinch(const Linings &linings, const Lining &lining)
{
  const Mesh &mesh = linings.mesh;
  refuse(linings.coatings[lining.coating].location,
         fmt::format("is only one cell wide near ({:.4g}){}, so that its two sides cannot be told "
                     "apart.\nMake the mesh finer there, with a node between any two rims{}.",
                     fmt::join(FlatFace(mesh, lining.cell, lining.face).centre, ", "),
                     mesh.periodicity.empty() ? "" : ", or ends on a periodic side there",
                     mesh.periodicity.empty() ? "" : ", or move that side"));
}

/// Refuses a face whose two sides would have the same vertices.
void require_no_lone_face(const Linings &linings)
{
  std::vector<GlobalIndex> keys;
  keys.reserve(linings.all.size());
  for (const Lining &lining : linings.all) {
    std::uint64_t key = 0;
    for (const int vertex : cycle_of(linings.mesh, lining.cell, lining.face))
      key += hash(0, linings.vertex_id(lining.cell, vertex));
    keys.push_back(as_key(key));
  }
  std::vector<int> counts(keys.size(), 1);
  parallel::combine_by_key(linings.mesh.comm, keys, counts, std::plus());
  parallel::collectively(linings.mesh.comm, [&] {
    if (const auto twice = std::ranges::find(counts, 2); twice != counts.end())
      refuse_pinch(linings, linings.all[twice - counts.begin()]);
  });
}

/// An edge of the mesh as it is, and a lining that has it.
struct Pinch {
  GlobalIndex edge = 0;
  const Lining *lining = nullptr;
};

/// The cells around an edge make sectors, each between two faces that are lined or outer. So more
/// than two such faces with the same new edge belong to different sectors.
std::vector<Pinch> find_pinches(const Linings &linings)
{
  const Mesh &mesh = linings.mesh;
  std::vector<Pinch> edges;
  std::vector<GlobalIndex> keys;
  for (const Lining &lining : linings.all)
    linings.for_each_edge(lining.cell, lining.face, [&](int a, int b) {
      edges.push_back({edge_key(mesh, lining.cell, a, b), &lining});
      keys.push_back(linings.new_edge(lining.cell, a, b));
    });
  for_each_face(mesh, mesh.outer_faces, [&](int cell, int face) {
    if (!linings.faces[cell].has_face(face))
      linings.for_each_edge(cell, face,
                            [&](int a, int b) { keys.push_back(linings.new_edge(cell, a, b)); });
  });
  std::vector<int> counts(keys.size(), 1);
  parallel::combine_by_key(mesh.comm, keys, counts, std::plus());
  std::vector<Pinch> pinches;
  for (std::size_t k = 0; k < edges.size(); ++k)
    if (counts[k] > 2)
      pinches.push_back(edges[k]);
  return pinches;
}

/// The keys of this rank's edges that are pinched on any rank. Throws InputError if a cell that is
/// no tetrahedron has a pinched edge.
std::set<GlobalIndex> edges_to_bisect(const Linings &linings, std::span<const Pinch> pinches,
                                      bool may_bisect)
{
  const Mesh &mesh = linings.mesh;
  std::vector<GlobalIndex> pinched(pinches.size()), near, whole;
  std::ranges::transform(pinches, pinched.begin(), &Pinch::edge);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (const auto &[a, b] : mesh.reference(cell).edges)
      if (linings.fan_at(cell, a) >= 0 && linings.fan_at(cell, b) >= 0)
        (may_bisect && mesh.cell_types[cell] == CellType::tetrahedron ? near : whole)
            .push_back(edge_key(mesh, cell, a, b));

  const std::vector<char> must_stay = parallel::are_offered(mesh.comm, pinched, whole);
  parallel::collectively(mesh.comm, [&] {
    for (std::size_t k = 0; k < pinches.size(); ++k)
      if (must_stay[k] != 0)
        refuse_pinch(linings, *pinches[k].lining);
  });
  std::set<GlobalIndex> edges;
  for (std::size_t k = 0; const char is_pinched : parallel::are_offered(mesh.comm, near, pinched))
    if (const GlobalIndex edge = near[k++]; is_pinched != 0)
      edges.insert(edge);
  return edges;
}

} // namespace

std::optional<Mesh> without_pinches(const Linings &linings, const Options &options, bool may_bisect)
{
  const Mesh &mesh = linings.mesh;
  const std::vector<Pinch> pinches = find_pinches(linings);
  if (!parallel::any(mesh.comm, !pinches.empty())) {
    require_no_lone_face(linings);
    return std::nullopt;
  }
  const std::set<GlobalIndex> edges = edges_to_bisect(linings, pinches, may_bisect);
  const auto is_pinched = [&](GlobalIndex a, GlobalIndex b) {
    return edges.contains(edge_key(a, b));
  };
  Leaves leaves;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    std::ranges::move(cut_at_edges(leaf_of(mesh, cell), mesh, is_pinched),
                      std::back_inserter(leaves));
  return assemble_leaves(mesh, options, std::move(leaves), 0);
}

} // namespace curlew::mesh
