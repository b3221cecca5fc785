#pragma once

#include <curlew/mesh/mesh.h>
#include <curlew/mesh/options.h>

// What `Subdomains = auto` chooses.

namespace curlew::mesh {

/// The blocks of a box with these cells.
Counts automatic_blocks(const Options &options, const Counts &cells,
                        const std::optional<Counts> &pattern);

/// The number of cells to aim at in a subdomain of an unstructured mesh.
double automatic_subdomain_cells(CellType type, const Sizes &sizes, const Workload &workload);

/// How many times as many cells a subdomain should have if its unknowns are nodal.
double nodal_enlargement(CellType type, int order);

} // namespace curlew::mesh
