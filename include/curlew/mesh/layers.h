#pragma once

#include <curlew/mesh/mesh.h>

// Layers under the surface of a body. Its cells shrink a little, and thin prisms or hexahedra fill
// the gap on each face of the surface. The cells around the body stay as they are.

namespace curlew::mesh {

/// The faces that have a cell of another material behind them, also across periodic sides.
/// Collective.
EntitySets material_interfaces(const Mesh &mesh);

/// What the cells on the surface of one material are like. The means are weighted by area.
struct SurfaceCells {
  double area = 0;
  double count = 0;     ///< the number of faces
  double thickness = 0; ///< the mean distance from a face to the far end of its cell

  /// The share of the area that lies on cells ten times as wide as they are thick.
  double flat_share = 0;

  /// The share of the area that lies on tetrahedra, pyramids, triangles or their films.
  double tetrahedral_share = 0;

  Matrix3 normals{}; ///< the mean of n n^T
};

/// Measures the cells of each material that have one of these faces. The exterior does not count.
/// Collective.
std::vector<SurfaceCells> measure_surface_cells(const Mesh &mesh, const EntitySets &faces);

/// Gives the materials of `layerings` layers on their `exposed` faces. These must include all of
/// material_interfaces(), and may include walls. On other walls, and on periodic sides, the layers
/// end at right angles or at whatever angle the body does. The subdomains are cut anew.
///
/// Collective. Throws InputError for a mesh with hanging nodes, and for a surface that is so jagged
/// that no direction leads from one of its vertices into the body.
Mesh add_layers(const Mesh &mesh, const Options &options, const EntitySets &exposed,
                std::span<const Layering> layerings);

} // namespace curlew::mesh
