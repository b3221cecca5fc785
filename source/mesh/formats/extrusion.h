#pragma once

#include "gmsh_content.h"

namespace curlew::mesh {

namespace gmsh {

/// As to_mesh(), for the surfaces and the curves of a file in the plane z = 0. They become the
/// volumes and the surfaces of one layer of cells. Also throws InputError for a mesh that leaves
/// that plane, or crosses the axis.
SerialMesh to_section(Content content, const std::string &name, Section section);

} // namespace gmsh

/// Cuts each quadrilateral of a section along its shorter diagonal, so that all cells can be
/// bisected.
void triangulate(SerialMesh &mesh);

} // namespace curlew::mesh
