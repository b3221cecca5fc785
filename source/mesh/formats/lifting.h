#pragma once

#include "gmsh_content.h"

namespace curlew::mesh::gmsh {

/// As to_mesh(), for the surfaces and the curves of a file in the plane z = 0. They are lifted to
/// the volumes and the surfaces of one layer of cells. It also throws InputError for a mesh that
/// leaves that plane, or crosses the axis.
SerialMesh to_section(Content content, const std::string &name, Section section);

} // namespace curlew::mesh::gmsh
