#include "triangulation.h"

#include <curlew/mesh/lagrange_shapes.h>

#include <algorithm>
#include <utility>

namespace curlew::mesh {

void triangulate(SerialMesh &mesh)
{
  if (!mesh.kinds.has[CellType::hexahedron])
    return;
  const int degree = mesh.geometry_degree();

  // The nodes of a triangle at each corner of the square, in the order in which it is turned.
  std::array<std::vector<int>, 4> halves;
  for (Point place : reference_nodes(CellType::prism, degree))
    for (std::vector<int> &half : halves) {
      half.push_back(node_at(CellType::hexahedron, degree, place));
      place = {1 - place[1], place[0], place[2]};
    }

  const Cells old = mesh;
  const std::vector<GlobalIndex> numbers = std::exchange(mesh.element_numbers, {});
  const std::vector<int> sets = std::exchange(mesh.cell_volume_sets, {});
  mesh.kinds = CellKinds(std::array{CellType::prism}, degree, old.kinds.section);
  mesh.cell_types.clear();
  mesh.cell_nodes.clear();
  std::vector<int> nodes(halves[0].size());
  for (int cell = 0; cell < old.n_cells(); ++cell) {
    const std::span<const int> own = old.nodes_of(cell);
    const auto length = [&](int from, int to) {
      return norm(old.nodes[own[to]] - old.nodes[own[from]]);
    };
    if (old.cell_types[cell] == CellType::prism)
      mesh.add_cell(CellType::prism, own);
    else
      // The factor keeps round-off from choosing between equal diagonals.
      for (int turn = length(1, 2) < 1.001 * length(0, 3) ? 0 : 1; turn < 4; turn += 2) {
        std::ranges::transform(halves[turn], nodes.begin(), [&](int node) { return own[node]; });
        mesh.add_cell(CellType::prism, nodes);
      }
    if (!numbers.empty())
      mesh.element_numbers.resize(mesh.n_cells(), numbers[cell]);
    if (!sets.empty())
      mesh.cell_volume_sets.resize(mesh.n_cells(), sets[cell]);
  }
}

} // namespace curlew::mesh
