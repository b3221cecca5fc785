#pragma once

#include <curlew/mesh/serial_mesh.h>

#include <string>
#include <string_view>

/// The formats that parse_mesh() chooses from. All functions but the tests throw InputError.
namespace curlew::mesh {

namespace gmsh {
/// Refuses a file of the wrong kind or encoding, where no line of it is at fault.
void require_gmsh_file(std::string_view content, const std::string &subject);
} // namespace gmsh

bool is_exodus(std::string_view content);
SerialMesh parse_exodus(std::string_view content, const std::string &name);

bool is_comsol(std::string_view content);
SerialMesh parse_comsol(std::string_view content, const std::string &name);

bool is_mfem(std::string_view content);
SerialMesh parse_mfem(std::string_view content, const std::string &name);

/// Says how to convert a format that is recognised but not read.
void refuse_foreign_format(std::string_view content, const std::string &subject);

bool is_gzip(std::string_view content);
std::string unpack_gzip(std::string_view content, const std::string &subject);

/// The limit in bytes, which keeps the counts of nodes and cells below 2^31.
inline constexpr std::uintmax_t largest_file = std::uintmax_t{8} << 30;

/// No mesh packs so well, and a file that does could exhaust the memory.
inline constexpr std::size_t greatest_compression = 100;

} // namespace curlew::mesh
