#pragma once

#include <curlew/mesh/cells.h>
#include <curlew/parallel/collectives.h>

namespace curlew::mesh {

/// The reference cell cut into positively oriented children, with n parts to each edge. They have
/// its own type, but for a pyramid's, of which some are tetrahedra.
///
/// A tetrahedron is cut by Freudenthal's rule, whose children have a few shapes however large n is.
/// Their inner edges are parallel to the line between two opposite edges' midpoints: `diagonal` is
/// the vertex, 1 to 3, at the end of the one that starts at vertex 0. Other cells ignore it.
Cells subdivide(CellType type, int geometry_degree, int n, int diagonal = 1);

/// Subdivides a section's cell, whose children all reach from one cap to the other.
Cells subdivide_base(CellType type, int geometry_degree, int n);

/// The number of cells that subdivide() makes.
GlobalIndex count_children(CellType type, int n);

} // namespace curlew::mesh
