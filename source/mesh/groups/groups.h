#pragma once

#include <curlew/mesh/serial_mesh.h>

#include <string_view>

// How the parameter file refers to physical volumes and surfaces.

namespace curlew::mesh {

/// The indices of the groups with exactly this name; failing that, with this name in any letter
/// case; failing that, with this number.
std::vector<int> groups_called(std::string_view name, std::span<const PhysicalGroup> groups);

/// Words for a message, such as `"air" (1), "copper" (2) and 7`. A long list is cut short.
std::string list_groups(std::span<const PhysicalGroup> groups);

/// The result of input::did_you_mean() for the names of these groups.
std::string suggest_group(std::string_view name, std::span<const PhysicalGroup> groups);

} // namespace curlew::mesh
