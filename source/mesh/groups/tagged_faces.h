#pragma once

#include <curlew/mesh/topology.h>

namespace curlew::mesh {

/// For each cell, the faces that have no cell behind them.
EntitySets find_outer_faces(const DualGraph &graph);

/// The cells' faces that the tagged faces stand for, sorted. A tagged face that belongs to no cell
/// is dropped, and sets PhysicalGroup::has_loose_faces.
std::vector<SurfaceFace> find_surface_faces(SerialMesh &mesh);

} // namespace curlew::mesh
