#pragma once

#include <curlew/mesh/cells.h>

#include <span>
#include <vector>

namespace curlew::mesh {

/// A format lists a cell's nodes at these places of the reference cell. Returns its index for each
/// of our nodes, or -1 for a node that it leaves out.
std::vector<int> order_of_nodes(CellType type, int degree, std::span<const Point> places);

/// The same for places given in halves, of a cell of first or second order.
std::vector<int> order_of_nodes(CellType type, std::span<const std::array<int, 3>> halves);

/// The result of order_of_nodes() for Gmsh's element with this degree and number of nodes.
std::vector<int> gmsh_order(CellType type, int degree, int n_nodes);

/// Makes the nodes that a second-order cell leaves out, in the middle of quadrangles and hexahedra,
/// where its serendipity map puts them. They are -1 in `nodes`.
void complete_nodes(CellType type, std::span<int> nodes, std::vector<Point> &points);

} // namespace curlew::mesh
