#pragma once

#include <curlew/mesh/serial_mesh.h>

#include <string>
#include <string_view>

namespace curlew::mesh {

/// Reads the content of a file of Gmsh, Exodus II, COMSOL or MFEM, which may be packed by gzip.
/// Messages call it `name`; those about the file as a whole open with `origin`, the place that
/// names it. Throws InputError, and allocates no more than a fixed multiple of the content's size.
SerialMesh parse_mesh(std::string_view content, const std::string &name,
                      const std::string &origin = "", Section section = Section::none);

/// Reads a file, and gives its content to parse_mesh().
SerialMesh read_mesh(const std::string &path, const std::string &origin = "",
                     Section section = Section::none);

} // namespace curlew::mesh
