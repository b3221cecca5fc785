#pragma once

#include <curlew/mesh/mesh.h>

#include <array>
#include <span>
#include <vector>

/// The topology of a *part* of the mesh: some cells with all their faces, edges and vertices. Each
/// rank lists its own cells of the part, in ascending order. All functions are collective.
namespace curlew::mesh {

/// The pieces of a part. Cells that share no more than a vertex, or its orbit, are in one piece.
struct Components {
  /// The lowest Periodicity::common_id() in each component, ascending; the same on any number of
  /// ranks.
  std::vector<GlobalIndex> lowest_vertices;
  std::vector<int> member_components; ///< the component of each of the cells

  /// Whether a component meets itself with the opposite sign, across antiperiodic sides. No
  /// constant but zero then lives on it.
  std::vector<bool> is_twisted;

  int count() const { return static_cast<int>(lowest_vertices.size()); }
};

Components connected_components(const Mesh &mesh, std::span<const int> cells);

/// Finds the pieces of the surface that some faces make, given as a set for each cell of the mesh.
/// The entries of `member_components` then belong to these faces, by cell and within a cell by
/// face.
Components surface_components(const Mesh &mesh, std::span<const EntitySet> faces);

/// Within one cell, a field without curl is the gradient of a potential. Its circulation from
/// vertex a to vertex b of Mesh::carriers_of(cell) is potential[b] - potential[a].
struct CutCell {
  int cell = 0;
  std::array<int, 8> potential{};
};

/// A lowest-order edge field with integer circulations and no curl in the part. It lists this
/// rank's cells in which it is not zero, in ascending order.
using Cut = std::vector<CutCell>;

/// A basis of the part's first cohomology with integer coefficients: each field without curl is a
/// gradient plus one combination of the cuts. The basis depends on the ranks, its span does not.
///
/// `relative` is empty or has a set for each cell of the mesh. Fields and potentials then vanish on
/// what the part's cells have in their sets: on faces with their edges, on edges with their ends.
std::vector<Cut> cohomology(const Mesh &mesh, std::span<const int> cells,
                            std::span<const EntitySet> relative = {});

} // namespace curlew::mesh
