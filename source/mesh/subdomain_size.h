#pragma once

#include <curlew/input/settings.h>
#include <curlew/mesh/mesh.h>

// What `Subdomains = auto` chooses.

namespace curlew::mesh {

/// The blocks of a box with these cells.
input::Counts automatic_blocks(const input::Settings &settings, const input::Counts &cells,
                               const std::optional<input::Counts> &pattern);

/// The number of cells to aim at in a subdomain of an unstructured mesh.
double automatic_subdomain_cells(CellType type, const Sizes &sizes, int order);

} // namespace curlew::mesh
