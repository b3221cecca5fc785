#pragma once

#include <curlew/mesh/serial_mesh.h>

namespace curlew::mesh {

/// Cuts each quadrilateral of a section along its shorter diagonal, so that all cells can be
/// bisected.
void triangulate(SerialMesh &mesh);

} // namespace curlew::mesh
