#pragma once

#include <curlew/mesh/serial_mesh.h>

#include <string>
#include <string_view>

namespace curlew::mesh {

/// Reads the content of a Gmsh file: format 2.2 or 4.1, ASCII or binary. Messages call it `name`.
/// Throws InputError, and allocates no more than a fixed multiple of the content's size.
SerialMesh parse_gmsh(std::string_view content, const std::string &name,
                      Section section = Section::none);

} // namespace curlew::mesh
